//! The safety guard: between every strategy and the wheels.

mod blind_gaps;
mod braking;
mod intruders;
mod lateness;
mod sidestep;
mod sight;
mod sweep;

use blind_gaps::BlindGaps;
use braking::BrakingCheck;
use lateness::Lateness;
use sidestep::Sidestep;

use crate::{Observation, Robot, Scan, Sensed, Twist, parameters};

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
        /// How much later than `robot.command_delay` says the base may stop.
        spare_time: f64 = 0.1, "s", 0.0..=2.0;
        /// Measure from odometry whether the base is later than `robot.command_delay` says, by up
        /// to 0.3 s, and drive to suit.
        learn_delay: bool = true;
        /// With a lidar, be able to stop before an obstacle seen to move could arrive at this
        /// speed. 0 takes every obstacle as still.
        intruder_speed: f64 = 1.0, "m/s", 0.0..=10.0;
        /// When the strategy's command stays refused, work free of the obstacle and hand back.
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

#[derive(Debug, Clone, Default)]
pub(crate) struct Guard {
    last_command: Twist,
    blind_gaps: BlindGaps,
    braking: BrakingCheck,
    lateness: Lateness,
    sidestep: Sidestep,
}

impl Guard {
    /// Learns from how the base has moved since the last scan.
    pub fn watch_base(&mut self, robot: &Robot, sensed: &Sensed) {
        self.lateness.note_pose(robot, sensed);
    }

    /// The time from sending a command until the base acts on it.
    pub fn command_delay(&self, settings: &GuardSettings, robot: &Robot) -> f64 {
        let is_learning = settings.enabled && settings.learn_delay;
        robot.command_delay
            + if is_learning {
                self.lateness.seconds()
            } else {
                0.0
            }
    }

    /// The command to send in place of `wanted`.
    pub fn filter(&mut self, settings: &GuardSettings, seen: &Observation, wanted: Twist) -> Twist {
        let wanted = seen.robot.within_limits(wanted.finite_or_stop());
        self.last_command = if settings.enabled {
            let wanted = self
                .blind_gaps
                .allow_for(seen, wanted, settings.sparse_weave);
            let margin = seen.margin * if self.sidestep.is_wedged() { 0.75 } else { 1.0 };
            self.braking
                .prepare(settings, seen, margin, self.last_command);
            let safe = Approver {
                seen,
                braking: &self.braking,
                last_command: self.last_command,
            };
            let approved = safe.fastest(wanted);
            let refused = settings.sidestep && approved.is_none() && wanted != Twist::ZERO;
            self.sidestep
                .step(&safe, wanted, refused)
                .or(approved)
                .unwrap_or_else(|| safe.brake())
        } else {
            self.stopped();
            wanted
        };
        self.lateness
            .note_command(seen.robot.drive().response(self.last_command));
        self.last_command
    }

    /// Notes that the robot was told to stop.
    pub fn stopped(&mut self) {
        self.last_command = Twist::ZERO;
        self.lateness.interrupt();
        self.sidestep = Sidestep::default();
    }

    pub fn is_sidestepping(&self) -> bool {
        self.sidestep.is_active()
    }
}

/// Turns wishes into commands that are within the limits and safe, for one step.
struct Approver<'a> {
    seen: &'a Observation<'a>,
    braking: &'a BrakingCheck,
    last_command: Twist,
}

impl Approver<'_> {
    /// The fastest safe command along the arc of `wanted`.
    fn fastest(&self, wanted: Twist) -> Option<Twist> {
        if wanted == Twist::ZERO {
            return None;
        }
        let (robot, mut tried) = (self.seen.robot, None);
        let toward = |pace: &f64| {
            let next = robot.accelerate(self.last_command, wanted.scaled(*pace), self.seen.period);
            robot.within_limits(robot.drive().achievable(next))
        };
        PACES.iter().map(toward).find(|&command| {
            tried.replace(command) != Some(command) && self.braking.allows(self.seen, command)
        })
    }

    /// Slows along the present arc, or stops dead if even that is unsafe.
    fn brake(&self) -> Twist {
        let robot = self.seen.robot;
        let slower =
            robot.within_limits(robot.accelerate(self.last_command, Twist::ZERO, self.seen.period));
        // In the dead zone one wheel would stall before the other, and swing the robot round.
        let keeps_to_arc = robot.time_to_change(robot.drive().response(slower), slower) < 1e-6;
        if keeps_to_arc && self.braking.allows(self.seen, slower) {
            slower
        } else {
            Twist::ZERO
        }
    }
}
