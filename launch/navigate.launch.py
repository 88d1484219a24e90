"""Starts one strategy on a robot that already gives `scan` and `odom` and takes `cmd_vel`."""

import sys
from pathlib import Path

from launch.actions import OpaqueFunction, Shutdown
from launch_ros.actions import Node

from launch import Action, LaunchContext, LaunchDescription

sys.path.insert(0, str(Path(__file__).parent))
from reactive_nav_launch import PROGRAMS, SHARE
from reactive_nav_launch.arguments import declare, find_file, is_true, robot_topics
from reactive_nav_launch.rviz import start_rviz

ARGUMENTS = {
    "strategy": ("tangent_bug", "The strategy to run"),
    "robot": ("", "A bundled robot, or a parameter file that describes yours"),
    "params_file": ("", "A parameter file, which overrides the strategy's and the robot's"),
    "namespace": ("", "The namespace of the node and its topics"),
    "scan": ("scan", "The LaserScan topic"),
    "odom": ("odom", "The Odometry topic"),
    "cmd_vel": ("cmd_vel", "The topic that the base listens on"),
    "enable_stamped_cmd_vel": ("", "true if the base takes TwistStamped"),
    "use_sim_time": ("", "true to take the time from /clock"),
    "rviz": ("false", "true to start RViz"),
    "fixed_frame": ("odom", "RViz's fixed frame, in which its goals are sent"),
}


def start(context: LaunchContext) -> list[Action]:
    given = context.launch_configurations
    strategy = given["strategy"]
    names = sorted(file.stem for file in SHARE.glob("config/*.yaml"))
    strategies = [name for name in names if (PROGRAMS / f"{name}_node").exists()]
    if strategy not in strategies:
        raise RuntimeError(f"strategy:={strategy} is not one of {', '.join(strategies)}")

    files = [SHARE / "config" / f"{strategy}.yaml"]
    if given["robot"]:
        files.append(find_file("robot", given["robot"], SHARE / "config" / "robots"))
    if given["params_file"]:
        files.append(find_file("params_file", given["params_file"]))
    switches = {
        name: is_true(name, given)
        for name in ("enable_stamped_cmd_vel", "use_sim_time", "rviz")
        if given[name]
    }
    wants_rviz = switches.pop("rviz", False)
    topics = robot_topics(given)

    node = Node(
        package="reactive_nav",
        executable=f"{strategy}_node",
        namespace=given["namespace"] or None,
        parameters=[*files, switches] if switches else files,
        remappings=topics,
        output="screen",
        on_exit=Shutdown(),
    )
    if not wants_rviz:
        return [node]
    rviz = start_rviz(
        given["namespace"],
        given["fixed_frame"],
        parameters=[{"use_sim_time": switches.get("use_sim_time", False)}],
        remappings=topics + [(topic, f"{strategy}/{topic}") for topic in ("markers", "trail")],
    )
    return [node, rviz]


def generate_launch_description() -> LaunchDescription:
    return LaunchDescription([*declare(ARGUMENTS), OpaqueFunction(function=start)])
