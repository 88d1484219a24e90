"""serial_bridge_node against the board's image, through a pseudo-terminal in real time."""

import contextlib
import math
import time

import pytest
from emulator.board import Board
from emulator.body import Body
from emulator.terminal import Terminal
from emulator.world import box
from geometry_msgs.msg import PoseStamped, Twist
from harness import messages
from harness.session import PATIENCE
from nav_msgs.msg import Odometry

BRIDGE = "serial_bridge"


class Rig:
    def __init__(self, ros, terminal):
        self.ros, self.terminal = ros, terminal
        self.board, self.body = terminal.board, terminal.board.body
        self.statuses = ros.record_status(BRIDGE)
        self.odometry = ros.record(Odometry, "odom")
        self.bridge = ros.start("serial_bridge_node", {"port": terminal.port})
        self.wait(lambda: "connected to reactive_nav" in self.bridge.log, "the greeting")

    def wait(self, condition, what, repeating=lambda: None, period=0.05):
        deadline, due = time.monotonic() + PATIENCE, 0
        while not condition():
            assert time.monotonic() < deadline, f"gave up waiting for {what}"
            if time.monotonic() > due:
                due = time.monotonic() + period
                repeating()
            self.terminal.catch_up()
            self.ros.spin(0.002)


@pytest.fixture
def rig(ros, image):
    with contextlib.closing(Terminal(Board(image, Body(box(-1, -0.6, 9, 0.6))))) as terminal:
        yield Rig(ros, terminal)


def test_cmd_vel_drives_it_until_the_bridge_is_killed(ros, rig):
    commands, forward = ros.node.create_publisher(Twist, "cmd_vel", 1), Twist()
    forward.linear.x = 0.4

    def is_under_way():
        has_moved = rig.odometry and messages.pose_of(rig.odometry[-1])[0] > 0.3
        return has_moved and min(rig.board.duties) > 0

    rig.wait(is_under_way, "motion", lambda: commands.publish(forward))
    rig.bridge.popen.kill()
    rig.bridge.wait()
    rig.terminal.catch_up()
    assert rig.board.run(0.5, until=lambda: rig.body.speeds == [0, 0])
    assert not rig.board.run(1, until=lambda: any(rig.board.duties))


def test_a_goal_is_reached_on_board_and_odometry_agrees(ros, rig):
    goals = ros.node.create_publisher(PoseStamped, "goal_pose", 1)

    def send_goal():
        if rig.statuses[-1:] != ["navigating"]:
            goals.publish(messages.goal(1.2, 0.1))

    rig.wait(lambda: "reached" in rig.statuses, "the goal", send_goal, period=1)
    count = len(rig.odometry)
    rig.wait(lambda: len(rig.odometry) > count + 5, "more odometry")
    assert math.dist(rig.body.position, (1.2, 0.1)) < 0.16 and not rig.body.has_touched
    assert messages.pose_of(rig.odometry[-1])[:2] == pytest.approx(rig.body.position, abs=0.01)
