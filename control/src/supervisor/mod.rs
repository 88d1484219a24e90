//! The supervisor: decides when the [`Navigator`] may drive, and stops the robot when it may not.
//!
//! It judges stamps, timeouts, jumps and frames, and does no I/O. A node hands it each message, and
//! sends every [`Twist`] that it gets back to the base.

mod command_watchdog;
mod fault;
mod goals;
mod input_monitor;
mod journeys;
mod odometry_buffer;
mod refusal;
mod route;
mod target;
#[cfg(test)]
mod tests;

pub use fault::Fault;
pub use input_monitor::{Limits, Time};
pub use odometry_buffer::{OdometryBuffer, OdometrySample};
pub use refusal::Refusal;
pub use target::{Frames, Link, Target};

use command_watchdog::CommandWatchdog;
use goals::Goals;
use input_monitor::InputMonitor;

use crate::geometry::Pose;
use crate::{Ending, Mount, Navigator, RawScan, Sensed, Status, Twist};

/// A navigator, and all that stands between it and a robot's messages.
pub struct Supervisor {
    /// Read it, and change its parameters. Goals and scans go through the supervisor.
    pub navigator: Navigator,
    /// How long to wait for each input, and what counts as a jump.
    pub limits: Limits,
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
        }
    }

    /// Takes an odometry message. A jump ends a journey to a place that only odometry knew.
    pub fn on_odometry(&mut self, sample: OdometrySample) -> Option<Twist> {
        let robot = &self.navigator.settings().robot;
        let before_jump = self.inputs.on_odometry(sample, robot, &self.limits)?;
        self.navigator.forget_places();
        let goal = self.navigator.goal()?;
        let goal_in_robot = before_jump.inverse_transform_point(&goal);
        if self.goals.survives_jump(goal_in_robot, self.now()) {
            self.hold()
        } else {
            self.end(Ending::OdometryJumped)
        }
    }

    /// Takes a scan, with its sensor's mount or the reason why there is none. Gives one command for
    /// each while there is a goal: zero if the robot must not drive.
    pub fn on_scan(
        &mut self,
        stamp: f64,
        scan: RawScan,
        mount: Result<Option<Mount>, Fault>,
    ) -> Option<Twist> {
        let outcome = self.step(stamp, scan, mount);
        self.inputs.on_scan(outcome.as_ref().err().cloned());
        outcome.ok().flatten().or_else(|| self.hold())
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

    /// An error is the scan's fault. With any other fault there is no command.
    fn step(
        &mut self,
        stamp: f64,
        scan: RawScan,
        mount: Result<Option<Mount>, Fault>,
    ) -> Result<Option<Twist>, Fault> {
        let time = self.inputs.scan_time(stamp, &self.limits)?;
        let Some((odom_from_robot, velocity)) = self.inputs.state_at(time, &self.limits) else {
            return Ok(None);
        };
        let mount = mount?;
        if self.goals.fault().is_some() {
            return Ok(None);
        }
        let command = self.navigator.step(&Sensed {
            time,
            age: self.now() - time,
            scan,
            mount,
            odom_from_robot,
            velocity,
        })?;
        self.last_step = Some((time, odom_from_robot));
        let (time, holds_for) = (self.inputs.time(), self.navigator.command_holds_for());
        Ok(command.map(|command| match self.navigator.journey() {
            Some(_) => self.watchdog.drive(command, holds_for, time),
            None => self.watchdog.stop(time),
        }))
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
