"""Drives the virtual TM4C robot over ROS 2 and a 9600 baud pseudo-terminal, in real time."""

import argparse
import contextlib
import json
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterable
from pathlib import Path

from geometry_msgs.msg import PoseStamped
from nav_msgs.msg import Odometry
from processes import ROOT, Command, node_command, run_demo, running
from watcher import Watcher, report


class TrueWatcher(Watcher):
    """Takes the path and the contacts from the virtual robot, and not from its odometry."""

    def __init__(self, driver: str, goal_in_odom: list[float]) -> None:
        super().__init__(driver)
        self.message = PoseStamped()
        self.message.header.frame_id = "odom"
        self.message.pose.position.x, self.message.pose.position.y = map(float, goal_in_odom)
        self.goals = self.executor.get_nodes()[0].create_publisher(PoseStamped, "goal_pose", 1)
        self.goal_sent = 0.0

    def on_goal(self, message: PoseStamped) -> None:
        """It is in the odometry frame, and the picture is in the world's."""

    def on_odometry(self, message: Odometry) -> None:
        now = time.monotonic()
        self.robot_appeared = min(self.robot_appeared, now)
        if self.status == "idle" and now > self.goal_sent + 1:
            self.goal_sent = now
            self.goals.publish(self.message)

    def read_truth(self, lines: Iterable[str]) -> None:
        for state in map(json.loads, lines):
            x, y, yaw = state["pose"]
            if self.status != "idle":
                self.rows.append((state["time_s"], x, y, yaw, self.mode))
            if state["contact"]:
                self.status = "collision"


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="scripts/demo --serial", description=__doc__)
    add = parser.add_argument
    add("strategy", nargs="?", default="hybrid", choices=["hybrid", "fuzzy"])
    add("world", nargs="?", default="thesis", help="a bundled world, or a file, with a goal")
    add("--onboard", action="store_true", help="run the strategy in the firmware, not in a node")
    add("--stock", action="store_true", help="face the stock firmware; implies --onboard")
    add("--picture", type=Path, default=ROOT / "out" / "demo.png", help="a .png or .svg to write")
    parser.set_defaults(robot="tm4c", goal="")
    options = parser.parse_args()
    options.onboard |= options.stock
    return options


def node_commands(options: argparse.Namespace, port: Path) -> list[Command]:
    supervisor = options.strategy if options.onboard else "none"
    bridge = node_command("serial_bridge_node", [], port=port, supervisor=supervisor)
    files = [ROOT / "config" / f"{options.strategy}.yaml", ROOT / "config/robots/tm4c.yaml"]
    return (
        [bridge] if options.onboard else [bridge, node_command(f"{options.strategy}_node", files)]
    )


def main() -> int:
    options = parse_options()
    with contextlib.ExitStack() as stack:
        port = Path(stack.enter_context(tempfile.TemporaryDirectory())) / "robot"
        firmware = "stock" if options.stock else "reactive_nav"
        flags = [f"--port={port}", f"--firmware={firmware}", f"--world={options.world}", "--json"]
        command = ["reactive_nav", "virtual-robot", *flags]
        robot = stack.enter_context(subprocess.Popen(command, stdout=subprocess.PIPE))
        stack.callback(robot.terminate)
        lines = (line.decode() for line in robot.stdout or ())
        if not (introduction := next(lines, None)):
            return 2
        if not (goal := json.loads(introduction)["goal_in_odom"]):
            print(f"error: the world {options.world} has no goal of its own", file=sys.stderr)
            return 2
        watcher = TrueWatcher("serial_bridge" if options.onboard else options.strategy, goal)
        reader = threading.Thread(target=watcher.read_truth, args=[lines])
        reader.start()
        stack.callback(reader.join)
        # The stack unwinds backward, and the reader ends only once the robot has.
        stack.callback(robot.terminate)
        nodes = [stack.enter_context(running(words)) for words in node_commands(options, port)]
        if not watcher.follow([robot, *nodes]):
            return 2
    return report(options, watcher)


if __name__ == "__main__":
    run_demo(main)
