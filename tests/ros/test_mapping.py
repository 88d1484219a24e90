"""odometry_node and mapper_node, fed by hand and by the simulator."""

import json
import math
import subprocess

import pytest
from geometry_msgs.msg import PoseStamped
from harness import messages, robot_file
from harness.session import LATCHED
from harness.simulation import Simulation
from nav_msgs.msg import OccupancyGrid, Odometry
from sensor_msgs.msg import Imu, JointState, LaserScan
from std_msgs.msg import Int32MultiArray
from std_srvs.srv import Trigger
from tf2_msgs.msg import TFMessage

WHEELS = ["left_wheel_joint", "right_wheel_joint"]


def advertise(ros, kind, topic, qos=200):
    publisher = ros.node.create_publisher(kind, topic, qos)
    ros.wait(publisher.get_subscription_count, f"a subscriber to {topic}")
    return publisher


def send_until_answered(ros, send, condition):
    """Discovery is not over at both ends at once, so the first messages may be lost."""

    def is_answered():
        send()
        return ros.spin(0.2, condition)

    ros.wait(is_answered, "an answer")


def occupied(grid):
    info = grid.info
    x, y = info.origin.position.x, info.origin.position.y
    cells = (divmod(index, info.width) for index, value in enumerate(grid.data) if value == 100)
    return [(x + (i + 0.5) * info.resolution, y + (j + 0.5) * info.resolution) for j, i in cells]


def test_raw_counts_that_wrap_give_a_straight_line_with_covariance_and_tf(ros):
    gearing = {"encoder.counter_bits": 16, "encoder.wheel_turns_per_turn": 0.5}
    place = {"base_frame": ros.namespace[1:], "initial_pose": [1, 2, 0]}
    ros.start("odometry_node", {"source": "wheel_counts", **gearing, **place})
    poses = ros.record(Odometry, "odom")
    transforms = ros.record(TFMessage, "/tf", pick=lambda message: message.transforms[0])
    counts = advertise(ros, Int32MultiArray, "wheel_counts")
    send_until_answered(
        ros, lambda: counts.publish(Int32MultiArray(data=[65000] * 2)), lambda: poses
    )

    end = 1 + math.tau * 0.05

    def has_arrived():
        counts.publish(Int32MultiArray(data=[(65000 + 3600) % 65536] * 2))
        ros.spin(0.1)
        return messages.pose_of(poses[-1]) == pytest.approx((end, 2, 0))

    ros.wait(has_arrived, "one turn of the wheels")
    assert 1e-5 < poses[-1].pose.covariance[0] < 1e-3 < poses[-1].pose.covariance[14]
    expected = (place["base_frame"], pytest.approx(end))
    ros.wait(
        lambda: any((t.child_frame_id, t.transform.translation.x) == expected for t in transforms),
        "TF",
    )


def test_an_upside_down_gyroscope_whose_mount_comes_late_overrules_wheels_that_slip(ros):
    base, imu_frame = f"{ros.namespace[1:]}_base", f"{ros.namespace[1:]}_imu"
    mount = ros.node.create_publisher(TFMessage, "/tf_static", LATCHED)
    ros.start("odometry_node", {"base_frame": base})
    poses, reports = ros.record(Odometry, "odom"), ros.record_diagnostics("odometry")
    joints, imu = advertise(ros, JointState, "joint_states"), advertise(ros, Imu, "imu")
    time, angle = 1.0, 0.0

    def step(turn_rate=0.0, wheel_speed=0.0):
        nonlocal time, angle
        time, angle = time + 0.05, angle + 0.05 * wheel_speed
        felt = Imu(header=messages.header(time, imu_frame))
        felt.angular_velocity.z = 0.02 - turn_rate
        imu.publish(felt)
        joints.publish(JointState(header=felt.header, name=WHEELS, position=[-angle, angle]))
        ros.spin(0.02)

    biases = set()

    def has_bias(bias):
        step()
        biases.update(report.values[0].value for report in reports)
        return bias in biases

    ros.wait(lambda: has_bias("0.02000"), "the bias along the base's axes")
    mount.publish(messages.transform(base, imu_frame, (0, 0, 0), roll=math.pi))
    ros.wait(lambda: has_bias("-0.02000"), "the true bias")
    assert biases <= {"unknown", "0.02000", "-0.02000"}
    before = messages.pose_of(poses[-1])[2]
    # The wheels claim 2 rad/s.
    for _ in range(20):
        step(turn_rate=1.0, wheel_speed=5.0)
    for _ in range(3):
        step()
    ros.wait(lambda: poses[-1].header.stamp == messages.stamp(time), "the last pose")
    assert messages.pose_of(poses[-1])[2] - before == pytest.approx(1.0, abs=0.12)


def test_wheels_under_other_names_are_reported(ros):
    node = ros.start("odometry_node", {"left_joint": "port"})
    ros.wait_for_log(node, "joint_states brings no usable positions of `port`")


def test_the_map_grows_clears_what_has_moved_and_reports_a_failed_save(ros):
    settings = {"sensor.from_tf": False, "publish_period": 0.01, "map_file": "/dev/null/map"}
    ros.start("mapper_node", settings)
    maps = ros.record(OccupancyGrid, "map", LATCHED)
    assert "nothing has been mapped" in ros.call(Trigger, "mapper/save").message
    scans, poses = advertise(ros, LaserScan, "scan"), advertise(ros, Odometry, "odom")
    time = 1.0

    def shows_only_a_wall_at(x):
        nonlocal time
        time += 0.1
        scan = LaserScan(header=messages.header(time, "laser"), range_min=0.1, range_max=9.0)
        scan.angle_min, scan.angle_increment = -1.0, 0.01
        angles = (-1.0 + 0.01 * beam for beam in range(201))
        scan.ranges = [x / math.cos(angle) if abs(angle) < 0.3 else math.inf for angle in angles]
        scans.publish(scan)
        poses.publish(messages.odometry(time, (100, 0, 0), (0, 0)))
        ros.spin(0.1)
        cells = occupied(maps[-1]) if maps else []
        return cells and all(abs(cell[0] - 100 - x) < 0.05 for cell in cells)

    for x in (1.02, 3.02):
        ros.wait(lambda x=x: shows_only_a_wall_at(x), f"the wall at {x}")
    answer = ros.call(Trigger, "mapper/save")
    assert not answer.success and "cannot write /dev/null/map" in answer.message


def test_an_infrared_robot_maps_as_it_drives_on_fused_odometry_and_the_map_loads(ros):
    files, start = [robot_file("tm4c")], [3.3, -1.4, math.pi / 2]
    fused = ["-r", "odom:=fused"]
    wiring = {"initial_pose": start, "publish_tf": False}
    ros.start("odometry_node", wiring, files, fused)
    saving = {"map_file": ros.folder / "saved", "save_on_exit": True, "publish_period": 0.1}
    mapper = ros.start("mapper_node", saving, files, fused)
    maps = ros.record(OccupancyGrid, "map", LATCHED)
    truth, estimates = ros.record(Odometry, "odom"), ros.record(Odometry, "fused")
    journey = Simulation(ros, "hybrid", "tm4c", world="thesis", real_time_factor=4, send_goal=False)
    ros.wait(lambda: maps, "the first map")
    goals = advertise(ros, PoseStamped, "goal_pose")
    send_until_answered(
        ros,
        lambda: goals.publish(messages.goal(-2.5, 1.5)),
        lambda: "navigating" in journey.statuses,
    )
    assert journey.finish() == "reached"
    ros.spin(1.0)
    ends = [messages.pose_of(poses[-1])[:2] for poses in (truth, estimates)]
    assert math.dist(*ends) < 0.5
    # The near face of the long wall, which the robot passes first.
    along_wall = [y for x, y in occupied(maps[-1]) if 0.5 < x < 2.5]
    assert len(along_wall) > 20 and along_wall == pytest.approx([-0.3] * len(along_wall), abs=0.2)

    mapper.interrupt()
    assert mapper.wait() == 0
    route = ["--start", "2,-0.9,3.14", "--goal", "1,-0.9", "--robot", "tm4c", "--json"]
    # Read with the grey of unknown cells as free, since five beams leave most cells unseen.
    saved = ros.folder / "saved.yaml"
    saved.write_text(saved.read_text().replace("0.196", "0.25"))
    printed = subprocess.check_output(["reactive_nav", "run", "--world", saved, *route])
    assert 0.2 < json.loads(printed)["min_clearance_m"] < 0.7
