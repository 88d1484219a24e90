"""The calls that Nav2's best-known clients make, repeated against `nav2_compat`."""

import json
import math
import os
from pathlib import Path

import pytest
from geometry_msgs.msg import PoseWithCovarianceStamped
from harness.actions import ABORTED, CANCELED, KINDS, SUCCEEDED, TO_POSE, Client, new_id
from harness.messages import facing, goal, pose_of, transform
from harness.package import launch, needs_ros2
from harness.rig import Rig
from harness.session import LATCHED
from harness.simulation import Simulation
from lifecycle_msgs.srv import GetState
from nav2_msgs.srv import ClearCostmapAroundRobot, ClearEntireCostmap, ManageLifecycleNodes
from std_srvs.srv import Trigger
from tf2_msgs.msg import TFMessage

COMPAT = {"nav2_compat": True}
# Peers on some middleware hear nothing unless these agree. They are those of Jazzy's nav2_msgs.
HASHES = {
    "action/NavigateToPose": "a56dba8a3234",
    "action/NavigateThroughPoses": "4e680a34fd27",
    "action/FollowWaypoints": "09e36a19e037",
    "action/Spin": "9fc4653cfb29",
    "action/BackUp": "28d3ef6f5c43",
    "action/FollowPath": "9d95513552fb",
    "action/ComputePathToPose": "b11d50c91479",
    "msg/MissedWaypoint": "cc79d1e3a1b8",
    "msg/SpeedLimit": "83d8e4e84255",
    "srv/ManageLifecycleNodes": "1850f4f67725",
    "srv/ClearEntireCostmap": "553f54f9cada",
}


def record_poses(ros):
    return ros.record(PoseWithCovarianceStamped, "amcl_pose", LATCHED, pose_of)


def record_map_transforms(ros):
    """The x of each transform from `map`."""

    def pick(message):
        found = (each for each in message.transforms if each.header.frame_id == "map")
        return next((each.transform.translation.x for each in found), None)

    return ros.record(TFMessage, "/tf", pick=pick)


def wait_while_stepping(rig, condition, what):
    """The stand-in waits in real time for a localiser, however many steps that is."""
    rig.ros.wait(lambda: condition() or rig.step(), what)


def manage(ros, command, manager="navigation"):
    service = f"lifecycle_manager_{manager}/manage_nodes"
    command = getattr(ManageLifecycleNodes.Request, command)
    return ros.call(ManageLifecycleNodes, service, command=command).success


@pytest.mark.skipif(os.environ.get("ROS_DISTRO") != "jazzy", reason="the hashes are Jazzy's")
def test_the_types_have_the_hashes_of_the_real_ones():
    prefixes = map(Path, os.environ["AMENT_PREFIX_PATH"].split(os.pathsep))
    package = next(filter(Path.exists, (prefix / "share/nav2_msgs" for prefix in prefixes)))
    for name, digits in HASHES.items():
        found = json.loads((package / f"{name}.json").read_text())["type_hashes"][0]
        assert found["hash_string"].startswith(f"RIHS01_{digits}"), name


def test_basic_navigators_calls_from_its_initial_pose_to_shutting_down(ros):
    initial_poses = ros.node.create_publisher(PoseWithCovarianceStamped, "initialpose", 10)
    poses, rig = record_poses(ros), Rig(ros, "visibility_graph", COMPAT)
    wait_while_stepping(rig, lambda: poses, "amcl_pose")
    initial = PoseWithCovarianceStamped()
    initial.header.frame_id, initial.pose.pose = "map", facing(3, 2, math.pi / 2).pose
    initial_poses.publish(initial)
    for name in ("amcl", "bt_navigator"):
        assert ros.call(GetState, f"{name}/get_state").current_state.label == "active"
    rig.run(lambda: poses[-1] == pytest.approx((3, 2, math.pi / 2)), "the initial pose in answer")
    assert manage(ros, "STARTUP") and manage(ros, "STARTUP", "localization")

    for ahead, action in enumerate(KINDS, 1):
        client = Client(ros, action, rig.step)
        assert client.finish(client.send(facing(3, 2 + ahead, math.pi / 2, "map"))) == SUCCEEDED
        assert rig.distance_to(ahead, 0) <= 0.15
        for scope in ("local", "global"):
            ros.call(ClearEntireCostmap, f"{scope}_costmap/clear_entirely_{scope}_costmap")
    ros.call(ClearCostmapAroundRobot, "local_costmap/clear_costmap_around_robot")
    rig.run(lambda: math.dist(poses[-1][:2], (3, 5)) <= 0.15, "amcl_pose to follow")
    assert manage(ros, "SHUTDOWN") and not manage(ros, "STARTUP")


def test_the_calls_of_rvizs_panel_to_go_pause_resume_and_reset(ros):
    def is_active():
        return ros.call(Trigger, "lifecycle_manager_navigation/is_active").success

    rig = Rig(ros, parameters=COMPAT)
    client = Client(ros, advance=rig.step)
    assert is_active()
    # The goal comes before the node has given `map`, and must wait for that.
    sent = client.send(goal(3, 0, "map"))
    wait_while_stepping(rig, lambda: sent.feedback or sent.future.done(), "feedback")
    assert manage(ros, "PAUSE") and manage(ros, "PAUSE", "localization") and not is_active()
    assert client.finish(sent) == ABORTED and "deactivated" in sent.result.error_msg
    assert manage(ros, "RESUME") and manage(ros, "RESET") and not is_active()
    assert manage(ros, "STARTUP") and is_active()
    sent = client.send(goal(3, 0, "map"))
    cancelled = sent.handle.cancel_goal_async()
    ros.wait(lambda: cancelled.done() and client.listed()[-1] == CANCELED, "the cancel")
    assert all(message.status_list for message in client.statuses)


def test_explore_lites_revised_frontiers_and_its_cancel_of_everything(ros):
    rig = Rig(ros, parameters=COMPAT)
    client, sent = Client(ros, advance=rig.step), []
    for y in (0, 1, -1):
        sent.append(client.send(goal(4, y, "map")))
        wait_while_stepping(rig, lambda: len(sent[-1].feedback) > 5, "the robot to set off")
    assert len(client.cancel().goals_canceling) == 1
    assert [client.finish(each) for each in sent] == [ABORTED, ABORTED, CANCELED]
    rig.assert_stops_and_falls_silent()


def test_free_fleets_repeated_requests_for_the_result_are_all_answered(ros):
    rig = Rig(ros).warm_up()
    client, goal_id = Client(ros), new_id()
    assert client.call("send_goal", goal_id=goal_id, goal=client.message(goal(1, 0))).accepted
    kind = client.kind.Impl.GetResultService
    results = ros.node.create_client(kind, f"{TO_POSE}/_action/get_result")
    ros.wait(results.service_is_ready, "get_result")
    polls = []
    for _ in range(5):
        polls.append(results.call_async(kind.Request(goal_id=goal_id)))
        rig.step()
    rig.run(lambda: all(poll.done() for poll in polls), "every answer")
    assert {poll.result().status for poll in polls} == {SUCCEEDED}


@needs_ros2
def test_ros2_action_send_goal_as_barns_runner_calls_it(ros):
    Simulation(ros, "tangent_bug", "jackal", world="pillars", send_goal=False, start=[0, 0, 0])
    pose = "{pose: {header: {frame_id: odom}, pose: {position: {x: 0.5}}}}"
    action, kind = f"{ros.namespace}/{TO_POSE}", "nav2_msgs/action/NavigateToPose"
    process = ros.spawn("ros2", "action", "send_goal", action, kind, pose)
    assert process.wait() == 0 and "SUCCEEDED" in process.log


@needs_ros2
def test_one_launch_argument_lets_a_client_send_goals_in_map(ros):
    poses = record_poses(ros)
    scene = {"world": "empty_room", "start": "0,0,0", "send_goal": "false", "lockstep": "true"}
    launch(ros, "sim.launch.py", nav2_compat="true", real_time_factor=10, **scene)
    ros.wait(lambda: poses, "amcl_pose")
    client = Client(ros)
    assert client.finish(client.send(facing(0.5, 0, 1, "map"))) == SUCCEEDED


@pytest.mark.parametrize("topic", ["tf", "tf_static"])
def test_the_stand_in_gives_way_to_a_localiser_that_starts_late(ros, topic):
    heard, poses = record_map_transforms(ros), record_poses(ros)
    rig = Rig(ros, parameters=COMPAT)
    wait_while_stepping(rig, lambda: len(heard) > 5 and poses, "the stand-in")
    rig.each_step = lambda: rig.publish(topic, transform("map", "odom", (5, 0, 0)))
    rig.run(lambda: poses[-1][0] == 5, "the localiser's pose")
    rig.run_for(5)
    heard.clear()
    client = Client(ros, advance=rig.step)
    assert client.finish(client.send(goal(6, 0, "map"))) == SUCCEEDED
    assert rig.distance_to(1, 0) <= 0.15 and 0 not in heard


def test_nothing_stands_in_for_an_amcl_that_has_yet_to_find_itself(ros):
    ros.node.create_publisher(PoseWithCovarianceStamped, "amcl_pose", LATCHED)
    heard, poses, rig = record_map_transforms(ros), record_poses(ros), Rig(ros, parameters=COMPAT)
    client = Client(ros, advance=rig.step)
    sent = client.send(goal(1, 0, "map"))
    assert (client.finish(sent), sent.result.error_code) == (ABORTED, 202)
    assert not heard and not poses
