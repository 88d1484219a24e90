"""gazebo.launch.py: a strategy beside modern Gazebo, through ros_gz, or beside Gazebo Classic."""

import json
import os
import re
import secrets
import shutil
from pathlib import Path

from . import CLI, PACKAGE, SHARE, navigation, rviz, simulation
from .arguments import Arguments, Declarations, LaunchError
from .programs import Gazebo, Node, Plan, Role, output_of, run

ARGUMENTS: Declarations = {
    **simulation.ARGUMENTS,
    "gazebo": ("modern", "modern (Harmonic or later, through ros_gz) or classic (version 11)"),
    "gui": ("true", "false to run Gazebo without its window"),
    "robot": ("tm4c_lidar", "A bundled robot, or a parameter file that describes one"),
    "urdf": ("", "The description of a robot that is not bundled"),
    "world": ("clutter", "A bundled world, an SDF file, or a map's YAML file"),
}
del ARGUMENTS["trajectories"]
CLASSIC_ONLY = ("real_time_factor", "lockstep", "skip_unreadable", "enable_stamped_cmd_vel")
OWN_PARTITION = f"reactive_nav_{os.getpid()}_"


def plan(arguments: Arguments, folder: Path) -> Plan:
    if arguments["gazebo"] not in ("modern", "classic"):
        raise arguments.refusal("gazebo", "must be modern or classic")
    if arguments.given.get("trajectories"):
        raise arguments.refusal("trajectories", "cannot play in Gazebo: give the world <actor>s")
    # A misspelt robot is refused as that, and not for the lack of its description.
    navigation.robot_file(arguments)
    description, gui = find_description(arguments), bool(arguments.flag("gui"))
    # Modern Gazebo has no use for the bridge, but wrong values for it are still refused.
    bridge = simulation.simulator_node(
        arguments, "gazebo_bridge_node", urdf=str(description), gui=gui
    )
    if arguments["gazebo"] == "modern":
        return plan_modern(arguments, folder, description)
    result = simulation.without_simulator(arguments, folder, "gazebo_bridge")
    result.programs.append(bridge)
    return result


def plan_modern(arguments: Arguments, folder: Path, description: Path) -> Plan:
    # bridge.yaml takes a Twist, whatever the user's real base does.
    unstamped = Arguments({**arguments.given, "enable_stamped_cmd_vel": "false"})
    result = simulation.without_simulator(unstamped, folder, "scene")
    world, world_file = arguments.path("world") or "clutter", folder / "world.sdf"
    place = json.loads(output_of(CLI, "export", "--json", "--", world, world_file))
    start = simulation.start_of(arguments) or place["start"] or [0.0, 0.0, 0.0]
    urdf = expand(description, result.namespace, folder)

    result.programs += [
        *gazebo_programs(arguments, world_file),
        scene_node(arguments, world, start),
        *robot_nodes(arguments, urdf, start, place["floor_height_m"]),
    ]
    result.environment = environment(Path(world).absolute())
    partition = result.environment["GZ_PARTITION"]
    result.notes.append(f"To reach this Gazebo with `gz`, first: export GZ_PARTITION={partition}")
    ignored = [name for name in CLASSIC_ONLY if arguments[name]]
    result.notes += [f"{name} has no effect in modern Gazebo" for name in ignored]
    return result


def find_description(arguments: Arguments) -> Path:
    bundled = SHARE / "urdf" / f"{Path(arguments['robot']).stem}.urdf.xacro"
    file = arguments.file("urdf") or bundled
    if not file.is_file():
        raise arguments.refusal("robot", "is not bundled: give its description with urdf:=FILE")
    return file


def expand(description: Path, namespace: str, folder: Path) -> str:
    """The URDF, unless Gazebo's own parser refuses it."""
    try:
        urdf = output_of("xacro", description, "gazebo:=modern", f"namespace:={namespace}")
    except LaunchError as error:
        raise LaunchError(f"cannot read {description}: {error}") from None
    if shutil.which("gz"):
        file = folder / "robot.urdf"
        file.write_text(urdf, "utf-8")
        result = run("gz", "sdf", "--check", file)
        complaint = " ".join(re.sub(r"\x1b\[[\d;]*m", "", result.stderr).split())
        # A `gz` that lacks the command fails too, but names no error.
        if result.returncode != 0 and "Error" in complaint:
            raise LaunchError(f"Gazebo rejects {description}: {complaint}")
    return urdf


def gazebo_programs(arguments: Arguments, world_file: Path) -> list[Gazebo]:
    """Started as one, the server and the window would be forks that the launch cannot see."""
    server = ["-r", "-s", str(world_file)]
    if not arguments.flag("gui"):
        return [Gazebo("Gazebo", ["--headless-rendering", *server], Role.SERVER)]
    rviz.check_screen(arguments, "gui")
    return [
        Gazebo("Gazebo", server, Role.SERVER),
        Gazebo("Gazebo's window", ["-g"], Role.ESSENTIAL),
    ]


def robot_nodes(arguments: Arguments, urdf: str, start: list[float], floor: float) -> list[Node]:
    x, y, yaw, z = map(str, [*start, floor])
    topics = str(SHARE / "config" / "gazebo" / "bridge.yaml")
    return [
        Node(
            "robot_state_publisher",
            "robot_state_publisher",
            parameters={"use_sim_time": True, "robot_description": urdf},
        ),
        Node(
            "ros_gz_bridge",
            "parameter_bridge",
            parameters={"config_file": topics, "expand_gz_topic_names": True},
            remappings=navigation.robot_topics(arguments),
        ),
        # Flags, since Humble's `create` reads no parameters.
        Node(
            "ros_gz_sim",
            "create",
            arguments=["-topic", "robot_description", "-x", x, "-y", y, "-z", z, "-Y", yaw],
            role=Role.TASK,
        ),
    ]


def scene_node(arguments: Arguments, world: str, start: list[float]) -> Node:
    return Node(
        PACKAGE,
        "scene_node",
        files=navigation.parameter_files(arguments),
        parameters={
            **simulation.scene_parameters(arguments),
            "world": world,
            "start": start,
            # Gazebo reads the world itself, so what we cannot read is only missing from RViz.
            "skip_unreadable": True,
            "in_gazebo": True,
            "use_sim_time": True,
        },
        remappings=navigation.robot_topics(arguments)
        | {"status": f"{arguments['strategy']}/status"},
    )


def environment(world: Path) -> dict[str, str]:
    """Each variable has a second name, which Fortress reads."""
    partition = os.environ.get("GZ_PARTITION") or os.environ.get("IGN_PARTITION")
    # One launch may include this file twice.
    if not partition or partition.startswith(OWN_PARTITION):
        partition = OWN_PARTITION + secrets.token_hex(2)
    variables = {"GZ_PARTITION": partition, "IGN_PARTITION": partition}

    # Where the built-in simulator looks for a world's models, in the same order.
    near = [world.parent / folder for folder in ("", "models", "../models", "..")]
    for name in ("GZ_SIM_RESOURCE_PATH", "IGN_GAZEBO_RESOURCE_PATH"):
        listed = [os.environ.get(each, "") for each in (name, "GAZEBO_MODEL_PATH")]
        folders = [*near, *listed, os.path.expanduser("~/.gazebo/models")]
        variables[name] = os.pathsep.join(str(folder) for folder in folders if folder)
    return variables
