//! The tracker: a predictive controller that drives along the path, clear of what stands and moves.
//!
//! At each scan it plays a few hundred candidates forward, keeps the best, and tries more like it.
//! That is the predictive sampling of Howell and others, "Predictive Sampling: Real-time Behaviour
//! Synthesis with MuJoCo" (2022). The best of one scan is the first to be tried at the next.

mod candidate;
mod model;
mod risk;
mod rollout;
mod route;
mod sampling;
mod surroundings;

pub(super) use self::surroundings::sees_behind;

use self::candidate::Candidate;
use self::rollout::Rollout;
use self::sampling::Sampler;
use self::surroundings::Surroundings;
use super::lanes::LANES;
use super::plan::Guidance;
use super::settings::Settings;
use crate::control::geometry::Point;
use crate::control::{Goal, Observation, Twist};

/// A risk below this is no reason to give way, s.
const HARMLESS: f32 = 0.05;
/// A candidate leads nowhere if it gains less than this many body radii.
const LEAST_GAIN: f64 = 0.15;

#[derive(Debug, Default)]
pub(super) struct Tracker {
    surroundings: Surroundings,
    sampler: Sampler,
    best: Option<Candidate>,
    /// Where the robot is expected to go, in its frame at the last scan.
    pub trajectory: Vec<Point>,
    pub is_giving_way: bool,
    /// For how long no candidate has led anywhere.
    pub baffled_time: f64,
}

impl Tracker {
    pub fn restart(&mut self) {
        (self.best, self.is_giving_way, self.baffled_time) = (None, false, 0.0);
        self.trajectory.clear();
    }

    /// The command for this scan.
    pub fn step(
        &mut self,
        settings: &Settings,
        seen: &Observation,
        guidance: &Guidance,
        goal: Goal,
    ) -> Twist {
        let surroundings = &mut self.surroundings;
        surroundings.update(seen, guidance, settings.planner.clearance);
        let rollout = Rollout::new(settings, seen, surroundings, goal);
        let under_way = (self.best).map_or(Candidate::onward(0.0), |best| {
            best.after(seen.period as f32)
        });
        let horizon = (!surroundings.is_calm()).then_some(surroundings.horizon() as f32);
        let [best, plain] = self.sampler.search(&rollout, under_way, horizon);

        self.best = Some(best.candidate);
        self.is_giving_way = plain.risk.max(best.risk) > HARMLESS;
        let gain = f64::from(rollout.to_go() - best.to_go);
        let is_baffled = gain < LEAST_GAIN * seen.robot.footprint.radius()
            && best.to_go > 0.0
            && !self.is_giving_way;
        self.baffled_time = if is_baffled {
            self.baffled_time + seen.period
        } else {
            0.0
        };
        self.trajectory.clear();
        rollout.play(&[best.candidate; LANES], f32::INFINITY, |place| {
            self.trajectory.push(place.lane(0).into());
        });
        let command = rollout.command(seen, best.candidate);
        self.surroundings.asked_speed = command.linear;
        command
    }
}
