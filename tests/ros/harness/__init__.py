"""Black-box testing of real nodes over DDS. Import the fixture `ros` into a conftest.py."""

import os
import tarfile
from pathlib import Path

import pytest
import rclpy

from .session import Process, Session

ROOT = Path(__file__).resolve().parents[3]
STRATEGIES = ["potential_field", "tangent_bug", "hybrid", "fuzzy", "visibility_graph"]

__all__ = ["ROOT", "STRATEGIES", "Process", "Session", "robot_file", "ros", "shared_data"]


def robot_file(name):
    return ROOT / "config" / "robots" / f"{name}.yaml"


def shared_data(path):
    """A file made by others, which is not part of the project. Without it the test is skipped."""
    folder = os.environ.get("REACTIVE_NAV_DATA")
    if folder is None or not Path(folder, path).exists():
        pytest.skip(
            f"{path} is not in a folder that REACTIVE_NAV_DATA names; "
            "tests/outside_data/README.md says where to get it"
        )
    return Path(folder, path).resolve()


def barn_world(folder, index):
    """One of BARN's worlds, unpacked into `folder`."""
    world = folder / f"world_{index}.world"
    with tarfile.open(shared_data("barn.tar.xz")) as archive:
        member = next(member for member in archive if member.name.endswith(f"/{world.name}"))
        world.write_bytes(archive.extractfile(member).read())
    return world


@pytest.fixture
def ros(tmp_path):
    """A Session, whose processes are ended afterwards and whose logs are shown on failure."""
    if not rclpy.ok():
        # Also when pytest is run by hand, no real robot may hear these commands.
        for name in ("ROS_STATIC_PEERS", "ROS_DISCOVERY_SERVER"):
            os.environ.pop(name, None)
        os.environ["ROS_AUTOMATIC_DISCOVERY_RANGE"] = "LOCALHOST"
        if os.environ.get("ROS_DISTRO") == "humble":
            os.environ["ROS_LOCALHOST_ONLY"] = "1"
        os.environ["ROS_DOMAIN_ID"] = os.environ.get("TEST_DOMAIN_ID", str(20 + os.getpid() % 80))
        os.environ["ROS_LOG_DIR"] = str(tmp_path.parent / "log")
        rclpy.init(signal_handler_options=rclpy.SignalHandlerOptions.NO)
    with Session(tmp_path) as session:
        yield session
    for process in session.processes:
        print(f"--- {process.name}\n{process.log}")
