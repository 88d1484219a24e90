"""RViz, with this package's displays."""

from launch_ros.actions import Node

from launch import Action

from . import SHARE


def start_rviz(namespace: str, fixed_frame: str, **options: object) -> Action:
    return Node(
        package="rviz2",
        executable="rviz2",
        namespace=namespace or None,
        arguments=["-d", str(SHARE / "rviz" / "navigate.rviz"), "-f", fixed_frame],
        **options,
    )
