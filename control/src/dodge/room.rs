//! How far the robot could drive in each direction among the things that stand still.

use core::f64::consts::TAU;

use crate::geometry::{Point, Vector, direction, quick_bearing};
use crate::prelude::*;
use crate::{Observation, Reading};

const BINS: usize = 72;
const BIN_ANGLE: f64 = TAU / BINS as f64;

#[derive(Debug, Clone, Default)]
pub struct Room {
    directions: Vec<Vector>,
    ranges: Vec<f64>,
    /// The square of the least of them.
    all_round: f64,
    sees_behind: bool,
}

impl Room {
    /// For a disc as wide as the body, out to `reach`.
    pub fn update(&mut self, seen: &Observation, reach: f64) {
        if self.directions.is_empty() {
            let middles = (0..BINS).map(|bin| direction((bin as f64 + 0.5) * BIN_ANGLE));
            self.directions = middles.collect();
        }
        self.ranges.clear();
        self.ranges.resize(BINS, f64::INFINITY);
        let body = &seen.robot.footprint;
        let radius = body.half_width().midpoint(body.radius()) + seen.margin;
        for point in seen.obstacles.iter().map(|point| point.coords) {
            let excess = point.norm_squared() - radius * radius;
            if excess > reach * reach {
                continue;
            }
            let half_angle = quick_bearing(Vector::new(excess.max(0.0).sqrt(), radius));
            let [first, last] =
                [-half_angle, half_angle].map(|side| bin_at(quick_bearing(point) + side));
            for bin in (first..=last).map(|bin| bin % BINS) {
                let along = self.directions[bin].dot(&point);
                let range = along - (along * along - excess).max(0.0).sqrt();
                if along > 0.0 {
                    self.ranges[bin] = self.ranges[bin].min(range.max(0.0));
                }
            }
        }
        self.all_round = self
            .ranges
            .iter()
            .fold(f64::INFINITY, |a, b| a.min(*b))
            .powi(2);
        let behind = seen.scan.beam_toward(TAU / 2.0);
        self.sees_behind = behind.is_some_and(|beam| beam.reading != Reading::Invalid)
            || seen.scan.is_full_circle();
    }

    pub fn range_toward(&self, direction: Vector) -> f64 {
        self.ranges[bin_at(quick_bearing(direction)) % BINS]
    }

    /// Whether the robot's centre may be at `point`.
    pub fn admits(&self, point: Point, is_reversing: bool) -> bool {
        let square = point.coords.norm_squared();
        (square <= self.all_round || square <= self.range_toward(point.coords).powi(2))
            && (self.sees_behind || !is_reversing || point.x > 0.0)
    }
}

/// Counted from a turn before, so that it is never negative.
fn bin_at(bearing: f64) -> usize {
    ((bearing + TAU) / BIN_ANGLE) as usize
}
