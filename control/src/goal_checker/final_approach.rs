//! The last centimetres and the last turn, the same for every strategy.
//!
//! The robot brings its pivot to where that must be, and turns about it. It comes to rest after
//! each manoeuvre and is measured there, so that it has not arrived until it stays.

use core::f64::consts::{PI, TAU};

use super::stroke::{Stroke, is_in_dead_zone};
use super::{Tolerances, pivot::Pivot};
use crate::geometry::{Pose, Vector, bearing, direction, wrap_angle};
use crate::prelude::*;
use crate::{Destination, Ending, Hindrance, Observation, Twist};

/// A manoeuvre aims to end within this share of a tolerance.
const AIM: f64 = 0.4;
/// The robot does not start its turn further off than this share of the tolerance.
const NEAR_ENOUGH: f64 = 0.7;
/// With a larger error of bearing than this it turns on the spot, rad.
const TURN_ON_SPOT: f64 = 0.5;
/// An error closes in this many reaction times. That does not overshoot, even on a base that does
/// a third more than it is told.
const REACTIONS: f64 = 4.0;
/// Share of the acceleration limits to brake with.
const COMFORT: f64 = 0.35;
/// The robot is at rest when no part of it is faster than this, m/s, or after this long, s.
const STILL: f64 = 0.005;
const LONGEST_SETTLING: f64 = 1.5;
/// A way is blocked once the guard has refused it for this long, s. The last way gets longer.
const BLOCKED_TIME: f64 = 0.25;
const LAST_BLOCKED_TIME: f64 = 2.0;
/// More manoeuvres than this are hunting.
const MOST_MANOEUVRES: u8 = 16;

#[derive(Debug, Clone, Copy, Default, PartialEq)]
enum Manoeuvre {
    /// Bringing the pivot to its place.
    #[default]
    Close,
    /// Turning to the heading.
    Turn,
}

#[derive(Debug, Clone, Copy, Default, PartialEq)]
enum Motion {
    /// By feedback.
    #[default]
    Steering,
    Stroke(Stroke),
    /// Told to stop so many seconds ago, and seen last at this pose.
    Settling(f64, Pose),
}

/// How far the robot is from its destination.
struct Errors {
    /// From the base frame to the place, m.
    distance: f64,
    /// From the pivot to its place, in the robot's frame.
    offset: Vector,
    /// The turn that is left, and how much of it may stay, rad.
    angle: f64,
    angle_slack: f64,
}

#[derive(Debug, Clone, Default)]
pub(super) struct FinalApproach {
    manoeuvre: Manoeuvre,
    motion: Motion,
    manoeuvres: u8,
    /// The way to face if the goal does not say: the way that the robot came.
    heading: Option<f64>,
    /// The last motion that it asked for.
    asked: Twist,
    refused_time: f64,
    is_reverse_blocked: bool,
    is_closing_blocked: bool,
    /// Whether the short way round is blocked, and the sense of the other until it is the shorter.
    is_short_way_blocked: bool,
    long_way: Option<f64>,
}

impl FinalApproach {
    /// Whether an obstacle keeps it from closing in, so that the strategy must.
    pub fn needs_strategy(&self) -> bool {
        self.is_closing_blocked
    }

    /// Notes that the strategy is steering.
    pub fn interrupt(&mut self) {
        (self.manoeuvre, self.motion) = Default::default();
        (self.heading, self.long_way) = (None, None);
    }

    /// The twist to ask for, or the ending. `refusal` is the guard's answer to the last one.
    pub fn step(
        &mut self,
        seen: &Observation,
        (destination, tolerances): (Destination, Tolerances),
        pivot: &Pivot,
        refusal: Option<Hindrance>,
    ) -> Result<Twist, Ending> {
        self.heed(seen, refusal)?;
        let errors = self.measure(seen, destination, tolerances, pivot.ahead());
        let twist = match &mut self.motion {
            Motion::Steering => self.steer(seen, &errors, tolerances.distance),
            Motion::Stroke(stroke) => {
                stroke.duration -= if refusal.is_none() { seen.period } else { 0.0 };
                (stroke.duration > seen.period / 2.0).then_some(stroke.twist)
            }
            Motion::Settling(time, last_pose) => {
                *time += seen.period;
                let before = core::mem::replace(last_pose, seen.odom_from_robot);
                if !is_at_rest(seen, *time, &before) {
                    return Ok(Twist::ZERO);
                }
                Some(self.begin_next(seen, &errors, tolerances)?)
            }
        };
        match twist {
            Some(twist) => self.asked = twist,
            None => self.settle(seen),
        }
        Ok(twist.unwrap_or_default())
    }

    fn settle(&mut self, seen: &Observation) {
        self.motion = Motion::Settling(0.0, seen.odom_from_robot);
    }

    fn measure(
        &mut self,
        seen: &Observation,
        destination: Destination,
        tolerances: Tolerances,
        pivot: f64,
    ) -> Errors {
        let way = destination.position - seen.position();
        let heading = destination.heading;
        let heading = heading.unwrap_or_else(|| *self.heading.get_or_insert(bearing(way)));
        let mut angle = wrap_angle(heading - seen.odom_from_robot.rotation.angle());
        self.long_way = self.long_way.filter(|sense| sense * angle < 0.0);
        angle += self.long_way.unwrap_or(0.0) * TAU;
        let place = destination.position + direction(heading) * pivot;
        Errors {
            distance: way.norm(),
            offset: seen.in_robot(place).coords - Vector::x() * pivot,
            angle,
            // Off its heading, the base frame is off its place too.
            angle_slack: (tolerances.heading).min(tolerances.distance / (2.0 * pivot.abs())),
        }
    }

    /// Judges the robot at rest, and starts what is still to do.
    fn begin_next(
        &mut self,
        seen: &Observation,
        errors: &Errors,
        tolerances: Tolerances,
    ) -> Result<Twist, Ending> {
        let (tolerance, angle) = (tolerances.distance, wrap_angle(errors.angle).abs());
        if errors.distance <= tolerance && angle <= tolerances.heading {
            return Err(Ending::Reached);
        }
        self.manoeuvres += 1;
        if self.manoeuvres > MOST_MANOEUVRES {
            return Err(Ending::NotSettled);
        }
        let near_enough = match self.manoeuvre {
            Manoeuvre::Close => NEAR_ENOUGH * tolerance,
            Manoeuvre::Turn => tolerance,
        };
        let is_placed = self.is_closing_blocked || errors.offset.norm() <= near_enough;
        self.manoeuvre = if is_placed && angle > errors.angle_slack {
            Manoeuvre::Turn
        } else {
            Manoeuvre::Close
        };

        let twist = self.law(seen, errors, tolerance);
        if !is_in_dead_zone(seen, twist) {
            self.motion = Motion::Steering;
            return Ok(twist);
        }
        let stroke = self.stroke(seen, errors, tolerance);
        self.motion = Motion::Stroke(stroke);
        Ok(stroke.twist)
    }

    /// The law's twist, until the manoeuvre is over or the motors cannot go so slowly.
    fn steer(&self, seen: &Observation, errors: &Errors, tolerance: f64) -> Option<Twist> {
        let offset = errors.offset.norm();
        let is_over = match self.manoeuvre {
            Manoeuvre::Close => offset <= AIM * tolerance || self.is_closing_blocked,
            // A turn may be the first to show where the pivot is.
            Manoeuvre::Turn if offset > tolerance && !self.is_closing_blocked => true,
            Manoeuvre::Turn => errors.angle.abs() <= AIM * errors.angle_slack,
        };
        let twist = self.law(seen, errors, tolerance);
        (!is_over && !is_in_dead_zone(seen, twist)).then_some(twist)
    }

    fn law(&self, seen: &Observation, errors: &Errors, tolerance: f64) -> Twist {
        let robot = seen.robot;
        let turn_rate = |angle: f64, least: f64| {
            closing_rate(seen, angle.abs().max(least), robot.max_turn_acceleration).copysign(angle)
        };
        if self.manoeuvre == Manoeuvre::Turn {
            return Twist::new(0.0, turn_rate(errors.angle, errors.angle_slack));
        }
        let (gear, bearing) = self.aim(errors.offset);
        let distance = errors.offset.norm().max(tolerance);
        let alignment = (1.0 - (bearing / TURN_ON_SPOT).powi(2)).max(0.0);
        let speed = closing_rate(seen, distance, robot.max_acceleration) * alignment;
        Twist::new(gear * speed, turn_rate(bearing, 0.0))
    }

    fn stroke(&self, seen: &Observation, errors: &Errors, tolerance: f64) -> Stroke {
        let ((gear, bearing), slack) = (self.aim(errors.offset), AIM * tolerance);
        if self.manoeuvre == Manoeuvre::Turn {
            return Stroke::turn(seen, errors.angle, AIM * errors.angle_slack, gear);
        }
        let arc = Stroke::arc(seen, errors.offset, slack);
        arc.filter(|arc| arc.twist.linear * gear > 0.0)
            .unwrap_or_else(|| Stroke::turn(seen, bearing, slack / errors.offset.norm(), gear))
    }

    /// The gear for `offset`, 1 or −1, and the turn that points the robot's leading end at it.
    fn aim(&self, offset: Vector) -> (f64, f64) {
        if offset.x < 0.0 && !self.is_reverse_blocked {
            (-1.0, wrap_angle(bearing(offset) + PI))
        } else {
            (1.0, bearing(offset))
        }
    }

    /// Gives up a way that the guard keeps refusing, for the next best.
    fn heed(&mut self, seen: &Observation, refusal: Option<Hindrance>) -> Result<(), Ending> {
        // What moves will pass, and the progress check tells of the other causes.
        if !matches!(refusal, Some(Hindrance::Obstacle | Hindrance::Unseen)) {
            self.refused_time = (self.refused_time - seen.period / 2.0).max(0.0);
            return Ok(());
        }
        self.refused_time += seen.period;
        if self.refused_time <= BLOCKED_TIME {
            return Ok(());
        }
        if self.asked.linear < 0.0 {
            self.is_reverse_blocked = true;
        } else if self.manoeuvre == Manoeuvre::Close {
            self.is_closing_blocked = true;
        } else if !self.is_short_way_blocked {
            self.is_short_way_blocked = true;
            self.long_way = Some(-self.asked.angular.signum());
        } else if self.refused_time > LAST_BLOCKED_TIME {
            return Err(Ending::NoRoomToTurn);
        } else {
            return Ok(());
        }
        self.refused_time = 0.0;
        self.settle(seen);
        Ok(())
    }
}

/// The rate at which to close an `error`, whether of distance or of angle.
fn closing_rate(seen: &Observation, error: f64, acceleration: f64) -> f64 {
    let braking = (2.0 * COMFORT * acceleration * error).sqrt();
    braking.min(error / (REACTIONS * seen.reaction_time()))
}

/// Poses tell, because some drivers report the command as the velocity.
fn is_at_rest(seen: &Observation, since_stop: f64, last_pose: &Pose) -> bool {
    let moved = last_pose.inv_mul(&seen.odom_from_robot);
    let swung = moved.rotation.angle().abs() * seen.robot.footprint.radius();
    let is_still = moved.translation.vector.norm() + swung < STILL * seen.period;
    since_stop > seen.delay && (is_still || since_stop > seen.delay + LONGEST_SETTLING)
}
