"""The skid-steering Jackal against BARN's own model. Run with -s to see the figures."""

import math
import statistics

import pytest
from harness import messages
from nav_msgs.msg import Odometry
from robots import Robot
from sensor_msgs.msg import JointState

pytestmark = pytest.mark.usefixtures("classic")

# Each command, and how BARN's model then moves on joint motors: forward, to the left, and round.
MEASURED = {
    (0, 0.5): (0, -0.09, 0.68),
    (0, 2): (-0.02, -0.31, 2.62),
    (0, 4): (-0.01, -0.21, 5.37),
    (1, 1): (1, -0.18, 1.37),
    (2, 1): (1.97, -0.22, 1.5),
}


@pytest.fixture
def jackal(ros):
    floor = ros.folder / "floor.sdf"
    floor.write_text("<sdf version='1.6'><world name='floor'/></sdf>")
    robot = Robot(ros, "gazebo", "jackal", world=floor, lockstep=True, real_time_factor=100)
    robot.hold_time()
    return robot


def test_it_oversteers_and_slides_as_barns_model_does(ros, jackal):
    twists = ros.record(Odometry, "gazebo/ground_truth", pick=lambda truth: truth.twist.twist)
    for command, (forward, sideways, turn_rate) in MEASURED.items():
        jackal.drive(*command, 1.5)
        twists.clear()
        jackal.drive(*command, 2)
        samples = [(twist.linear.x, twist.linear.y, twist.angular.z) for twist in twists]
        mean = [statistics.fmean(part) for part in zip(*samples, strict=True)]
        print(command, [round(part, 2) for part in mean])
        assert mean[:2] == pytest.approx([forward, sideways], abs=0.1), command
        assert mean[2] == pytest.approx(turn_rate, rel=0.15), command


def test_friction_holds_its_body_back_while_its_wheels_spin(ros, jackal):
    speeds = ros.record(Odometry, "gazebo/ground_truth", pick=lambda m: m.twist.twist.linear.x)
    jackal.drive(2, 0, 0.3)
    assert jackal.odometry[-1].twist.twist.linear.x > 1.9
    assert 0.6 < speeds[-1] < 1.3
    jackal.drive(2, 0, 0.5)
    assert speeds[-1] > 1.8


def test_its_odometry_has_the_true_heading_and_misses_the_slide(ros, jackal):
    joints = ros.record(JointState, "gazebo/joint_states")
    jackal.drive(0, 1, 2.3)
    jackal.drive(0, 0, 0.5)
    (*reckoned, heading), (*place, yaw) = messages.pose_of(jackal.odometry[-1]), jackal.poses[-1]
    assert abs(math.remainder(heading - yaw, math.tau)) < 0.01
    assert math.hypot(*reckoned) < 0.03
    assert math.hypot(*place) == pytest.approx(0.26, abs=0.06)
    assert len(joints[-1].name) == len(joints[-1].position) == 4
