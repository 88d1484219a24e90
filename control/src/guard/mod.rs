//! The safety guard: it only slows or refuses, and says for how long its answer holds.
//!
//! A command is *admissible* if the robot can still stop after it, as in Fox, Burgard and Thrun,
//! "The Dynamic Window Approach to Collision Avoidance" (1997).
//!
//! The guard reckons in the motion that the base truly makes. It tells one that oversteers to turn
//! so much slower, so that the stages before it can count on getting what they ask for.

mod base_estimator;
mod braking;
mod grip;
mod hazards;
mod sight;
mod skid;
mod sweep;
#[cfg(test)]
mod tests;

use base_estimator::BaseEstimator;
use braking::BrakingCheck;
use skid::Skid;

use crate::perception::Perception;
use crate::{Hindrance, Observation, Robot, Scan, Sensed, Twist, parameters};

parameters! {
    /// What the guard demands of a command.
    pub struct GuardSettings {
        /// Limit acceleration, and refuse commands whose braking path meets an obstacle. The speed
        /// limits hold either way.
        enabled: bool = true;
        /// Gap to keep between the body and anything seen.
        margin: f64 = 0.03, "m", 0.005..=2.0;
        /// Further gap when the sensor is a few single beams, between which a corner can hide.
        sparse_margin: f64 = 0.03, "m", 0.0..=2.0;
        /// How far to weave with such a sensor, so that the front beam finds what lies between it
        /// and the next. 0 drives straight.
        sparse_weave: f64 = 0.13, "rad", 0.0..=0.5;
        /// Share of the robot's acceleration limits that braking may count on.
        braking_share: f64 = 0.6, "", 0.05..=1.0;
        /// Time to spare, for a base that stops later than `robot.command_delay` says, or a scan
        /// that comes late. When a scan is later than this, the robot brakes.
        spare_time: f64 = 0.1, "s", 0.0..=2.0;
        /// Measure from odometry whether the base is later than `robot.command_delay` says, by up
        /// to 0.3 s, and drive to suit.
        learn_delay: bool = true;
        /// Measure from odometry whether the base turns faster than it is told, by up to twice, and
        /// tell it to turn so much slower.
        learn_turn_gain: bool = true;
        /// With a lidar, be able to stop before an obstacle seen to move could arrive at this
        /// speed. 0 takes every obstacle as still.
        intruder_speed: f64 = 1.0, "m/s", 0.0..=10.0;
        /// When the strategy's command stays refused, let the recovery work free of the obstacle.
        sidestep: bool = true;
    }
}

impl GuardSettings {
    pub(crate) fn margin_for(&self, scan: &Scan) -> f64 {
        self.margin
            + if scan.is_dense() {
                0.0
            } else {
                self.sparse_margin
            }
    }
}

/// The paces at which a command is tried, fastest first.
const PACES: [f64; 9] = [1.0, 0.85, 0.7, 0.55, 0.42, 0.3, 0.2, 0.12, 0.06];
/// With room for less than this, a manoeuvre would only creep, m.
const LEAST_MOVE: f64 = 0.015;

#[derive(Debug, Clone, Default)]
pub(crate) struct Guard {
    last_command: Twist,
    /// How far the base has been told to turn, in all.
    turned: f64,
    holds_for: Option<f64>,
    braking: BrakingCheck,
    base_estimator: BaseEstimator,
}

impl Guard {
    /// Learns from how the base has moved since the last scan.
    pub fn watch_base(&mut self, robot: &Robot, sensed: &Sensed) {
        self.base_estimator.note_pose(robot, sensed);
    }

    /// The time from sending a command until the base acts on it.
    pub fn command_delay(&self, settings: &GuardSettings, robot: &Robot) -> f64 {
        if settings.enabled && settings.learn_delay {
            robot.command_delay + self.base_estimator.extra_delay()
        } else {
            robot.command_delay
        }
    }

    /// How many times as fast as it is told the base turns.
    pub fn turn_gain(&self, settings: &GuardSettings) -> f64 {
        if settings.enabled && settings.learn_turn_gain {
            self.base_estimator.turn_gain()
        } else {
            1.0
        }
    }

    /// Whether the base may slide sideways as it turns.
    pub fn may_slide(&self) -> bool {
        self.braking.skid.pivot != 0.0
    }

    /// The motion that the last command was to give.
    pub fn last_command(&self) -> Twist {
        self.last_command
    }

    /// For how long the robot may go on with the last command, if that was checked and moves it.
    pub fn holds_for(&self) -> Option<f64> {
        self.holds_for
    }

    /// Takes in one scan, to keep `margin_share` of the margin. Every answer in a step rests on it.
    pub fn look(
        &mut self,
        settings: &GuardSettings,
        perception: &Perception,
        seen: &Observation,
        margin_share: f64,
    ) {
        let margin = margin_share * seen.margin;
        self.braking.skid = Skid::new(seen.robot, self.turn_gain(settings));
        self.turned += self.last_command.angular.abs() * seen.period;
        (self.braking).prepare(settings, perception, seen, margin, self.last_command);
    }

    /// The command to send in place of `wanted`, and the reason if that was refused at every pace.
    pub fn filter(
        &mut self,
        settings: &GuardSettings,
        seen: &Observation,
        wanted: Twist,
    ) -> (Twist, Option<Hindrance>) {
        let (command, refusal) = if !settings.enabled {
            self.stopped();
            self.braking.skid = Skid::default();
            (wanted, None)
        } else if wanted == Twist::ZERO {
            (self.brake(seen), None)
        } else {
            match self.fastest(seen, wanted) {
                Ok(command) => (command, None),
                Err(cause) => (self.brake(seen), Some(cause)),
            }
        };
        self.last_command = command;
        let is_cleared = settings.enabled && command != Twist::ZERO;
        self.holds_for = is_cleared.then(|| self.braking.cleared_time());
        let command = self.braking.skid.command_for(command);
        (self.base_estimator).note_command(seen.robot.drive().response(command));
        (command, refusal)
    }

    /// Notes that the robot was told to stop.
    pub fn stopped(&mut self) {
        (self.last_command, self.holds_for) = (Twist::ZERO, None);
        self.base_estimator.interrupt();
    }

    /// The fastest safe command along the arc of `wanted`, or what is against the slowest.
    pub fn fastest(&self, seen: &Observation, wanted: Twist) -> Result<Twist, Hindrance> {
        let (robot, skid) = (seen.robot, self.braking.skid);
        let wanted = self.braking.within_trial_speed(seen, wanted);
        let wanted = self.braking.within_grip(seen, wanted);
        let wanted = skid.within_first_turn(self.turned, seen.delay, wanted);
        let (mut tried, mut cause) = (None, Hindrance::Obstacle);
        for pace in PACES {
            let next = robot.accelerate(self.last_command, wanted.scaled(pace), seen.period);
            let command = robot.within_limits(skid.drive(robot).achievable(next));
            if tried.replace(command) != Some(command) {
                match self.braking.check(seen, command) {
                    Ok(()) => return Ok(command),
                    Err(against) => cause = against,
                }
            }
        }
        Err(cause)
    }

    /// What the guard would make of `wanted`, unless there is no room to get under way with it.
    /// [`fastest`](Self::fastest) passes any wish that begins by braking.
    pub fn feasible(&self, seen: &Observation, wanted: Twist) -> Option<Twist> {
        let skin_speed = wanted.skin_speed(seen.robot.footprint.radius());
        let has_room = self.is_clear(seen, wanted.scaled(LEAST_MOVE / skin_speed));
        has_room.then(|| self.fastest(seen, wanted).ok())?
    }

    /// Whether the body has room for the arc that `motion` drives in one second.
    pub fn is_clear(&self, seen: &Observation, motion: Twist) -> bool {
        self.braking.is_clear(seen, motion)
    }

    /// Slows along the present arc, or stops dead if even that is unsafe. A skid-steered base never
    /// stops dead: friction is what limits its braking, and locked wheels would slide and swing it.
    fn brake(&self, seen: &Observation) -> Twist {
        let robot = seen.robot;
        let slower =
            robot.within_limits(robot.accelerate(self.last_command, Twist::ZERO, seen.period));
        // In the dead zone one wheel would stall before the other, and swing the robot round.
        let response = self.braking.skid.drive(robot).response(slower);
        let keeps_to_arc = robot.time_to_change(response, slower) < 1e-6;
        if keeps_to_arc && (robot.skid_pivot != 0.0 || self.braking.check(seen, slower).is_ok()) {
            slower
        } else {
            Twist::ZERO
        }
    }
}
