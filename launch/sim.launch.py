"""Starts the built-in simulator and a strategy, which drives to the world's goal."""

import sys
from pathlib import Path

from launch.actions import OpaqueFunction

from launch import LaunchDescription

sys.path.insert(0, str(Path(__file__).parent))
from reactive_nav_launch.simulation import describe, simulator_node


def generate_launch_description() -> LaunchDescription:
    simulator = OpaqueFunction(function=lambda context: [simulator_node(context, "sim_node", {})])
    return describe({}, [], simulator)
