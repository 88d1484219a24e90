"""Follows a demo's journey over ROS 2, prints its outcome and draws its path."""

import argparse
import csv
import math
import subprocess
import sys
import tempfile
import time
from itertools import pairwise
from pathlib import Path

import rclpy
from geometry_msgs.msg import PoseStamped
from nav_msgs.msg import Odometry
from rclpy.executors import SingleThreadedExecutor
from rclpy.qos import DurabilityPolicy, QoSProfile
from std_msgs.msg import Bool, String

ENDINGS = ("reached", "unreachable", "stuck", "collision")
LATCHED = QoSProfile(depth=100, durability=DurabilityPolicy.TRANSIENT_LOCAL)
# How long the robot may be there, in real seconds, without having been given a goal.
GOAL_PATIENCE = 30.0
# The simulator's goal reaches the node by way of the watcher, so that it misses none of the path.
RELAYED_GOAL = "demo/goal_pose"


class Watcher:
    """Follows the journey from outside, as any other node could."""

    def __init__(self, strategy: str) -> None:
        self.status, self.mode = "idle", ""
        self.goal: str | None = None
        self.rows: list[tuple[float, float, float, float, str]] = []
        self.robot_appeared = math.inf
        node = rclpy.create_node("demo")
        node.create_subscription(String, f"{strategy}/status", self.on_status, LATCHED)
        node.create_subscription(String, f"{strategy}/mode", self.on_mode, LATCHED)
        for simulator in ("sim", "gazebo_bridge"):
            node.create_subscription(Bool, f"{simulator}/contact", self.on_contact, LATCHED)
        node.create_subscription(PoseStamped, "goal_pose", self.on_goal, 1)
        node.create_subscription(Odometry, "odom", self.on_odometry, 1000)
        self.goals = node.create_publisher(PoseStamped, RELAYED_GOAL, 1)
        self.executor = SingleThreadedExecutor()
        self.executor.add_node(node)

    def on_status(self, message: String) -> None:
        if self.status not in ENDINGS:
            self.status = message.data

    def on_mode(self, message: String) -> None:
        self.mode = message.data

    def on_contact(self, message: Bool) -> None:
        if message.data:
            self.status = "collision"

    def on_goal(self, message: PoseStamped) -> None:
        self.goal = f"{message.pose.position.x},{message.pose.position.y}"
        if self.status == "idle" and self.mode and self.rows:
            self.goals.publish(message)

    def on_odometry(self, message: Odometry) -> None:
        self.robot_appeared = min(self.robot_appeared, time.monotonic())
        stamp, pose = message.header.stamp, message.pose.pose
        yaw = 2 * math.atan2(pose.orientation.z, pose.orientation.w)
        if self.status == "idle":
            self.rows.clear()
        seconds = stamp.sec + stamp.nanosec / 1e9
        self.rows.append((seconds, pose.position.x, pose.position.y, yaw, self.mode))

    def follow(self, nodes: list[subprocess.Popen[bytes]]) -> bool:
        """False if the journey could not be made. The reason has been printed."""
        while self.status not in ENDINGS:
            self.executor.spin_once(timeout_sec=0.1)
            if any(node.poll() is not None for node in nodes):
                return False
            if self.status == "idle" and time.monotonic() > self.robot_appeared + GOAL_PATIENCE:
                print("error: no goal has reached the node; give --goal X,Y", file=sys.stderr)
                return False
        # The last poses, and any contact while braking, are still on their way.
        deadline = time.monotonic() + 0.3
        while time.monotonic() < deadline:
            self.executor.spin_once(timeout_sec=0.05)
        return True

    def summary(self) -> str:
        moves = [(a, b) for a, b in pairwise(self.rows) if a[1:4] != b[1:4]]
        length = sum(math.dist(a[1:3], b[1:3]) for a, b in moves)
        duration = moves[-1][1][0] - moves[0][0][0] if moves else 0.0
        return f"{self.status} after {duration:.1f} s and {length:.2f} m"


def draw(options: argparse.Namespace, watcher: Watcher) -> int:
    with tempfile.NamedTemporaryFile("w", suffix=".csv", newline="") as trace:
        csv.writer(trace).writerows([("time", "x", "y", "yaw", "mode"), *watcher.rows])
        trace.flush()
        flags = {
            "world": options.world,
            "robot": options.robot,
            "trace": trace.name,
            "goal": watcher.goal or options.goal,
            "title": f"{options.strategy} in {Path(options.world).stem}, over ROS 2",
            "caption": watcher.summary(),
            "picture": options.picture,
        }
        words = [f"--{flag}={value}" for flag, value in flags.items() if value]
        return subprocess.call(["reactive_nav", "draw", *words], stdout=subprocess.DEVNULL)


def report(options: argparse.Namespace, watcher: Watcher) -> int:
    """Prints the outcome, draws the run, and gives the exit status."""
    print(f"{options.strategy}: {watcher.summary()}", flush=True)
    if draw(options, watcher) != 0:
        return 2
    print(f"picture: {options.picture}")
    return 0 if watcher.status == "reached" else 1
