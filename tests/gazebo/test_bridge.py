"""What gazebo_bridge_node offers, and how it ends."""

import math
import os
import shutil
import signal
from itertools import pairwise

import pytest
from harness import messages
from harness.session import LATCHED
from robots import Robot, children, is_running, urdf_file
from rosgraph_msgs.msg import Clock
from sensor_msgs.msg import Imu, JointState
from std_msgs.msg import Bool, String
from tf2_msgs.msg import TFMessage

pytestmark = pytest.mark.usefixtures("classic")
STEPPED = {"lockstep": True, "real_time_factor": 100}


def seconds(stamp):
    return stamp.sec + stamp.nanosec / 1e9


def test_every_sensor_tells_the_same_turn(ros):
    imu, joints = ros.record(Imu, "gazebo/imu"), ros.record(JointState, "gazebo/joint_states")
    moving, fixed = ros.record(TFMessage, "/tf"), ros.record(TFMessage, "/tf_static", LATCHED)
    clock = ros.record(Clock, "/clock")
    description = ros.record(String, "gazebo/robot_description", LATCHED)
    robot = Robot(ros, "gazebo", "tm4c", world="empty_room", start=[1, -0.5, 2], **STEPPED)
    robot.hold_time()
    robot.drive(0.4, 1.0, 2)
    ros.spin(0.3)

    twist = robot.odometry[-1].twist.twist
    assert (twist.linear.x, twist.angular.z) == pytest.approx((0.4, 1.0), abs=0.05)
    assert messages.pose_of(robot.odometry[-1])[:2] == pytest.approx(robot.poses[-1][:2], abs=0.02)
    assert imu[-1].angular_velocity.z == pytest.approx(1.0, abs=0.05)
    assert imu[-1].linear_acceleration.z == pytest.approx(9.8, abs=1.0)
    assert joints[-1].velocity == pytest.approx([0.31 / 0.034, 0.49 / 0.034], rel=0.05)
    assert joints[-1].position[1] > 4 * math.tau
    assert seconds(clock[-1].clock) == pytest.approx(seconds(robot.scans[-1].header.stamp), abs=0.1)
    gaps = [seconds(b.header.stamp) - seconds(a.header.stamp) for a, b in pairwise(robot.scans)]
    assert sorted(gaps)[len(gaps) // 2] == pytest.approx(0.1)
    frames = {each.child_frame_id for tf in moving + fixed for each in tf.transforms}
    assert frames >= {"odom", "base_link", "laser", "imu_link", "ir_front", "left_wheel"}
    assert '<robot name="tm4c">' in description[0].data


def test_the_robot_stops_when_commands_cease(ros):
    robot = Robot(ros, "gazebo", "tm4c", world="goal_inside", real_time_factor=5)
    robot.wait(lambda: robot.poses and robot.commands.get_subscription_count(), "the robot")
    robot.send(0.4, 0)
    robot.wait(lambda: robot.poses[-1][0] > 0.05, "it to move")
    count = len(robot.scans)
    robot.wait(lambda: len(robot.scans) > count + 20, "two simulated seconds")
    assert robot.poses[-1][0] == pytest.approx(0.2, abs=0.03)


@pytest.mark.parametrize("name", ["tm4c", "jackal"])
def test_the_contact_sensor_names_the_wall(ros, name):
    contact = ros.record(Bool, "gazebo/gazebo_bridge/contact", LATCHED, lambda flag: flag.data)
    touching = ros.record(String, "gazebo/gazebo_bridge/touching")
    robot = Robot(ros, "gazebo", name, world="empty_room", start=[3.8, 0, 0], **STEPPED)
    robot.hold_time()
    robot.drive(0.3, 0, 0.6)
    assert contact == [False]
    robot.drive(0.3, 0, 1)
    robot.wait(lambda: contact[-1] and touching, "the contact")
    assert touching[0].data == "obstacles::east::solid"


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL])
def test_the_server_ends_with_the_bridge(ros, ending):
    robot = Robot(ros, "gazebo", "tm4c")
    robot.ranges(1)
    (server,) = children(robot.process.popen.pid)
    robot.process.popen.send_signal(ending)
    assert robot.process.wait() == (0 if ending == signal.SIGINT else -ending)
    ros.wait(lambda: not is_running(server), "the server to end")


def assert_refused(process, reason):
    assert process.wait() == 2
    (error,) = [line for line in process.log.splitlines() if "ERROR" in line]
    assert reason in error


def test_a_server_that_dies_ends_the_bridge_with_one_message(ros):
    robot = Robot(ros, "gazebo", "tm4c")
    robot.ranges(1)
    os.kill(*children(robot.process.popen.pid), signal.SIGKILL)
    assert_refused(robot.process, "gzserver stopped (signal: 9")


def test_a_missing_gazebo_is_said_once(ros):
    folders = [folder for folder in os.get_exec_path() if not shutil.which("gzserver", path=folder)]
    environment = {**os.environ, "PATH": os.pathsep.join(folders)}
    bridge = shutil.which("gazebo_bridge_node")
    process = ros.start(bridge, {"urdf": urdf_file("tm4c")}, env=environment)
    assert_refused(process, "Gazebo Classic is not installed")


@pytest.mark.parametrize(
    ("parameter", "text", "reason"),
    [
        ("world", "<sdf version='1.6'><world name='a'><physics/></world></sdf>", "cannot load"),
        ("urdf", "<robot name='brick'/>", 'there is no <sensor name="bumper">'),
    ],
)
def test_an_unfit_file_is_refused_with_the_reason(ros, parameter, text, reason):
    file = ros.folder / "unfit.xml"
    file.write_text(text, "utf-16")
    assert_refused(Robot(ros, "gazebo", "tm4c", **{parameter: file}).process, reason)


def test_a_world_with_no_floor_is_given_one(ros):
    file = ros.folder / "void.sdf"
    file.write_text("<sdf version='1.6'><world name='void'/></sdf>", "utf-16")
    robot = Robot(ros, "gazebo", "tm4c", world=file, real_time_factor=100)
    # In two seconds it would fall twenty metres, and the bridge would end.
    assert robot.ranges(20) == [math.inf] * 5


def test_a_map_is_a_world(ros):
    # A room of 4 m by 2 m.
    (ros.folder / "room.pgm").write_bytes(b"P5 40 20 255 " + b"\xfe" * 800)
    file = ros.folder / "room.yaml"
    file.write_text("{image: room.pgm, resolution: 0.1, origin: [-1, -1, 0]}")
    ranges = Robot(ros, "gazebo", "tm4c_lidar", world=file).ranges(3)
    assert ranges[::90] == pytest.approx([1.05, 1, 2.95, 1], abs=0.02)
