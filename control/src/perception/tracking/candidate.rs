//! One thing that is followed from scan to scan, whether or not it has been seen to move.

use super::View;
use super::disc_fit::Returns;
use super::filter::Filter;
use crate::Track;
use crate::geometry::{Point, unit};

const RADIUS_LIMITS: [f64; 2] = [0.08, 0.7];
/// The radius follows what is measured over this long, s.
const RADIUS_TIME: f64 = 1.0;
/// A measured centre is off by this, m, and by this share of the gap between two beams.
const FIT_ERROR: f64 = 0.03;
const FIT_ERROR_PER_GAP: f64 = 0.4;
/// Something begins to move above this speed, m/s. It is asked for proof again after the first of
/// these times, and has stopped if it has given none after the second, s.
const LEAST_SPEED: f64 = 0.25;
const PROOF_TIMES: [f64; 2] = [0.3, 1.6];
/// What moves is well known at this age, s. Two such pass each other above this speed, m/s.
const KNOWN_AGE: f64 = 0.8;
const PASSING_SPEED: f64 = 0.4;
/// To count as moving it must have come this far, m, and this share of its range, which is what
/// errors of odometry and timing can feign.
const LEAST_MOTION: f64 = 0.1;
const LEAST_MOTION_SHARE: f64 = 0.02;
/// An earlier place is kept for comparison for this long, s.
const ANCHOR_TIME: f64 = 1.0;
/// How long something unseen is kept: if it is still or should be in sight, and if it moves hidden, s.
const PATIENCE: [f64; 2] = [0.25, 2.5];

#[derive(Debug, Clone, Copy)]
pub struct Candidate {
    /// In the odometry frame.
    filter: Filter,
    pub radius: f64,
    pub is_moving: bool,
    pub age: f64,
    anchor: Anchor,
    /// For how long its whole outline has been measured, as far as that counts.
    whole_time: f64,
    /// How long ago free space last proved that it moves.
    unproven_time: f64,
    unseen_time: f64,
    missed_time: f64,
}

/// Where it was a moment ago: its centre, and a return from it.
#[derive(Debug, Clone, Copy)]
struct Anchor {
    centre: Point,
    surface: Point,
    age: f64,
}

impl Candidate {
    pub fn new(returns: &Returns, view: &View) -> Self {
        let radius = returns.radius().clamp(RADIUS_LIMITS[0], RADIUS_LIMITS[1]);
        let centre = view.pose * returns.centre_of_outline(radius);
        Self {
            filter: Filter::new(centre, fit_error(returns)),
            radius,
            is_moving: false,
            age: 0.0,
            anchor: Anchor::new(centre, returns, view),
            whole_time: 0.0,
            unproven_time: f64::INFINITY,
            unseen_time: 0.0,
            missed_time: 0.0,
        }
    }

    pub fn position(&self) -> Point {
        self.filter.position
    }

    pub fn position_error(&self) -> f64 {
        self.filter.position_error()
    }

    /// Whether it has been followed for long enough to trust its size and velocity.
    pub fn is_known(&self) -> bool {
        self.is_moving && self.age > KNOWN_AGE
    }

    /// Whether both are well known, and go different ways. However close they come, they are two.
    pub fn is_passing(&self, other: &Self) -> bool {
        let difference = self.filter.velocity - other.filter.velocity;
        self.is_known() && other.is_known() && difference.norm() > PASSING_SPEED
    }

    pub fn predict(&mut self, period: f64) {
        self.filter.predict(period);
        self.age += period;
        self.anchor.age += period;
    }

    pub fn correct(&mut self, returns: &Returns, view: &View) {
        // A part of the outline shows only that the disc is no smaller, and that only until the
        // whole has been seen: what lies beside it may be something else.
        let is_whole = returns.is_whole();
        let measured = returns.radius().clamp(RADIUS_LIMITS[0], RADIUS_LIMITS[1]);
        let growth = if is_whole {
            self.whole_time = (self.whole_time + view.period).min(RADIUS_TIME.max(view.period));
            (measured - self.radius) * view.period / self.whole_time
        } else if self.whole_time == 0.0 {
            (measured - self.radius).max(0.0)
        } else {
            0.0
        };
        // Only the near side is seen, so a larger disc has its centre further off.
        let shift = unit(self.filter.position - view.pose * view.scan.origin()) * 0.8 * growth;
        self.radius += growth;
        self.filter.position += shift;
        self.anchor.centre += shift;

        let measured = if is_whole {
            returns.centre_of_outline(self.radius)
        } else {
            let predicted = view.pose.inverse_transform_point(&self.filter.position);
            returns.centre_near(predicted, self.radius)
        };
        self.filter
            .correct(view.pose * measured, fit_error(returns));
        (self.unseen_time, self.missed_time) = (0.0, 0.0);

        // Speed alone cannot show a stop: a disc that has strayed onto a wall keeps its velocity.
        self.unproven_time += view.period;
        let is_due = self.unproven_time > PROOF_TIMES[0];
        let may_move = self.is_moving || self.filter.velocity.norm() > LEAST_SPEED;
        if is_due && may_move && self.has_moved(returns, view) {
            self.unproven_time = 0.0;
        }
        self.is_moving = self.unproven_time < PROOF_TIMES[1];
        if self.anchor.age > ANCHOR_TIME {
            self.anchor = Anchor::new(self.filter.position, returns, view);
        }
    }

    /// Takes in a scan that did not show it, and says whether it is still worth keeping.
    pub fn miss(&mut self, view: &View) -> bool {
        self.unseen_time += view.period;
        if !self.is_moving || view.sees_through(self.filter.position) {
            self.missed_time += view.period;
        }
        self.missed_time < PATIENCE[0] && self.unseen_time < PATIENCE[1]
    }

    pub fn track(&self, view: &View) -> Track {
        Track {
            position: view.pose.inverse_transform_point(&self.filter.position),
            velocity: view.pose.inverse_transform_vector(&self.filter.velocity),
            radius: self.radius,
            position_error: self.filter.position_error(),
            velocity_error: self.filter.velocity_error(),
        }
    }

    /// The visible part of a still thing moves too, as when a wall comes out from behind a corner.
    /// Only what really moves leaves its place empty, or stands where there was free space.
    fn has_moved(&self, returns: &Returns, view: &View) -> bool {
        let least = LEAST_MOTION + LEAST_MOTION_SHARE * returns.mean_range();
        let in_odom = |index: &usize| view.pose * (view.scan.origin() + returns.offset(*index));
        let points = returns.indices.iter().map(in_odom);
        returns.indices.len() >= 3
            && (self.filter.position - self.anchor.centre).norm() > least
            && (view.sees_through(self.anchor.surface)
                || points
                    .filter(|at| view.motion.was_free(*at))
                    .nth(1)
                    .is_some())
    }
}

impl Anchor {
    fn new(centre: Point, returns: &Returns, view: &View) -> Self {
        let middle = returns.offset(returns.indices[returns.indices.len() / 2]);
        Self {
            centre,
            surface: view.pose * (view.scan.origin() + middle),
            age: 0.0,
        }
    }
}

fn fit_error(returns: &Returns) -> f64 {
    let error = FIT_ERROR + FIT_ERROR_PER_GAP * returns.scan.spacing() * returns.mean_range();
    if returns.is_whole() {
        error
    } else {
        2.0 * error
    }
}
