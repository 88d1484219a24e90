"""The built-in simulator against Gazebo's physics. Run with -s to see the figures."""

import math
import tarfile
from pathlib import Path

import pytest
from harness import barn_world, shared_data
from robots import WORLDS, Robot

pytestmark = pytest.mark.usefixtures("classic")


def assert_scans_agree(ros, robot, scans=1, **scene):
    both = [Robot(ros, kind, robot, **scene) for kind in ("gazebo", "sim")]
    pairs = list(zip(*(robot.ranges(scans) for robot in both), strict=True))
    share = sum(a == b or abs(a - b) <= 0.02 for a, b in pairs) / len(pairs)
    print(f"{share:.1%} of beams agree")
    assert any(math.isfinite(a) for a, _ in pairs)
    assert share >= 0.98
    for field in ("angle_min", "angle_increment", "range_min", "range_max", "scan_time"):
        theirs, ours = (getattr(robot.scans[0], field) for robot in both)
        assert theirs == pytest.approx(ours, abs=1e-4), field
    return [theirs for theirs, _ in pairs]


@pytest.mark.parametrize("world", sorted(set(WORLDS) - {"crowd"}))
def test_scans_agree_in_every_bundled_world_that_stands_still(ros, world):
    assert_scans_agree(ros, "jackal", world=world)


def test_scans_agree_in_a_barn_world(ros):
    assert_scans_agree(ros, "jackal", world=barn_world(ros.folder, 0), start=[-2.25, 3, 1.57])


def test_scans_agree_on_tilts_includes_and_saved_state(ros):
    world = Path(__file__).parent / "fixtures" / "oddities.sdf"
    assert_scans_agree(ros, "jackal", world=world)


def test_scans_agree_on_meshes_that_stand_on_a_slab(ros):
    world = Path(__file__).parent / "fixtures" / "meshes.sdf"
    assert_scans_agree(ros, "jackal", world=world)


@pytest.mark.parametrize("start", [[-2, -0.5, 0], [1.7, 0.6, 2]])
def test_scans_agree_in_the_turtlebot3_world(ros, start):
    world = shared_data("sdf/turtlebot3_world.world")
    assert_scans_agree(ros, "jackal", world=world, start=start)


@pytest.mark.parametrize("start", [[-3.5, -8, 0.5], [1, 5, -2]])
def test_scans_agree_in_the_aws_warehouse(ros, start):
    with tarfile.open(shared_data("sdf/aws_warehouse.tar.xz")) as archive:
        archive.extractall(ros.folder)
    world = ros.folder / "aws_warehouse" / "worlds" / "no_roof_small_warehouse.world"
    assert_scans_agree(ros, "jackal", world=world, start=start)


@pytest.mark.parametrize("robot", ["tm4c_lidar", "turtlebot3"])
def test_the_small_lidars_agree(ros, robot):
    assert_scans_agree(ros, robot, scans=5, world="maze")


def test_infrared_agrees_and_does_not_see_through_a_wall_that_is_too_close(ros):
    ranges = assert_scans_agree(ros, "tm4c", scans=5, world="thesis", start=[0.3, -0.45, 3.14159])
    assert (ranges[0], ranges[-1]) == (-math.inf, math.inf)


@pytest.mark.parametrize("robot", ["tm4c", "turtlebot3"])
def test_poses_agree_after_ten_seconds_of_the_same_commands(ros, robot):
    speed, turn = {"tm4c": (0.45, 3.0), "turtlebot3": (0.15, 2.0)}[robot]
    script = [(speed, 0, 2), (speed, turn / 4, 2), (0, -turn, 1), (speed, -turn / 6, 2)]
    script += [(-speed, 0, 1), (speed, 0, 2)]
    scene = {"world": "goal_inside", "lockstep": True, "real_time_factor": 100}
    gazebo, sim = (Robot(ros, kind, robot, **scene) for kind in ("gazebo", "sim"))
    for each in (gazebo, sim):
        each.hold_time()
        for step in script:
            each.drive(*step)
    ros.spin(0.3)
    share = math.dist(gazebo.poses[-1][:2], sim.poses[-1][:2]) / sim.distance_driven()
    print(f"{robot}: {share:.2%} of {sim.distance_driven():.1f} m apart")
    assert share <= 0.05
    assert abs(math.remainder(gazebo.poses[-1][2] - sim.poses[-1][2], math.tau)) < 0.15
