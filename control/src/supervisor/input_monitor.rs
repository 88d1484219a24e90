//! Judges the clock, odometry and the stamps of messages.

use super::sensors::Sensors;
use super::{Fault, OdometryBuffer, OdometrySample};
use crate::fusion::Kind;
use crate::geometry::Pose;
use crate::{Robot, Twist};

/// How long the robot rests after a jump, so that it has stopped before it trusts new data, s.
const SETTLING: f64 = 0.5;
/// The weight of each message in the average latency of odometry.
const LATENCY_GAIN: f64 = 0.2;
/// Stamps further than this from the clock come from another kind of clock, s.
const OTHER_EPOCH: f64 = 1e8;

/// The state of the clock.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct Time {
    /// In seconds. Zero until a simulated clock has spoken.
    pub now: f64,
    /// Whether it is a simulator's.
    pub is_simulated: bool,
    /// Real seconds since `now` last changed.
    pub still_for: f64,
    /// By how much the clock has jumped since it was last read.
    pub jump: Option<f64>,
}

/// A node's `timeout.*` and `jump.*` parameters. By default nothing times out or jumps.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Limits {
    /// The longest silence of scans, and the largest error of their stamps, s.
    pub scan: f64,
    /// The same for odometry.
    pub odom: f64,
    /// The same for clouds.
    pub cloud: f64,
    /// The same for Range messages.
    pub range: f64,
    /// The longest standstill of a simulated clock, in real seconds.
    pub clock: f64,
    /// How long a goal waits for its frame to be placed, s.
    pub goal_frame: f64,
    /// The longest silence of a transform that places the goal, s.
    pub transform: f64,
    /// How much further than the robot can drive, and turn, one odometry message may move it.
    pub jump: [f64; 2],
    /// A pose on the way to a goal is passed at this distance, or at twice `goal_tolerance`, m.
    pub pass_distance: f64,
}

impl Default for Limits {
    fn default() -> Self {
        let never = f64::INFINITY;
        Self {
            scan: never,
            odom: never,
            cloud: never,
            range: never,
            clock: never,
            goal_frame: never,
            transform: never,
            jump: [never; 2],
            pass_distance: 0.0,
        }
    }
}

impl Limits {
    pub(super) fn timeout_of(&self, kind: Kind) -> f64 {
        match kind {
            Kind::Scan => self.scan,
            Kind::Cloud => self.cloud,
            Kind::Range => self.range,
        }
    }
}

#[derive(Debug, Default)]
pub(super) struct InputMonitor {
    pub odometry: OdometryBuffer,
    odometry_latency: f64,
    time: Time,
    /// When the last odometry came, and what was wrong with it.
    odom: Option<(f64, Option<Fault>)>,
    pub sensors: Sensors,
    /// A fault that holds the robot whatever the data, and until when.
    halt: Option<(Fault, f64)>,
}

impl InputMonitor {
    pub fn time(&self) -> Time {
        self.time
    }

    pub fn odometry_latency(&self) -> f64 {
        self.odometry_latency
    }

    pub fn halt(&mut self, cause: Fault, duration: f64) {
        self.halt = Some((cause, self.time.now + duration));
    }

    pub fn on_time(&mut self, time: Time, limits: &Limits) {
        self.time = time;
        if let Some(jump) = time.jump {
            // Data from just before the jump may be older than the clock's first reading after it.
            self.odometry.restart(time.now - limits.odom);
            // The wait for the next message stays as long as it was.
            if let Some((arrival, _)) = &mut self.odom {
                *arrival += jump;
            }
            self.sensors.shift(jump);
            self.halt(Fault::ClockJumped(jump), SETTLING);
        }
    }

    /// If the pose has jumped, gives the last one before.
    pub fn on_odometry(
        &mut self,
        mut sample: OdometrySample,
        robot: &Robot,
        limits: &Limits,
    ) -> Option<Pose> {
        let stamp = match sample.is_finite() {
            true => self.measured_at("odom", sample.stamp, limits.odom),
            false => Err(Fault::OdometryNotFinite),
        };
        self.odom = Some((self.time.now, stamp.clone().err()));
        sample.stamp = stamp.ok()?;
        let latency = self.time.now - sample.stamp;
        self.odometry_latency += LATENCY_GAIN * (latency - self.odometry_latency);

        let before = self.odometry.latest().map(|latest| latest.pose);
        let jump = self.odometry.push(sample, robot, limits).err()?;
        self.halt(jump, SETTLING);
        before
    }

    pub fn on_unusable_odometry(&mut self, fault: Fault) {
        self.odom = Some((self.time.now, Some(fault)));
    }

    /// The latest velocity, if odometry can be trusted.
    pub fn velocity(&self, limits: &Limits) -> Option<Twist> {
        self.check_clock_and_odometry(limits).ok()?;
        Some(self.odometry.latest()?.velocity)
    }

    pub fn check(&self, limits: &Limits) -> Result<(), Fault> {
        self.check_clock_and_odometry(limits)?;
        self.sensors.check(self.time.now, limits)
    }

    fn check_clock_and_odometry(&self, limits: &Limits) -> Result<(), Fault> {
        let time = self.time;
        match &self.halt {
            Some((fault, f64::INFINITY)) => Err(fault.clone()),
            _ if time.is_simulated && time.now == 0.0 => Err(Fault::NoClock),
            _ if time.is_simulated && time.still_for > limits.clock => Err(Fault::ClockPaused),
            Some((fault, until)) if time.now < *until => Err(fault.clone()),
            _ => match &self.odom {
                None => Err(Fault::Missing("odom")),
                Some((arrival, _)) if time.now - arrival > limits.odom => {
                    Err(Fault::Silent("odom"))
                }
                Some((_, fault)) => fault.clone().map_or(Ok(()), Err),
            },
        }
    }

    /// When a message with this stamp was measured, if that is near enough to now to act on.
    pub fn measured_at(&self, input: &'static str, stamp: f64, limit: f64) -> Result<f64, Fault> {
        let time = self.time;
        // Drivers on microcontrollers often leave the stamp empty.
        let stamp = if stamp == 0.0 { time.now } else { stamp };
        match time.now - stamp {
            age if age.abs() <= limit => Ok(stamp),
            age if age > OTHER_EPOCH && !time.is_simulated => Err(Fault::SimulatedStamps(input)),
            age if age < -OTHER_EPOCH && time.is_simulated => Err(Fault::RealStamps(input)),
            age => Err(Fault::Untimely { input, age }),
        }
    }
}
