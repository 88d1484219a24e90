"""Starts a demo's nodes, and ends them however the demo ends."""

import contextlib
import signal
import subprocess
import sys
from collections.abc import Callable, Iterator
from pathlib import Path

import rclpy

ROOT = Path(__file__).resolve().parents[2]

Command = list[str | Path]


def node_command(executable: str, files: list[Path], **parameters: object) -> Command:
    command: Command = [executable, "--ros-args"]
    for file in files:
        command += ["--params-file", file]
    for name, value in parameters.items():
        quoted = str(value).replace("'", "''")
        command += ["-p", f"{name}:='{quoted}'"]
    return command


@contextlib.contextmanager
def running(command: Command) -> Iterator[subprocess.Popen[bytes]]:
    with subprocess.Popen(command) as process:
        try:
            yield process
        finally:
            process.terminate()


def run_demo(main: Callable[[], int]) -> None:
    """A signal becomes an exception, so that `running` ends its node."""
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        rclpy.init(args=[], signal_handler_options=rclpy.SignalHandlerOptions.NO)
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit(130)
