//! Decides when the navigator may drive: stamps, frames, timeouts and jumps. It does no I/O.

use tracing::{error, info};

use crate::control::geometry::Pose;
use crate::control::{Navigator, RawScan, Sensed, Status, Twist};
use crate::node_settings::StrategyNodeSettings;
use crate::ros::clock::Time;
use crate::ros::fault::{Fault, Pulse, check_stamp};
use crate::ros::history::{History, Sample};
use crate::ros::places::{Frames, Target};

/// How long the robot rests after a jump, so that it has stopped before it trusts new data, s.
const SETTLING: f64 = 0.5;
/// The weight of each message in the average lateness of odometry.
const LATENESS_GAIN: f64 = 0.2;
/// No place on Earth has a larger coordinate, m.
const FARTHEST_GOAL: f64 = 1e8;

/// A goal that has been sent, but not yet placed.
struct Request {
    target: Target,
    /// When it is refused. The wait starts once there is odometry.
    deadline: Option<f64>,
}

/// Whatever a method returns as a [`Twist`] must be sent to the base.
pub struct Pilot {
    pub navigator: Navigator,
    pub settings: StrategyNodeSettings,
    pub frames: Frames,
    /// Why the last goal was refused, if it was.
    pub refusal: Option<String>,
    /// The number of goals taken so far.
    pub journeys: u64,
    /// The stamp of the last scan that the navigator took, and the pose then.
    pub last_step: Option<(f64, Pose)>,
    /// How old odometry usually is when it comes, s.
    pub odometry_lateness: f64,
    time: Time,
    history: History,
    odom: Pulse,
    scan: Pulse,
    /// A fault that holds the robot whatever the data, and until when.
    halt: Option<(Fault, f64)>,
    request: Option<Request>,
    target: Option<Target>,
}

impl Pilot {
    pub fn new(navigator: Navigator, settings: StrategyNodeSettings) -> Self {
        Self {
            navigator,
            settings,
            frames: Frames::default(),
            refusal: None,
            journeys: 0,
            last_step: None,
            odometry_lateness: 0.0,
            time: Time::default(),
            history: History::default(),
            odom: Pulse::default(),
            scan: Pulse::default(),
            halt: None,
            request: None,
            target: None,
        }
    }

    pub fn now(&self) -> f64 {
        self.time.now
    }

    pub fn status(&self) -> Status {
        if self.request.is_some() && self.history.latest().is_none() {
            Status::Paused
        } else {
            self.navigator.status()
        }
    }

    /// The first reason not to drive.
    pub fn fault(&self) -> Option<Fault> {
        let (now, timeout) = (self.time.now, self.settings.timeout.scan);
        let checked = self.check_clock_and_odometry();
        checked
            .and_then(|()| self.scan.check("scan", now, timeout))
            .err()
    }

    pub fn on_time(&mut self, time: Time) {
        self.time = time;
        if let Some(jump) = time.jump {
            // Data from just before the jump may be older than the clock's first reading after it.
            self.history.restart(time.now - self.settings.timeout.odom);
            self.odom.shift(jump);
            self.scan.shift(jump);
            if let Some(request) = &mut self.request {
                request.deadline = None;
            }
            self.halt = Some((Fault::ClockJumped(jump), time.now + SETTLING));
        }
    }

    pub fn on_odometry(&mut self, sample: Sample, odom_frame: &str, base_frame: &str) {
        self.frames.name(odom_frame, base_frame);
        let fault = self.record(sample).err();
        self.odom.beat(self.time.now, fault);
    }

    /// One command per scan while there is a goal: zero if the robot must not drive.
    pub fn on_scan(&mut self, stamp: f64, frame: &str, scan: RawScan) -> Option<Twist> {
        let outcome = self.step(stamp, frame, scan);
        self.scan
            .beat(self.time.now, outcome.as_ref().err().cloned());
        outcome.ok().flatten().or_else(|| self.hold())
    }

    pub fn on_goal(&mut self, target: Target) {
        // NaN fails this comparison too.
        if target.position.coords.norm() < FARTHEST_GOAL {
            let deadline = None;
            self.request = Some(Request { target, deadline });
        } else {
            self.refuse(format!(
                "{} is not a place; send finite metres",
                target.position
            ));
        }
    }

    pub fn cancel(&mut self) -> Option<Twist> {
        let had_goal = self.navigator.goal().is_some();
        (self.request, self.refusal) = (None, None);
        self.navigator.cancel();
        had_goal.then_some(Twist::ZERO)
    }

    pub fn stop_for_good(&mut self, cause: Fault) -> Option<Twist> {
        self.halt = Some((cause, f64::INFINITY));
        self.hold()
    }

    /// Does what no message prompts. Call it after each round of messages.
    pub fn watch(&mut self) -> Option<Twist> {
        self.place_request();
        let must_stop = self.navigator.status() == Status::Navigating && self.fault().is_some();
        must_stop.then(|| self.hold()).flatten()
    }

    fn hold(&mut self) -> Option<Twist> {
        self.navigator.goal()?;
        self.navigator.pause();
        Some(Twist::ZERO)
    }

    fn check_clock_and_odometry(&self) -> Result<(), Fault> {
        let (time, timeout) = (self.time, &self.settings.timeout);
        match &self.halt {
            _ if time.is_simulated && time.now == 0.0 => Err(Fault::NoClock),
            _ if time.is_simulated && time.still_for > timeout.clock => Err(Fault::ClockPaused),
            Some((fault, until)) if time.now < *until => Err(fault.clone()),
            _ => self.odom.check("odom", time.now, timeout.odom),
        }
    }

    fn record(&mut self, mut sample: Sample) -> Result<(), Fault> {
        if !sample.is_finite() {
            return Err(Fault::OdometryNotFinite);
        }
        sample.stamp = check_stamp("odom", sample.stamp, self.time, self.settings.timeout.odom)?;
        let lateness = self.time.now - sample.stamp;
        self.odometry_lateness += LATENESS_GAIN * (lateness - self.odometry_lateness);
        let robot = &self.navigator.settings().robot;
        if let Err(jump) = self.history.push(sample, robot, &self.settings.jump) {
            self.navigator.forget_places();
            self.halt = Some((jump, self.time.now + SETTLING));
        }
        Ok(())
    }

    /// An error is the scan's fault. With any other fault there is no command.
    fn step(&mut self, stamp: f64, frame: &str, scan: RawScan) -> Result<Option<Twist>, Fault> {
        let time = check_stamp("scan", stamp, self.time, self.settings.timeout.scan)?;
        let (Ok(()), Some(odom_from_robot), Some(latest)) = (
            self.check_clock_and_odometry(),
            self.history.pose_at(time),
            self.history.latest(),
        ) else {
            return Ok(None);
        };
        let from_tf = self.settings.sensor.from_tf;
        let mount = from_tf.then(|| self.frames.mount(frame)).transpose()?;
        if let Some(goal) = self.target.as_ref().and_then(|t| self.frames.locate(t)) {
            self.navigator.move_goal(goal);
        }
        let command = self.navigator.step(&Sensed {
            time,
            age: self.time.now - time,
            scan,
            mount,
            odom_from_robot,
            velocity: latest.velocity,
        })?;
        self.last_step = Some((time, odom_from_robot));
        Ok(command)
    }

    fn place_request(&mut self) {
        let (Some(request), Some(latest)) = (&mut self.request, self.history.latest()) else {
            return;
        };
        let target = self.frames.pin(&request.target, &latest.pose);
        let patience = self.settings.timeout.goal_frame;
        if let Some(goal) = self.frames.locate(&target) {
            info!(
                "new goal at ({:.2}, {:.2}) in {}",
                goal.x, goal.y, self.frames.odom
            );
            self.navigator.set_goal(goal);
            (self.target, self.request, self.refusal) = (Some(target), None, None);
            self.journeys += 1;
        } else if self.time.now >= *request.deadline.get_or_insert(self.time.now + patience) {
            self.request = None;
            let (frame, odom) = (target.frame, &self.frames.odom);
            self.refuse(format!(
                "there is no transform from its frame `{frame}` to `{odom}`; publish that on TF, or send the goal in `{odom}` (in RViz, the Fixed Frame)"
            ));
        }
    }

    fn refuse(&mut self, reason: String) {
        let refusal = format!("refused a goal: {reason}");
        // The diagnostics log a refusal once, but each goal deserves its answer.
        if self.refusal.replace(refusal.clone()).as_ref() == Some(&refusal) {
            error!("{refusal}");
        }
    }
}
