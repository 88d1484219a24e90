//! The record of one journey.

use std::fmt;

use super::Approach;
use crate::control::geometry::{Point, Pose, position};
use crate::control::{Ending, Twist};

/// How a journey ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// The robot came to the goal, and stopped without touching anything.
    Reached,
    /// The strategy found that no path leads there.
    Unreachable,
    /// The robot gave up.
    Stuck,
    /// The body touched an obstacle.
    Collision,
    /// The time limit passed.
    Timeout,
}

impl Outcome {
    /// The word for it in reports.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Reached => "reached",
            Self::Unreachable => "unreachable",
            Self::Stuck => "stuck",
            Self::Collision => "collision",
            Self::Timeout => "timeout",
        }
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

/// The robot at one scan.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Sample {
    /// Seconds since the start.
    pub time: f64,
    /// The true pose.
    pub pose: Pose,
    /// The true velocity.
    pub velocity: Twist,
    /// The command that answered the scan.
    pub command: Twist,
    /// Distance from the body to the nearest obstacle, m.
    pub clearance: f64,
    /// What was steering.
    pub mode: &'static str,
}

/// A finished journey.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Run {
    /// The strategy's name.
    pub strategy: &'static str,
    /// Where it was sent.
    pub goal: Point,
    /// How it ended.
    pub outcome: Outcome,
    /// Why, if it was the navigator that ended it.
    pub ending: Option<Ending>,
    /// When that was decided, s.
    pub time: f64,
    /// The distance driven, braking included, m.
    pub path_length: f64,
    /// The narrowest gap, and the pose there. An empty world has none.
    pub closest: Option<(Pose, Approach)>,
    /// When the gap was narrowest, s.
    pub closest_time: f64,
    /// One sample for each scan, and one at the end.
    pub trace: Vec<Sample>,
}

impl Run {
    /// Why the navigator ended the journey short of its goal, if it did.
    pub fn failure(&self) -> Option<Ending> {
        self.ending.filter(|ending| *ending != Ending::Reached)
    }

    /// The least distance from the body to an obstacle, m. Infinite in an empty world.
    pub fn min_clearance(&self) -> f64 {
        self.closest.map_or(f64::INFINITY, |(_, gap)| gap.distance)
    }

    /// How far from the goal the robot truly ended, m. Odometry that drifts does not know.
    pub fn goal_error(&self) -> f64 {
        let end = self.trace.last().map(|last| position(&last.pose));
        end.map_or(f64::NAN, |end| (self.goal - end).norm())
    }

    /// How often the mode changed.
    pub fn mode_switches(&self) -> usize {
        self.trace
            .windows(2)
            .filter(|pair| pair[0].mode != pair[1].mode)
            .count()
    }

    /// The root mean square of the angular acceleration, rad/s². Lower is smoother.
    pub fn turn_roughness(&self) -> f64 {
        let squares = self.trace.windows(2).map(|pair| {
            let change = pair[1].velocity.angular - pair[0].velocity.angular;
            change * change / (pair[1].time - pair[0].time).max(1e-3)
        });
        (squares.sum::<f64>() / self.time.max(1e-3)).sqrt()
    }
}
