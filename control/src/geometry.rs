//! Plane geometry. Metres and radians; x forward, y left, counter-clockwise positive.

pub(crate) mod single;

use core::f64::consts::{PI, TAU};

use crate::prelude::*;

/// A place in the plane.
pub type Point = nalgebra::Point2<f64>;
/// A displacement or a direction.
pub type Vector = nalgebra::Vector2<f64>;
/// A rigid transform, named for its frames: `goal_in_odom = odom_from_robot * goal_in_robot`.
pub type Pose = nalgebra::Isometry2<f64>;

/// The pose at (`x`, `y`), heading `yaw`.
pub fn pose(x: f64, y: f64, yaw: f64) -> Pose {
    Pose::new(Vector::new(x, y), yaw)
}

/// Where `pose` is, without its heading.
pub fn position(pose: &Pose) -> Point {
    pose.translation.vector.into()
}

/// The same angle within (−π, π].
///
/// ```
/// use reactive_nav_control::geometry::wrap_angle;
/// assert!((wrap_angle(3.1 - -3.1) - -0.083).abs() < 1e-3);
/// ```
pub fn wrap_angle(angle: f64) -> f64 {
    if -PI < angle && angle <= PI {
        return angle;
    }
    let turned = angle % TAU;
    if turned > PI {
        turned - TAU
    } else if turned <= -PI {
        turned + TAU
    } else {
        turned
    }
}

/// The angle from the x axis to `vector`.
pub fn bearing(vector: Vector) -> f64 {
    vector.y.atan2(vector.x)
}

/// [`bearing`] to within 2e-5 rad, at a fraction of the cost: for sorting many points into bins.
#[inline]
pub fn quick_bearing(vector: Vector) -> f64 {
    polynomial_bearing(vector.x, vector.y, |constant| constant)
}

/// `number` brings a constant to the precision in use.
#[inline]
fn polynomial_bearing<T: num_traits::Float>(x: T, y: T, number: impl Fn(f64) -> T) -> T {
    let is_steep = y.abs() > x.abs();
    let slope = if is_steep {
        x.abs() / y.abs()
    } else {
        y.abs() / (x.abs() + T::min_positive_value())
    };
    // A minimax polynomial for arctan on [0, 1].
    let terms = [0.020_835_1, -0.085_133, 0.180_141, -0.330_299_5, 0.999_866];
    let add_term = |sum: T, &term: &f64| sum * (slope * slope) + number(term);
    let octant = slope * terms.iter().fold(T::zero(), add_term);
    let quadrant = if is_steep {
        number(PI / 2.0) - octant
    } else {
        octant
    };
    (if x < T::zero() {
        number(PI) - quadrant
    } else {
        quadrant
    })
    .copysign(y)
}

/// The unit vector at `angle` from the x axis.
pub fn direction(angle: f64) -> Vector {
    let (sin, cos) = angle.sin_cos();
    Vector::new(cos, sin)
}

/// `vector` at length 1, or zero if it has no direction.
pub fn unit(vector: Vector) -> Vector {
    vector.try_normalize(1e-12).unwrap_or_default()
}

/// The point of the segment from `start` to `end` that is nearest to `point`.
pub fn nearest_on_segment(point: Point, start: Point, end: Point) -> Point {
    let along = end - start;
    let share = (point - start).dot(&along) / along.norm_squared().max(f64::MIN_POSITIVE);
    start + along * share.clamp(0.0, 1.0)
}

/// The edges of a closed polygon, the closing one included.
pub fn edges(polygon: &[Point]) -> impl Iterator<Item = (Point, Point)> {
    let next = polygon.iter().skip(1).chain(polygon.first());
    polygon.iter().copied().zip(next.copied())
}

/// Whether `point` is inside `polygon`, which may be concave.
pub fn polygon_contains(polygon: &[Point], point: Point) -> bool {
    let crosses = |&(a, b): &(Point, Point)| {
        (a.y > point.y) != (b.y > point.y) && ((b - a).perp(&(point - a)) > 0.0) == (b.y > a.y)
    };
    edges(polygon).filter(crosses).count() % 2 == 1
}

/// How far a ray travels to the segment from `start` to `end`, in lengths of `direction`.
pub fn ray_to_segment(origin: Point, direction: Vector, start: Point, end: Point) -> Option<f64> {
    let (along, offset) = (end - start, start - origin);
    let determinant = direction.perp(&along);
    let distance = offset.perp(&along) / determinant;
    let share = offset.perp(&direction) / determinant;
    // A parallel ray divides by zero, and fails these comparisons.
    (distance >= 0.0 && (0.0..=1.0).contains(&share)).then_some(distance)
}

/// A side of the robot.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Side {
    /// Positive y.
    Left,
    /// Negative y.
    Right,
}

impl Side {
    /// The side that a y coordinate or a bearing is on. Zero counts as left.
    pub fn of(value: f64) -> Self {
        if value >= 0.0 {
            Self::Left
        } else {
            Self::Right
        }
    }

    /// +1 on the left, −1 on the right.
    pub fn sign(self) -> f64 {
        match self {
            Self::Left => 1.0,
            Self::Right => -1.0,
        }
    }

    /// The other side.
    pub fn opposite(self) -> Self {
        Self::of(-self.sign())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_quick_bearing_is_close_all_round() {
        for angle in (-3141..=3141).map(|step| f64::from(step) / 1000.0) {
            assert!(
                (quick_bearing(direction(angle) * 3.0) - angle).abs() < 2e-5,
                "{angle}"
            );
        }
        assert_eq!(quick_bearing(Vector::zeros()), 0.0);
    }
}
