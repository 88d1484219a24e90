//! Allows for the tyres of a skid-steered base letting go.
//!
//! Such a base turns only while both sides grip. When one loses its grip, the body runs straight on
//! at the speed of the other. When both do, it slides and spins as it was going. Neither does harm
//! in the open, so the allowance grows as the walls close in.

use super::hazards::{Hazard, LEAST_GAP};
use crate::geometry::Vector;
use crate::geometry::single::lesser;
use crate::prelude::*;
use crate::{Footprint, Hindrance, Robot, Twist};

/// The allowance is whole within the first of these gaps, and nothing beyond the second, m.
const GAPS: [f32; 2] = [0.4, 1.0];
/// With the whole of it, these shares are left of the braking and of the sideways grip.
const BRAKING_SHARE: f64 = 0.55;
const SIDEWAYS_SHARE: f64 = 0.4;
/// The fastest turn at no gap, rad/s, and how that grows with the gap, rad/s per m.
const TIGHT_TURN: f64 = 0.6;
const TURN_PER_GAP: f64 = 7.0;
/// To make it turn, the wheels are driven as if they were this many times as far apart.
const SCRUB: f64 = 1.5;
/// It takes this long to notice that the body runs straight, s.
const NOTICING: f64 = 0.1;
/// A slower turn than this is none, rad/s.
const LEAST_TURN: f64 = 0.02;

/// The room round a base that may skid.
#[derive(Debug, Clone, Copy)]
pub(super) struct Grip {
    /// From the body to the nearest obstacle that stands still, up to the wider of the gaps.
    gap: f32,
    /// How far the body could run straight ahead, and straight back.
    straight_room: [f32; 2],
}

impl Grip {
    /// With nothing near, only the sideways grip holds the base back.
    pub const IN_THE_OPEN: Self = Self {
        gap: GAPS[1],
        straight_room: [f32::INFINITY; 2],
    };

    pub fn among(hazards: &[Hazard], body: &Footprint) -> Self {
        let (outline, lane) = (body.outline(), body.half_width() as f32 + LEAST_GAP / 2.0);
        let ends = [1.0, -1.0].map(|gear| body.extent(Vector::x() * gear) as f32 + LEAST_GAP);
        let Self {
            mut gap,
            mut straight_room,
        } = Self::IN_THE_OPEN;
        let still = hazards.iter().filter(|it| it.nature == Hindrance::Obstacle);
        for point in still.map(|hazard| hazard.point) {
            if !outline.is_beyond(point, gap) {
                gap = lesser(gap, outline.distance(point).max(0.0));
            }
            if point.y.abs() < lane {
                let end = usize::from(point.x < 0.0);
                let room = (point.x.abs() - ends[end]).max(0.0);
                straight_room[end] = lesser(straight_room[end], room);
            }
        }
        Self { gap, straight_room }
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
        let turning = (TIGHT_TURN + TURN_PER_GAP * f64::from(self.gap)) / motion.angular.abs();
        // `min` passes over the NaN of 0/0.
        motion.scaled(gripping.min(turning).min(1.0))
    }

    /// Whether the body would stop in time if it ran on with either side's wheels, for
    /// `reaction_time` and then while it slows at `braking`.
    pub fn has_room(self, robot: &Robot, motion: Twist, reaction_time: f64, braking: f64) -> bool {
        let spread = motion.angular.abs() * SCRUB * robot.wheel_separation / 2.0;
        let fits = |(gear, room): (f64, f32)| {
            let speed = (gear * motion.linear + spread).max(0.0);
            speed * (reaction_time + NOTICING + speed / braking / 2.0) <= room.into()
        };
        motion.angular.abs() < LEAST_TURN
            || [1.0, -1.0].into_iter().zip(self.straight_room).all(fits)
    }

    fn share(self, least: f64) -> f64 {
        let openness = ((self.gap - GAPS[0]) / (GAPS[1] - GAPS[0])).max(0.0);
        least + (1.0 - least) * f64::from(openness)
    }
}
