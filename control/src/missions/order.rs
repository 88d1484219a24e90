//! What a client asks for.

use crate::prelude::*;
use crate::supervisor::{Refusal, Target};

/// The most poses in one goal.
pub const MAX_POSES: usize = 10_000;

/// One of Nav2's actions.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Action {
    /// Drive to a pose.
    NavigateToPose,
    /// Drive to the last of several poses, passing the others in order without stopping.
    NavigateThroughPoses,
    /// Drive to each of several poses in turn, and wait there a moment.
    FollowWaypoints,
}

impl Action {
    /// Its name in ROS.
    pub fn name(self) -> &'static str {
        match self {
            Self::NavigateToPose => "navigate_to_pose",
            Self::NavigateThroughPoses => "navigate_through_poses",
            Self::FollowWaypoints => "follow_waypoints",
        }
    }
}

/// The content of a goal.
#[derive(Debug, Clone, PartialEq)]
pub struct Order {
    pub(super) targets: Vec<Target>,
    /// The waypoint that the first round starts at.
    pub(super) first: usize,
    /// How many rounds of waypoints follow the first.
    pub(super) extra_rounds: u32,
}

impl Order {
    /// One round of `targets`. An enormous list is refused before any of it is read.
    pub fn new(
        targets: impl ExactSizeIterator<Item = Result<Target, Refusal>>,
    ) -> Result<Self, Refusal> {
        if targets.len() > MAX_POSES {
            let (count, limit) = (targets.len(), MAX_POSES);
            return Err(Refusal::TooManyPoses { count, limit });
        }
        Ok(Self {
            targets: targets.collect::<Result<_, _>>()?,
            first: 0,
            extra_rounds: 0,
        })
    }

    /// The same waypoints, starting at the index `first`, and with so many rounds more.
    #[must_use]
    pub fn in_rounds(self, first: usize, extra_rounds: u32) -> Self {
        Self {
            first,
            extra_rounds,
            ..self
        }
    }

    /// Whether it can be carried out, as far as can be told without frames or a robot.
    pub(super) fn check(&self) -> Result<(), Refusal> {
        match (self.first, self.targets.len()) {
            (_, 0) => Err(Refusal::NoPoses),
            (index, count) if index >= count => Err(Refusal::NoSuchWaypoint { index, count }),
            _ => self.targets.iter().try_for_each(Target::check),
        }
    }
}
