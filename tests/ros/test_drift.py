"""scan_odometry_node, beside the simulator's drifting wheels."""

import math

import pytest
from geometry_msgs.msg import PoseStamped
from harness import ROOT, messages, robot_file
from harness.rig import ENDINGS
from harness.session import LATCHED
from nav_msgs.msg import OccupancyGrid, Odometry
from test_launch_plans import module, plan  # noqa: F401
from test_launch_plans import node as planned
from tf2_msgs.msg import TFMessage

DRIFT = {
    "sim.odometry.distance_error": 0.02,
    "sim.odometry.turn_error": 0.03,
    "sim.odometry.veer": -0.05,
    "sim.scan.sweeps": True,
    "sim.scan.noise": 0.015,
    "sim.scan.rate": 10,
}
OWN_TOPICS = ["-r", "/tf:=tf", "-r", "/tf_static:=tf_static", "-r", "/clock:=clock"]


def test_a_strategy_and_the_mapper_run_on_corrected_odometry_to_the_true_goal(ros):
    files, simulated = [robot_file("turtlebot3")], {"use_sim_time": True}
    corrected = [*OWN_TOPICS, "-r", "odom:=odom_corrected"]
    statuses = ros.record_status("tangent_bug")
    truth = ros.record(PoseStamped, "sim/true_pose", 1)
    wheels, output = ros.record(Odometry, "odom", 1), ros.record(Odometry, "odom_corrected", 1)
    transforms, maps = ros.record(TFMessage, "tf"), ros.record(OccupancyGrid, "map", LATCHED)
    ros.start("scan_odometry_node", simulated, files, OWN_TOPICS)
    ros.start("mapper_node", simulated, files, corrected)
    patient = {**simulated, "timeout.clock": 5}
    ros.start("tangent_bug_node", patient, [ROOT / "config/tangent_bug.yaml", *files], corrected)
    route = {"world": "empty_room", "start": [-3.0, -0.5, 2.0], "goal": [2.0, 0.5]}
    pace = {"lockstep": True, "real_time_factor": 5, "send_goal": True}
    ros.start("sim_node", route | pace | DRIFT, files, OWN_TOPICS)

    ros.wait(lambda: maps and set(statuses) & set(ENDINGS), "the journey to end", 120)
    ended = truth[-1].header.stamp.sec + 2
    heard = (truth, wheels, output)
    ros.wait(lambda: all(one[-1].header.stamp.sec >= ended for one in heard), "a standstill")
    end = (truth[-1].pose.position.x, truth[-1].pose.position.y)
    assert statuses[-1] == "reached" and math.dist(end, route["goal"]) < 0.2
    assert math.dist(end, messages.pose_of(output[-1])[:2]) < 0.05
    assert math.dist(end, messages.pose_of(wheels[-1])[:2]) > 0.25
    assert {output[-1].header.frame_id, maps[-1].header.frame_id} == {"odom_corrected"}
    links = {(t.header.frame_id, t.child_frame_id) for m in transforms for t in m.transforms}
    assert links == {("odom", "base_link"), ("odom", "odom_corrected")}


def test_without_scans_it_passes_the_wheels_on_and_says_so(ros):
    node = ros.start("scan_odometry_node", arguments=OWN_TOPICS)
    output = ros.record(Odometry, "odom_corrected")
    publisher = ros.node.create_publisher(Odometry, "odom", 10)
    message = Odometry(child_frame_id="r1/base_link")
    message.header.frame_id, message.pose.pose.position.x = "r1/odom", 4.0

    def is_answered():
        publisher.publish(message)
        return output and f"nothing comes on {ros.namespace}/scan" in node.log

    ros.wait(is_answered, "corrected odometry, and a word on the scans")
    assert output[-1].header.frame_id == "r1/odom_corrected"
    assert messages.pose_of(output[-1])[0] == 4.0


def test_a_node_says_what_it_takes_from_nav2s_file_and_warns_of_no_body(ros):
    file = ros.folder / "nav2.yaml"
    file.write_text("local_costmap: {local_costmap: {ros__parameters: {robot_radius: 0.49}}}")
    node = ros.start("fuzzy_node", files=[file])
    ros.wait_for_log(node, "robot.radius is 0.5, from local_costmap's robot_radius")
    assert max(ros.get_parameter("fuzzy", "robot.footprint")) > 0.499
    assert "no robot file" not in node.log
    ros.wait_for_log(ros.start("hybrid_node"), "no robot file gives the robot's body")


def test_correcting_drift_puts_scan_odometry_between_the_wheels_and_the_strategy(plan):  # noqa: F811
    launch = plan("navigation", correct_drift="true", odom="wheels", scan="front")
    assert planned(launch, "scan_odometry_node").remappings == {"scan": "front", "odom": "wheels"}
    assert planned(launch, "tangent_bug_node").remappings["odom"] == "odom_corrected"
    launch.check()
    viewer = planned(plan("navigation", correct_drift="true", rviz="true"), "rviz2")
    assert viewer.arguments[-2:] == ["-f", "odom_corrected"]


def test_a_robot_file_that_gives_no_robot_is_refused(ros, plan):  # noqa: F811
    file = ros.folder / "amcl.yaml"
    file.write_text("amcl: {ros__parameters: {max_beams: 60}}")
    with pytest.raises(RuntimeError, match="amcl.yaml: it says nothing of a robot"):
        plan("navigation", robot=str(file))
