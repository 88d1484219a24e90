//! Decides whether something really moves.
//!
//! The visible part of a still thing moves too, as when a wall comes out from behind a corner.
//! Only what really moves leaves its place empty, or stands where there was free space.

use super::View;
use super::detection::Detection;
use super::filter::Filter;
use crate::geometry::{Point, Pose, Vector, unit};

/// Below this speed, m/s, something only creeps. What moves is asked for proof again after the first
/// of these times, and has stopped if it has given none after the second, s.
const LEAST_SPEED: f64 = 0.25;
const PROOF_TIMES: [f64; 2] = [0.3, 1.6];
/// To count as moving it must have come this far, m, and show in this many returns.
const LEAST_MOTION: f64 = 0.1;
const LEAST_RETURNS: usize = 3;
/// Errors of timing can feign this share of its range besides, and errors of odometry this share of
/// the shift: how far the robot's own driving and turning have moved it across the view.
const RANGE_SHARE: f64 = 0.02;
const SHIFT_SHARE: f64 = 0.08;
/// What has stopped is only pausing until this long after its last proof, s.
const PAUSE_TIME: f64 = 6.0;
/// That is for what has given this many proofs. Fewer may be errors of the scan.
const SURE_PROOFS: u32 = 2;
/// An earlier place is kept for comparison for the first of these times, s. To show what only
/// creeps, it is kept for the second while the robot is at rest.
const ANCHOR_TIMES: [f64; 2] = [1.0, 3.0];
/// That is while the sensor has moved by less than this, and the shift is below this, m.
const RESTING_DRIVE: f64 = 0.04;
const RESTING_SHIFT: f64 = 0.5;

#[derive(Debug, Clone, Copy)]
pub struct MotionProof {
    /// Where it was a moment ago, in the odometry frame: its centre, and a return from it.
    centre: Point,
    surface: Point,
    /// Where the robot was then.
    pose: Pose,
    anchor_age: f64,
    /// How long ago free space last proved that it moves.
    unproven_time: f64,
    proofs: u32,
}

impl MotionProof {
    pub fn new(centre: Point, surface: Point, view: &View) -> Self {
        Self {
            centre,
            surface,
            pose: *view.pose,
            anchor_age: 0.0,
            unproven_time: f64::INFINITY,
            proofs: 0,
        }
    }

    pub fn is_moving(&self) -> bool {
        self.unproven_time < PROOF_TIMES[1]
    }

    pub fn is_moving_or_pausing(&self) -> bool {
        self.is_moving() || self.unproven_time < PAUSE_TIME && self.proofs >= SURE_PROOFS
    }

    /// Takes in a detection, which has corrected `filter` and changed its radius by `growth`.
    pub fn update(&mut self, filter: &Filter, growth: f64, detection: &Detection, view: &View) {
        // Only the near side is seen, so a larger disc has its centre further off.
        let sight = filter.position() - view.place(Vector::zeros());
        self.centre += unit(sight) * (0.8 * growth);
        self.anchor_age += view.period;
        self.unproven_time += view.period;

        // Speed alone cannot show a stop: a disc that has strayed onto a wall keeps its velocity.
        let may_move = self.is_moving() || filter.velocity().norm() > LEAST_SPEED;
        let driven = view.place(Vector::zeros()) - self.pose * view.scan.origin();
        let turned = (view.pose * Vector::x() - self.pose * Vector::x()).norm();
        let shift = driven.norm() + turned * sight.norm();
        let is_at_rest = driven.norm() < RESTING_DRIVE && shift < RESTING_SHIFT;
        let may_creep = self.anchor_age > ANCHOR_TIMES[0] && is_at_rest;
        let feigned = RANGE_SHARE * (sight.norm() - filter.radius()) + SHIFT_SHARE * shift;
        let least = LEAST_MOTION + if may_creep { 0.0 } else { feigned };
        if self.unproven_time > PROOF_TIMES[0]
            && (may_move || may_creep)
            && (filter.position() - self.centre).norm() > least
            && self.is_shown_by_free_space(detection, may_creep, view)
        {
            (self.unproven_time, self.proofs) = (0.0, self.proofs.saturating_add(1));
        }
        let is_waiting = may_creep && self.unproven_time > self.anchor_age;
        if self.anchor_age > ANCHOR_TIMES[usize::from(is_waiting)] {
            (self.centre, self.surface) = (filter.position(), detection.surface);
            (self.pose, self.anchor_age) = (*view.pose, 0.0);
        }
    }

    fn is_shown_by_free_space(&self, detection: &Detection, may_creep: bool, view: &View) -> bool {
        let was_free = |index: &usize| view.motion.was_free(view.place(view.offset(*index)));
        let mut intruding = detection.segment.indices().filter(was_free);
        detection.segment.count() >= LEAST_RETURNS
            && (view.sees_through(self.surface)
                || intruding.nth(1).is_some()
                || may_creep && view.is_hidden_by(self.surface, &detection.segment))
    }
}
