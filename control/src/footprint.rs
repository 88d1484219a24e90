//! The outline of the robot's body.

mod outline;

pub(crate) use outline::Outline;

use crate::geometry::{
    Point, Vector, direction, edges, nearest_on_segment, polygon_contains, ray_to_segment,
};
use crate::parameters::{Setting, Value};
use crate::prelude::*;

const MAX_CORNERS: usize = 64;
const MAX_RADIUS: f64 = 10.0;

/// A polygon in the robot's frame that holds the origin and does not cross itself.
#[derive(Debug, Clone, PartialEq)]
pub struct Footprint {
    corners: Vec<Point>,
    radius: f64,
    /// The lowest and highest corners of the enclosing rectangle.
    bounds: [Point; 2],
    outline: Outline,
}

impl Footprint {
    /// A rectangle centred on the origin.
    pub fn rectangle(length: f64, width: f64) -> Self {
        let (x, y) = (length / 2.0, width / 2.0);
        Self::new(
            [(x, y), (-x, y), (-x, -y), (x, -y)]
                .map(|(x, y)| Point::new(x, y))
                .into(),
        )
    }

    /// The regular polygon of 16 sides round a disc. It is at most 2 % wider.
    pub fn disc(radius: f64) -> Self {
        const SIDES: u32 = 16;
        let half_side = core::f64::consts::PI / f64::from(SIDES);
        let corner = |index| direction(half_side * f64::from(2 * index + 1)) / half_side.cos();
        Self::new(
            (0..SIDES)
                .map(|index| (corner(index) * radius).into())
                .collect(),
        )
    }

    fn new(corners: Vec<Point>) -> Self {
        let radius = corners
            .iter()
            .map(|corner| corner.coords.norm())
            .fold(0.0, f64::max);
        let bounds = corners
            .iter()
            .fold([Point::origin(); 2], |[low, high], corner| {
                [low.inf(corner), high.sup(corner)]
            });
        Self {
            outline: Outline::new(&corners, bounds),
            corners,
            radius,
            bounds,
        }
    }

    /// The corners, in the order given.
    pub fn corners(&self) -> &[Point] {
        &self.corners
    }

    /// The radius of the disc swept by a turn on the spot.
    pub fn radius(&self) -> f64 {
        self.radius
    }

    /// How far the body reaches along the unit vector `direction`.
    pub fn extent(&self, direction: Vector) -> f64 {
        self.corners
            .iter()
            .map(|corner| corner.coords.dot(&direction))
            .fold(0.0, f64::max)
    }

    /// How far the body reaches to its wider side.
    pub fn half_width(&self) -> f64 {
        self.bounds[1].y.max(-self.bounds[0].y)
    }

    /// The middle of the enclosing rectangle, and half its length and width.
    pub fn enclosure(&self) -> (Point, Vector) {
        let [low, high] = self.bounds;
        (low.lerp(&high, 0.5), (high - low) / 2.0)
    }

    /// Whether `point` is inside the body.
    pub fn contains(&self, point: Point) -> bool {
        point.coords.norm_squared() <= self.radius * self.radius
            && polygon_contains(&self.corners, point)
    }

    /// The distance from the outline to `point`, negative inside the body.
    pub fn distance(&self, point: Point) -> f64 {
        let distance = edges(&self.corners)
            .map(|(start, end)| (nearest_on_segment(point, start, end) - point).norm_squared())
            .fold(f64::INFINITY, f64::min)
            .sqrt();
        if self.contains(point) {
            -distance
        } else {
            distance
        }
    }

    pub(crate) fn outline(&self) -> &Outline {
        &self.outline
    }

    /// How far a ray from `origin` goes before it has left the body for good.
    pub fn exit_distance(&self, origin: Point, direction: Vector) -> f64 {
        edges(&self.corners)
            .filter_map(|(start, end)| ray_to_segment(origin, direction, start, end))
            .fold(0.0, f64::max)
    }

    fn crosses_itself(&self) -> bool {
        let straddles = |(a, b): (Point, Point), (c, d): (Point, Point)| {
            (b - a).perp(&(c - a)) * (b - a).perp(&(d - a)) < 0.0
        };
        edges(&self.corners).any(|first| {
            edges(&self.corners).any(|second| straddles(first, second) && straddles(second, first))
        })
    }

    fn area(&self) -> f64 {
        edges(&self.corners)
            .map(|(a, b)| a.coords.perp(&b.coords))
            .sum::<f64>()
            .abs()
            / 2.0
    }
}

/// A footprint as it is written: x1, y1, x2, y2 and so on, from a flat list or from a list of pairs.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Corners(pub Vec<f64>);

impl Setting for Corners {
    fn from_value(value: &Value) -> Result<Self, String> {
        // Corners that have a z would be paired up anew, and make some other body.
        if let Value::Text(text) = value {
            let is_number = |part: &&str| !part.trim().is_empty();
            let corners = text.split('[').skip(2);
            let mut corners = corners.filter_map(|rest| rest.split(']').next());
            if !corners.all(|corner| corner.split(',').filter(is_number).count() == 2) {
                return Err("pairs of x and y, such as [[0.3, 0.2], [-0.3, 0.2], …]".into());
            }
        }
        Vec::from_value(value).map(Self)
    }

    fn to_value(&self) -> Value {
        self.0.to_value()
    }
}

impl Setting for Footprint {
    fn from_value(value: &Value) -> Result<Self, String> {
        let Corners(numbers) = Corners::from_value(value)?;
        if numbers.len() % 2 != 0 || !(3..=MAX_CORNERS).contains(&(numbers.len() / 2)) {
            return Err(format!(
                "3 to {MAX_CORNERS} corners, as [x1, y1, x2, y2, …]"
            ));
        }
        let footprint = Self::new(numbers.chunks_exact(2).map(Point::from_slice).collect());
        if footprint.radius > MAX_RADIUS {
            Err(format!(
                "in metres, and within {MAX_RADIUS} m of the base frame"
            ))
        } else if footprint.crosses_itself() || footprint.area() < 1e-6 {
            Err("the corners of an area, in order round the body".into())
        } else if footprint.distance(Point::origin()) > 1e-9 {
            Err("an outline round the origin of the base frame".into())
        } else {
            Ok(footprint)
        }
    }

    fn to_value(&self) -> Value {
        Value::Floats(
            self.corners
                .iter()
                .flat_map(|corner| [corner.x, corner.y])
                .collect(),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn distance_is_signed_and_rounds_the_corners() {
        let body = Footprint::rectangle(2.0, 1.0);
        assert_eq!(body.distance(Point::new(1.5, 0.0)), 0.5);
        assert_eq!(body.distance(Point::new(0.0, 0.25)), -0.25);
        assert_eq!(body.distance(Point::new(4.0, 4.5)), 5.0);
    }

    #[test]
    fn outlines_that_are_no_body_are_refused() {
        let cases: [(&[f64], &str); 5] = [
            (&[0.0, 0.0, 1.0, 1.0], "3 to 64 corners"),
            (&[1.0, 1.0, -1.0, -1.0, 1.0, -1.0, -1.0, 2.0], "in order"),
            (&[-1.0, 0.0, 0.0, 0.0, 1.0, 0.0], "an area"),
            (&[1.0, 1.0, 2.0, 1.0, 2.0, 2.0], "round the origin"),
            (&[20.0, 0.0, -20.0, 15.0, -20.0, -15.0], "in metres"),
        ];
        for (numbers, reason) in cases {
            let refusal = Footprint::from_value(&Value::Floats(numbers.into())).unwrap_err();
            assert!(refusal.contains(reason), "{refusal}");
        }
    }

    #[test]
    fn a_nav2_footprint_string_is_read() {
        let text = Value::Text("[[1, 0.5], [-1, 0.5], [-1, -0.5], [1, -0.5]]".into());
        assert_eq!(
            Footprint::from_value(&text),
            Ok(Footprint::rectangle(2.0, 1.0))
        );
    }
}
