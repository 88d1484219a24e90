"""Runs a strategy node against a simulator over ROS 2, prints the outcome and draws the path."""

import argparse
import contextlib
import shutil
import sys
from pathlib import Path

from processes import ROOT, Command, node_command, run_demo, running
from watcher import RELAYED_GOAL, Watcher, report


def parse_options() -> argparse.Namespace:
    names = sorted(file.stem for file in ROOT.glob("config/*.yaml"))
    strategies = [name for name in names if shutil.which(f"{name}_node")]
    parser = argparse.ArgumentParser(prog="scripts/demo", description=__doc__)
    add = parser.add_argument
    add("strategy", nargs="?", default="tangent_bug", choices=strategies)
    add("world", nargs="?", default="clutter", help="a bundled world, or a file")
    add("--robot", default="turtlebot3", help="a bundled robot, or a parameter file")
    add("--start", metavar="X,Y,YAW", default="", help="in place of the world's start")
    add("--goal", metavar="X,Y", default="", help="in place of the world's goal")
    add("--gazebo", action="store_true", help="in Gazebo Classic, not the built-in simulator")
    add("--gui", action="store_true", help="with --gazebo: open its window, and run in real time")
    add("--picture", type=Path, default=ROOT / "out" / "demo.png", help="a .png or .svg to write")
    # argparse would take a separate -1,2 for an option.
    words = iter(sys.argv[1:])
    return parser.parse_args(
        [f"{word}={next(words, '')}" if word in ("--start", "--goal") else word for word in words]
    )


def node_commands(options: argparse.Namespace) -> list[Command]:
    bundled = ROOT / "config" / "robots" / f"{options.robot}.yaml"
    robot = bundled if bundled.is_file() else Path(options.robot)
    tuning = ROOT / "config" / f"{options.strategy}.yaml"
    scene = {"world": options.world, "start": options.start, "goal": options.goal}
    pace = {"send_goal": True, "lockstep": True, "real_time_factor": 20}
    simulator = node_command("sim_node", [robot], **scene, **pace)
    if options.gazebo:
        own = {"urdf": ROOT / "urdf" / f"{robot.stem}.urdf.xacro", "gui": options.gui}
        pace |= {"real_time_factor": 1} if options.gui else {}
        simulator = node_command("gazebo_bridge_node", [robot], **scene, **pace, **own)
    return [
        node_command(f"{options.strategy}_node", [tuning, robot], use_sim_time=True),
        simulator,
    ]


def main() -> int:
    options = parse_options()
    watcher = Watcher(options.strategy)
    strategy, simulator = node_commands(options)
    strategy += ["-r", f"goal_pose:={RELAYED_GOAL}"]
    with contextlib.ExitStack() as stack:
        nodes = [stack.enter_context(running(command)) for command in (strategy, simulator)]
        if not watcher.follow(nodes):
            return 2
    return report(options, watcher)


if __name__ == "__main__":
    run_demo(main)
