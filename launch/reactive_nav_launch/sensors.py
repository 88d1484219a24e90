"""The arguments of navigate.launch.py that say where a real robot has its sensors and frames."""

from .arguments import Arguments, Declarations
from .programs import Node

ARGUMENTS: Declarations = {
    "scan": ("scan", "The LaserScan topic; several with commas between them; or none"),
    "cloud": ("", "PointCloud2 topics to avoid obstacles by, with commas between them"),
    "range": ("", "Range topics to avoid obstacles by, with commas between them"),
    "base_frame": ("", "The robot's frame, if odometry's child frame is another"),
    "tf_namespace": ("", "The namespace of tf and tf_static, if the robot publishes them in one"),
}


def with_first_lidar(arguments: Arguments) -> Arguments:
    """The same for what takes only one `scan`, as RViz does."""
    return Arguments({**arguments.given, "scan": [*topics(arguments, "scan"), "scan"][0]})


def wire(arguments: Arguments, node: Node) -> None:
    """Gives a strategy its sensors. One lidar needs only the remapping that it has."""
    for kind in ("scan", "cloud", "range"):
        names = topics(arguments, kind)
        if arguments[kind] and (kind != "scan" or len(names) != 1):
            node.parameters[f"{kind}_topics"] = f"[{', '.join(names)}]"
            node.remappings.pop(kind, None)
    if base_frame := arguments["base_frame"]:
        node.parameters["base_frame"] = base_frame


def topics(arguments: Arguments, name: str) -> list[str]:
    words = arguments[name].strip("[] ")
    if words in ("", "none"):
        return []
    return [Arguments({name: word.strip()}).topic(name) for word in words.split(",")]


def tf_remappings(arguments: Arguments) -> dict[str, str]:
    namespace = arguments.namespace("tf_namespace")
    return {topic: namespace + topic for topic in ("/tf", "/tf_static") if namespace}
