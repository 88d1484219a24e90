//! One thing that is followed from scan to scan, whether or not it has been seen to move.

use super::View;
use super::detection::Detection;
use super::disc_fit::Disc;
use super::filter::Filter;
use super::motion_proof::MotionProof;
use super::trend::Trend;
use crate::Track;
use crate::geometry::{Point, Vector};
use crate::prelude::*;

/// Its returns are looked for this far outside it, m: if it moves, and otherwise at least and at most.
const MOVING_GATE: f64 = 0.6;
const STILL_GATES: [f64; 2] = [0.15, 0.45];
/// On a long surface, they are looked for this far outside it, m, and for this long unseen, s.
const SURFACE_GATE: f64 = 0.1;
const SURFACE_PATIENCE: f64 = 0.5;
/// Beyond this squared Mahalanobis distance, a detection needs explaining.
const SURPRISING: f64 = 6.0;
/// The thing may have swerved, by this much, m/s, or be merged with another, which is off by this, m.
const SWERVE: f64 = 3.5;
const MERGER: f64 = 0.2;
/// What either costs, and what it costs never to have moved, as `−2 ln p`.
const SWERVE_COST: f64 = 10.0;
const MERGER_COST: f64 = 9.0;
const STILL_COST: f64 = 2.0;
/// The roughness of something new, and of what walks on legs, m. It is learnt over this time, s.
const FIRST_ROUGHNESS: f64 = 0.015;
const LEGS_ROUGHNESS: f64 = 0.08;
const ROUGHNESS_TIME: f64 = 0.7;
/// At this roughness, half of what looks like acceleration is noise, m.
const NOISY_ROUGHNESS: f64 = 0.04;
/// The radius wanders by the roughness in this time, s.
const WANDERING_TIME: f64 = 3.0;
/// What moves is well known at this age, s. Two such pass each other above this speed, m/s.
const KNOWN_AGE: f64 = 0.8;
const PASSING_SPEED: f64 = 0.4;
/// Two discs are on one thing within this share of the larger's radius.
const TWIN_RADII: f64 = 0.55;
/// How long something unseen is kept: if it is still or should be in sight, and if it moves hidden, s.
const PATIENCE: [f64; 2] = [0.25, 2.5];
/// The least errors that a track admits to, m and m/s. The filter knows nothing of a change of mind.
const LEAST_ERRORS: [f64; 2] = [0.03, 0.35];

#[derive(Debug, Clone, Copy)]
pub struct Candidate {
    /// In the odometry frame.
    filter: Filter,
    /// How much its fitted discs vary beyond their own errors, since it is not round, m.
    roughness: f64,
    trend: Trend,
    proof: MotionProof,
    pub age: f64,
    unseen_time: f64,
    missed_time: f64,
}

/// The likeliest way in which a detection came of a candidate.
#[derive(Debug, Clone, Copy)]
pub struct Explanation {
    /// `−2 ln p`, but for a constant.
    pub cost: f64,
    has_swerved: bool,
    blur: f64,
}

impl Candidate {
    pub fn new(detection: &Detection, view: &View) -> Self {
        Self {
            filter: Filter::new(&detection.disc.blurred(FIRST_ROUGHNESS)),
            roughness: FIRST_ROUGHNESS,
            trend: Trend::default(),
            proof: MotionProof::new(detection.disc.centre(), detection.surface, view),
            age: 0.0,
            unseen_time: 0.0,
            missed_time: 0.0,
        }
    }

    pub fn position(&self) -> Point {
        self.filter.position()
    }

    pub fn is_moving(&self) -> bool {
        self.proof.is_moving()
    }

    /// Whether it moves, or has only just stopped and may well set off again.
    pub fn is_tracked(&self) -> bool {
        self.proof.is_moving_or_pausing()
    }

    /// The velocity to predict with, along the robot's axes.
    pub fn velocity(&self, view: &View) -> Vector {
        view.pose.inverse_transform_vector(&self.trend.velocity())
    }

    /// How far from its centre its returns may be.
    pub fn gate(&self) -> f64 {
        let [least, most] = STILL_GATES;
        let still = || (least + 3.0 * self.filter.position_error()).min(most);
        self.filter.radius()
            + if self.is_moving() {
                MOVING_GATE
            } else {
                still()
            }
    }

    /// Whether `point` is no more than `margin` outside it.
    pub fn covers(&self, point: Point, margin: f64) -> bool {
        (point - self.position()).norm_squared() < (self.filter.radius() + margin).powi(2)
    }

    /// Whether a return on a long surface is taken for its own.
    pub fn is_expected_at(&self, point: Point) -> bool {
        self.is_moving() && self.unseen_time < SURFACE_PATIENCE && self.covers(point, SURFACE_GATE)
    }

    /// Whether both are on one thing. Two that are well known and go different ways are two,
    /// however close they come.
    pub fn is_twin_of(&self, other: &Self) -> bool {
        let within = TWIN_RADII * self.filter.radius().max(other.filter.radius());
        let is_known = |one: &Self| one.is_moving() && one.age > KNOWN_AGE;
        let speed = || (self.filter.velocity() - other.filter.velocity()).norm();
        (self.position() - other.position()).norm_squared() < within * within
            && !(is_known(self) && is_known(other) && speed() > PASSING_SPEED)
    }

    pub fn predict(&mut self, period: f64) {
        let wandering = self.roughness.powi(2) * period / WANDERING_TIME;
        self.filter.predict(period, wandering);
        self.age += period;
        self.unseen_time += period;
    }

    pub fn explain(&self, disc: &Disc, period: f64) -> Explanation {
        let prior = if self.is_moving() { 0.0 } else { STILL_COST };
        let suppose = |filter: &Filter, blur: f64, has_swerved: bool, price: f64| {
            let (distance, spread) = filter.compare(&disc.blurred(blur));
            let cost = prior + price + distance + (spread / disc.covariance.determinant()).ln();
            let explanation = Explanation {
                cost,
                has_swerved,
                blur,
            };
            (explanation, distance)
        };
        // The errors of legs allow for their swing already.
        let blur = if disc.is_legs { 0.0 } else { self.roughness };
        let (steady, distance) = suppose(&self.filter, blur, false, 0.0);
        if distance < SURPRISING {
            return steady;
        }
        let mut swerved = self.filter;
        swerved.disturb(SWERVE * SWERVE, period);
        let swerve = suppose(&swerved, blur, true, SWERVE_COST).0;
        let merger = suppose(&self.filter, blur + MERGER, false, MERGER_COST).0;
        let likelier = |a: Explanation, b: Explanation| if b.cost < a.cost { b } else { a };
        likelier(likelier(steady, swerve), merger)
    }

    pub fn correct(&mut self, detection: &Detection, explanation: &Explanation, view: &View) {
        let radius = self.filter.radius();
        if explanation.has_swerved {
            self.filter.disturb(SWERVE * SWERVE, view.period);
        }
        (self.filter).correct(&detection.disc.blurred(explanation.blur));
        self.learn_roughness(&detection.disc, view.period);

        let growth = self.filter.radius() - radius;
        (self.proof).update(&self.filter, growth, detection, view);
        if self.is_moving() {
            let trust = 1.0 / (1.0 + (self.roughness / NOISY_ROUGHNESS).powi(2));
            (self.trend).update(self.filter.velocity(), self.unseen_time, trust);
        } else {
            self.trend = Trend::default();
        }
        (self.unseen_time, self.missed_time) = (0.0, 0.0);
    }

    fn learn_roughness(&mut self, disc: &Disc, period: f64) {
        let excess = (disc.mean.z - self.filter.radius()).powi(2) - disc.covariance.m33;
        let variance = if disc.is_legs {
            LEGS_ROUGHNESS.powi(2)
        } else {
            // One merger must not make it rough.
            excess.clamp(0.0, (1.5 * self.roughness + 0.02).powi(2))
        };
        let share = (period / ROUGHNESS_TIME).min(0.5);
        self.roughness = (self.roughness.powi(2) * (1.0 - share) + variance * share).sqrt();
    }

    /// Whether the present scan has shown it.
    pub fn is_seen(&self) -> bool {
        self.unseen_time == 0.0
    }

    /// Takes in a scan that did not show it, and says whether it is still worth keeping.
    pub fn miss(&mut self, view: &View) -> bool {
        if !self.is_moving() || view.sees_through(self.position()) {
            self.missed_time += view.period;
        }
        self.missed_time < PATIENCE[0] && self.unseen_time < PATIENCE[1]
    }

    pub fn track(&self, view: &View) -> Track {
        let acceleration = self.trend.acceleration() / (1.0 + self.unseen_time);
        Track {
            position: view.pose.inverse_transform_point(&self.position()),
            velocity: self.velocity(view),
            acceleration: view.pose.inverse_transform_vector(&acceleration),
            radius: self.filter.radius(),
            position_error: self.filter.position_error().max(LEAST_ERRORS[0]),
            velocity_error: self.filter.velocity_error().max(LEAST_ERRORS[1]),
        }
    }
}
