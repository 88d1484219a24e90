//! The supervisor: decides when the [`Navigator`] may drive, and stops the robot when it may not.
//!
//! It judges stamps, timeouts, jumps and frames, and does no I/O. A node hands it each message, and
//! sends every [`Twist`] that it gets back to the base.

mod command_watchdog;
mod fault;
mod goals;
mod input_monitor;
mod journeys;
mod measurements;
mod odometry_buffer;
mod refusal;
mod route;
mod sensors;
mod target;
#[cfg(test)]
mod tests;

pub use fault::Fault;
pub use input_monitor::{Limits, Time};
pub use odometry_buffer::{OdometryBuffer, OdometrySample};
pub use refusal::Refusal;
pub use sensors::{MAX_SENSORS, Topic};
pub use target::{Frames, Link, Target};

use command_watchdog::CommandWatchdog;
use goals::Goals;
use input_monitor::InputMonitor;

use crate::fusion::{Fusion, FusionSettings};
use crate::geometry::Pose;
use crate::{Ending, Navigator, Status, Twist};

/// A navigator, and all that stands between it and a robot's messages.
pub struct Supervisor {
    /// Read it, and change its parameters. Goals and scans go through the supervisor.
    pub navigator: Navigator,
    /// How long to wait for each input, and what counts as a jump.
    pub limits: Limits,
    /// How to read the sensors.
    pub sensing: FusionSettings,
    fusion: Fusion,
    inputs: InputMonitor,
    goals: Goals,
    is_active: bool,
    watchdog: CommandWatchdog,
    last_step: Option<(f64, Pose)>,
}

impl Supervisor {
    /// Idle, and without data.
    pub fn new(navigator: Navigator, limits: Limits) -> Self {
        Self {
            navigator,
            limits,
            sensing: FusionSettings::default(),
            fusion: Fusion::default(),
            inputs: InputMonitor::default(),
            goals: Goals::default(),
            is_active: true,
            watchdog: CommandWatchdog::default(),
            last_step: None,
        }
    }

    /// Takes a reading of the clock. Call it before each round of messages.
    pub fn on_time(&mut self, time: Time) {
        self.inputs.on_time(time, &self.limits);
        if let Some(jump) = time.jump {
            self.goals.shift(jump);
            self.fusion.expire(f64::INFINITY);
        }
    }

    /// Takes an odometry message. A jump ends a journey to a place that only odometry knew.
    pub fn on_odometry(&mut self, sample: OdometrySample) -> Option<Twist> {
        let robot = &self.navigator.settings().robot;
        let before_jump = self.inputs.on_odometry(sample, robot, &self.limits)?;
        self.navigator.forget_places();
        self.fusion.forget_places();
        let goal = self.navigator.goal()?;
        let goal_in_robot = before_jump.inverse_transform_point(&goal);
        if self.goals.survives_jump(goal_in_robot, self.now()) {
            self.hold()
        } else {
            self.end(Ending::OdometryJumped)
        }
    }

    /// Holds the robot from now on.
    pub fn stop_for_good(&mut self, cause: Fault) -> Option<Twist> {
        self.inputs.halt(cause, f64::INFINITY);
        self.hold()
    }

    /// Does what no message prompts. Call it after each round of messages, and when
    /// [`deadline`](Self::deadline) comes.
    pub fn watch(&mut self, frames: &dyn Frames) -> Option<Twist> {
        if let Some(stop) = self.place_goal(frames) {
            return Some(stop);
        }
        let time = self.inputs.time();
        if self.navigator.status() == Status::Navigating && self.fault().is_some() {
            self.hold()
        } else if self.watchdog.has_lapsed(time) {
            self.navigator.note_stop();
            Some(self.watchdog.lapse(time))
        } else {
            self.watchdog.repeat_stop(time)
        }
    }

    /// When the last command lapses, on the clock of [`on_time`](Self::on_time).
    pub fn deadline(&self) -> Option<f64> {
        self.watchdog.deadline()
    }

    /// The time of the last reading of the clock.
    pub fn now(&self) -> f64 {
        self.inputs.time().now
    }

    /// The navigator's status, or `Paused` while a goal waits for the first odometry.
    pub fn status(&self) -> Status {
        if self.goals.is_waiting() && self.inputs.odometry.latest().is_none() {
            Status::Paused
        } else {
            self.navigator.status()
        }
    }

    /// The first reason not to drive.
    pub fn fault(&self) -> Option<Fault> {
        if !self.is_active {
            return Some(Fault::Inactive);
        }
        let inputs = self.inputs.check(&self.limits).err();
        inputs.or_else(|| self.goals.fault().cloned())
    }

    /// Whether the robot has been stopped because a scan is late, though not yet timed out.
    pub fn is_scan_late(&self) -> bool {
        self.watchdog.is_late() && self.navigator.status() == Status::Navigating
    }

    /// The stamp of the last scan that the navigator took, and the pose then.
    pub fn last_step(&self) -> Option<(f64, Pose)> {
        self.last_step
    }

    /// How old odometry usually is when it comes, s.
    pub fn odometry_latency(&self) -> f64 {
        self.inputs.odometry_latency()
    }

    fn hold(&mut self) -> Option<Twist> {
        self.navigator.journey()?;
        let was_driving = self.navigator.status() == Status::Navigating;
        self.navigator.pause();
        Some(if was_driving {
            self.watchdog.stop(self.inputs.time())
        } else {
            Twist::ZERO
        })
    }
}
