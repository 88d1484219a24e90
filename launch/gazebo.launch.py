"""Starts Gazebo with a robot, and a strategy that drives it to the world's goal."""

import sys
from pathlib import Path

from launch.actions import OpaqueFunction, SetLaunchConfiguration

from launch import Action, LaunchContext, LaunchDescription

sys.path.insert(0, str(Path(__file__).parent))
from reactive_nav_launch import SHARE, modern_gazebo
from reactive_nav_launch.arguments import is_true
from reactive_nav_launch.simulation import describe, simulator_node

ARGUMENTS = {
    "gazebo": ("modern", "modern (Harmonic or later, through ros_gz) or classic (version 11)"),
    "gui": ("true", "false to run Gazebo without its window"),
    "robot": ("tm4c_lidar", "A bundled robot, or a parameter file that describes one"),
    "urdf": ("", "The description of a robot that is not bundled"),
    "world": ("clutter", "A bundled world, or an SDF file"),
}


def check_gazebo(context: LaunchContext) -> list[Action]:
    kind = context.launch_configurations["gazebo"]
    if kind == "classic":
        return []
    if kind != "modern":
        raise RuntimeError(f"gazebo:={kind} must be modern or classic")
    modern_gazebo.check_installed()
    # bridge.yaml takes a Twist, whatever the user's real base does.
    return [SetLaunchConfiguration("enable_stamped_cmd_vel", "false")]


def find_description(given: dict[str, str]) -> Path:
    bundled = SHARE / "urdf" / f"{Path(given['robot']).stem}.urdf.xacro"
    file = Path(given["urdf"]).expanduser() if given["urdf"] else bundled
    if not file.is_file():
        raise RuntimeError(f"{file} is not there: give the robot's description with urdf:=FILE")
    return file.resolve()


def start_gazebo(context: LaunchContext) -> list[Action]:
    given = context.launch_configurations
    if given["gazebo"] == "modern":
        return modern_gazebo.start_all(given, find_description(given))
    own = {"urdf": str(find_description(given)), "gui": is_true("gui", given)}
    return [simulator_node(context, "gazebo_bridge_node", own)]


def generate_launch_description() -> LaunchDescription:
    checks = [OpaqueFunction(function=check_gazebo)]
    return describe(ARGUMENTS, checks, OpaqueFunction(function=start_gazebo))
