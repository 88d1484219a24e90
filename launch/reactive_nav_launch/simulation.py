"""A strategy beside a simulator, whichever that is."""

from pathlib import Path

from launch.actions import GroupAction, IncludeLaunchDescription, OpaqueFunction, Shutdown
from launch_ros.actions import Node, SetRemap

from launch import Action, LaunchContext, LaunchDescription

from . import SHARE
from .arguments import Arguments, declare, robot_topics

ARGUMENTS = {
    "robot": ("turtlebot3", "A bundled robot, or a parameter file that describes one"),
    "world": ("", "A bundled world, or a file"),
    "start": ("", "X,Y,YAW, in place of the world's start"),
    "goal": ("", "X,Y, in place of the world's goal"),
    "send_goal": ("true", "false to wait for a goal from RViz"),
    "skip_unreadable": ("", "true to go on without what cannot be read of the world"),
    "real_time_factor": ("", "Simulated seconds per real second"),
    "lockstep": ("", "true to wait for a command after each scan"),
}


def simulator_node(context: LaunchContext, executable: str, own: dict[str, object]) -> Action:
    given = context.launch_configurations
    bundled = SHARE / "config" / "robots" / f"{given['robot']}.yaml"
    files = [bundled if bundled.is_file() else given["robot"], given["params_file"]]
    names = [*ARGUMENTS.keys() - {"robot"}, "enable_stamped_cmd_vel"]
    return Node(
        package="reactive_nav",
        executable=executable,
        namespace=given["namespace"] or None,
        parameters=[
            *(Path(file).expanduser() for file in files if file),
            {name: given[name] for name in names if given[name]} | own,
        ],
        remappings=robot_topics(given),
        output="screen",
        on_exit=Shutdown(),
    )


def keep_apart(context: LaunchContext) -> list[Action]:
    """Each simulator has its own time and frames, so those topics go in its namespace too."""
    topics = ("clock", "tf", "tf_static") if context.launch_configurations.get("namespace") else ()
    return [SetRemap(f"/{topic}", topic) for topic in topics]


def describe(
    own_arguments: Arguments, checks: list[Action], simulator: Action
) -> LaunchDescription:
    """A strategy and any simulator."""
    arguments = declare(ARGUMENTS | own_arguments)
    # It declares and checks the arguments that the two files share.
    navigate = IncludeLaunchDescription(
        str(SHARE / "launch" / "navigate.launch.py"),
        launch_arguments={"use_sim_time": "true"}.items(),
    )
    nodes = [OpaqueFunction(function=keep_apart), navigate, simulator]
    return LaunchDescription([*arguments, *checks, GroupAction(nodes)])
