//! The footprint in single precision, for testing many points against it.

use crate::geometry::single::{Point32, Vector32, lesser, narrow, sqrt};
use crate::geometry::{Point, edges};
use crate::prelude::*;

#[derive(Debug, Clone, Copy, PartialEq)]
struct Edge {
    start: Point32,
    end: Point32,
    /// Its dot product with an offset from the start is the share of the way to the end.
    share_per_metre: Vector32,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Outline {
    edges: Vec<Edge>,
    /// The enclosing rectangle.
    middle: Point32,
    half_size: Vector32,
}

impl Outline {
    pub(super) fn new(corners: &[Point], bounds: [Point; 2]) -> Self {
        let edge = |(start, end): (Point, Point)| {
            let (start, end) = (narrow(start), narrow(end));
            let along = end - start;
            Edge {
                start,
                end,
                share_per_metre: along / along.norm_squared().max(f32::MIN_POSITIVE),
            }
        };
        let [low, high] = bounds.map(narrow);
        Self {
            edges: edges(corners).map(edge).collect(),
            middle: low + (high - low) / 2.0,
            half_size: (high - low) / 2.0,
        }
    }

    /// Whether `point` is surely further than `gap` from the body. Far cheaper than the distance.
    #[inline]
    pub fn is_beyond(&self, point: Point32, gap: f32) -> bool {
        let inside = |offset: f32, half: f32| lesser(half - offset.abs(), 0.0);
        let offset = point - self.middle;
        let (x, y) = (
            inside(offset.x, self.half_size.x),
            inside(offset.y, self.half_size.y),
        );
        x * x + y * y > gap * gap
    }

    /// Whether `point` is inside the body.
    pub fn contains(&self, point: Point32) -> bool {
        let crosses = |Edge { start, end, .. }: &&Edge| {
            (start.y > point.y) != (end.y > point.y)
                && ((end - start).perp(&(point - start)) > 0.0) == (end.y > start.y)
        };
        !self.is_beyond(point, 0.0) && self.edges.iter().filter(crosses).count() % 2 == 1
    }

    /// The distance from the outline to `point`, negative inside the body.
    pub fn distance(&self, point: Point32) -> f32 {
        let squares = self.edges.iter().map(|edge| {
            let offset = point - edge.start;
            let share = offset.dot(&edge.share_per_metre).clamp(0.0, 1.0);
            (offset - (edge.end - edge.start) * share).norm_squared()
        });
        let distance = sqrt(squares.fold(f32::INFINITY, lesser));
        if self.contains(point) {
            -distance
        } else {
            distance
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Footprint;
    use crate::parameters::{Setting, Value};

    #[test]
    fn it_agrees_with_a_concave_footprint_to_a_fraction_of_a_micrometre() {
        let corners = [0.6, 0.3, -0.3, 0.35, -0.3, -0.35, 0.6, -0.3, 0.2, 0.01];
        let body = Footprint::from_value(&Value::Floats(corners.into())).unwrap();
        let steps = || (-70..70).map(|step| f64::from(step) / 71.3);
        for point in steps().flat_map(|x| steps().map(move |y| Point::new(x, y))) {
            let (exact, point) = (body.distance(point), narrow(point));
            assert!((f64::from(body.outline().distance(point)) - exact).abs() < 3e-7);
            assert!(exact > 0.1 || !body.outline().is_beyond(point, 0.1));
        }
    }
}
