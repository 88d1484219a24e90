"""Goals in any frame, new goals, cancelling, and the two kinds of command."""

import math

import pytest
from harness import messages
from harness.rig import Lidar, Rig
from std_srvs.srv import Trigger

ODOM_FROM_WORLD = (4.0, -2.0, 1.0)
IN_ODOM = messages.compose(ODOM_FROM_WORLD, (1, 0.5, 0))[:2]


@pytest.mark.parametrize(
    ("frame", "place"),
    [("/odom", IN_ODOM), ("", IN_ODOM), ("base_link", (1, 0.5)), ("laser", (-1.1, -0.5))],
)
def test_a_goal_in_any_frame_is_the_same_place(ros, frame, place):
    rig = Rig(ros, lidar=Lidar(mount=(-0.1, 0, math.pi)))
    rig.odom_from_world = ODOM_FROM_WORLD
    rig.publish("tf", messages.transform("odom", "base_link", ODOM_FROM_WORLD))
    assert rig.set_off(*place, frame).finish() == "reached"
    assert rig.distance_to(1, 0.5) < 0.2


def test_a_goal_in_map_follows_the_localiser(ros):
    rig = Rig(ros).warm_up()

    def localise(*map_from_odom):
        rig.publish("tf", messages.transform("map", "odom", map_from_odom))
        rig.step()

    localise(10, 0, math.pi / 2)
    rig.set_off(10, 2, "map").run(lambda: rig.pose[0] > 1, "half way")
    assert abs(rig.pose[1]) < 0.05
    localise(11, 0, math.pi / 2)
    assert rig.finish() == "reached"
    assert rig.distance_to(2, 1) < 0.2


@pytest.mark.parametrize(
    ("goal", "cause"),
    [(messages.goal(1, 0, "map"), "`map`"), (messages.goal(math.nan, 0), "NaN")],
    ids=["unknown frame", "NaN"],
)
def test_a_goal_that_is_no_place_is_refused(ros, goal, cause):
    rig = Rig(ros).warm_up()
    rig.publish("goal", goal)
    rig.run(lambda: "refused a goal" in rig.diagnosis, "the refusal")
    assert cause in rig.diagnosis and cause in rig.process.log
    assert (rig.statuses, rig.commands) == (["idle"], [])


@pytest.mark.parametrize("goal", [messages.goal(1, 0, "map"), messages.goal(math.nan, 0)])
def test_a_refused_goal_does_not_pass_for_the_success_before_it(ros, goal):
    rig = Rig(ros).set_off(0.5, 0)
    assert rig.finish() == "reached"
    rig.publish("goal", goal)
    ros.wait(lambda: rig.status == "idle", "the old status to go")
    rig.run(lambda: "refused a goal" in rig.diagnosis, "the refusal")
    assert rig.statuses[-2:] == ["reached", "idle"]


def test_a_goal_sent_before_any_data_waits_for_it(ros):
    rig = Rig(ros)
    rig.send_goal(1, 0, "base_link")
    assert rig.status == "paused"
    assert rig.finish() == "reached"


def test_a_new_goal_replaces_the_old(ros):
    rig = Rig(ros).set_off(3, 0)
    rig.send_goal(0, 1)
    assert rig.finish() == "reached"
    assert rig.distance_to(0, 1) < 0.2


def test_cancel_stops_the_robot_for_good(ros):
    rig = Rig(ros).set_off()
    assert ros.call(Trigger, f"{rig.name}/cancel").success
    ros.wait(lambda: rig.status == "idle", "the status")
    rig.assert_stops_and_falls_silent()
    rig.run(lambda: "cancelled" in rig.diagnosis, "the reason")
    assert "cancelled" in rig.process.log


def test_stamped_commands_carry_simulated_time_and_the_base_frame(ros):
    rig = Rig(ros, parameters={"enable_stamped_cmd_vel": True}).set_off()
    rig.run_for(5)
    header = rig.commands[-1].header
    assert header.frame_id == "base_link"
    assert header.stamp.sec + header.stamp.nanosec / 1e9 == pytest.approx(rig.time, abs=0.11)


@pytest.mark.parametrize(("has_heading", "yaw"), [(False, 0), (True, 2)])
def test_the_orientation_of_goal_pose_counts_only_if_a_parameter_says_so(ros, has_heading, yaw):
    rig = Rig(ros, parameters={"goal_pose_has_heading": True} if has_heading else {}).warm_up()
    rig.publish("goal", messages.facing(0.6, 0, 2))
    assert rig.finish() == "reached"
    assert rig.pose[2] == pytest.approx(yaw, abs=0.25)
