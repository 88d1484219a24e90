//! What the planner is asked, and what it answers.

use std::sync::Arc;

use super::band::Band;
use super::drawing::Drawing;
use super::manoeuvre::Step;
use super::settings::{MapSettings, PlannerSettings};
use crate::control::geometry::{Point, Pose, position};
use crate::control::{Goal, Robot, Scan, Track};

/// The band is relaxed and checked this many nodes ahead at every update.
pub(super) const WINDOW: usize = 48;
/// Room beyond the guard's margin that a gap must leave on each side, m.
const SQUEEZE_ROOM: f64 = 0.02;

/// What has happened since the last request.
#[derive(Debug, Clone, Default)]
pub(super) struct Backlog {
    pub scans: Vec<(Pose, Scan, Vec<Track>)>,
    pub elapsed: f64,
    pub has_new_goal: bool,
    pub has_jumped: bool,
    pub is_stalled: bool,
}

pub(super) struct Request {
    pub backlog: Backlog,
    pub odom_from_robot: Pose,
    pub goal: Goal,
    pub robot: Robot,
    pub margin: f64,
    pub horizon: f64,
    pub goal_heading: Option<f64>,
    pub manoeuvre: Option<Call>,
    pub map: MapSettings,
    pub planner: PlannerSettings,
}

/// A call for a manoeuvre, with what the search needs to know besides the map.
pub(super) struct Call {
    /// Obstacles that are remembered or suspected, in the odometry frame.
    pub unseen: Vec<Point>,
    pub sees_behind: bool,
    /// The guard trusts only what it has seen lately, so it may refuse ground that the map knows.
    pub is_reverse_refused: bool,
}

/// The planner's answer, in the odometry frame.
#[derive(Debug, Clone)]
pub(super) enum Plan {
    Follow(Guidance),
    /// Nothing has been planned for this goal yet.
    Wait,
    /// There is no path now, but one may yet open.
    NoPath,
    Unreachable,
}

#[derive(Debug, Clone)]
pub(super) struct Guidance {
    pub band: Band,
    pub drawing: Arc<Drawing>,
    /// The obstacles that the robot could reach within the horizon.
    pub mapped: Vec<Point>,
    /// The one that was asked for, if there is one.
    pub manoeuvre: Option<Vec<Step>>,
    /// Whether it takes a manoeuvre to arrive facing the goal's way.
    pub must_manoeuvre: bool,
}

impl Plan {
    pub fn take_manoeuvre(&mut self) -> Option<Vec<Step>> {
        match self {
            Self::Follow(guidance) => guidance.manoeuvre.take(),
            _ => None,
        }
    }
}

impl Request {
    pub fn position(&self) -> Point {
        position(&self.odom_from_robot)
    }

    /// The clearance that the body needs to drive straight.
    pub fn tight(&self) -> f64 {
        self.robot.footprint.half_width() + self.margin + SQUEEZE_ROOM
    }

    /// The clearance that it needs to turn on the spot.
    pub fn roomy(&self) -> f64 {
        (self.robot.footprint.radius() + self.margin).max(self.tight())
    }

    pub fn wanted_clearance(&self) -> f64 {
        self.roomy() + self.planner.clearance
    }
}
