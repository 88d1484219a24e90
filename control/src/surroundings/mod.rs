//! Obstacle points near the robot, including those that the sensor has lost sight of.

mod memory;
mod sweeps;

use memory::Memory;

use crate::geometry::{Point, Pose};
use crate::prelude::*;
use crate::{Beam, Footprint, Observation, Reading, Scan};

/// How far from the body to suppose an obstacle that is too close to measure.
const TOO_CLOSE_GAP: f64 = 0.01;

#[derive(Debug, Clone, Default)]
pub(crate) struct Surroundings {
    /// Seen points, then remembered ones, then doubted ones.
    in_robot: Vec<Point>,
    seen_count: usize,
    believed_count: usize,
    memory: Memory,
}

impl Surroundings {
    /// Seen and remembered obstacles, in the robot's frame.
    pub fn obstacles(&self) -> &[Point] {
        &self.in_robot[..self.believed_count]
    }

    /// The obstacles that only memory knows of, in the robot's frame.
    pub fn remembered(&self) -> &[Point] {
        &self.in_robot[self.seen_count..self.believed_count]
    }

    /// `seen`, with the points that are probably false echoes too. They are not worth a detour,
    /// but one may be a thin post, and the guard must not drive into that.
    pub fn with_doubted<'a>(&'a self, seen: &Observation<'a>) -> Observation<'a> {
        Observation {
            obstacles: &self.in_robot,
            remembered: &self.in_robot[self.seen_count..],
            ..*seen
        }
    }

    pub fn update(&mut self, scan: &Scan, odom_from_robot: &Pose, body: &Footprint) {
        self.in_robot.clear();
        self.in_robot.reserve(scan.beams().len() + memory::CAPACITY);
        thin(
            scan.beams().iter().filter_map(|beam| hit(scan, beam)),
            body,
            &mut self.in_robot,
        );
        self.memory
            .update(scan, &self.in_robot, odom_from_robot, body);

        // Their true place is unknown, so these assume the worst and are never remembered.
        let too_close = scan
            .beams()
            .iter()
            .filter(|beam| beam.reading == Reading::TooClose);
        let beside_body = |beam: &Beam| {
            let exit = body.exit_distance(scan.origin(), beam.direction);
            scan.origin() + beam.direction * (exit + TOO_CLOSE_GAP)
        };
        thin(too_close.map(beside_body), body, &mut self.in_robot);

        let in_robot = |point: Point| odom_from_robot.inverse_transform_point(&point);
        self.seen_count = self.in_robot.len();
        self.in_robot
            .extend(self.memory.points(false).map(in_robot));
        self.believed_count = self.in_robot.len();
        self.in_robot.extend(self.memory.points(true).map(in_robot));
    }
}

fn hit(scan: &Scan, beam: &Beam) -> Option<Point> {
    match beam.reading {
        Reading::Hit(range) => Some(scan.origin() + beam.direction * range),
        _ => None,
    }
}

/// Appends `points`, less those that add nothing, so that later work does not grow with the
/// number of beams. The point before a jump is a corner, and is kept.
fn thin(points: impl Iterator<Item = Point>, body: &Footprint, kept: &mut Vec<Point>) {
    let mut last_kept = Point::new(f64::INFINITY, 0.0);
    let mut passed_over: Option<Point> = None;
    let mut spacing_squared = 0.0;
    points.for_each(|point| {
        let is_near = |other: Point| (other - point).norm_squared() < spacing_squared;
        if is_near(last_kept) {
            passed_over = Some(point);
            return;
        }
        kept.extend(passed_over.take().filter(|corner| !is_near(*corner)));
        kept.push(point);
        // A centimetre apart where the body could touch them, and about 1.4° apart far off.
        let beyond_body = (point.coords.norm_squared() - body.radius().powi(2)).max(0.0);
        (last_kept, spacing_squared) = (point, 1e-4 + 6e-4 * beyond_body);
    });
    kept.extend(passed_over);
}

/// The angle that a remembered point stands for, seen from `distance`.
pub(crate) fn remembered_angle(distance: f64) -> f64 {
    memory::SPACING / distance
}
