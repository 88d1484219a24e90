"""Declares launch arguments, and reads their values."""

import math
from pathlib import Path

from launch.actions import DeclareLaunchArgument

from launch import Action

# Each name has its default and its description.
Arguments = dict[str, tuple[str, str]]


def declare(arguments: Arguments) -> list[Action]:
    return [
        DeclareLaunchArgument(name, default_value=default, description=description)
        for name, (default, description) in arguments.items()
    ]


def is_true(name: str, given: dict[str, str]) -> bool:
    if given[name].lower() not in ("true", "1", "false", "0"):
        raise RuntimeError(f"{name}:={given[name]} must be true or false")
    return given[name].lower() in ("true", "1")


def find_file(kind: str, value: str, bundled: Path | None = None) -> Path:
    """launch_ros would only warn of a missing file, and drive with the default footprint."""
    names = sorted(file.stem for file in bundled.glob("*.yaml")) if bundled else []
    file = bundled / f"{value}.yaml" if bundled and value in names else Path(value).expanduser()
    if not file.is_file():
        choices = f", nor one of {', '.join(names)}" if names else ""
        raise RuntimeError(f"{kind}:={value} is not a file{choices}")
    return file.resolve()


def numbers(name: str, text: str, counts: tuple[int, ...]) -> list[float]:
    try:
        values = [float(word) for word in text.strip("[]").split(",")] if text else []
    except ValueError:
        values = [math.nan]
    if len(values) not in (0, *counts) or not all(map(math.isfinite, values)):
        raise RuntimeError(f"{name}:={text} must be {counts[-1]} numbers with commas between")
    return values


def robot_topics(given: dict[str, str]) -> list[tuple[str, str]]:
    """The remappings that the arguments ask for."""
    return [(topic, given[topic]) for topic in ("scan", "odom", "cmd_vel")]
