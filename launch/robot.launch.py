"""Starts the TM4C robot's serial bridge and a strategy, for the real robot or a virtual one."""

import os
import sys
import tempfile
from pathlib import Path

from launch.actions import ExecuteProcess, IncludeLaunchDescription, OpaqueFunction, Shutdown
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

from launch import Action, LaunchContext, LaunchDescription

sys.path.insert(0, str(Path(__file__).parent))
from reactive_nav_launch import PROGRAMS, SHARE
from reactive_nav_launch.arguments import declare, find_file, is_true
from reactive_nav_launch.rviz import start_rviz

ARGUMENTS = {
    "port": ("", "The robot's serial port, if it is not /dev/rfcomm0"),
    "baud": ("", "The rate of the robot's UART, if it is not 9600"),
    "strategy": ("hybrid", "The strategy to run"),
    "onboard": ("false", "Run hybrid or fuzzy on the robot, as the stock firmware must"),
    "virtual": ("false", "Start a virtual robot in place of the real one"),
    "firmware": ("reactive_nav", "What the virtual robot runs: reactive_nav, stock or silent"),
    "world": ("thesis", "The virtual robot's world"),
    "params_file": ("", "A parameter file for the bridge and the strategy"),
    "namespace": ("", "The namespace of the nodes and their topics"),
    "rviz": ("false", "true to start RViz"),
}


def start(context: LaunchContext) -> list[Action]:
    given = context.launch_configurations
    namespace, strategy, port = given["namespace"] or None, given["strategy"], given["port"]
    files = [find_file("params_file", given["params_file"])] if given["params_file"] else []

    actions: list[Action] = []
    if not is_true("onboard", given):
        navigate = str(SHARE / "launch" / "navigate.launch.py")
        actions.append(IncludeLaunchDescription(navigate, launch_arguments=[("robot", "tm4c")]))
    elif strategy not in ("hybrid", "fuzzy"):
        raise RuntimeError(f"strategy:={strategy} cannot run on board; choose hybrid or fuzzy")
    elif is_true("rviz", given):
        actions.append(start_rviz(given["namespace"], "odom"))

    if is_true("virtual", given):
        port = port or str(Path(tempfile.gettempdir()) / f"virtual_robot_{os.getpid()}")
        flags = [f"--port={port}", f"--firmware={given['firmware']}", f"--world={given['world']}"]
        command = [str(PROGRAMS / "reactive_nav"), "virtual-robot", *flags]
        actions.append(ExecuteProcess(cmd=command, output="screen", on_exit=Shutdown()))

    # With a strategy node, goals are that node's business.
    supervisor = strategy if is_true("onboard", given) else "none"
    values = {"port": port, "baud": given["baud"], "supervisor": supervisor}
    texts = {name: ParameterValue(value, value_type=str) for name, value in values.items() if value}
    bridge = Node(
        package="reactive_nav",
        executable="serial_bridge_node",
        namespace=namespace,
        parameters=[*files, texts],
        output="screen",
        on_exit=Shutdown(),
    )
    return [*actions, bridge]


def generate_launch_description() -> LaunchDescription:
    return LaunchDescription([*declare(ARGUMENTS), OpaqueFunction(function=start)])
