//! Between the actions' messages and the control crate. All that differs between releases is here.

#![allow(clippy::needless_update, reason = "later releases have more fields")]

use r2r::WrappedActionTypeSupport;
use r2r::builtin_interfaces::msg::Duration;
use r2r::nav2_msgs::action::{FollowWaypoints, NavigateThroughPoses, NavigateToPose};
use tracing::warn;

use crate::control::missions::{Action, Feedback, Miss, Order, Outcome};
use crate::control::supervisor::Refusal;
use crate::ros::convert;
use crate::ros::msg::geometry_msgs::msg::PoseStamped;

/// The messages of one action.
pub trait Messages: WrappedActionTypeSupport + 'static {
    const ACTION: Action;

    fn order(goal: &Self::Goal) -> Result<Order, Refusal>;
    fn feedback(feedback: &Feedback, now: f64) -> Self::Feedback;
    fn result(outcome: &Outcome) -> Self::Result;
}

impl Messages for NavigateToPose::Action {
    const ACTION: Action = Action::NavigateToPose;

    fn order(goal: &Self::Goal) -> Result<Order, Refusal> {
        ignore_tree(&goal.behavior_tree);
        order(std::slice::from_ref(&goal.pose))
    }

    fn feedback(feedback: &Feedback, now: f64) -> Self::Feedback {
        NavigateToPose::Feedback {
            current_pose: current_pose(feedback, now),
            navigation_time: duration(feedback.time),
            estimated_time_remaining: duration(feedback.time_remaining),
            number_of_recoveries: feedback.recoveries.try_into().unwrap_or(i16::MAX),
            distance_remaining: feedback.distance_remaining as f32,
            ..Default::default()
        }
    }

    #[cfg_attr(nav2_msgs = "humble", allow(unused_variables))]
    fn result(outcome: &Outcome) -> Self::Result {
        NavigateToPose::Result {
            #[cfg(not(nav2_msgs = "humble"))]
            error_code: outcome.cause.code(),
            #[cfg(not(nav2_msgs = "humble"))]
            error_msg: outcome.message(),
            ..Default::default()
        }
    }
}

impl Messages for NavigateThroughPoses::Action {
    const ACTION: Action = Action::NavigateThroughPoses;

    fn order(goal: &Self::Goal) -> Result<Order, Refusal> {
        ignore_tree(&goal.behavior_tree);
        #[cfg(nav2_msgs = "kilted")]
        let poses = &goal.poses.goals;
        #[cfg(not(nav2_msgs = "kilted"))]
        let poses = &goal.poses;
        order(poses)
    }

    fn feedback(feedback: &Feedback, now: f64) -> Self::Feedback {
        let shared = NavigateToPose::Action::feedback(feedback, now);
        NavigateThroughPoses::Feedback {
            current_pose: shared.current_pose,
            navigation_time: shared.navigation_time,
            estimated_time_remaining: shared.estimated_time_remaining,
            number_of_recoveries: shared.number_of_recoveries,
            distance_remaining: shared.distance_remaining,
            number_of_poses_remaining: feedback
                .stage
                .poses_remaining
                .try_into()
                .unwrap_or(i16::MAX),
            ..Default::default()
        }
    }

    #[cfg_attr(nav2_msgs = "humble", allow(unused_variables))]
    fn result(outcome: &Outcome) -> Self::Result {
        NavigateThroughPoses::Result {
            #[cfg(not(nav2_msgs = "humble"))]
            error_code: outcome.cause.code(),
            #[cfg(not(nav2_msgs = "humble"))]
            error_msg: outcome.message(),
            ..Default::default()
        }
    }
}

impl Messages for FollowWaypoints::Action {
    const ACTION: Action = Action::FollowWaypoints;

    fn order(goal: &Self::Goal) -> Result<Order, Refusal> {
        let order = order(&goal.poses)?;
        #[cfg(not(nav2_msgs = "humble"))]
        let order = order.in_rounds(goal.goal_index as usize, goal.number_of_loops);
        Ok(order)
    }

    fn feedback(feedback: &Feedback, _: f64) -> Self::Feedback {
        let current_waypoint = feedback.stage.waypoint as u32;
        FollowWaypoints::Feedback { current_waypoint }
    }

    fn result(outcome: &Outcome) -> Self::Result {
        FollowWaypoints::Result {
            missed_waypoints: outcome.misses.iter().map(missed).collect(),
            #[cfg(not(nav2_msgs = "humble"))]
            error_code: outcome.waypoints_code(),
            #[cfg(not(nav2_msgs = "humble"))]
            error_msg: outcome.message(),
        }
    }
}

#[cfg(nav2_msgs = "humble")]
fn missed(miss: &Miss) -> i32 {
    miss.index as i32
}

#[cfg(nav2_msgs = "jazzy")]
fn missed(miss: &Miss) -> r2r::nav2_msgs::msg::MissedWaypoint {
    r2r::nav2_msgs::msg::MissedWaypoint {
        index: miss.index as u32,
        goal: convert::target_message(&miss.target),
        error_code: miss.cause.code(),
    }
}

#[cfg(nav2_msgs = "kilted")]
fn missed(miss: &Miss) -> r2r::nav2_msgs::msg::WaypointStatus {
    use r2r::nav2_msgs::msg::WaypointStatus;
    WaypointStatus {
        waypoint_status: WaypointStatus::FAILED as u8,
        waypoint_index: miss.index as u32,
        waypoint_pose: convert::target_message(&miss.target),
        error_code: miss.cause.code(),
        error_msg: miss.cause.to_string(),
    }
}

fn order(poses: &[PoseStamped]) -> Result<Order, Refusal> {
    Order::new(poses.iter().map(convert::target_with_heading))
}

fn ignore_tree(behavior_tree: &str) {
    if !behavior_tree.is_empty() {
        warn!("ignored the goal's behavior_tree: this node has none, and its strategy drives");
    }
}

fn current_pose(feedback: &Feedback, now: f64) -> PoseStamped {
    PoseStamped {
        header: convert::header(now, &feedback.frame),
        pose: convert::pose_message(&feedback.pose),
    }
}

fn duration(seconds: f64) -> Duration {
    let stamp = convert::stamp(seconds.min(f64::from(i32::MAX)));
    let (sec, nanosec) = (stamp.sec, stamp.nanosec);
    Duration { sec, nanosec }
}
