//! How a goal ended, in Nav2's states and codes.

use crate::prelude::*;
use crate::supervisor::{Refusal, Target};
use crate::{Ending, Status};

// Nav2's navigate actions pass on the codes of its controller and its planner.
const NONE: u16 = 0;
const CONTROLLER_UNKNOWN: u16 = 100;
const FAILED_TO_MAKE_PROGRESS: u16 = 105;
const PLANNER_UNKNOWN: u16 = 200;
const TF_ERROR: u16 = 202;
const NO_VALID_PATH: u16 = 208;
const WAYPOINTS_UNKNOWN: u16 = 600;

/// Where a goal stands. The numbers are those of `action_msgs/GoalStatus`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the names are ROS's")]
pub enum GoalState {
    Executing = 2,
    Succeeded = 4,
    Canceled = 5,
    Aborted = 6,
}

/// Why a goal or a waypoint is over.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages describe the variants")]
pub enum Cause {
    #[error(transparent)]
    Ended(#[from] Ending),
    #[error(transparent)]
    Refused(#[from] Refusal),
    #[error("the node is shutting down")]
    ShuttingDown,
}

impl Cause {
    /// Nav2's error code for it. A goal that another has replaced has none, as in Nav2.
    pub fn code(&self) -> u16 {
        match self {
            Self::Ended(Ending::Deactivated) | Self::ShuttingDown => CONTROLLER_UNKNOWN,
            Self::Ended(ending) => match ending.status() {
                Status::Stuck => FAILED_TO_MAKE_PROGRESS,
                Status::Unreachable => NO_VALID_PATH,
                _ => NONE,
            },
            Self::Refused(Refusal::UnknownFrame { .. }) => TF_ERROR,
            Self::Refused(_) => PLANNER_UNKNOWN,
        }
    }
}

/// A waypoint that was not reached.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Miss {
    /// Its place in the list.
    pub index: usize,
    /// The waypoint.
    pub target: Target,
    /// Why.
    pub cause: Cause,
}

/// How a goal ended.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    /// What ended it.
    pub cause: Cause,
    /// The waypoints that were missed on the way.
    pub misses: Vec<Miss>,
}

impl Outcome {
    pub(super) fn of(cause: impl Into<Cause>) -> Self {
        let (cause, misses) = (cause.into(), Vec::new());
        Self { cause, misses }
    }

    /// The state that the goal is left in.
    pub fn state(&self) -> GoalState {
        match self.cause {
            Cause::Ended(Ending::Reached) => GoalState::Succeeded,
            Cause::Ended(Ending::Cancelled) => GoalState::Canceled,
            _ => GoalState::Aborted,
        }
    }

    /// The `error_code` of `follow_waypoints`, which leaves the finer codes to its misses.
    pub fn waypoints_code(&self) -> u16 {
        match self.cause.code() {
            NONE => NONE,
            _ => WAYPOINTS_UNKNOWN,
        }
    }

    /// The `error_msg`, which is empty only when all went well.
    pub fn message(&self) -> String {
        let last_miss = self.misses.last().map(|Miss { index, cause, .. }| {
            let count = self.misses.len();
            format!("missed waypoint {index} ({count} in all): {cause}")
        });
        match (self.state(), last_miss) {
            (GoalState::Succeeded, None) => String::new(),
            (GoalState::Succeeded, Some(miss)) => miss,
            (_, Some(miss))
                if self
                    .misses
                    .last()
                    .is_some_and(|last| last.cause == self.cause) =>
            {
                miss
            }
            _ => format!("{}", self.cause),
        }
    }
}
