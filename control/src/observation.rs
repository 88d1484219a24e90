//! What the sensors report, and all that a strategy is told of it.

use crate::geometry::{Point, Pose, position};
use crate::{DodgeSettings, Mount, RawScan, Robot, Scan, Track, Twist};

/// One scan, and the robot's state when it was taken.
#[derive(Debug, Clone, Copy)]
pub struct Sensed<'a> {
    /// When the scan was taken, in seconds on any steady clock.
    pub time: f64,
    /// How long ago that was, s. The guard allows for the distance covered since.
    pub age: f64,
    /// The ranges.
    pub scan: RawScan<'a>,
    /// The sensor's mount, if something knows better than the `sensor` parameters.
    pub mount: Option<Mount>,
    /// The pose at `time`.
    pub odom_from_robot: Pose,
    /// The measured velocity.
    pub velocity: Twist,
}

/// The robot's view at the moment of one scan. For a test, [`Scene`](crate::testing::Scene) makes one.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Observation<'a> {
    /// Seconds since the previous observation; always positive.
    pub period: f64,
    /// Seconds from the scan until a command sent now takes effect.
    pub delay: f64,
    /// Where the robot was at the scan.
    pub odom_from_robot: Pose,
    /// How it was moving.
    pub velocity: Twist,
    /// What the guard last let through, and so how it will be moving after the delay.
    pub last_command: Twist,
    /// The beams. Those that hit something moving read as invalid.
    pub scan: &'a Scan,
    /// Obstacle points in the robot's frame: the scan's, thinned to a few centimetres apart, and
    /// remembered ones that the sensor cannot see now.
    pub obstacles: &'a [Point],
    /// The remembered ones alone.
    pub remembered: &'a [Point],
    /// What moves, or has only just stopped. The dodge keeps clear of it, so while it moves it is
    /// not among the obstacles.
    pub tracks: &'a [Track],
    /// How clear of them to stay.
    pub dodge: DodgeSettings,
    /// The gap that the guard will keep between the body and those obstacles.
    pub margin: f64,
    /// The body and its limits.
    pub robot: &'a Robot,
}

impl Observation<'_> {
    /// Where the robot was at the scan, in the odometry frame.
    pub fn position(&self) -> Point {
        position(&self.odom_from_robot)
    }

    /// A point of the odometry frame, as the robot sees it.
    pub fn in_robot(&self, point_in_odom: Point) -> Point {
        self.odom_from_robot.inverse_transform_point(&point_in_odom)
    }

    /// The mean time from a change in the world until the base reacts to it.
    pub fn reaction_time(&self) -> f64 {
        self.delay + self.period / 2.0
    }
}

/// Where to go.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Goal {
    /// The place, in the odometry frame. It may move between steps, so remember places, and not
    /// distances to it.
    pub position: Point,
    /// How near is near enough, m.
    pub tolerance: f64,
}
