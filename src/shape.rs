//! Obstacles as seen from above.

use std::f64::consts::{PI, TAU};

use crate::control::geometry::{
    Point, Pose, Vector, direction, edges, nearest_on_segment, polygon_contains,
};

/// The filled outline of an obstacle. Shapes may touch and overlap.
#[derive(Debug, Clone, PartialEq)]
pub enum Shape {
    /// A disc.
    Circle {
        /// Its centre.
        centre: Point,
        /// Its radius.
        radius: f64,
    },
    /// A polygon, perhaps concave, whose first corner is not repeated at the end.
    /// Those that come from a [`World`](crate::world::World) run counter-clockwise.
    Polygon(Vec<Point>),
}

impl Shape {
    /// The upright rectangle between its lowest and highest corners.
    pub fn rectangle(min: Point, max: Point) -> Self {
        Self::Polygon(vec![
            min,
            Point::new(max.x, min.y),
            max,
            Point::new(min.x, max.y),
        ])
    }

    /// The lowest and highest corners of the upright rectangle round the shape.
    pub fn bounds(&self) -> (Point, Point) {
        match self {
            Self::Circle { centre, radius } => (
                centre - Vector::repeat(*radius),
                centre + Vector::repeat(*radius),
            ),
            Self::Polygon(corners) => {
                let far = Point::new(f64::INFINITY, f64::INFINITY);
                corners.iter().fold((far, -far), |(min, max), corner| {
                    (min.inf(corner), max.sup(corner))
                })
            }
        }
    }

    /// How far `point` is from the shape: zero inside it.
    ///
    /// ```
    /// use reactive_nav::{control::geometry::Point, world::Shape};
    /// let square = Shape::rectangle(Point::new(0.0, 0.0), Point::new(1.0, 1.0));
    /// assert_eq!(square.distance(Point::new(4.0, 5.0)), 5.0);
    /// assert_eq!(square.distance(Point::new(0.5, 0.5)), 0.0);
    /// ```
    pub fn distance(&self, point: Point) -> f64 {
        match self {
            Self::Circle { centre, radius } => ((point - centre).norm() - radius).max(0.0),
            Self::Polygon(corners) if polygon_contains(corners, point) => 0.0,
            Self::Polygon(corners) => edges(corners)
                .map(|(start, end)| (point - nearest_on_segment(point, start, end)).norm())
                .fold(f64::INFINITY, f64::min),
        }
    }

    /// The same shape, given relative to `pose`, in the frame that `pose` is in.
    pub(crate) fn placed(&self, pose: &Pose) -> Self {
        match self {
            Self::Circle { centre, radius } => Self::Circle {
                centre: pose * centre,
                radius: *radius,
            },
            Self::Polygon(corners) => Self::Polygon(corners.iter().map(|at| pose * at).collect()),
        }
    }

    /// Its corners, with a disc taken as a polygon of so many sides.
    pub(crate) fn corners(&self, disc_sides: u32) -> Vec<Point> {
        match self {
            Self::Polygon(corners) => corners.clone(),
            Self::Circle { centre, radius } => (0..disc_sides)
                .map(|side| TAU * f64::from(side) / f64::from(disc_sides))
                .map(|angle| centre + direction(angle) * *radius)
                .collect(),
        }
    }

    /// Negative for a polygon that runs clockwise.
    pub(crate) fn signed_area(&self) -> f64 {
        match self {
            Self::Circle { radius, .. } => PI * radius * radius,
            Self::Polygon(corners) => {
                edges(corners)
                    .map(|(a, b)| (a - corners[0]).perp(&(b - a)))
                    .sum::<f64>()
                    / 2.0
            }
        }
    }

    pub(crate) fn counter_clockwise(mut self) -> Self {
        if self.signed_area() < 0.0
            && let Self::Polygon(corners) = &mut self
        {
            corners.reverse();
        }
        self
    }
}

/// The convex hull, counter-clockwise, by Andrew's monotone chain.
pub(crate) fn convex_hull(mut points: Vec<Point>) -> Vec<Point> {
    // Adding zero turns −0 into 0, which `total_cmp` would tell apart.
    points.sort_by(|a, b| {
        (a.x + 0.0)
            .total_cmp(&(b.x + 0.0))
            .then(a.y.total_cmp(&b.y))
    });
    let mut hull = left_turns(points.iter());
    hull.extend(left_turns(points.iter().rev()));
    // Rounding leaves twins of a corner, and corners in the middle of an edge.
    let mut index = 0;
    while index < hull.len() && hull.len() >= 3 {
        let [before, here, after] =
            [hull.len() - 1, 0, 1].map(|step| hull[(index + step) % hull.len()]);
        if (here - nearest_on_segment(here, before, after)).norm() < 1e-9 {
            hull.remove(index);
        } else {
            index += 1;
        }
    }
    hull
}

fn left_turns<'a>(points: impl Iterator<Item = &'a Point>) -> Vec<Point> {
    let mut chain: Vec<Point> = Vec::new();
    for point in points {
        while matches!(chain[..], [.., a, b] if (b - a).perp(&(point - a)) <= 0.0) {
            chain.pop();
        }
        chain.push(*point);
    }
    chain.pop();
    chain
}
