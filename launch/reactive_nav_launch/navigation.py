"""navigate.launch.py: one strategy. The other launch files add a robot to it."""

from pathlib import Path

from . import CLI, PACKAGE, SHARE, drift, rviz, sensors
from .arguments import Arguments, Declarations
from .programs import Node, Plan, Role, output_of

# Those of every launch file.
COMMON_ARGUMENTS: Declarations = {
    "strategy": ("tangent_bug", "The strategy to run"),
    "robot": ("", "A bundled robot, a parameter file that describes yours, or your Nav2 one"),
    "params_file": ("", "A parameter file, which overrides the strategy's and the robot's"),
    "namespace": ("", "The namespace of the nodes and their topics"),
    "scan": ("scan", "The LaserScan topic"),
    "odom": ("odom", "The Odometry topic"),
    "cmd_vel": ("cmd_vel", "The topic that the base listens on"),
    "enable_stamped_cmd_vel": ("", "true if the base takes TwistStamped"),
    "use_sim_time": ("", "true to take the time from /clock"),
    "nav2_compat": (
        "",
        "true to add the services and the frame `map` that Nav2's clients wait for",
    ),
    "goal_pose_has_heading": ("", "true to face as goal_pose says, which is the default with RViz"),
    **rviz.ARGUMENTS,
}
ARGUMENTS = COMMON_ARGUMENTS | drift.ARGUMENTS | sensors.ARGUMENTS


def plan(arguments: Arguments, folder: Path) -> Plan:
    one_lidar = sensors.with_first_lidar(arguments)
    strategy = strategy_node(one_lidar)
    sensors.wire(arguments, strategy)
    result = Plan(arguments.namespace(), [strategy], remappings=sensors.tf_remappings(arguments))
    if arguments.flag("rviz"):
        # A real robot's journey does not depend on a window.
        topics = robot_topics(one_lidar) | rviz.topics_of(arguments["strategy"])
        use_sim_time = arguments.flag("use_sim_time")
        result.programs.append(rviz.node(arguments, folder, topics, use_sim_time, Role.OPTIONAL))
    drift.correct(arguments, result, parameter_files(arguments))
    return result


def strategy_node(arguments: Arguments) -> Node:
    names = sorted(file.stem for file in SHARE.glob("config/*.yaml"))
    strategies = [name for name in names if CLI.with_name(f"{name}_node").exists()]
    strategy = arguments.choice("strategy", strategies)
    flags = ("enable_stamped_cmd_vel", "use_sim_time", "nav2_compat", "goal_pose_has_heading")
    parameters: dict[str, object] = {key: arguments.flag(key) for key in flags}
    if arguments.flag("rviz") and parameters["goal_pose_has_heading"] is None:
        # RViz's tool makes the user draw an arrow.
        parameters["goal_pose_has_heading"] = True
    check_robot(arguments)
    return Node(
        PACKAGE,
        f"{strategy}_node",
        files=[SHARE / "config" / f"{strategy}.yaml", *parameter_files(arguments)],
        parameters=parameters,
        remappings=robot_topics(arguments),
    )


def check_robot(arguments: Arguments) -> None:
    """To a node a robot's file is one more parameter file, and may say nothing of a robot."""
    if robot := robot_file(arguments):
        output_of(CLI, "parameters", "--robot", robot, "--namespace", arguments.namespace() or "/")


def robot_file(arguments: Arguments) -> Path | None:
    return arguments.file("robot", SHARE / "config" / "robots")


def parameter_files(arguments: Arguments) -> list[Path]:
    """The robot's file and the user's. launch_ros would only warn of one that is missing."""
    return [file for file in (robot_file(arguments), arguments.file("params_file")) if file]


def robot_topics(arguments: Arguments) -> dict[str, str]:
    return {topic: arguments.topic(topic) for topic in ("scan", "odom", "cmd_vel")}
