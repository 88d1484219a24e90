//! Learns the wheels' systematic errors from the stretches on which scans fix the whole pose, so
//! that the wheels are better where scans fix nothing.

use nalgebra::{Matrix2, Matrix3, Vector2, Vector3};

use super::registration::Deviation;
use crate::control::Twist;
use crate::control::geometry::{Pose, direction};

/// A stretch ends after this much distance and turn together, in metres and radians. Over a shorter
/// one the jitter of stamps would hide the error.
const STRETCH: f64 = 0.5;
/// The standard deviation of a stretch as scans measure it, in the same units.
const NOISE: f64 = 0.005;
/// How far off real wheels are: forward, sideways and in turn, for each metre and for each radian.
const USUAL_ERRORS: [[f64; 2]; 3] = [[0.03, 0.005], [0.005, 0.05], [0.005, 0.1]];
/// The share of their variance by which the errors may change over a stretch, as floor and load do.
const CHANGE: f64 = 1e-5;
/// A surprise counts up to this many standard deviations. More is likely to be slip.
const GREATEST_SURPRISE: f64 = 3.0;
/// An error is taken out only as far as it exceeds this many standard deviations.
const SIGNIFICANT: f64 = 2.0;

/// From the wheels' motion to the true motion, each as forward, sideways and turn.
#[derive(Debug, Clone)]
pub struct Calibration {
    gains: Matrix3<f64>,
    errors: [Error; 3],
    /// The stretch so far, by the calibrated wheels and by the scans.
    predicted: Vector3<f64>,
    measured: Vector3<f64>,
}

/// A Kalman filter for the error of one part of the motion, for each metre and for each radian.
#[derive(Debug, Clone)]
struct Error {
    mean: Vector2<f64>,
    covariance: Matrix2<f64>,
    change: Matrix2<f64>,
}

impl Default for Calibration {
    fn default() -> Self {
        Self {
            gains: Matrix3::identity(),
            errors: USUAL_ERRORS.map(Error::new),
            predicted: Vector3::zeros(),
            measured: Vector3::zeros(),
        }
    }
}

impl Error {
    fn new(deviations: [f64; 2]) -> Self {
        let covariance = Matrix2::from_diagonal(&deviations.map(|one| one * one).into());
        Self {
            mean: Vector2::zeros(),
            covariance,
            change: covariance * CHANGE,
        }
    }

    fn update(&mut self, stretch: Vector2<f64>, error: f64, jitter: f64) {
        self.covariance += self.change;
        let cross = self.covariance * stretch;
        let variance = stretch.dot(&cross) + NOISE * NOISE + jitter * jitter;
        let most = GREATEST_SURPRISE * variance.sqrt();
        self.mean += cross / variance * (error - self.mean.dot(&stretch)).min(most).max(-most);
        self.covariance -= cross * cross.transpose() / variance;
    }

    /// The mean, shrunk to nothing where it may be chance: a false veer is worse than none.
    fn significant(&self) -> Vector2<f64> {
        let shrunk = |mean: f64, variance: f64| {
            mean * (1.0 - SIGNIFICANT * SIGNIFICANT * variance / (mean * mean)).max(0.0)
        };
        self.mean.zip_map(&self.covariance.diagonal(), shrunk)
    }
}

impl Calibration {
    /// The true distance for each metre by the wheels, and the true turn for each radian.
    pub fn scales(&self) -> [f64; 2] {
        [self.gains.m11, self.gains.m33]
    }

    pub fn step(&self, by_wheels: &Pose) -> Pose {
        let motion = self.gains * motion(by_wheels);
        let [cos, sin] = direction(motion.z / 2.0).into();
        let chord = Matrix2::new(cos, -sin, sin, cos) * motion.xy();
        Pose::new(chord, motion.z)
    }

    pub fn velocity(&self, by_wheels: Twist) -> Twist {
        let velocity = self.gains * Vector3::new(by_wheels.linear, 0.0, by_wheels.angular);
        Twist::new(velocity.x, velocity.z)
    }

    /// Takes one step, as the calibrated wheels had it and as the scans did.
    pub fn learn(&mut self, predicted: &Pose, measured: &Pose, jitter: Deviation) {
        self.predicted += motion(predicted);
        self.measured += motion(measured);
        if self.predicted.xz().norm() < STRETCH {
            return;
        }
        let by_wheels = self.gains.try_inverse().unwrap_or_default() * self.predicted;
        let jitter = [jitter.distance, jitter.distance, jitter.angle];
        self.gains = Matrix3::identity();
        for (part, error) in self.errors.iter_mut().enumerate() {
            error.update(
                by_wheels.xz(),
                self.measured[part] - by_wheels[part],
                jitter[part],
            );
            let [per_metre, per_radian] = error.significant().into();
            self.gains[(part, 0)] += per_metre;
            self.gains[(part, 2)] += per_radian;
        }
        self.interrupt();
    }

    /// Drops the stretch so far, after a step that the scans did not measure.
    pub fn interrupt(&mut self) {
        (self.predicted, self.measured) = Default::default();
    }
}

/// A step as its chord, seen from half way through the turn, and the turn.
fn motion(step: &Pose) -> Vector3<f64> {
    let turn = step.rotation.angle();
    let (ahead, chord) = (direction(turn / 2.0), step.translation.vector);
    Vector3::new(ahead.dot(&chord), ahead.perp(&chord), turn)
}
