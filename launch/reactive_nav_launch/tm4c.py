"""robot.launch.py: the TM4C robot's serial bridge and a strategy, with a real or virtual robot."""

import cmath
import json
from pathlib import Path

from . import CLI, PACKAGE, SHARE, navigation, rviz
from .arguments import Arguments, Declarations
from .programs import Command, Node, Plan, Role, output_of

ARGUMENTS: Declarations = {
    **navigation.COMMON_ARGUMENTS,
    "strategy": ("hybrid", "The strategy to run"),
    "params_file": ("", "A parameter file for the bridge and the strategy"),
    "port": ("", "The robot's serial port, if it is not /dev/rfcomm0"),
    "baud": ("", "The rate of the robot's UART, if it is not 9600"),
    "onboard": ("false", "Run hybrid or fuzzy on the robot, as the stock firmware must"),
    "virtual": ("false", "Start a virtual robot in place of the real one"),
    "firmware": ("reactive_nav", "What the virtual robot runs: reactive_nav, stock or silent"),
    "world": ("thesis", "The virtual robot's world"),
    "send_goal": ("false", "true to send the virtual robot to its world's goal"),
}
del ARGUMENTS["robot"]


def plan(arguments: Arguments, folder: Path) -> Plan:
    arguments = Arguments({**arguments.given, "robot": "tm4c"})
    is_onboard, is_virtual = arguments.flag("onboard"), arguments.flag("virtual")
    if is_onboard and arguments["strategy"] not in ("hybrid", "fuzzy"):
        raise arguments.refusal("strategy", "cannot run on board; choose hybrid or fuzzy")
    if arguments.given.get("correct_drift") and arguments.flag("correct_drift"):
        raise arguments.refusal("correct_drift", "needs a lidar, and this robot has none")
    driver = "serial_bridge" if is_onboard else arguments["strategy"]
    port = arguments.path("port") or (str(folder / "virtual_robot") if is_virtual else None)

    result = Plan(arguments.namespace(), [])
    if not is_onboard:
        result.programs.append(navigation.strategy_node(arguments))
    if is_virtual:
        result.programs += virtual_robot(arguments, port, driver)
    result.programs.append(bridge_node(arguments, port))
    if arguments.flag("rviz"):
        topics = navigation.robot_topics(arguments) | rviz.topics_of(driver)
        topics["sim/world"] = "scene/world"
        role = Role.ESSENTIAL if is_virtual else Role.OPTIONAL
        goal = unsent_goal(arguments) if is_virtual and not arguments.flag("send_goal") else 0
        result.programs += [rviz.node(arguments, folder, topics, None, role, goal)]
        result.programs += rviz.robot_model("tm4c")
    return result


def unsent_goal(arguments: Arguments) -> complex:
    """Where the world's goal is in the virtual robot's odometry, or 0 if it has none."""
    world = json.loads(output_of(CLI, "world", "--json", "--", arguments.path("world")))
    x, y, yaw = world["start"] or [0, 0, 0]
    return (complex(*world["goal"] or (x, y)) - complex(x, y)) * cmath.rect(1, -yaw)


def bridge_node(arguments: Arguments, port: str | None) -> Node:
    file = arguments.file("params_file")
    # With a strategy node, goals are that node's business.
    supervisor = arguments["strategy"] if arguments.flag("onboard") else "none"
    return Node(
        PACKAGE,
        "serial_bridge_node",
        files=[file] if file else [],
        parameters={
            "port": port,
            "baud": arguments["baud"] or None,
            "supervisor": supervisor,
            "enable_stamped_cmd_vel": arguments.flag("enable_stamped_cmd_vel"),
        },
    )


def virtual_robot(arguments: Arguments, port: str | None, driver: str) -> list[Node | Command]:
    firmware = arguments.choice("firmware", ["reactive_nav", "stock", "silent"])
    world = arguments.path("world")
    flags = [f"--port={port}", f"--firmware={firmware}", f"--world={world}"]
    scene = Node(
        PACKAGE,
        "scene_node",
        # The virtual robot reads no parameters, so the user's must not move its scene.
        files=[SHARE / "config" / "robots" / "tm4c.yaml"],
        parameters={"world": world, "send_goal": arguments.flag("send_goal")},
        remappings={"status": f"{driver}/status"},
    )
    return [Command([str(CLI), "virtual-robot", *flags]), scene]
