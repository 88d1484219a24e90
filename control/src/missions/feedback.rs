//! How far a goal has got.

use nalgebra::Vector3;

use super::{Action, GoalId, mission::Mission};
use crate::geometry::{Point, Pose, pose, position};
use crate::prelude::*;
use crate::supervisor::{Frames, Link, Supervisor};

/// As in Nav2, no time is estimated below this speed, m/s, or this distance, m.
const LEAST_SPEED: f64 = 0.01;
const LEAST_DISTANCE: f64 = 0.1;

/// A goal, and how far through its poses the robot is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stage {
    /// The action.
    pub action: Action,
    /// The goal.
    pub id: GoalId,
    /// The poses of a route that are still to be passed, and the last.
    pub poses_remaining: usize,
    /// The index of the waypoint.
    pub waypoint: usize,
}

/// What an action tells its client on the way.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Feedback {
    /// What the robot is at.
    pub stage: Stage,
    /// The goal's frame, or odometry's if that rides on the robot.
    pub frame: String,
    /// Where the robot is in that frame.
    pub pose: Pose,
    /// Since the robot set off, s.
    pub time: f64,
    /// Along the strategy's plan if it has one, and then straight from pose to pose, m.
    pub distance_remaining: f64,
    /// That distance at the present speed, s.
    pub time_remaining: f64,
    /// How often the robot has had to escape or to back out.
    pub recoveries: u32,
}

impl Feedback {
    pub(super) fn of(
        mission: &Mission,
        stage: Stage,
        supervisor: &Supervisor,
        frames: &dyn Frames,
    ) -> Option<Self> {
        let odometry = supervisor.latest_odometry()?;
        let mut way = vec![position(&odometry.pose)];
        if let Some(goal) = supervisor.navigator.goal() {
            // A plan may start behind the robot, which has moved since it was made.
            way.extend(supervisor.navigator.strategy().plan().into_iter().skip(1));
            way.push(goal);
        }
        let distance = length(&way) + supervisor.length_ahead();
        let speed = odometry.velocity.linear.abs();
        let can_estimate = speed > LEAST_SPEED && distance > LEAST_DISTANCE;

        let frame = mission.target()?.frame.as_str();
        let (frame, frame_from_odom) = match frames.link(frame) {
            Some(Link::Static(link) | Link::Live(link, _)) if !frame.is_empty() => {
                let (link, ahead) = (link.inverse(), link.inverse() * Vector3::x());
                let shift = link.translation;
                (frame, pose(shift.x, shift.y, ahead.y.atan2(ahead.x)))
            }
            _ => (frames.odom(), Pose::identity()),
        };
        Some(Self {
            stage,
            frame: frame.into(),
            pose: frame_from_odom * odometry.pose,
            time: mission.time,
            distance_remaining: distance,
            time_remaining: if can_estimate { distance / speed } else { 0.0 },
            recoveries: mission.recoveries,
        })
    }
}

fn length(way: &[Point]) -> f64 {
    way.windows(2).map(|leg| (leg[1] - leg[0]).norm()).sum()
}
