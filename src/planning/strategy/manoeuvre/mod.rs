//! Manoeuvres: the way through a place so tight that the body must go to and fro, or turn just so.
//!
//! The planner finds one by a [`search`] over poses, when the tracker gets no further. The
//! [`Follower`] then drives it.

mod cost_to_go;
mod follower;
pub(super) mod search;

pub(super) use follower::Follower;

use crate::control::geometry::Pose;

/// A pose of a manoeuvre.
#[derive(Debug, Clone, Copy)]
pub(super) struct Step {
    /// In the odometry frame.
    pub pose: Pose,
    /// The gap round the body there, as far as it matters.
    pub gap: f64,
}
