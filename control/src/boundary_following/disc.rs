//! The size of the disc that stands for the robot.

use crate::Observation;
use crate::geometry::Point;
use crate::geometry::single::nearest;

/// In a narrow place the disc shrinks to this much less than the room.
const SQUEEZE: f64 = 0.01;
/// A base that pivots ahead of its middle needs this share of that distance more to turn.
const SWING_SHARE: f64 = 0.5;

/// What the body sweeps when it turns, with the guard's margin and `clearance`.
pub fn full_radius(seen: &Observation, clearance: f64) -> f64 {
    let swing = SWING_SHARE * seen.robot.skid_pivot.abs();
    seen.robot.footprint.radius() + swing + seen.margin + clearance
}

#[derive(Debug, Clone, Copy, Default)]
pub struct Disc {
    is_squeezed: bool,
}

impl Disc {
    /// The radius for this step. A robot that was put down in too narrow a place is not walled
    /// in: its disc shrinks until it is out.
    pub fn fit(&mut self, seen: &Observation, clearance: f64, is_enclosed: bool) -> f64 {
        let radius = full_radius(seen, clearance);
        let room = nearest(seen.obstacles.iter().copied(), Point::origin())
            .map_or(radius, |point| point.coords.norm());
        self.is_squeezed = room < radius && (self.is_squeezed || is_enclosed);
        if self.is_squeezed {
            (room - SQUEEZE).max(seen.robot.footprint.half_width())
        } else {
            radius
        }
    }
}
