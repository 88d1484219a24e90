"""correct_drift:=true: scan odometry, between the robot's odometry and all that reads it."""

from pathlib import Path

from . import PACKAGE
from .arguments import Arguments, Declarations
from .programs import Node, Plan

ARGUMENTS: Declarations = {
    "correct_drift": ("false", "true to correct the wheels' drift by matching scans"),
}

TOPIC = "odom_corrected"
# What the strategy is told of the robot, scan odometry is told too.
SHARED = ("use_sim_time", "base_frame", "scan_topics")


def correct(arguments: Arguments, plan: Plan, files: list[Path]) -> None:
    """Changes a plan of a strategy, and perhaps RViz."""
    if not arguments.flag("correct_drift"):
        return
    strategy, *viewers = plan.nodes()
    if strategy.parameters.get("scan_topics") == "[]":
        raise arguments.refusal("correct_drift", "needs a lidar, and scan:=none says there is none")
    corrector = Node(
        PACKAGE,
        "scan_odometry_node",
        files=files,
        parameters={name: strategy.parameters.get(name) for name in SHARED},
        remappings={key: name for key, name in strategy.remappings.items() if key != "cmd_vel"},
    )
    for node in plan.nodes():
        node.remappings["odom"] = TOPIC
    for rviz in viewers:
        # Walls stand still in the corrected frame, and slide in the wheels'.
        frame = rviz.arguments.index("-f") + 1
        if rviz.arguments[frame].endswith("odom"):
            rviz.arguments[frame] += "_corrected"
    plan.programs.append(corrector)
