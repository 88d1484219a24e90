"""RViz, with this package's displays."""

import json
import os
import shutil
from pathlib import Path
from xml.etree import ElementTree

from . import SHARE
from .arguments import Arguments, Declarations, LaunchError
from .programs import Node, Role, find_program, output_of

ARGUMENTS: Declarations = {
    "rviz": ("false", "true to start RViz"),
    "fixed_frame": ("odom", "RViz's fixed frame, in which its goals are sent"),
    "follow_frame": ("base_link", "The frame that RViz's view follows"),
    "rviz_config": ("", "An RViz configuration, in place of the package's"),
}
# The first view's pixels per metre, and how many pixels of it are sure to be seen each way.
SCALE = 100
SPAN = 640


def node(
    arguments: Arguments,
    folder: Path,
    topics: dict[str, str],
    use_sim_time: bool | None,
    role: Role,
    also_seen: complex = 0,
) -> Node:
    """The first view holds the robot, and the place that is `also_seen` from it as x + yj."""
    check_screen(arguments, "rviz")
    config = arguments.file("rviz_config") or own_config(
        arguments["follow_frame"], also_seen, folder
    )
    return Node(
        "rviz2",
        "rviz2",
        parameters={"use_sim_time": use_sim_time},
        remappings=topics,
        arguments=["-d", str(config), "-f", arguments["fixed_frame"] or "odom"],
        role=role,
    )


def check_screen(arguments: Arguments, name: str) -> None:
    if not any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))):
        raise arguments.refusal(name, f"needs a screen, and DISPLAY is not set: pass {name}:=false")


def own_config(frame: str, also_seen: complex, folder: Path) -> Path:
    """RViz has no flags for its view, so another view needs another file."""
    config = SHARE / "rviz" / "navigate.rviz"
    if frame == "base_link" and not also_seen:
        return config
    span = max(abs(also_seen.real), abs(also_seen.imag), SPAN / SCALE)
    view = {"Scale": SPAN / span, "X": also_seen.real / 2, "Y": also_seen.imag / 2}
    lines = "\n      ".join(f"{key}: {value:.2f}" for key, value in view.items())
    text = config.read_text().replace("Frame: base_link", f"Frame: {json.dumps(frame)}")
    copy = folder / config.name
    copy.write_text(text.replace(f"Scale: {SCALE}", lines))
    return copy


def topics_of(driver: str) -> dict[str, str]:
    """The remappings that show what the node called `driver` draws."""
    return {topic: f"{driver}/{topic}" for topic in ("markers", "legend", "trail")}


def robot_model(robot: str) -> list[Node]:
    """What shows a bundled robot's model, if it is one and the programs for that are installed."""
    description = SHARE / "urdf" / f"{robot}.urdf.xacro"
    try:
        find_program("robot_state_publisher", "robot_state_publisher")
    except LaunchError:
        return []
    if not (description.is_file() and shutil.which("xacro")):
        return []
    parameters: dict[str, object] = {"robot_description": rigid(output_of("xacro", description))}
    name = "robot_state_publisher"
    return [Node(name, name, parameters=parameters, role=Role.OPTIONAL)]


def rigid(urdf: str) -> str:
    """The same robot in one piece, so that it needs no joint states.

    Its links are renamed, since the robot's own node says where its sensors are.
    """
    robot = ElementTree.fromstring(urdf)
    for joint in robot.findall("joint"):
        joint.set("type", "fixed")
    for path, key in (("link", "name"), ("joint/parent", "link"), ("joint/child", "link")):
        for element in robot.findall(path):
            if element.get(key) != "base_link":
                element.set(key, f"model_{element.get(key)}")
    return ElementTree.tostring(robot, encoding="unicode")
