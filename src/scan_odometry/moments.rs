//! Fits a line to points from their sums.

use std::ops::Add;

use nalgebra::Matrix2;

use crate::control::geometry::{Vector, unit};

#[derive(Debug, Clone, Copy, Default)]
pub struct Moments {
    pub count: f64,
    pub sum: Vector,
    products: Matrix2<f64>,
}

/// The principal axes of some points.
pub struct Line {
    /// The axis of least spread, of either sign.
    pub normal: Vector,
    /// The variances of the points, m².
    pub across: f64,
    pub along: f64,
}

impl Moments {
    pub fn of(point: Vector) -> Self {
        Self {
            count: 1.0,
            sum: point,
            products: point * point.transpose(),
        }
    }

    pub fn mean(&self) -> Vector {
        self.sum / self.count
    }

    pub fn line(&self) -> Line {
        let spread = self.products / self.count - self.mean() * self.mean().transpose();
        let (xx, xy, yy) = (spread.m11, spread.m12, spread.m22);
        let half_difference = Vector::new((xx - yy) / 2.0, xy).norm();
        let [across, along] = [-1.0, 1.0].map(|sign| (xx + yy) / 2.0 + sign * half_difference);
        let normal = if xx > yy {
            Vector::new(-xy, along - yy)
        } else {
            Vector::new(along - xx, -xy)
        };
        Line {
            normal: unit(normal),
            across,
            along,
        }
    }
}

impl Add for Moments {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            count: self.count + other.count,
            sum: self.sum + other.sum,
            products: self.products + other.products,
        }
    }
}
