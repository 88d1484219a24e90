//! A Kalman filter for a point of nearly constant velocity. Both axes share one covariance.

use crate::geometry::{Point, Vector};
use crate::prelude::*;

/// The power of the acceleration that is taken for noise, m²/s³.
const AGILITY: f64 = 1.2;
/// The standard deviation of the velocity of something new, m/s.
const FIRST_VELOCITY_ERROR: f64 = 1.2;

#[derive(Debug, Clone, Copy)]
pub struct Filter {
    pub position: Point,
    pub velocity: Vector,
    position_variance: f64,
    covariance: f64,
    velocity_variance: f64,
}

impl Filter {
    pub fn new(position: Point, error: f64) -> Self {
        Self {
            position,
            velocity: Vector::zeros(),
            position_variance: error * error,
            covariance: 0.0,
            velocity_variance: FIRST_VELOCITY_ERROR.powi(2),
        }
    }

    pub fn position_error(&self) -> f64 {
        self.position_variance.sqrt()
    }

    pub fn velocity_error(&self) -> f64 {
        self.velocity_variance.sqrt()
    }

    /// `P ← F P Fᵀ + Q`, with `Q = q [t³/3, t²/2; t²/2, t]`.
    pub fn predict(&mut self, t: f64) {
        self.position += self.velocity * t;
        self.position_variance +=
            t * (2.0 * self.covariance + t * (self.velocity_variance + AGILITY * t / 3.0));
        self.covariance += t * (self.velocity_variance + AGILITY * t / 2.0);
        self.velocity_variance += AGILITY * t;
    }

    pub fn correct(&mut self, measured: Point, error: f64) {
        let variance = self.position_variance + error * error;
        let gains = [self.position_variance, self.covariance].map(|part| part / variance);
        let innovation = measured - self.position;
        self.position += innovation * gains[0];
        self.velocity += innovation * gains[1];
        self.velocity_variance -= gains[1] * self.covariance;
        self.covariance *= 1.0 - gains[0];
        self.position_variance *= 1.0 - gains[0];
    }
}
