//! A goal as it was sent, and where its frame puts it.

use nalgebra::{Isometry3, Point3, Vector3};

use super::Refusal;
use crate::Destination;
use crate::geometry::{Pose, bearing};
use crate::prelude::*;

/// No place on Earth has a larger coordinate, m.
const FARTHEST_GOAL: f64 = 1e8;

/// A goal as it was sent.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Target {
    /// The frame that it is given in. Empty means odometry's.
    pub frame: String,
    /// The place.
    pub position: Point3<f64>,
    /// The way to face there, as a yaw in that frame, if that matters.
    pub heading: Option<f64>,
}

impl Target {
    /// A place, with any heading.
    pub fn new(frame: &str, position: Point3<f64>) -> Self {
        Self {
            frame: frame.into(),
            position,
            heading: None,
        }
    }

    /// Where it is in the odometry frame now, if `frames` can tell.
    pub fn locate(&self, frames: &dyn Frames, odom_from_robot: &Pose) -> Option<Destination> {
        Some(self.placed_by(self.link(frames)?, odom_from_robot))
    }

    /// Whether it is a place at all, and its heading a direction.
    pub(crate) fn check(&self) -> Result<(), Refusal> {
        // NaN fails this comparison too.
        let is_a_place = self.position.coords.norm() < FARTHEST_GOAL;
        if !is_a_place {
            Err(Refusal::NotAPlace(self.position.into()))
        } else if !self.heading.is_none_or(f64::is_finite) {
            Err(Refusal::NotAHeading)
        } else {
            Ok(())
        }
    }

    pub(super) fn link(&self, frames: &dyn Frames) -> Option<Link> {
        if self.is_in_odom(frames) {
            return Some(Link::Static(Isometry3::identity()));
        }
        frames.link(&self.frame)
    }

    pub(super) fn placed_by(&self, link: Link, odom_from_robot: &Pose) -> Destination {
        match link {
            Link::OnRobot(base_from_frame) => self.seen_from(odom_from_robot, &base_from_frame),
            Link::Static(odom_from_frame) | Link::Live(odom_from_frame, _) => {
                self.seen_from(&Pose::identity(), &odom_from_frame)
            }
        }
    }

    pub(crate) fn is_in_odom(&self, frames: &dyn Frames) -> bool {
        self.frame.is_empty() || self.frame == frames.odom()
    }

    /// The same in the plane of odometry, given `plane_from_frame` and where that plane lies.
    fn seen_from(&self, odom_from_plane: &Pose, plane_from_frame: &Isometry3<f64>) -> Destination {
        let turned = |yaw: f64| plane_from_frame * Vector3::new(yaw.cos(), yaw.sin(), 0.0);
        Destination {
            position: odom_from_plane * (plane_from_frame * self.position).xy(),
            heading: (self.heading).map(|yaw| bearing(odom_from_plane * turned(yaw).xy())),
        }
    }
}

/// What is known of the coordinate frames: in ROS, TF.
pub trait Frames {
    /// The name of the odometry frame.
    fn odom(&self) -> &str;

    /// How `frame` is joined to the robot, if it is.
    fn link(&self, frame: &str) -> Option<Link>;
}

/// How a frame is joined to the robot.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Link {
    /// It rides on the robot, with this `base_from_frame`.
    OnRobot(Isometry3<f64>),
    /// It has this `odom_from_frame` until further notice.
    Static(Isometry3<f64>),
    /// It has this `odom_from_frame` by a stream of transforms, which is this many seconds overdue.
    Live(Isometry3<f64>, f64),
}
