//! The way for a strategy to have topics of its own.

use crate::control::Navigator;
use crate::control::geometry::Pose;
use crate::ros::places::Frames;
use crate::ros::{FrameTree, Transform};

/// Extra topics of a strategy node. Both methods run after any command has been sent.
pub trait Extension {
    /// Takes from its subscriptions. Called after every spin.
    fn receive(&mut self, _view: &View) {}

    /// Publishes what it has to show. Called at the rate of the markers.
    fn publish(&mut self, _view: &View) {}
}

impl Extension for () {}

/// What the runtime knows.
#[non_exhaustive]
pub struct View<'a> {
    /// The journey, and through `explain` the strategy's reasons.
    pub navigator: &'a Navigator,
    /// The name of the odometry frame. Empty until odometry has come.
    pub odom_frame: &'a str,
    /// The name of the robot's frame. Empty until odometry has come.
    pub base_frame: &'a str,
    /// What TF has said.
    pub frames: &'a FrameTree,
    /// The stamp of the last scan that the navigator took, and `odom_from_robot` then.
    pub last_step: Option<(f64, Pose)>,
    pub(super) places: &'a Frames,
}

impl View<'_> {
    /// Where `frame` lies in the odometry frame. Unlike [`frames`](Self::frames), this allows for an
    /// odometry topic that differs from TF's, as it does when a filter owns TF.
    pub fn odom_from(&self, frame: &str) -> Option<Transform> {
        let now = self.last_step.map_or(0.0, |(stamp, _)| stamp);
        self.places.odom_from(frame, now)
    }
}
