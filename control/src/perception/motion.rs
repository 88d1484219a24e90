//! Finds obstacles that move: they stand where a recent scan saw free space.

use super::bins::bin_at;
use crate::geometry::single::{self, narrow};
use crate::geometry::{Point, Pose, Vector, nearest_on_segment, quick_bearing};
use crate::prelude::*;
use crate::{Footprint, Observation, Reading, Scan};

const BINS: usize = 180;
/// Views are taken this often, so the older of the two is up to twice this old, s.
const VIEW_PERIOD: f64 = 0.25;
/// A point must be this deep in what was free, and this many bins from its edge. Less is odometry
/// error or noise.
const DEPTH: f32 = 0.1;
const EDGE_BINS: usize = 2;
/// It takes this many such points to be an obstacle.
const LEAST_POINTS: usize = 3;
/// The guard counts on a track to keep moving for no longer than this, s.
const LONGEST_LEAD: f64 = 0.4;

/// How far a scan saw free space, by bearing.
#[derive(Debug, Clone, Default)]
struct View {
    odom_from_view: Pose,
    /// The square of the range within which a point is deep enough in it.
    deep_within: Vec<f32>,
}

impl View {
    fn take(&mut self, scan: &Scan, odom_from_robot: &Pose) {
        self.odom_from_view = odom_from_robot * Pose::new(scan.origin().coords, 0.0);
        // NaN where it did not look.
        let mut free = [f32::NAN; BINS];
        let first = scan
            .beams()
            .first()
            .map_or(0.0, |beam| quick_bearing(beam.direction));
        for (index, beam) in scan.beams().iter().enumerate() {
            let free = &mut free[bin_at::<BINS>(first + scan.spacing() * index as f64)];
            *free = free.min(match beam.reading {
                Reading::Hit(range) => range as f32,
                Reading::Clear => scan.range_max() as f32,
                Reading::TooClose => 0.0,
                Reading::Invalid => f32::NAN,
            });
        }
        let deep_within = |centre: usize| {
            let around = centre + BINS - EDGE_BINS..=centre + BINS + EDGE_BINS;
            let ranges = around.map(|bin| (free[bin % BINS] - DEPTH).max(0.0));
            ranges.fold(f32::INFINITY, f32::min).powi(2)
        };
        self.deep_within.clear();
        self.deep_within.extend((0..BINS).map(deep_within));
    }

    fn was_free(&self, point_in_view: Point) -> bool {
        let offset = narrow(point_in_view).coords;
        let bin = bin_at::<BINS>(single::quick_bearing(offset).into());
        (self.deep_within.get(bin)).is_some_and(|limit| offset.norm_squared() < *limit)
    }
}

#[derive(Debug, Clone, Default)]
pub struct Motion {
    older: View,
    newer: View,
    newer_age: f64,
}

impl Motion {
    pub fn update(&mut self, scan: &Scan, odom_from_robot: &Pose, period: f64) {
        self.newer_age += period;
        if scan.is_dense() && (self.newer_age >= VIEW_PERIOD || self.newer.deep_within.is_empty()) {
            core::mem::swap(&mut self.older, &mut self.newer);
            self.newer.take(scan, odom_from_robot);
            self.newer_age = 0.0;
        }
    }

    /// Whether a scan of a moment ago saw free space at a point of the odometry frame.
    pub fn was_free(&self, point_in_odom: Point) -> bool {
        let view = &self.older;
        view.was_free(view.odom_from_view.inverse_transform_point(&point_in_odom))
    }

    /// The distance to the nearest moving obstacle `within` reach that is not tracked. Stopping is no help against one
    /// that comes from behind, so those are left out.
    pub fn nearest(&self, seen: &Observation, within: f64) -> Option<f64> {
        if !seen.scan.is_dense() {
            return None;
        }
        let (tail, in_view) = (
            -seen.robot.footprint.radius(),
            seen.obstacles.len() - seen.remembered.len(),
        );
        let near = seen.obstacles[..in_view]
            .iter()
            .filter(|point| point.x > tail && point.coords.norm_squared() < within * within);
        let view_from_robot = self.older.odom_from_view.inv_mul(&seen.odom_from_robot);
        let moved = near.filter(|point| self.older.was_free(view_from_robot * *point));
        let (count, nearest) = moved.fold((0, within), |(count, nearest), point| {
            (count + 1, nearest.min(point.coords.norm()))
        });
        (count >= LEAST_POINTS).then_some(nearest)
    }
}

/// Where the guard is to take a moving point to be. Braking for what will have left the robot's way
/// could leave it standing in the way of something else. What comes toward it is the dodge's concern.
pub fn when_reached(point: Point, velocity: Vector, speed: f64, body: &Footprint) -> Point {
    let gap = (point.coords.norm() - body.radius()).max(0.0);
    let time = (gap / (2.0 * speed.abs()).max(1.0)).min(LONGEST_LEAD);
    let (later, way_end) = (point + velocity * time, Point::new(speed, 0.0));
    let off_way =
        |at: Point| (nearest_on_segment(at, Point::origin(), way_end) - at).norm_squared();
    if off_way(later) > off_way(point) {
        later
    } else {
        point
    }
}
