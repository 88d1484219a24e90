//! Exact ranges for a fan of beams. Each primitive is drawn into the beams that it covers, as a depth
//! buffer is filled, and regions behind what has been drawn are passed over.

use std::f64::consts::{FRAC_PI_2, TAU};
use std::ops::Range;

use super::ScanModel;
use super::bvh::{Bvh, Search};
use super::primitive::{Disc, Primitive};
use crate::control::geometry::{Point, Pose, Vector, direction, position, quick_bearing};

/// Covers the error of [`quick_bearing`], rad.
const BEARING_MARGIN: f64 = 1e-3;
/// Keeps a beam from slipping between two edges at their common corner, m.
const SEAM: f64 = 1e-9;

#[derive(Debug, Clone)]
pub(super) struct RayCaster {
    /// The frame in which the first beam is the x axis.
    world_from_fan: Pose,
    angle_min: f64,
    beams_per_radian: f64,
    range_max: f64,
    directions: Vec<Vector>,
    depths: Vec<f64>,
}

impl RayCaster {
    pub fn new(model: &ScanModel) -> Self {
        let angles = (0..model.beams).map(|index| f64::from(index) * model.spacing());
        Self {
            world_from_fan: Pose::identity(),
            angle_min: model.angle_min,
            beams_per_radian: 1.0 / model.spacing(),
            range_max: model.range_max,
            directions: angles.map(direction).collect(),
            depths: vec![0.0; model.beams as usize],
        }
    }

    /// The range of each beam, counter-clockwise: `range_max` where it meets nothing.
    pub fn cast(&mut self, world_from_sensor: &Pose, obstacles: [&Bvh; 2]) -> &[f64] {
        self.world_from_fan = world_from_sensor * Pose::rotation(self.angle_min);
        self.depths.fill(self.range_max);
        for bvh in obstacles {
            bvh.search(self);
        }
        &self.depths
    }

    fn in_fan(&self, point: Point) -> Vector {
        self.world_from_fan.inverse_transform_point(&point).coords
    }

    /// The beams from bearing `from` through `width`: two runs, as they may pass a full turn.
    fn beams(&self, from: f64, width: f64) -> [Range<usize>; 2] {
        let from = from - BEARING_MARGIN;
        // A fan of a full turn may end with beams that repeat its first ones.
        let from = if from < 0.02 { from + TAU } else { from };
        let to = from + width + 2.0 * BEARING_MARGIN;
        let next_beam = |angle: f64| {
            ((angle * self.beams_per_radian + 1.0) as u32 as usize).min(self.depths.len())
        };
        let wrapped = if to >= TAU { next_beam(to - TAU) } else { 0 };
        [next_beam(from)..next_beam(to), 0..wrapped]
    }

    fn beams_meeting(&self, centre: Vector, radius: f64) -> [Range<usize>; 2] {
        let tangent_squared = centre.norm_squared() - radius * radius;
        if tangent_squared <= 0.0 {
            return [0..self.depths.len(), 0..0];
        }
        // The tangent of an angle is no less than the angle, and much cheaper.
        let half_width = (radius / tangent_squared.sqrt()).min(FRAC_PI_2);
        self.beams(quick_bearing(centre) - half_width, 2.0 * half_width)
    }

    fn draw(&mut self, runs: [Range<usize>; 2], depth_along: impl Fn(&Vector) -> f64) {
        for run in runs {
            for (depth, direction) in self.depths[run.clone()]
                .iter_mut()
                .zip(&self.directions[run])
            {
                let new = depth_along(direction);
                *depth = if new < *depth { new } else { *depth };
            }
        }
    }

    fn draw_disc(&mut self, centre: Vector, radius: f64) {
        let tangent_squared = centre.norm_squared() - radius * radius;
        self.draw(self.beams_meeting(centre, radius), |direction| {
            let along = centre.dot(direction);
            // The root is NaN for a beam that misses, and so is never nearer.
            let depth = along - (along * along - tangent_squared).sqrt();
            if depth < 0.0 { f64::INFINITY } else { depth }
        });
    }

    fn draw_edge(&mut self, a: Vector, b: Vector) {
        let (first, last) = if a.perp(&b) >= 0.0 { (a, b) } else { (b, a) };
        let (from, to) = (quick_bearing(first), quick_bearing(last));
        let width = if to < from - BEARING_MARGIN {
            to - from + TAU
        } else {
            (to - from).max(0.0)
        };
        let (area, along) = (first.perp(&last), last - first);
        self.draw(self.beams(from, width), |direction| {
            let depth = area / direction.perp(&along);
            let is_between = (first.perp(direction) >= -SEAM) & (direction.perp(&last) >= -SEAM);
            // Seen end on, an edge has no width; its neighbours give the range of the corner.
            if is_between & (area > SEAM) & (depth >= 0.0) {
                depth
            } else {
                f64::INFINITY
            }
        });
    }
}

impl Search for RayCaster {
    fn origin(&self) -> Point {
        position(&self.world_from_fan)
    }

    fn may_find_in(&self, region: Disc) -> bool {
        let centre = self.in_fan(region.centre);
        let nearest = centre.norm() - region.radius;
        let sees_past = |run: Range<usize>| self.depths[run].iter().any(|&depth| depth > nearest);
        nearest < self.range_max
            && self
                .beams_meeting(centre, region.radius)
                .into_iter()
                .any(sees_past)
    }

    fn examine(&mut self, primitive: &Primitive) {
        match *primitive {
            Primitive::Disc(disc) => self.draw_disc(self.in_fan(disc.centre), disc.radius),
            Primitive::Edge(a, b) => self.draw_edge(self.in_fan(a), self.in_fan(b)),
        }
    }
}
