"""Starts one strategy on a robot that already gives `scan` and `odom` and takes `cmd_vel`."""

import sys
from pathlib import Path

from launch import LaunchDescription

sys.path.insert(0, str(Path(__file__).parent))
from reactive_nav_launch import navigation
from reactive_nav_launch.actions import describe


def generate_launch_description() -> LaunchDescription:
    return describe(navigation.ARGUMENTS, navigation.plan)
