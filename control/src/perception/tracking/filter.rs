//! A Kalman filter for a disc of nearly constant size and velocity.

use nalgebra::{Matrix3, Matrix5, Vector3, Vector5};

use super::disc_fit::{Disc, RADIUS_LIMITS};
use crate::geometry::{Point, Vector};
use crate::prelude::*;

/// The power of the acceleration that is taken for noise, m²/s³.
const AGILITY: f64 = 0.7;
/// The standard deviation of the velocity of something new, m/s.
const FIRST_VELOCITY_ERROR: f64 = 1.5;
/// Where the position and the velocity along each axis are in the state.
const AXES: [(usize, usize); 2] = [(0, 3), (1, 4)];

/// The state is that of a [`Disc`], and then its velocity.
#[derive(Debug, Clone, Copy)]
pub struct Filter {
    mean: Vector5<f64>,
    covariance: Matrix5<f64>,
}

impl Filter {
    pub fn new(disc: &Disc) -> Self {
        let mut covariance = Matrix5::identity() * FIRST_VELOCITY_ERROR.powi(2);
        (covariance.fixed_view_mut::<3, 3>(0, 0)).copy_from(&disc.covariance);
        Self {
            mean: disc.mean.push(0.0).push(0.0),
            covariance,
        }
    }

    pub fn position(&self) -> Point {
        self.mean.xy().into()
    }

    pub fn radius(&self) -> f64 {
        self.mean.z
    }

    pub fn velocity(&self) -> Vector {
        Vector::new(self.mean[3], self.mean[4])
    }

    pub fn position_error(&self) -> f64 {
        self.covariance.m11.midpoint(self.covariance.m22).sqrt()
    }

    pub fn velocity_error(&self) -> f64 {
        self.covariance.m44.midpoint(self.covariance.m55).sqrt()
    }

    /// `P ← F P Fᵀ + Q` over `t`, in which the radius may change with `radius_variance`.
    pub fn predict(&mut self, t: f64, radius_variance: f64) {
        for (place, speed) in AXES {
            self.mean[place] += self.mean[speed] * t;
            let row = self.covariance.row(place) + self.covariance.row(speed) * t;
            self.covariance.set_row(place, &row);
            let column = self.covariance.column(place) + self.covariance.column(speed) * t;
            self.covariance.set_column(place, &column);
        }
        self.disturb(AGILITY * t, t);
        self.covariance.m33 += radius_variance;
    }

    /// Allows for a change of velocity, at any moment in the last `t`: `Q = σ² [t²/3, t/2; t/2, 1]`.
    pub fn disturb(&mut self, variance: f64, t: f64) {
        for (place, speed) in AXES {
            self.covariance[(place, place)] += variance * t * t / 3.0;
            self.covariance[(place, speed)] += variance * t / 2.0;
            self.covariance[(speed, place)] += variance * t / 2.0;
            self.covariance[(speed, speed)] += variance;
        }
    }

    /// The square of the Mahalanobis distance to `disc`, and `det S`.
    pub fn compare(&self, disc: &Disc) -> (f64, f64) {
        let (innovation, covariance) = self.innovation(disc);
        let distance = |inverse: Matrix3<f64>| innovation.dot(&(inverse * innovation));
        let distance = covariance.try_inverse().map_or(f64::INFINITY, distance);
        (distance, covariance.determinant())
    }

    pub fn correct(&mut self, disc: &Disc) {
        let (innovation, covariance) = self.innovation(disc);
        let shared = self.covariance.fixed_columns::<3>(0).into_owned();
        let gain = shared * covariance.try_inverse().unwrap_or_default();
        self.mean += gain * innovation;
        self.mean.z = self.mean.z.clamp(RADIUS_LIMITS[0], RADIUS_LIMITS[1]);
        let covariance = self.covariance - gain * shared.transpose();
        // Rounding would make it lopsided in time.
        self.covariance = (covariance + covariance.transpose()) / 2.0;
    }

    fn innovation(&self, disc: &Disc) -> (Vector3<f64>, Matrix3<f64>) {
        (
            disc.mean - self.mean.xyz(),
            disc.covariance + self.covariance.fixed_view::<3, 3>(0, 0),
        )
    }
}
