"""sim.launch.py: a strategy beside the built-in simulator. Gazebo's launch shares most of it."""

from pathlib import Path

from . import PACKAGE, drift, navigation, rviz
from .arguments import Arguments, Declarations
from .programs import Node, Plan, Role

ARGUMENTS: Declarations = {
    **navigation.COMMON_ARGUMENTS,
    **drift.ARGUMENTS,
    "robot": ("turtlebot3", "A bundled robot, or a parameter file that describes one"),
    "world": ("", "A bundled world, an SDF file, or a map's YAML file"),
    "trajectories": ("", "A CSV file of people who walk through the world"),
    "start": ("", "X,Y,YAW, in place of the world's start"),
    "goal": ("", "X,Y, in place of the world's goal"),
    "send_goal": ("true", "false to wait for a goal from RViz"),
    "skip_unreadable": ("", "true to go on without what cannot be read of the world"),
    "real_time_factor": ("", "Simulated seconds per real second"),
    "lockstep": ("", "true to wait for a command after each scan"),
}
del ARGUMENTS["use_sim_time"]


def plan(arguments: Arguments, folder: Path) -> Plan:
    result = without_simulator(arguments, folder, "sim")
    people = arguments.file("trajectories")
    result.programs.append(
        simulator_node(arguments, "sim_node", trajectories=people and str(people))
    )
    if arguments.flag("rviz"):
        result.programs += rviz.robot_model(arguments["robot"])
    return result


def without_simulator(arguments: Arguments, folder: Path, world_node: str) -> Plan:
    """The strategy and RViz. `world_node` is the name of the node that draws the walls."""
    arguments = Arguments({**arguments.given, "use_sim_time": "true"})
    result = Plan(arguments.namespace(), [navigation.strategy_node(arguments)])
    if result.namespace:
        # Each simulator has its own time and frames, so those topics go in its namespace too.
        result.remappings = {f"/{topic}": topic for topic in ("clock", "tf", "tf_static")}
    if arguments.flag("rviz"):
        topics = navigation.robot_topics(arguments) | rviz.topics_of(arguments["strategy"])
        topics |= {f"sim/{topic}": f"{world_node}/{topic}" for topic in ("world", "actors")}
        result.programs.append(rviz.node(arguments, folder, topics, True, Role.ESSENTIAL))
    drift.correct(arguments, result, navigation.parameter_files(arguments))
    return result


def simulator_node(arguments: Arguments, executable: str, **own: object) -> Node:
    flags = ("skip_unreadable", "lockstep", "enable_stamped_cmd_vel")
    return Node(
        PACKAGE,
        executable,
        files=navigation.parameter_files(arguments),
        parameters={
            **scene_parameters(arguments),
            **{name: arguments.flag(name) for name in flags},
            "real_time_factor": arguments.number("real_time_factor"),
            **own,
        },
        remappings=navigation.robot_topics(arguments),
    )


def scene_parameters(arguments: Arguments) -> dict[str, object]:
    return {
        "world": arguments.path("world") or None,
        "start": start_of(arguments),
        "goal": arguments.numbers("goal", "X,Y, as in 2,0.5", [2]),
        "send_goal": arguments.flag("send_goal"),
    }


def start_of(arguments: Arguments) -> list[float] | None:
    start = arguments.numbers("start", "X,Y,YAW, as in 0,0,1.57", [2, 3])
    return [*start, 0.0][:3] if start else None
