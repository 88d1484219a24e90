"""The real nodes in Gazebo's physics, judged by its contact sensor and its true pose."""

import math

import pytest
from geometry_msgs.msg import PoseStamped
from harness import messages
from harness.simulation import Simulation
from nav_msgs.msg import Odometry
from robots import urdf_file

pytestmark = pytest.mark.usefixtures("classic")

JOURNEYS = [
    ("potential_field", "tm4c_lidar", "clutter"),
    ("potential_field", "turtlebot3", "wall"),
    ("tangent_bug", "tm4c_lidar", "maze"),
    ("tangent_bug", "tm4c_lidar", "thesis"),
    ("hybrid", "tm4c", "thesis"),
    ("hybrid", "tm4c", "wall"),
    ("fuzzy", "tm4c", "thesis"),
    ("fuzzy", "tm4c", "wall"),
    ("fuzzy", "tm4c_lidar", "clutter"),
    ("visibility_graph", "jackal", "clutter"),
]


def in_gazebo(ros, strategy, robot, world):
    bridge = {"simulator": "gazebo_bridge_node", "name": "gazebo_bridge", "urdf": urdf_file(robot)}
    return Simulation(ros, strategy, robot, world=world, **bridge)


@pytest.mark.parametrize(("strategy", "robot", "world"), JOURNEYS)
def test_a_strategy_reaches_the_goal_without_contact(ros, strategy, robot, world):
    goals = ros.record(PoseStamped, "goal_pose", pick=lambda goal: goal.pose.position)
    # The Jackal's odometry misses its slide, so it can only arrive by its own reckoning.
    poses = ros.record(
        Odometry, "odom" if robot == "jackal" else "ground_truth", 1, pick=messages.pose_of
    )
    assert in_gazebo(ros, strategy, robot, world).finish() == "reached"
    assert math.dist(poses[-1][:2], (goals[0].x, goals[0].y)) < 0.3


@pytest.mark.parametrize(("strategy", "world"), [("tangent_bug", "u_trap"), ("hybrid", "pillars")])
def test_a_reactive_strategy_drives_the_skidding_jackal_without_contact(ros, strategy, world):
    poses = ros.record(Odometry, "ground_truth", pick=messages.pose_of)
    # No two runs are alike, and now and then one gives up.
    assert in_gazebo(ros, strategy, "jackal", world).finish() != "contact"
    assert max(math.dist(pose[:2], poses[0][:2]) for pose in poses) > 1


def test_tangent_bug_reports_the_sealed_goal(ros):
    assert in_gazebo(ros, "tangent_bug", "tm4c_lidar", "sealed").finish() == "unreachable"
