//! A spinning lidar's beams, each cast from where the robot was at its own time.

use std::collections::VecDeque;
use std::f64::consts::TAU;

use super::ScanModel;
use super::bvh::{Bvh, Search};
use super::primitive::{Disc, Primitive};
use crate::control::Mount;
use crate::control::geometry::{Point, Pose, Vector, direction, position, ray_to_segment};

#[derive(Debug, Clone, Default)]
pub(super) struct Sweep {
    /// The robot's poses through the last turn of the lidar, with their times.
    poses: VecDeque<(f64, Pose)>,
    depths: Vec<f64>,
}

impl ScanModel {
    /// Seconds from one beam to the next. The lidar makes one turn for each scan.
    pub fn time_increment(&self) -> f64 {
        if self.sweeps {
            self.spacing() / TAU / self.rate
        } else {
            0.0
        }
    }

    /// Seconds from the first beam to the last.
    pub fn duration(&self) -> f64 {
        self.time_increment() * f64::from(self.beams - 1)
    }
}

impl Sweep {
    pub fn record(&mut self, model: &ScanModel, time: f64, world_from_robot: Pose) {
        self.poses.push_back((time, world_from_robot));
        while (self.poses.get(1)).is_some_and(|(then, _)| *then < time - model.duration()) {
            self.poses.pop_front();
        }
    }

    /// The range of each beam, in the scan's order, for a sweep that ends at the last pose recorded.
    pub fn cast(&mut self, model: &ScanModel, mount: &Mount, obstacles: [&Bvh; 2]) -> &[f64] {
        let handedness = if mount.upside_down { -1.0 } else { 1.0 };
        let start = self.poses.back().map_or(0.0, |(end, _)| *end) - model.duration();
        self.depths.clear();
        for beam in (0..model.beams).map(f64::from) {
            let robot = self.pose_at(start + beam * model.time_increment());
            let world_from_sensor = robot * mount.robot_from_sensor;
            let angle = handedness * (model.angle_min + beam * model.spacing());
            let mut ray = Ray {
                origin: position(&world_from_sensor),
                direction: world_from_sensor * direction(angle),
                depth: model.range_max,
            };
            obstacles.iter().for_each(|bvh| bvh.search(&mut ray));
            self.depths.push(ray.depth);
        }
        &self.depths
    }

    fn pose_at(&self, time: f64) -> Pose {
        let next = self.poses.partition_point(|(then, _)| *then <= time);
        let before = next.checked_sub(1).and_then(|index| self.poses.get(index));
        match (before, self.poses.get(next)) {
            (Some((start, from)), Some((end, to))) => {
                from.lerp_slerp(to, (time - start) / (end - start))
            }
            (before, after) => before.or(after).map(|(_, pose)| *pose).unwrap_or_default(),
        }
    }
}

/// One beam, and the nearest obstacle found on it so far.
struct Ray {
    origin: Point,
    direction: Vector,
    depth: f64,
}

impl Ray {
    /// Where its line enters `disc` and leaves it. NaN if it misses.
    fn crossings(&self, disc: Disc) -> [f64; 2] {
        let offset = disc.centre - self.origin;
        let half_chord = (disc.radius.powi(2) - offset.perp(&self.direction).powi(2)).sqrt();
        [-half_chord, half_chord].map(|half| offset.dot(&self.direction) + half)
    }
}

impl Search for Ray {
    fn origin(&self) -> Point {
        self.origin
    }

    fn may_find_in(&self, region: Disc) -> bool {
        let [enters, leaves] = self.crossings(region);
        enters < self.depth && leaves >= 0.0
    }

    fn examine(&mut self, primitive: &Primitive) {
        let depth = match *primitive {
            Primitive::Disc(disc) => Some(self.crossings(disc)[0]).filter(|depth| *depth >= 0.0),
            Primitive::Edge(a, b) => ray_to_segment(self.origin, self.direction, a, b),
        };
        self.depth = self.depth.min(depth.unwrap_or(f64::INFINITY));
    }
}
