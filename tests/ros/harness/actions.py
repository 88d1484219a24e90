"""A client of one of Nav2's actions. A test module that imports it is skipped without nav2_msgs."""

import os
from dataclasses import dataclass, field

import pytest
from action_msgs.msg import GoalInfo, GoalStatus, GoalStatusArray
from action_msgs.srv import CancelGoal
from rclpy.action import ActionClient
from unique_identifier_msgs.msg import UUID

from .session import LATCHED

actions = pytest.importorskip("nav2_msgs.action", reason="nav2_msgs is not installed")

TO_POSE, THROUGH_POSES, WAYPOINTS = "navigate_to_pose", "navigate_through_poses", "follow_waypoints"
KINDS = {
    TO_POSE: actions.NavigateToPose,
    THROUGH_POSES: actions.NavigateThroughPoses,
    WAYPOINTS: actions.FollowWaypoints,
}
EXECUTING, SUCCEEDED = GoalStatus.STATUS_EXECUTING, GoalStatus.STATUS_SUCCEEDED
CANCELED, ABORTED = GoalStatus.STATUS_CANCELED, GoalStatus.STATUS_ABORTED


def new_id():
    return UUID(uuid=list(os.urandom(16)))


@dataclass
class Goal:
    handle: object = None
    future: object = None
    feedback: list = field(default_factory=list)

    @property
    def status(self):
        return self.future.result().status if self.future.done() else EXECUTING

    @property
    def result(self):
        return self.future.result().result


class Client:
    """`advance` is called while it waits for a goal to end, as a Rig's `step` must be."""

    def __init__(self, ros, name=TO_POSE, advance=None):
        self.ros, self.name, self.kind = ros, name, KINDS[name]
        self.advance = advance or (lambda: None)
        self.statuses = ros.record(GoalStatusArray, f"{name}/_action/status", LATCHED)
        self.client = ActionClient(ros.node, self.kind, name)
        ros.wait(self.client.server_is_ready, name)

    def message(self, *poses, **fields):
        if self.name == TO_POSE:
            return self.kind.Goal(pose=poses[-1], **fields)
        return self.kind.Goal(poses=list(poses), **fields)

    def send(self, *poses, **fields):
        goal = Goal()
        sent = self.client.send_goal_async(
            self.message(*poses, **fields), lambda message: goal.feedback.append(message.feedback)
        )
        self.ros.wait(sent.done, "the goal to be accepted or rejected")
        goal.handle = sent.result()
        if goal.handle.accepted:
            goal.future = goal.handle.get_result_async()
        return goal

    def finish(self, goal):
        """The status that the goal ends with."""
        self.ros.wait(lambda: goal.future.done() or self.advance(), "the goal to end", 240)
        return goal.status

    def call(self, service, **fields):
        """One of the services that the action is made of."""
        kind = {
            "send_goal": self.kind.Impl.SendGoalService,
            "get_result": self.kind.Impl.GetResultService,
            "cancel_goal": CancelGoal,
        }[service]
        return self.ros.call(kind, f"{self.name}/_action/{service}", **fields)

    def cancel(self, **goal_info):
        """With no `goal_id` and no `stamp`, every goal."""
        return self.call("cancel_goal", goal_info=GoalInfo(**goal_info))

    def listed(self):
        """The states on the status topic, oldest first."""
        return [each.status for each in self.statuses[-1].status_list] if self.statuses else []
