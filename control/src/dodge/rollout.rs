//! Plays a manoeuvre forward in time, against the walls and the predictions of what moves.

use super::forecast::Forecast;
use super::room::Room;
use crate::geometry::{Point, Vector, quick_bearing};
use crate::prelude::*;
use crate::{Observation, Twist};

/// Manoeuvres are played in steps of this, s.
pub const STEP: f64 = 0.15;
/// The share of the acceleration limits that a manoeuvre counts on.
const EFFORT: f64 = 0.9;
/// Risks fade over this time, since there will be better predictions before they arise, s.
const FADING: f64 = 1.5;

/// Drive toward a heading at a speed for a time, and then on to the target.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Manoeuvre {
    /// The way to face, as a unit vector.
    pub heading: Vector,
    /// Negative to reverse.
    pub speed: f64,
    pub duration: f64,
}

/// What a manoeuvre comes to, in seconds.
#[derive(Debug, Clone, Copy)]
pub struct Cost {
    pub risk: f64,
    pub time_to_target: f64,
}

/// All in the robot's frame.
pub struct Rollout<'a> {
    pub seen: &'a Observation<'a>,
    pub forecast: &'a Forecast,
    pub room: &'a Room,
    pub target: Point,
    /// The journey ends this near the target, if that is the goal.
    pub tolerance: f64,
    pub start: State,
}

#[derive(Debug, Clone, Copy)]
pub struct State {
    position: Point,
    heading: Vector,
    velocity: Twist,
}

impl State {
    /// Where the robot is when a command sent now takes effect.
    pub fn after_delay(seen: &Observation) -> Self {
        let pose = seen.velocity.displacement(seen.delay);
        Self {
            position: pose * Point::origin(),
            heading: pose * Vector::x(),
            velocity: (seen.robot).accelerate(seen.velocity, seen.last_command, seen.delay),
        }
    }
}

impl Rollout<'_> {
    /// The twist with which `manoeuvre` begins.
    pub fn first_twist(&self, manoeuvre: &Manoeuvre) -> Twist {
        self.steer(&self.start, manoeuvre.heading, manoeuvre.speed)
    }

    /// Plays a twist for a time, if there is one, and then `manoeuvre`. Gives up past `limit`.
    pub fn cost(&self, lead: Option<(Twist, f64)>, manoeuvre: &Manoeuvre, limit: f64) -> Cost {
        let (robot, mut state) = (self.seen.robot, self.start);
        let (mut risk, mut weight, mut time, mut step) = (0.0, 1.0, 0.0, 0);
        let fading = (-STEP / FADING).exp();
        let mut distance = (self.target - state.position).norm();
        while time < self.seen.dodge.horizon && distance > self.tolerance {
            let wanted = match lead {
                Some((twist, duration)) if time < duration => twist,
                _ if time < manoeuvre.duration => {
                    self.steer(&state, manoeuvre.heading, manoeuvre.speed)
                }
                _ => {
                    let onward = (self.target - state.position) / distance;
                    self.steer(&state, onward, robot.max_speed)
                }
            };
            let before = state.position;
            state = self.advance(state, wanted);
            let danger = (self.forecast).danger(step, [before, state.position], state.heading);
            risk += weight * STEP * danger;
            (weight, time, step) = (weight * fading, time + STEP, step + 1);
            distance = (self.target - state.position).norm();
            if risk + time + (distance - self.tolerance) / robot.max_speed > limit {
                break;
            }
        }
        Cost {
            risk,
            time_to_target: time + distance / robot.max_speed,
        }
    }

    fn steer(&self, state: &State, heading: Vector, speed: f64) -> Twist {
        let robot = self.seen.robot;
        let ahead = state.heading.dot(&heading);
        let error = quick_bearing(Vector::new(ahead, state.heading.perp(&heading)));
        let stoppable = (EFFORT * robot.max_turn_acceleration * error.abs()).sqrt();
        let settling = error.abs() / (self.seen.period.max(STEP) + 0.1);
        let turn_rate = stoppable.min(settling).min(robot.max_turn_rate);
        Twist::new(
            speed * (ahead + 0.4).clamp(0.0, 1.0),
            turn_rate.copysign(error),
        )
    }

    /// One step on, as the guard would have it: slower where the tyres would not hold the arc, and
    /// stopped by a wall.
    fn advance(&self, state: State, mut wanted: Twist) -> State {
        let robot = self.seen.robot;
        let sideways = (wanted.linear * wanted.angular).abs();
        if let Some(grip) = robot.swerving_grip().filter(|grip| *grip < sideways) {
            wanted = wanted.scaled((grip / sideways).sqrt());
        }
        let Twist { linear, angular } = state.velocity;
        let mut velocity = robot.accelerate(state.velocity, wanted, EFFORT * STEP);
        let half_turn = (angular + velocity.angular) * STEP / 4.0;
        let turned = |v: Vector| {
            v * (1.0 - half_turn * half_turn / 2.0) + Vector::new(-v.y, v.x) * half_turn
        };
        let midway = turned(state.heading);
        let heading = turned(midway);
        let slide = (state.heading - heading) * robot.likely_pivot();
        let mut position =
            state.position + midway * (linear + velocity.linear) * STEP / 2.0 + slide;
        if !self.room.admits(position, velocity.linear < 0.0) {
            (position, velocity.linear) = (state.position, 0.0);
        }
        State {
            position,
            heading,
            velocity,
        }
    }
}
