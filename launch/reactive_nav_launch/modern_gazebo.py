"""Modern Gazebo through ros_gz: the server, the robot, the bridge and the goal."""

import json
import math
import os
import shlex
import shutil
import subprocess
from pathlib import Path

from ament_index_python.packages import (
    PackageNotFoundError,
    get_package_prefix,
    get_package_share_path,
)
from launch.actions import (
    AppendEnvironmentVariable,
    ExecuteProcess,
    IncludeLaunchDescription,
    SetEnvironmentVariable,
    Shutdown,
)
from launch.events.process import ProcessExited
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

from launch import Action, LaunchContext

from . import PROGRAMS, SHARE
from .arguments import is_true, numbers, robot_topics


def check_installed() -> None:
    for package in ("ros_gz_sim", "ros_gz_bridge", "robot_state_publisher", "tf2_ros"):
        try:
            get_package_prefix(package)
        except PackageNotFoundError:
            name = f"ros-{os.environ.get('ROS_DISTRO', 'jazzy')}-{package.replace('_', '-')}"
            raise RuntimeError(
                f"modern Gazebo needs {package}: install {name}, or pass gazebo:=classic"
            ) from None


def output_of(*command: str | Path) -> str:
    if not shutil.which(command[0]):
        raise RuntimeError(f"{command[0]} is not installed")
    result = subprocess.run(command, capture_output=True, text=True)
    if result.returncode != 0:
        raise RuntimeError(result.stderr.strip().removeprefix("error: "))
    return result.stdout


def find_route(given: dict[str, str]) -> tuple[list[float], list[float]]:
    """The start, and the goal if there is one."""
    program = PROGRAMS / "reactive_nav"
    world = json.loads(output_of(program, "world", "--json", "--skip-unreadable", given["world"]))
    start = numbers("start", given["start"], (2, 3)) or world["start"] or [0.0, 0.0]
    return [*start, 0.0][:3], numbers("goal", given["goal"], (2,)) or world["goal"] or []


def start_server(given: dict[str, str]) -> list[Action]:
    bundled = SHARE / "worlds" / f"{given['world']}.sdf"
    world = bundled if bundled.is_file() else Path(given["world"]).resolve()
    flags = ["-r"] if is_true("gui", given) else ["-r", "-s", "--headless-rendering"]
    # Where the built-in simulator looks for a world's models.
    near = [str(world.parent / folder) for folder in ("", "models", "../models", "..")]
    systems = os.environ.get("GZ_SIM_SERVER_CONFIG_PATH", SHARE / "config/gazebo/server.config")
    arguments = {"gz_args": shlex.join([*flags, str(world)]), "on_exit_shutdown": "true"}
    return [
        AppendEnvironmentVariable("GZ_SIM_RESOURCE_PATH", os.pathsep.join(near)),
        SetEnvironmentVariable("GZ_SIM_SERVER_CONFIG_PATH", str(systems)),
        IncludeLaunchDescription(
            str(get_package_share_path("ros_gz_sim") / "launch" / "gz_sim.launch.py"),
            launch_arguments=arguments.items(),
        ),
    ]


def send_goal(namespace: str, start: list[float], goal: list[float]) -> Action:
    """In the frame of odometry, which starts at zero, so that it need not wait for TF."""
    dx, dy, cos, sin = (
        goal[0] - start[0],
        goal[1] - start[1],
        math.cos(start[2]),
        math.sin(start[2]),
    )
    position = f"x: {cos * dx + sin * dy:.6f}, y: {cos * dy - sin * dx:.6f}"
    message = f"{{header: {{frame_id: odom}}, pose: {{position: {{{position}}}}}}}"
    topic = "/".join(["", *filter(None, namespace.split("/")), "goal_pose"])
    publish = ["ros2", "topic", "pub", "--once", "--keep-alive", "2"]
    return ExecuteProcess(cmd=[*publish, topic, "geometry_msgs/msg/PoseStamped", message])


def start_all(given: dict[str, str], xacro_file: Path) -> list[Action]:
    namespace, (start, goal) = given["namespace"], find_route(given)
    urdf = output_of("xacro", xacro_file, "gazebo:=modern", f"namespace:={namespace}")
    wants_goal = is_true("send_goal", given)

    def node(package: str, executable: str, parameters: dict, **options: object) -> Action:
        return Node(
            package=package,
            executable=executable,
            namespace=namespace or None,
            parameters=[{"use_sim_time": True, **parameters}],
            output="screen",
            **options,
        )

    def after_spawning(event: ProcessExited, _: LaunchContext) -> list[Action]:
        if event.returncode != 0:
            return [Shutdown(reason="Gazebo did not take the robot")]
        return [send_goal(namespace, start, goal)] if goal and wants_goal else []

    description = {"robot_description": ParameterValue(urdf, value_type=str)}
    topics = {
        "config_file": str(SHARE / "config/gazebo/bridge.yaml"),
        "expand_gz_topic_names": True,
    }
    remappings = robot_topics(given)
    x, y, yaw = start
    spawn = {"topic": "robot_description", "x": x, "y": y, "Y": yaw}
    map_to_odom = f"--x {x} --y {y} --yaw {yaw} --frame-id map --child-frame-id odom".split()
    return [
        *start_server(given),
        node("robot_state_publisher", "robot_state_publisher", description),
        node(
            "ros_gz_bridge", "parameter_bridge", topics, remappings=remappings, on_exit=Shutdown()
        ),
        node("ros_gz_sim", "create", spawn, on_exit=after_spawning),
        node("tf2_ros", "static_transform_publisher", {}, arguments=map_to_odom),
    ]
