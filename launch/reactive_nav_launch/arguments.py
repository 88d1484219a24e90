"""Reads the values of launch arguments, and refuses those that are wrong."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

# Each name has its default and its description.
Declarations = dict[str, tuple[str, str]]

ROS_NAME = re.compile(r"/?[A-Za-z_]\w*(/[A-Za-z_]\w*)*", re.ASCII)


class LaunchError(RuntimeError):
    """Why a launch cannot start or go on, in words for the user."""


@dataclass
class Arguments:
    """The values as they were given. An empty one leaves the matter to the parameter files."""

    given: Mapping[str, str]

    def __getitem__(self, name: str) -> str:
        return self.given[name]

    def refusal(self, name: str, problem: str) -> LaunchError:
        return LaunchError(f"{name}:={self[name]} {problem}")

    def flag(self, name: str) -> bool | None:
        words = {"true": True, "1": True, "false": False, "0": False, "": None}
        if self[name].lower() not in words:
            raise self.refusal(name, "must be true or false")
        return words[self[name].lower()]

    def choice(self, name: str, choices: Sequence[str]) -> str:
        if self[name] not in choices:
            raise self.refusal(name, f"is not one of {', '.join(choices)}")
        return self[name]

    def numbers(self, name: str, form: str, counts: Sequence[int]) -> list[float] | None:
        """`form` tells the user what is wanted, as in `X,Y`."""
        if not self[name]:
            return None
        try:
            values = [float(word) for word in self[name].strip("[] ").split(",")]
        except ValueError:
            values = []
        if len(values) not in counts or not all(map(math.isfinite, values)):
            raise self.refusal(name, f"must be {form}")
        return values

    def number(self, name: str) -> float | None:
        values = self.numbers(name, "a number", [1])
        return values[0] if values else None

    def file(self, name: str, bundled: Path | None = None) -> Path | None:
        """A file, or the name of a YAML file in the folder `bundled`."""
        if not self[name]:
            return None
        names = sorted(file.stem for file in bundled.glob("*.yaml")) if bundled else []
        if bundled and self[name] in names:
            return bundled / f"{self[name]}.yaml"
        file = Path(self.path(name))
        if not file.is_file():
            choices = f", nor one of {', '.join(names)}" if names else ""
            raise self.refusal(name, f"is not a file{choices}")
        return file.absolute()

    def path(self, name: str) -> str:
        """The shell leaves the `~` in `name:=~/file` as it is."""
        try:
            return str(Path(self[name]).expanduser()) if self[name].startswith("~") else self[name]
        except RuntimeError:
            raise self.refusal(name, "names the home of an unknown user") from None

    def topic(self, name: str) -> str:
        if not ROS_NAME.fullmatch(self[name].removeprefix("~")):
            raise self.refusal(name, "is not a topic: use letters, digits, _ and /")
        return self[name]

    def namespace(self, name: str = "namespace") -> str:
        """With a slash before it and none after, or empty."""
        namespace = self[name].strip("/")
        if namespace and not ROS_NAME.fullmatch(namespace):
            raise self.refusal(name, "is not a namespace: use letters, digits, _ and /")
        return f"/{namespace}" if namespace else ""
