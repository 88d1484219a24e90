"""Nav2's three actions: results, feedback, preemption, cancelling, and bad goals."""

import math
import signal
import sys

import pytest
from action_msgs.msg import GoalStatus
from action_msgs.srv import CancelGoal
from geometry_msgs.msg import Quaternion
from harness import STRATEGIES
from harness.actions import (
    ABORTED,
    CANCELED,
    EXECUTING,
    KINDS,
    SUCCEEDED,
    THROUGH_POSES,
    TO_POSE,
    WAYPOINTS,
    Client,
    new_id,
)
from harness.messages import facing, goal, transform
from harness.rig import STOP, Rig
from std_srvs.srv import Trigger

CAGE = [(0.6 * math.cos(n / 5), 0.6 * math.sin(n / 5), 0.08) for n in range(32)]


def start(ros, action=TO_POSE, **rig):
    rig = Rig(ros, **rig).warm_up()
    return rig, Client(ros, action, rig.step)


def set_off(rig, client, x=3):
    sent = client.send(goal(x, 0))
    rig.run(lambda: rig.velocity[0] > 0.1, "the robot to move")
    return sent


def stops(rig):
    """How often the robot has gone from moving to standing."""
    speeds = rig.speeds
    return sum(now == STOP != before for before, now in zip(speeds, speeds[1:], strict=False))


def nearest(rig, x, y):
    return min(math.dist(pose[:2], (x, y)) for pose in rig.path)


def seconds(duration):
    return duration.sec + duration.nanosec / 1e9


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_every_strategy_passes_poses_without_stopping_and_ends_within_tight_tolerances(
    ros, strategy
):
    tight = {"goal_tolerance": 0.03, "goal_heading_tolerance": 0.03}
    rig, client = start(ros, THROUGH_POSES, name=strategy, parameters=tight)
    sent = client.send(facing(1, 0, 3), facing(2, 0.4, 3), facing(3, 0.2, 2))
    rig.run(lambda: rig.pose[0] > 2.5, "the last stretch")
    assert stops(rig) == 0
    assert client.finish(sent) == SUCCEEDED
    assert nearest(rig, 1, 0) <= 0.5 and nearest(rig, 2, 0.4) <= 0.5
    assert rig.distance_to(3, 0.2) <= 0.03 and abs(rig.pose[2] - 2) <= 0.03
    remaining = [each.number_of_poses_remaining for each in sent.feedback]
    assert remaining == sorted(remaining, reverse=True) and set(remaining) == {1, 2, 3}


def test_feedback_tells_the_way_left_in_the_goals_frame(ros):
    rig, client = start(ros)
    rig.publish("tf_static", transform("map", "odom", (10, 0, 0)))
    sent = client.send(facing(12, 0, 1.5, "map"))
    rig.run(lambda: rig.pose[0] > 1, "half way")
    last = sent.feedback[-1]
    x = last.current_pose.pose.position.x
    assert last.current_pose.header.frame_id == "map" and x == pytest.approx(11, abs=0.15)
    assert last.distance_remaining == pytest.approx(12 - x, abs=0.01)
    assert seconds(last.estimated_time_remaining) == pytest.approx((12 - x) / 0.3, rel=0.1)
    assert seconds(last.navigation_time) == pytest.approx(3.5, abs=0.6)
    assert client.finish(sent) == SUCCEEDED
    assert (sent.result.error_code, sent.result.error_msg) == (0, "")
    assert abs(rig.pose[2] - 1.5) <= 0.25
    ros.wait(lambda: (client.listed(), rig.status) == ([SUCCEEDED], "reached"), "the statuses")


def test_a_tolerance_of_half_a_turn_switches_the_heading_off(ros):
    rig, client = start(ros, parameters={"goal_heading_tolerance": 3.14})
    assert client.finish(client.send(facing(0.6, 0, 3))) == SUCCEEDED
    assert abs(rig.pose[2]) < 0.1


@pytest.mark.parametrize(
    ("strategy", "posts", "pose", "code", "reason"),
    [
        ("visibility_graph", CAGE, goal(3, 0), 208, "no way"),
        (
            "hybrid",
            [(0, 0.215, 0.02), (0, -0.215, 0.02)],
            facing(0, 0, 1.5),
            105,
            "no room to turn",
        ),
    ],
    ids=["unreachable", "no room for the last turn"],
)
def test_a_failure_has_nav2s_code_and_says_why(ros, strategy, posts, pose, code, reason):
    rig, client = start(ros, name=strategy, posts=posts)
    sent = client.send(pose)
    assert (client.finish(sent), sent.result.error_code) == (ABORTED, code)
    assert reason in sent.result.error_msg and rig.clearance > 0
    ros.wait(lambda: reason in rig.diagnosis and reason in rig.process.log, "the reason elsewhere")


def test_waypoints_are_each_stopped_at_and_misses_are_listed(ros):
    rig, client = start(ros, WAYPOINTS)
    poses = [goal(0.6, 0), goal(1, 1, "moon"), facing(0.6, 0.6, 3)]
    sent = client.send(*poses, goal_index=2, number_of_loops=1)
    assert client.finish(sent) == SUCCEEDED
    visits = [each.current_waypoint for each in sent.feedback]
    assert [now for at, now in enumerate(visits) if visits[at - 1 : at] != [now]] == [2, 0, 1, 2]
    (missed,) = sent.result.missed_waypoints
    assert (missed.index, missed.error_code, missed.goal.header.frame_id) == (1, 202, "moon")
    assert nearest(rig, 0.6, 0) <= 0.15 and rig.distance_to(0.6, 0.6) <= 0.15

    assert ros.set_parameter(rig.name, "waypoints.stop_on_failure", True).successful
    sent = client.send(*poses)
    assert (client.finish(sent), sent.result.error_code) == (ABORTED, 600)
    assert "missed waypoint 1" in sent.result.error_msg and rig.distance_to(0.6, 0) <= 0.15


def test_goals_from_actions_and_from_the_topic_take_over_without_a_stop(ros):
    rig, client = start(ros)
    first, second = set_off(rig, client), set_off(rig, client, 5)
    assert (client.finish(first), first.result.error_code) == (ABORTED, 0)
    rig.send_goal(7, 0)
    assert client.finish(second) == ABORTED
    ros.wait(lambda: client.listed() == [ABORTED, ABORTED, EXECUTING], "goal_pose to be listed")
    assert stops(rig) == 0
    assert client.finish(client.send(goal(2, 0))) == SUCCEEDED


def test_the_other_navigate_action_is_aborted_and_the_running_one_goes_on(ros):
    rig, client = start(ros)
    running, other = set_off(rig, client, 1), Client(ros, THROUGH_POSES, rig.step)
    refused = other.send(goal(0, 2))
    assert other.finish(refused) == ABORTED and TO_POSE in refused.result.error_msg
    assert client.finish(running) == SUCCEEDED


@pytest.mark.parametrize("action", KINDS)
def test_a_cancel_by_id_of_everything_or_by_the_service_stops_the_robot(ros, action):
    rig, client = start(ros, action)
    cancels = [
        lambda: client.cancel(goal_id=sent.handle.goal_id).goals_canceling,
        lambda: client.cancel().goals_canceling,
        lambda: ros.call(Trigger, f"{rig.name}/cancel").success,
    ]
    for cancel in cancels:
        sent = set_off(rig, client)
        assert cancel() and client.finish(sent) == CANCELED
        rig.assert_stops_and_falls_silent()
    assert client.listed() == [CANCELED] * 3


@pytest.mark.parametrize("action", KINDS)
def test_a_bad_goal_is_aborted_with_the_reason_and_harms_nothing(ros, action):
    rig, client = start(ros, action)
    unturned = goal(1, 0)
    unturned.pose.orientation = Quaternion(w=0.0)
    cases = [
        ([goal(1, 0, "moon")], "`moon`"),
        ([goal(math.nan, 0)], "NaN"),
        ([facing(1, 0, math.nan)], "quaternion"),
        ([unturned], "quaternion"),
    ]
    if action != TO_POSE:
        cases += [([], "empty"), ([goal(1, 0)] * 10_001, "10000")]
    running = set_off(rig, client, 20)
    for poses, reason in cases:
        bad = client.send(*poses)
        assert client.finish(bad) == ABORTED
        assert bad.result.error_code != 0 and reason in bad.result.error_msg
    rig.run_for(2)
    assert (running.status, stops(rig)) == (EXECUTING, 0)


def test_unknown_and_repeated_ids_get_their_answers_and_harm_nothing(ros):
    rig, client = start(ros)
    assert not client.cancel().goals_canceling
    running, answers = set_off(rig, client, 1), CancelGoal.Response
    known = running.handle.goal_id
    assert client.call("get_result", goal_id=new_id()).status == GoalStatus.STATUS_UNKNOWN
    assert client.cancel(goal_id=new_id()).return_code == answers.ERROR_UNKNOWN_GOAL_ID
    assert not client.call("send_goal", goal_id=known, goal=client.message(goal(0, 2))).accepted
    assert client.finish(running) == SUCCEEDED and rig.distance_to(1, 0) <= 0.15
    assert client.cancel(goal_id=known).return_code == answers.ERROR_GOAL_TERMINATED
    assert client.call("get_result", goal_id=known).status == SUCCEEDED


DYING_CLIENT = """
import os, signal, sys, rclpy
from nav2_msgs.action import NavigateToPose
from rclpy.action import ActionClient
rclpy.init()
node = rclpy.create_node("dying", namespace=sys.argv[1])
client, goal = ActionClient(node, NavigateToPose, "navigate_to_pose"), NavigateToPose.Goal()
goal.pose.pose.position.x = 1.0
client.wait_for_server()
sent = client.send_goal_async(goal, lambda feedback: None)
rclpy.spin_until_future_complete(node, sent)
rclpy.spin_until_future_complete(node, sent.result().get_result_async(), timeout_sec=0.2)
os.kill(os.getpid(), signal.SIGKILL)
"""


def test_the_goal_of_a_client_that_dies_is_finished_and_the_next_is_served(ros):
    rig, client = start(ros)
    assert ros.spawn(sys.executable, "-c", DYING_CLIENT, ros.namespace).wait() == -signal.SIGKILL
    assert rig.finish() == "reached"
    assert client.finish(client.send(goal(1.5, 0))) == SUCCEEDED


def test_a_node_that_is_ended_aborts_its_goal_first(ros):
    rig, client = start(ros)
    sent = set_off(rig, client)
    rig.process.interrupt()
    ros.wait(sent.future.done, "the result")
    assert sent.status == ABORTED and "shutting down" in sent.result.error_msg


def test_an_action_is_remapped_by_its_own_name(ros):
    Rig(ros, arguments=["-r", f"{TO_POSE}:=go"])
    ros.wait(lambda: ros.node.count_publishers(f"{ros.namespace}/go/_action/status"), "the action")
