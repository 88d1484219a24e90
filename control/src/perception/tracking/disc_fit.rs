//! The disc that a segment lies on, and how surely.
//!
//! Each return says that the rim passes through it, and each open edge that a beam grazes the rim.
//! So a half-hidden thing is still placed rightly, and the covariance says what could not be seen.

use core::f64::consts::FRAC_PI_4;

use nalgebra::{Matrix3, Vector3};

use super::View;
use super::segments::Segment;
use crate::geometry::{Point, Vector, unit};
use crate::prelude::*;

pub const RADIUS_LIMITS: [f64; 2] = [0.05, 0.7];
/// What is partly hidden is first taken to have at least this radius, m.
const USUAL_RADIUS: f64 = 0.3;
/// A fit is held to its start by these weights on x, y and the radius, 1/m².
const DAMPING: [f64; 3] = [2.0, 2.0, 6.0];
/// It takes up to this many rounds, and is done when a round moves it less than this, m.
const ROUNDS: usize = 4;
const SETTLED: f64 = 0.004;
/// It uses this many returns at most. Nothing is truly round, so they count as no more than this many.
const SAMPLES: usize = 16;
const INDEPENDENT_SAMPLES: f64 = 6.0;
/// The least error of a return, m.
const LEAST_ERROR: f64 = 0.012;
/// Odometry and timing misplace a whole disc by this, m, and this share of its range.
const JITTER: f64 = 0.008;
const JITTER_SHARE: f64 = 0.001;
/// A person who shows as legs has this radius, and is this far behind their fronts, m.
const LEGS_RADIUS: f64 = 0.17;
const LEG_DEPTH: f64 = 0.06;
/// How far that person may be from the middle of both legs, and from one that swings alone, m. This
/// share of the gap between two beams is added.
const LEGS_ERRORS: [f64; 2] = [0.05, 0.18];
const LEGS_ERROR_PER_GAP: f64 = 0.6;

/// The x and y of a centre, in the odometry frame, and a radius.
#[derive(Debug, Clone, Copy)]
pub struct Disc {
    pub mean: Vector3<f64>,
    pub covariance: Matrix3<f64>,
    pub is_legs: bool,
}

impl Disc {
    pub fn fit(segment: &Segment, view: &View) -> Self {
        let (is_open, middle) = (segment.open_edges(view), segment.middle(view));
        if !segment.other_leg.is_empty() {
            let other = view.offset(segment.other_leg.start.midpoint(segment.other_leg.end));
            Self::of_legs((middle + other) / 2.0, LEGS_ERRORS[0], view)
        } else if segment.is_thin() && is_open == [true; 2] {
            Self::of_legs(middle, LEGS_ERRORS[1], view)
        } else {
            Self::of_outline(&Outline::new(segment, is_open, view), view)
        }
    }

    pub fn centre(&self) -> Point {
        self.mean.xy().into()
    }

    /// Less certain by a standard deviation of `error`.
    pub fn blurred(&self, error: f64) -> Self {
        Self {
            covariance: self.covariance + Matrix3::identity() * (error * error),
            ..*self
        }
    }

    fn of_legs(offset: Vector, error: f64, view: &View) -> Self {
        let error = error + LEGS_ERROR_PER_GAP * view.scan.spacing() * offset.norm();
        let centre = view.place(offset + unit(offset) * LEG_DEPTH);
        let errors = Vector3::new(error, error, LEG_DEPTH);
        Self {
            mean: centre.coords.push(LEGS_RADIUS),
            covariance: Matrix3::from_diagonal(&errors.component_mul(&errors)),
            is_legs: true,
        }
    }

    /// By Gauss–Newton.
    fn of_outline(outline: &Outline, view: &View) -> Self {
        let (start, damping) = (outline.guess, Vector3::from(DAMPING));
        let (mut mean, mut covariance) = (start, Matrix3::zeros());
        for round in 0..ROUNDS {
            let (normal, gradient) = outline.normal_equations(mean, round == 0);
            let inverse = (normal + Matrix3::from_diagonal(&damping)).try_inverse();
            covariance = inverse.unwrap_or_else(Matrix3::identity);
            let mut step = covariance * (gradient + damping.component_mul(&(start - mean)));
            // At a limit of the radius, the centre goes where it would be with that radius.
            let radius = mean.z + step.z;
            let excess = radius - radius.clamp(RADIUS_LIMITS[0], RADIUS_LIMITS[1]);
            step -= covariance.column(2) * (excess / covariance.m33);
            mean += step;
            if round > 0 && step.norm_squared() < SETTLED * SETTLED {
                break;
            }
        }
        let jitter = (JITTER + JITTER_SHARE * outline.range).powi(2);
        Self {
            mean: mean + view.place(Vector::zeros()).coords.push(0.0),
            covariance: covariance + Matrix3::from_diagonal(&Vector3::new(jitter, jitter, 0.0)),
            is_legs: false,
        }
    }
}

/// What is seen of one thing, from the sensor and along the odometry frame's axes.
struct Outline {
    /// The directions and ranges of the first `count` returns.
    returns: [(Vector, f64); SAMPLES],
    count: usize,
    /// The normal of the ray that grazes each open edge, pointing away from the thing.
    edges: [Option<Vector>; 2],
    range: f64,
    /// Between two beams, m.
    gap: f64,
    guess: Vector3<f64>,
}

impl Outline {
    fn new(segment: &Segment, is_open: [bool; 2], view: &View) -> Self {
        let (beams, spacing) = (&segment.beams, view.scan.spacing());
        let direction = |index: usize| view.pose * view.direction(index);
        let count = beams.len().min(SAMPLES);
        let mut returns = [(Vector::zeros(), 0.0); SAMPLES];
        for (nth, sample) in returns[..count].iter_mut().enumerate() {
            let index = beams.start + (2 * nth + 1) * beams.len() / (2 * count);
            *sample = (direction(index), view.range(index).unwrap_or_default());
        }
        let range = returns.iter().map(|sample| sample.1).sum::<f64>() / count as f64;
        let [right, left] = [beams.start, beams.end - 1].map(direction);
        // The true edge lies half a gap beyond the last return, on average.
        let outward = |edge: Vector, side: f64| across(edge) * side - edge * (spacing / 2.0);

        // `r = d sin(α/2)` at the distance `d` of the centre, which is `π r / 4` behind the returns.
        let sine = (spacing * beams.len() as f64 / 2.0).min(1.2).sin();
        let [least, most] = RADIUS_LIMITS;
        let least = if is_open == [true; 2] {
            least
        } else {
            USUAL_RADIUS
        };
        let radius = (range * sine / (1.0 - FRAC_PI_4 * sine)).clamp(least, most);
        Self {
            returns,
            count,
            edges: [
                is_open[0].then(|| outward(right, -1.0)),
                is_open[1].then(|| outward(left, 1.0)),
            ],
            range,
            gap: spacing * range,
            guess: (unit(right + left) * (range + FRAC_PI_4 * radius)).push(radius),
        }
    }

    /// `Jᵀ W J` and `Jᵀ W e` at `disc`. The worse it fits, the less it weighs, unless it `is_guess`.
    fn normal_equations(&self, disc: Vector3<f64>, is_guess: bool) -> (Matrix3<f64>, Vector3<f64>) {
        let (mut normal, mut gradient, mut squares) = (Matrix3::zeros(), Vector3::zeros(), 0.0);
        let centre_in_radii = disc.xy() / disc.z;
        for &(along, range) in &self.returns[..self.count] {
            // The rim's normal where the beam meets it, which is never on the far side.
            let sine = (-across(along).dot(&centre_in_radii)).clamp(-0.97, 0.97);
            let cosine = (1.0 - sine * sine).sqrt();
            let slope = (across(along) * sine - along * cosine).push(1.0);
            let residual = -cosine * range - slope.dot(&disc);
            normal += slope * slope.transpose();
            gradient += slope * residual;
            squares += residual * residual;
        }
        let count = self.count as f64;
        let variance = if is_guess { 0.0 } else { squares / count }.max(LEAST_ERROR * LEAST_ERROR);
        let weight = (INDEPENDENT_SAMPLES / count).min(1.0) / variance;
        (normal, gradient) = (normal * weight, gradient * weight);

        let weight = (variance + self.gap * self.gap / 12.0).recip();
        for slope in self.edges.iter().flatten().map(|outward| outward.push(1.0)) {
            normal += slope * slope.transpose() * weight;
            gradient -= slope * (slope.dot(&disc) * weight);
        }
        (normal, gradient)
    }
}

/// A quarter turn to the left.
fn across(along: Vector) -> Vector {
    Vector::new(-along.y, along.x)
}
