//! Drives a manoeuvre: pure pursuit of a pose, which serves forward, in reverse and on the spot.
//!
//! A motion is measured here as a vector of the distance driven and the turn times the body's
//! radius, so that driving and turning are alike.

use super::super::settings::TrackerSettings;
use super::super::tracker::sees_behind;
use super::Step;
use crate::control::geometry::{Point, Pose, Vector, position, unit};
use crate::control::{Observation, Twist};

/// The robot stops where the motion changes by more than the angle of this cosine.
const CUSP: f64 = 0.5;
/// It has reached a step within this many body radii.
const REACHED: f64 = 0.012;
/// It aims at least this many body radii ahead, and makes good a sideways error over this many.
const LOOKAHEAD: f64 = 0.06;
const CONVERGENCE: f64 = 0.7;
/// Shares of the robot's limits to drive with.
const SPEED_SHARE: f64 = 0.7;
const ACCELERATION_SHARE: f64 = 0.3;
/// The least pace, in body radii a second.
const CREEP: f64 = 0.14;
/// A manoeuvre is dropped when the robot is off it by this many body radii beyond its gap, or has
/// passed no step for this long, s.
const STRAY: f64 = 0.05;
const PATIENCE: f64 = 3.0;
/// This many steps ahead are checked against each scan.
const CHECKED_STEPS: usize = 8;

#[derive(Debug, Clone)]
pub(in super::super) struct Follower {
    steps: Vec<Step>,
    /// The step that the robot is making for.
    next: usize,
    waited: f64,
    pub is_reversing: bool,
}

impl Follower {
    pub fn new(steps: Vec<Step>) -> Self {
        Self {
            steps,
            next: 1,
            waited: 0.0,
            is_reversing: false,
        }
    }

    pub fn is_done(&self) -> bool {
        self.next >= self.steps.len()
    }

    pub fn has_come_far(&self) -> bool {
        self.next > CHECKED_STEPS
    }

    /// Whether the robot has stopped getting on, as when the guard refuses the way.
    pub fn is_held(&self) -> bool {
        self.waited > PATIENCE
    }

    /// The steps that are left.
    pub fn poses(&self) -> impl Iterator<Item = Pose> {
        self.steps.iter().skip(self.next).map(|step| step.pose)
    }

    /// None once the manoeuvre is done, or of no more use.
    pub fn step(&mut self, settings: &TrackerSettings, seen: &Observation) -> Option<Twist> {
        let radius = seen.robot.footprint.radius();
        // Steer from where the robot will be when the command takes effect.
        let pose = seen.odom_from_robot * seen.velocity.displacement(seen.delay);
        let motion = |from: &Pose, to: &Pose| {
            let change = from.inv_mul(to);
            Vector::new(change.translation.x, change.rotation.angle() * radius)
        };
        let leg = |index: usize| motion(&self.steps[index - 1].pose, &self.steps[index].pose);
        let left_of = |index: usize| motion(&pose, &self.steps[index].pose).dot(&unit(leg(index)));
        let is_ahead = |&index: &usize| left_of(index) > REACHED * radius;
        let next = (self.next..self.steps.len())
            .find(is_ahead)
            .unwrap_or(self.steps.len());
        self.waited = if next > self.next {
            0.0
        } else {
            self.waited + seen.period
        };
        self.next = next;
        let step = self.steps.get(next)?;
        let sideways = |offset: Pose| {
            offset.translation.y - offset.translation.x * offset.rotation.angle() / 2.0
        };
        let stray = sideways(pose.inv_mul(&step.pose));
        if self.is_held() || stray.abs() > step.gap + STRAY * radius || self.is_blocked(seen) {
            return None;
        }

        // Go along the steps to the next cusp, for the pace and the motion to aim at.
        let limits = Limits::new(settings, seen);
        let lookahead = (LOOKAHEAD * radius).max(limits.pace_now() * (seen.reaction_time() + 0.1));
        let (mut distance, mut pace) = (left_of(next), limits.top);
        let mut aim = motion(&pose, &step.pose);
        aim -= unit(leg(next)) * (distance - lookahead).max(0.0);
        for index in next..self.steps.len() {
            pace = pace.min(limits.beside(self.steps[index].gap, distance - leg(index).norm()));
            let turn =
                (index + 1 < self.steps.len()).then(|| unit(leg(index)).dot(&unit(leg(index + 1))));
            if turn.is_none_or(|cosine| cosine < CUSP) {
                pace = pace.min(limits.stopping(distance));
                break;
            }
            let onward = leg(index + 1);
            aim += unit(onward) * (lookahead - distance).clamp(0.0, onward.norm());
            distance += onward.norm();
        }
        aim.y += unit(aim).x * stray / CONVERGENCE * (aim.norm() / lookahead).min(1.0);
        let velocity = unit(aim) * pace.max(CREEP / 2.0 * radius);
        self.is_reversing = velocity.x < -0.2 * velocity.norm();
        // The least backing, to make good an error, would have the guard refuse a whole turn.
        let may_back = self.is_reversing || sees_behind(seen);
        let speed = if may_back {
            velocity.x
        } else {
            velocity.x.max(0.0)
        };
        Some(Twist::new(speed, velocity.y / radius))
    }

    /// Whether this scan shows something in the way that the search did not know of.
    fn is_blocked(&self, seen: &Observation) -> bool {
        let body = &seen.robot.footprint;
        self.steps[self.next..]
            .iter()
            .take(CHECKED_STEPS)
            .any(|step| {
                let pose = seen.odom_from_robot.inv_mul(&step.pose);
                let is_near = |point: &&Point| {
                    (*point - position(&pose)).norm_squared()
                        < (body.radius() + seen.margin).powi(2)
                };
                let least = seen.margin.min(step.gap) / 2.0;
                let mut near = seen.obstacles.iter().filter(is_near);
                near.any(|point| body.distance(pose.inverse_transform_point(point)) < least)
            })
    }
}

/// Limits on the pace, which is the length of a second's motion.
struct Limits<'a> {
    seen: &'a Observation<'a>,
    top: f64,
    acceleration: f64,
    passing_time: f64,
}

impl<'a> Limits<'a> {
    fn new(settings: &TrackerSettings, seen: &'a Observation<'a>) -> Self {
        let (robot, radius) = (seen.robot, seen.robot.footprint.radius());
        let acceleration = robot
            .max_acceleration
            .min(robot.max_turn_acceleration * radius);
        Self {
            seen,
            top: SPEED_SHARE * robot.max_speed.min(robot.max_turn_rate * radius),
            acceleration: (ACCELERATION_SHARE * acceleration).min(settings.acceleration),
            passing_time: settings.passing_time + 2.0 * seen.reaction_time(),
        }
    }

    fn pace_now(&self) -> f64 {
        let Twist { linear, angular } = self.seen.velocity;
        linear.hypot(angular * self.seen.robot.footprint.radius())
    }

    /// To pass with `gap`, after `distance`.
    fn beside(&self, gap: f64, distance: f64) -> f64 {
        let creep = CREEP * self.seen.robot.footprint.radius();
        self.slowing(
            creep + (gap - self.seen.margin).max(0.0) / self.passing_time,
            distance,
        )
    }

    fn stopping(&self, distance: f64) -> f64 {
        let settling = distance / (2.0 * self.seen.period + 0.1);
        settling.min(self.slowing(0.0, distance))
    }

    fn slowing(&self, pace: f64, distance: f64) -> f64 {
        (pace * pace + 2.0 * self.acceleration * distance.max(0.0)).sqrt()
    }
}
