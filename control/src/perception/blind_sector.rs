//! What the robot must expect in the sector that its lidar does not see, before it has moved.
//!
//! A robot that is switched on in an aisle sees the walls beside its nose, and not beside its tail.
//! Taking that space for free, it would swing the tail into them.

use super::memory::SPACING;
use crate::geometry::{Point, unit};
use crate::prelude::*;
use crate::{Beam, Footprint, Reading, Scan};

/// A wall is fitted to the returns within this distance of the last one in view, m.
const FITTED_LENGTH: f64 = 0.5;
/// They must be this many, span this length, and lie this near the line, m.
const LEAST_RETURNS: usize = 4;
const LEAST_LENGTH: f64 = 0.15;
const STRAIGHTNESS: f64 = 0.05;
/// A wall counts within this distance of the circle that the body turns in, m.
const REACH: f64 = 0.2;
/// One that aims at the body must end before it, by this gap, m.
const LEAST_GAP: f64 = 0.03;

/// The walls that run out of view on either side, as they would go on, in the robot's frame.
pub fn continued_walls(scan: &Scan, body: &Footprint) -> Vec<Point> {
    let reach = body.radius() + REACH;
    let mut points = Vec::new();
    for side in [-1.0, 1.0] {
        let Some([end, before]) = fit_wall(&last_returns(scan, side)) else {
            continue;
        };
        let step = unit(end - before) * SPACING;
        let steps = ((end.coords.norm() + reach) / SPACING) as u32;
        let wall = (0..steps).map(|index| end + step * f64::from(index));
        let wall = wall.take_while(|point| body.distance(*point) > LEAST_GAP);
        points.extend(wall.filter(|point| point.coords.norm() < reach));
    }
    points
}

/// The returns at the rear edge of the view on one side, rearmost first.
fn last_returns(scan: &Scan, side: f64) -> Vec<Point> {
    let is_valid = |beam: &&Beam| beam.direction.y * side > 0.0 && beam.reading != Reading::Invalid;
    let mut beams: Vec<_> = scan.beams().iter().filter(is_valid).collect();
    beams.sort_unstable_by(|a, b| a.direction.x.total_cmp(&b.direction.x));
    let mut edge = None;
    let near_edge = |beam: &&Beam| {
        let Reading::Hit(range) = beam.reading else {
            return None;
        };
        let point = scan.origin() + beam.direction * range;
        ((point - *edge.get_or_insert(point)).norm() < FITTED_LENGTH).then_some(point)
    };
    beams.iter().map_while(near_edge).collect()
}

/// Two points on the longest straight line that `returns` begin with: the means of its halves.
fn fit_wall(mut returns: &[Point]) -> Option<[Point; 2]> {
    let mean = |half: &[Point]| {
        let sum = half.iter().fold(Point::origin(), |sum, it| sum + it.coords);
        sum / half.len() as f64
    };
    while returns.len() >= LEAST_RETURNS {
        let (first, second) = returns.split_at(returns.len() / 2);
        let (near, far) = (mean(first), mean(second));
        if 2.0 * (far - near).norm() < LEAST_LENGTH {
            break;
        }
        let along = unit(far - near);
        if (returns.iter()).all(|point| along.perp(&(point - near)).abs() < STRAIGHTNESS) {
            return Some([near, far]);
        }
        // The wall may meet another, as at the end of a dead end.
        returns = &returns[..returns.len() * 2 / 3];
    }
    None
}
