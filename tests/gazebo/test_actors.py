"""Actors in the built-in simulator against Gazebo. Run with -s to see the figures."""

import math
from pathlib import Path

import pytest
from robots import Robot
from std_msgs.msg import String

pytestmark = pytest.mark.usefixtures("classic")
STEPPED = {"lockstep": True, "real_time_factor": 100}
SCRIPTS = Path(__file__).parent / "fixtures" / "actors.sdf"


def scans_until(robot, end):
    """The ranges at each tenth of a second."""

    def tenth(scan):
        return round(10 * scan.header.stamp.sec + scan.header.stamp.nanosec / 1e8)

    robot.hold_time()
    while tenth(robot.scans[-1]) < 10 * end:
        robot.drive(0, 0, 0.1)
    return {tenth(scan): scan.ranges for scan in robot.scans}


@pytest.mark.parametrize("world", ["crowd", SCRIPTS], ids=["crowd", "scripts"])
def test_the_lidar_sees_actors_in_the_same_places_through_their_loops(ros, world):
    gazebo, sim = (
        scans_until(Robot(ros, kind, "tm4c_lidar", world=world, **STEPPED), 20)
        for kind in ("gazebo", "sim")
    )
    times = sorted(gazebo.keys() & sim.keys())
    # Beams that read less than they ever do otherwise have met an actor.
    clear = [max(beam) for beam in zip(*(sim[time] for time in times), strict=True)]
    pairs = [
        (theirs, ours)
        for time in times
        for theirs, ours, free in zip(gazebo[time], sim[time], clear, strict=True)
        if min(theirs, ours) < free - 0.2
    ]
    share = sum(math.isclose(*pair, abs_tol=0.05) for pair in pairs) / len(pairs)
    print(f"{share:.1%} of {len(pairs)} beams that meet an actor agree")
    assert len(pairs) > 1000
    assert share > 0.95


def test_the_bumper_feels_a_person_who_walks_into_the_robot(ros):
    touching = ros.record(String, "gazebo/gazebo_bridge/touching")
    robot = Robot(ros, "gazebo", "jackal", world="crowd", start=[0, -2.6, 0], real_time_factor=100)
    robot.wait(lambda: touching, "the contact")
    assert touching[0].data.startswith("actor_")
