//! Plays a manoeuvre forward in time, against the walls and the predictions of what moves.

use super::room::Room;
use crate::geometry::{Point, Vector, quick_bearing, unit};
use crate::prelude::*;
use crate::{Observation, Track, Twist};

/// Manoeuvres are played in steps of this, s.
const STEP: f64 = 0.15;
/// The share of the acceleration limits that a manoeuvre counts on.
const EFFORT: f64 = 0.9;
/// The berth grows by this share of a prediction's error.
const BERTH_SHARE: f64 = 0.4;
/// Risks fade over this time, since there will be better predictions before they arise, s.
const FADING: f64 = 1.5;
/// What a second in contact, and one at the very edge of it, cost, in seconds of delay.
const CONTACT_COST: f64 = 100.0;
const CLOSENESS_COST: f64 = 16.0;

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
    pub tracks: &'a [Track],
    pub room: &'a Room,
    pub target: Point,
    /// The journey ends this near the target, if that is the goal.
    pub tolerance: f64,
    pub horizon: f64,
    pub berth: f64,
}

#[derive(Debug, Clone, Copy)]
struct State {
    position: Point,
    heading: Vector,
    velocity: Twist,
}

impl Rollout<'_> {
    /// The twist with which `manoeuvre` begins.
    pub fn first_twist(&self, manoeuvre: &Manoeuvre) -> Twist {
        self.steer(&self.start(), manoeuvre.heading, manoeuvre.speed)
    }

    /// Plays a twist for a time, if there is one, and then `manoeuvre`. Gives up past `limit`.
    pub fn cost(&self, lead: Option<(Twist, f64)>, manoeuvre: &Manoeuvre, limit: f64) -> Cost {
        let (robot, mut state) = (self.seen.robot, self.start());
        let (mut risk, mut weight, mut time) = (0.0, 1.0, 0.0);
        let fading = (-STEP / FADING).exp();
        let time_from = |position: Point| (self.target - position).norm() / robot.max_speed;
        while time < self.horizon && (self.target - state.position).norm() > self.tolerance {
            let wanted = match lead {
                Some((twist, duration)) if time < duration => twist,
                _ if time < manoeuvre.duration => {
                    self.steer(&state, manoeuvre.heading, manoeuvre.speed)
                }
                _ => self.steer(&state, unit(self.target - state.position), robot.max_speed),
            };
            let before = state.position;
            state = self.advance(state, wanted);
            risk += weight * STEP * self.danger([before, state.position], self.seen.delay + time);
            (weight, time) = (weight * fading, time + STEP);
            if risk + time + time_from(state.position) - self.tolerance / robot.max_speed > limit {
                break;
            }
        }
        Cost {
            risk,
            time_to_target: time + time_from(state.position),
        }
    }

    /// Where the robot is when a command sent now takes effect.
    fn start(&self) -> State {
        let pose = self.seen.velocity.displacement(self.seen.delay);
        State {
            position: pose * Point::origin(),
            heading: pose * Vector::x(),
            velocity: (self.seen.robot).accelerate(
                self.seen.velocity,
                self.seen.last_command,
                self.seen.delay,
            ),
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

    /// One step on. A wall stops the robot, as the guard would.
    fn advance(&self, state: State, wanted: Twist) -> State {
        let robot = self.seen.robot;
        let toward = |from: f64, to: f64, limit: f64| {
            let most = EFFORT * limit * STEP;
            from + (to - from).min(most).max(-most)
        };
        let Twist { linear, angular } = state.velocity;
        let mut velocity = Twist::new(
            toward(linear, wanted.linear, robot.max_acceleration),
            toward(angular, wanted.angular, robot.max_turn_acceleration),
        );
        let half_turn = (angular + velocity.angular) * STEP / 4.0;
        let turned = |v: Vector| {
            v * (1.0 - half_turn * half_turn / 2.0) + Vector::new(-v.y, v.x) * half_turn
        };
        let midway = turned(state.heading);
        let mut position = state.position + midway * (linear + velocity.linear) * STEP / 2.0;
        if !self.room.admits(position, velocity.linear < 0.0) {
            (position, velocity.linear) = (state.position, 0.0);
        }
        State {
            position,
            heading: turned(midway),
            velocity,
        }
    }

    /// The cost per second of the step from one place to the next, which begins at `time`.
    fn danger(&self, [from, to]: [Point; 2], time: f64) -> f64 {
        let body_radius = self.seen.robot.footprint.radius();
        let danger = |track: &Track| {
            let offset = from - track.position_after(time);
            let motion = to - from - track.velocity * STEP;
            let share = -offset.dot(&motion) / motion.norm_squared().max(1e-9);
            let nearest = (offset + motion * share.clamp(0.0, 1.0)).norm_squared();
            let contact = body_radius + track.radius + self.seen.margin;
            let spread = track.error_after(time);
            let margin = self.berth + BERTH_SHARE * spread;
            if nearest >= (contact + margin).powi(2) {
                return 0.0;
            }
            let gap = nearest.sqrt() - contact;
            let overlap = (0.5 - gap / (2.0 * spread)).max(0.0);
            // Counted by time alone, a contact would seem cheapest at full speed.
            let closing = (from - to).dot(&unit(offset)).max(0.0);
            let violence = 0.3 + (motion.norm() / 2.0 + closing) / STEP;
            CLOSENESS_COST * (1.0 - gap / margin).min(1.0).powi(2)
                + CONTACT_COST * violence * overlap.min(1.0 + overlap / 4.0).powi(2)
        };
        self.tracks.iter().map(danger).sum()
    }
}
