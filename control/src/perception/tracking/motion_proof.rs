//! Decides whether something really moves.
//!
//! The visible part of a still thing moves too, as when a wall comes out from behind a corner.
//! Only what really moves leaves its place empty, or stands where there was free space.

use super::View;
use super::detection::Detection;
use super::filter::Filter;
use crate::geometry::{Point, Vector, unit};

/// Something begins to move above this speed, m/s. It is asked for proof again after the first of
/// these times, and has stopped if it has given none after the second, s.
const LEAST_SPEED: f64 = 0.25;
const PROOF_TIMES: [f64; 2] = [0.3, 1.6];
/// To count as moving it must have come this far, m, and this share of its range, which is what
/// errors of odometry and timing can feign. It must show in this many returns.
const LEAST_MOTION: f64 = 0.1;
const LEAST_MOTION_SHARE: f64 = 0.02;
const LEAST_RETURNS: usize = 3;
/// An earlier place is kept for comparison for this long, s.
const ANCHOR_TIME: f64 = 1.0;

#[derive(Debug, Clone, Copy)]
pub struct MotionProof {
    /// Where it was a moment ago, in the odometry frame: its centre, and a return from it.
    centre: Point,
    surface: Point,
    anchor_age: f64,
    /// How long ago free space last proved that it moves.
    unproven_time: f64,
}

impl MotionProof {
    pub fn new(centre: Point, surface: Point) -> Self {
        Self {
            centre,
            surface,
            anchor_age: 0.0,
            unproven_time: f64::INFINITY,
        }
    }

    pub fn is_moving(&self) -> bool {
        self.unproven_time < PROOF_TIMES[1]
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
        let least = LEAST_MOTION + LEAST_MOTION_SHARE * (sight.norm() - filter.radius());
        if self.unproven_time > PROOF_TIMES[0]
            && may_move
            && (filter.position() - self.centre).norm() > least
            && self.is_shown_by_free_space(detection, view)
        {
            self.unproven_time = 0.0;
        }
        if self.anchor_age > ANCHOR_TIME {
            (self.centre, self.surface) = (filter.position(), detection.surface);
            self.anchor_age = 0.0;
        }
    }

    fn is_shown_by_free_space(&self, detection: &Detection, view: &View) -> bool {
        let was_free = |index: &usize| view.motion.was_free(view.place(view.offset(*index)));
        let mut intruding = detection.segment.indices().filter(was_free);
        detection.segment.count() >= LEAST_RETURNS
            && (view.sees_through(self.surface) || intruding.nth(1).is_some())
    }
}
