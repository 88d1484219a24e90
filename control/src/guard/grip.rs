//! Allows for the tyres of a skid-steered base letting go.
//!
//! Such a base turns only while both sides grip. When one loses its grip, the body runs straight on
//! at the speed of the other. When both do, it slides and spins as it was going. Neither does harm
//! in the open, so the allowance grows as the walls close in.

use super::sweep::{Hazard, LEAST_GAP};
use crate::geometry::Vector;
use crate::prelude::*;
use crate::{Footprint, Hindrance, Robot, Twist};

/// The allowance is whole within the first of these gaps, and nothing beyond the second, m.
const GAPS: [f64; 2] = [0.4, 1.0];
/// With the whole of it, these shares are left of the braking, the sideways grip and the turn rate.
const BRAKING_SHARE: f64 = 0.55;
const SIDEWAYS_SHARE: f64 = 0.4;
const TURN_SHARE: f64 = 0.55;
/// To make it turn, the wheels are driven as if they were this many times as far apart.
const SCRUB: f64 = 1.5;
/// It takes this long to notice that the body runs straight, s.
const NOTICING: f64 = 0.1;
/// A slower turn than this is none, rad/s.
const LEAST_TURN: f64 = 0.02;

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Grip {
    /// From 0 in the open to 1 among walls.
    caution: f64,
    /// How far the body could run straight ahead, and straight back. None if it never would.
    straight_room: Option<[f64; 2]>,
}

impl Grip {
    /// Among the `hazards` that stand still.
    pub fn among(hazards: &[Hazard], body: &Footprint) -> Self {
        let still = hazards.iter().filter(|it| it.nature == Hindrance::Obstacle);
        let points = still.map(|hazard| hazard.point.coords);
        let squares = points.clone().map(|point| point.norm_squared());
        let gap = squares.fold(f64::INFINITY, f64::min).sqrt() - body.radius();
        let lane = body.half_width() + LEAST_GAP / 2.0;
        let room = |gear: f64| {
            let in_lane = points.clone().filter(|point| point.y.abs() < lane);
            let ahead = in_lane.map(|point| point.x * gear).filter(|x| *x > 0.0);
            let nearest = ahead.fold(f64::INFINITY, f64::min);
            (nearest - body.extent(Vector::x() * gear) - LEAST_GAP).max(0.0)
        };
        Self {
            caution: ((GAPS[1] - gap) / (GAPS[1] - GAPS[0])).clamp(0.0, 1.0),
            straight_room: Some([1.0, -1.0].map(room)),
        }
    }

    /// The share of its usual braking that the base can count on.
    pub fn braking_share(self) -> f64 {
        self.share(BRAKING_SHARE)
    }

    /// The same arc, slow enough for the tyres to hold it. At best they grip sideways as well as
    /// they brake.
    pub fn hold(self, robot: &Robot, motion: Twist) -> Twist {
        let sideways = (motion.linear * motion.angular).abs();
        let gripping = (self.share(SIDEWAYS_SHARE) * robot.max_acceleration / sideways).sqrt();
        let turning = self.share(TURN_SHARE) * robot.max_turn_rate / motion.angular.abs();
        // `min` passes over the NaN of 0/0.
        motion.scaled(gripping.min(turning).min(1.0))
    }

    /// Whether the body would stop in time if it ran on with either side's wheels, for
    /// `reaction_time` and then while it slows at `braking`.
    pub fn has_room(self, robot: &Robot, motion: Twist, reaction_time: f64, braking: f64) -> bool {
        let Some(rooms) = self.straight_room else {
            return true;
        };
        let spread = motion.angular.abs() * SCRUB * robot.wheel_separation / 2.0;
        let fits = |(gear, room): (f64, f64)| {
            let speed = (gear * motion.linear + spread).max(0.0);
            speed * (reaction_time + NOTICING + speed / braking / 2.0) <= room
        };
        motion.angular.abs() < LEAST_TURN || [1.0, -1.0].into_iter().zip(rooms).all(fits)
    }

    fn share(self, least: f64) -> f64 {
        1.0 - self.caution * (1.0 - least)
    }
}
