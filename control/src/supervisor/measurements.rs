//! Takes the sensors' messages, and has the navigator step on all that they show together.

use super::sensors::{Sensors, Topic};
use super::{Fault, OdometryBuffer, Supervisor};
use crate::fusion::{Context, DeadSector, Fusion, Measurement, Sweep};
use crate::prelude::*;
use crate::{Mount, RawScan, Sensed, Twist};

/// The navigator's steps are at least this far apart, though two lidars may report at once, s.
const SHORTEST_STEP: f64 = 0.001;

impl Supervisor {
    /// Says on which topics sensors are to be heard, in place of the one `scan`. The robot drives
    /// only while every one of them is.
    pub fn expect(&mut self, topics: Vec<Topic>) {
        (self.inputs.sensors, self.fusion) = (Sensors::new(topics), Fusion::default());
    }

    /// Takes a message from the [expected](Self::expect) topic with this index, or the reason why
    /// it cannot be placed. While there is a goal, each scan gets one command: zero if the robot must
    /// not drive. With no lidar, each message of one other sensor does.
    pub fn on_measurement(
        &mut self,
        topic: usize,
        frame: &str,
        stamp: f64,
        measurement: Result<Measurement, Fault>,
    ) -> Option<Twist> {
        let (kind, now) = (self.inputs.sensors.kind_of(topic)?, self.now());
        while let Some(stray) = self.inputs.sensors.drop_stray(now, &self.limits) {
            self.fusion.remove(stray);
        }
        let Some(id) = self.inputs.sensors.hear(topic, frame, now) else {
            return self.hold();
        };
        let sets_the_pace = self.inputs.sensors.sets_the_pace(id);
        let stamp = (self.inputs).measured_at(kind.name(), stamp, self.limits.timeout_of(kind));
        let taken = stamp.and_then(|stamp| self.take(id, stamp, measurement));
        self.inputs.sensors.judge(id, taken.clone().err());
        let is_sound = self.inputs.check(&self.limits).is_ok() && self.goals.fault().is_none();
        match taken {
            _ if !sets_the_pace => None,
            Ok(Some(time)) if is_sound => self.step(time).unwrap_or_else(|fault| {
                self.inputs.sensors.judge(id, Some(fault));
                self.hold()
            }),
            _ => self.hold(),
        }
    }

    /// [`on_measurement`](Self::on_measurement) for a robot with one lidar that scans in an instant.
    pub fn on_scan(
        &mut self,
        stamp: f64,
        scan: RawScan,
        mount: Result<Option<Mount>, Fault>,
    ) -> Option<Twist> {
        let sweep = |mount| Sweep {
            mount,
            ..Sweep::new(scan, 0.0)
        };
        self.on_measurement(0, "", stamp, mount.map(sweep).map(Measurement::Scan))
    }

    /// Takes the reason why an odometry message says nothing of the body.
    pub fn on_unusable_odometry(&mut self, fault: Fault) {
        self.inputs.on_unusable_odometry(fault);
    }

    /// The recent poses.
    pub fn odometry(&self) -> &OdometryBuffer {
        &self.inputs.odometry
    }

    /// How many sensors have been heard on the expected topic with this index.
    pub fn sensors_on(&self, topic: usize) -> usize {
        self.inputs.sensors.on_topic(topic).count()
    }

    /// Each lidar's frame, with the sectors in which it has never seen anything.
    pub fn dead_sectors(&self) -> impl Iterator<Item = (&str, Vec<DeadSector>)> {
        let sensors = self.inputs.sensors.all();
        sensors.map(|(id, frame)| (frame, self.fusion.dead_sectors(id)))
    }

    /// The frames of the cameras and Range sensors whose last message had no valid reading.
    pub fn failing_sensors(&self) -> impl Iterator<Item = &str> {
        let sensors = self.inputs.sensors.all();
        sensors.filter_map(|(id, frame)| self.fusion.is_failing(id).then_some(frame))
    }

    /// Gives the measurement's time, unless odometry cannot place it. An error is the sensor's fault.
    fn take(
        &mut self,
        id: u64,
        stamp: f64,
        measurement: Result<Measurement, Fault>,
    ) -> Result<Option<f64>, Fault> {
        if self.inputs.velocity(&self.limits).is_none() {
            return Ok(None);
        }
        let (settings, now) = (self.navigator.settings(), self.now());
        let pose_at = |time| self.inputs.odometry.pose_at(time).unwrap_or_default();
        let body = &settings.robot.footprint;
        let context = Context::new(body, &settings.sensor, &self.sensing, &pose_at, now);
        Ok(Some(self.fusion.take(
            id,
            stamp,
            &measurement?,
            &context,
        )?))
    }

    fn step(&mut self, time: f64) -> Result<Option<Twist>, Fault> {
        let Some(velocity) = self.inputs.velocity(&self.limits) else {
            return Ok(self.hold());
        };
        let (settings, now) = (self.navigator.settings(), self.now());
        // One sensor may be later than another. After the clock has been set back, none counts.
        let last = self
            .last_step
            .filter(|(last, _)| *last <= now + self.limits.scan.min(1.0));
        let time = last.map_or(time, |(last, _)| time.max(last + SHORTEST_STEP));
        if let Some((_, pose)) = last {
            self.fusion
                .erase_wakes(self.navigator.tracks(), &pose, time);
        }
        let pose_at = |time| self.inputs.odometry.pose_at(time).unwrap_or_default();
        let body = &settings.robot.footprint;
        let context = Context::new(body, &settings.sensor, &self.sensing, &pose_at, now);
        let sensed = Sensed {
            time,
            age: now - time,
            scan: RawScan::EMPTY,
            mount: None,
            odom_from_robot: pose_at(time),
            velocity,
        };
        self.fusion.expire(time - 2.0 * self.limits.scan);
        let scan = self.fusion.scan_at(time, &context);
        let command = self.navigator.step_on(&sensed, Some(scan))?;
        self.last_step = Some((time, sensed.odom_from_robot));
        let (time, holds_for) = (self.inputs.time(), self.navigator.command_holds_for());
        Ok(command.map(|command| match self.navigator.journey() {
            Some(_) => self.watchdog.drive(command, holds_for, time),
            None => self.watchdog.stop(time),
        }))
    }
}
