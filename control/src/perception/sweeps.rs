//! What single beams have shown to be free: their lines, and less surely the ground between the
//! lines of one scan and the next. Infrared sensors give false echoes, and a beam seldom passes
//! through the very place again.

use crate::geometry::Pose;
use crate::geometry::single::{Point32, Vector32, narrow, narrow_pose};
use crate::prelude::*;
use crate::{Reading, Scan};

/// A beam disproves a point when it passes this near, and reads this far beyond.
const RAY_WIDTH: f32 = 0.01;
const RANGE_TOLERANCE: f32 = 0.08;
/// The width of the thinnest post that is to stay remembered.
pub const THINNEST: f64 = 0.03;

/// A beam in the robot's frame at the last scan.
#[derive(Debug, Clone, Copy)]
struct Line {
    origin: Point32,
    direction: Vector32,
    free_range: f32,
}

impl Line {
    /// How far to the left `point` is, if the beam reads well past it.
    fn passes(&self, point: Point32) -> Option<f32> {
        let offset = point - self.origin;
        let along = self.direction.dot(&offset);
        (along > 0.0 && along + RANGE_TOLERANCE < self.free_range)
            .then(|| self.direction.perp(&offset))
    }
}

#[derive(Debug, Clone, Default)]
pub struct Sweeps {
    before: Vec<Line>,
    now: Vec<Line>,
    odom_from_robot: Pose,
}

impl Sweeps {
    pub fn advance(&mut self, scan: &Scan, odom_from_robot: &Pose) {
        core::mem::swap(&mut self.before, &mut self.now);
        let now_from_before = narrow_pose(&odom_from_robot.inv_mul(&self.odom_from_robot));
        self.odom_from_robot = *odom_from_robot;
        for line in &mut self.before {
            line.origin = now_from_before * line.origin;
            line.direction = now_from_before * line.direction;
        }
        self.now.clear();
        if !scan.is_dense() {
            self.now.extend(scan.beams().iter().map(|beam| Line {
                origin: narrow(scan.origin()),
                direction: beam.direction.cast(),
                free_range: match beam.reading {
                    Reading::Hit(range) => range as f32,
                    Reading::Clear => f32::INFINITY,
                    Reading::TooClose | Reading::Invalid => 0.0,
                },
            }));
        }
    }

    /// The chance that the last two scans would read as they did, were a thin post at `point`.
    pub fn chance_of_missing(&self, point: Point32) -> f32 {
        let chance = |(index, line): (usize, &Line)| {
            let now = line.passes(point)?;
            if now.abs() < RAY_WIDTH {
                return Some(0.0);
            }
            let before = self.before.get(index)?.passes(point)?;
            (before * now < 0.0).then(|| (1.0 - THINNEST as f32 / (before - now).abs()).max(0.0))
        };
        self.now.iter().enumerate().filter_map(chance).product()
    }
}
