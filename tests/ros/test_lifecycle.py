"""The lifecycle services and `speed_limit`."""

import math

from harness.actions import ABORTED, SUCCEEDED, Client
from harness.messages import facing, goal
from harness.rig import Rig
from lifecycle_msgs.msg import Transition, TransitionEvent
from lifecycle_msgs.srv import ChangeState, GetAvailableTransitions, GetState
from nav2_msgs.msg import SpeedLimit


def state(rig):
    return rig.ros.call(GetState, f"{rig.name}/get_state").current_state.label


def change(rig, **transition):
    transition = Transition(**transition)
    return rig.ros.call(ChangeState, f"{rig.name}/change_state", transition=transition).success


def test_deactivating_stops_the_robot_and_no_goal_is_taken_until_it_is_activated(ros):
    events = ros.record(TransitionEvent, "potential_field/transition_event")
    rig = Rig(ros).warm_up()
    client = Client(ros, advance=rig.step)
    assert state(rig) == "active" and not change(rig, id=Transition.TRANSITION_CLEANUP)
    sent = client.send(goal(3, 0))
    rig.run(lambda: rig.velocity[0] > 0.1, "the robot to move")
    assert change(rig, id=Transition.TRANSITION_DEACTIVATE) and state(rig) == "inactive"
    assert client.finish(sent) == ABORTED and "deactivated" in sent.result.error_msg
    assert not client.send(goal(3, 0)).handle.accepted
    rig.publish("goal", goal(3, 0))
    rig.run(lambda: "refused a goal: the node is not active" in rig.diagnosis, "the refusal")
    rig.assert_stops_and_falls_silent()

    assert change(rig, label="activate")
    rig.assert_stops_and_falls_silent()
    assert client.finish(client.send(goal(1, 0))) == SUCCEEDED
    assert [event.goal_state.label for event in events] == ["inactive", "active"]


def test_without_autostart_a_manager_brings_the_node_up(ros):
    rig = Rig(ros, parameters={"autostart": False})
    ways = ros.call(GetAvailableTransitions, f"{rig.name}/get_available_transitions")
    assert [way.transition.label for way in ways.available_transitions] == ["configure", "shutdown"]
    assert change(rig, id=Transition.TRANSITION_CONFIGURE) and state(rig) == "inactive"
    assert change(rig, id=Transition.TRANSITION_ACTIVATE)
    assert rig.set_off(0.5, 0).finish() == "reached"


def test_a_speed_limit_holds_until_it_is_lifted_and_nonsense_does_not_lift_it(ros):
    limits = ros.node.create_publisher(SpeedLimit, "speed_limit", 10)
    rig = Rig(ros).warm_up()
    client = Client(ros, advance=rig.step)
    ros.wait(limits.get_subscription_count, "the node to listen")

    def fastest(pose, logged, **limit):
        limits.publish(SpeedLimit(**limit))
        ros.wait_for_log(rig.process, logged)
        count = len(rig.commands)
        assert client.finish(client.send(pose)) == SUCCEEDED
        return [round(max(map(abs, part)), 3) for part in zip(*rig.speeds[count:], strict=True)]

    assert fastest(facing(0.6, 0, 3), "is 0.15 m/s", percentage=True, speed_limit=50.0) == [
        0.15,
        0.75,
    ]
    assert fastest(facing(0, 0, 0), "is 0.10 m/s", speed_limit=0.1) == [0.1, 0.5]
    assert fastest(goal(0.6, 0), "ignored the speed_limit", speed_limit=math.nan)[0] == 0.1
    assert fastest(goal(2, 0), "lifted", speed_limit=0.0)[0] == 0.3
