//! A fan of rays, each cut short where a disc moving along it would touch an obstacle point.

use core::f64::consts::TAU;
use core::ops::Range;

use crate::geometry::single::{Point32, Vector32, narrow, quick_bearing, sqrt};
use crate::geometry::{Point, Vector, direction};
use crate::prelude::*;

pub const RAYS: usize = 180;
pub const RAY_ANGLE: f64 = TAU / RAYS as f64;
const UNBLOCKED: u32 = u32::MAX;

#[derive(Debug, Clone, Copy)]
pub struct Ray {
    pub direction: Vector,
    /// Negative where the disc already overlaps the blocker.
    pub range: f64,
    pub blocker: Option<Point>,
}

/// Casting is most of a step's work. Single precision in columns lets the compiler vectorise it.
#[derive(Debug, Clone, Default)]
pub struct Caster {
    x: Vec<f32>,
    y: Vec<f32>,
    ranges: Vec<f32>,
    blockers: Vec<u32>,
}

impl Caster {
    /// All the rays, counter-clockwise from straight ahead.
    pub fn cast(
        &mut self,
        obstacles: &[Point],
        radius: f64,
        horizon: f64,
    ) -> impl Iterator<Item = Ray> {
        if self.x.is_empty() {
            // A step that also fills this table must keep time, so only a quarter of it is computed.
            let quarter: [_; RAYS / 4] =
                core::array::from_fn(|index| direction(index as f64 * RAY_ANGLE).cast::<f32>());
            let half = (quarter.iter().map(|it| (it.x, it.y)))
                .chain(quarter.iter().map(|it| (-it.y, it.x)));
            (self.x, self.y) = half.clone().chain(half.map(|(x, y)| (-x, -y))).unzip();
            (self.ranges, self.blockers) = (vec![0.0; RAYS], vec![0; RAYS]);
        }
        self.ranges.fill(horizon as f32);
        self.blockers.fill(UNBLOCKED);
        let (reach, radius) = ((horizon + radius).powi(2) as f32, radius as f32);
        for (id, &point) in (0..).zip(obstacles) {
            let point = narrow(point);
            if point.coords.norm_squared() < reach {
                let excess = point.coords.norm_squared() - radius * radius;
                let half_angle = quick_bearing(Vector32::new(sqrt(excess.max(0.0)), radius));
                let centre = quick_bearing(point.coords) + TAU as f32;
                let [first, end] = [centre - half_angle, centre + half_angle]
                    .map(|angle| (angle / RAY_ANGLE as f32) as u32 as usize + 1);
                let (first, end) = (first % RAYS, first % RAYS + (end - first));
                self.cut(first..end.min(RAYS), id, point, excess);
                self.cut(0..end.saturating_sub(RAYS), id, point, excess);
            }
        }
        (0..RAYS).map(|index| Ray {
            direction: Vector::new(self.x[index].into(), self.y[index].into()),
            range: self.ranges[index].into(),
            blocker: obstacles.get(self.blockers[index] as usize).copied(),
        })
    }

    /// `excess` is the square of the point's distance, less that of the disc's radius.
    fn cut(&mut self, rays: Range<usize>, id: u32, point: Point32, excess: f32) {
        let (px, py) = (point.x, point.y);
        let directions = self.x[rays.clone()].iter().zip(&self.y[rays.clone()]);
        let results = self.ranges[rays.clone()]
            .iter_mut()
            .zip(&mut self.blockers[rays]);
        for ((x, y), (range, blocker)) in directions.zip(results) {
            let along = x * px + y * py;
            let touch = along - sqrt((along * along - excess).abs());
            let is_nearer = touch < *range;
            *range = if is_nearer { touch } else { *range };
            *blocker = if is_nearer { id } else { *blocker };
        }
    }
}

/// The index of the ray nearest to `bearing`.
pub fn ray_at(bearing: f64) -> usize {
    ((bearing + TAU) / RAY_ANGLE + 0.5) as usize % RAYS
}
