//! Runs the stages for each scan, for one journey at a time.

mod arbiter;
mod handover;
mod journeys;
mod retry;
mod state;

use arbiter::Arbiter;
use handover::Handover;

use crate::dodge::Dodge;
use crate::dodge_settings::DodgeSettings;
use crate::goal_checker::{GoalChecker, Task, Tolerances};
use crate::guard::{Guard, GuardSettings};
use crate::parameters::{Parameter, ParameterError, Parameters, Value};
use crate::perception::Perception;
use crate::prelude::*;
use crate::progress_checker::{LastStep, ProgressChecker, ProgressSettings};
use crate::recovery::BackOut;
use crate::slip_estimator::SlipEstimator;
use crate::sparse_beams::SparseBeams;
use crate::{
    Destination, Ending, InputError, Robot, Scan, Sensed, Sensor, SpeedLimit, Status, Strategy,
    Twist, parameters,
};

/// No scan counts as older than this, s.
const OLDEST_SCAN: f64 = 1.0;

parameters! {
    /// The parameters that all strategies share.
    pub struct Settings {
        /// The goal is reached when the base frame is this near.
        goal_tolerance: f64 = 0.15, "m", 0.01..=10.0;
        /// A goal that has a heading is reached when the robot faces it this nearly. From 3.1 up,
        /// the heading does not count.
        goal_heading_tolerance: f64 = 0.25, "rad", 0.01..=3.2;
        /// The final approach takes over from the strategy this near to a goal that has a heading,
        /// or whose tolerance is under 0.1 m. At 0 the strategy drives all the way.
        goal_approach_distance: f64 = 0.15, "m", 0.0..=1.0;
        /// The body and its limits.
        robot: Robot = Robot::default();
        /// The range sensor.
        sensor: Sensor = Sensor::default();
        /// How to stay clear of what moves.
        dodge: DodgeSettings = DodgeSettings::default();
        /// The safety guard.
        guard: GuardSettings = GuardSettings::default();
        /// When to give up.
        stuck: ProgressSettings = ProgressSettings::default();
    }
}

/// Drives a strategy, behind the guard, to one goal at a time.
///
/// ```
/// use reactive_nav_control::geometry::{Point, Pose};
/// use reactive_nav_control::{Navigator, RawScan, Sensed, Status, Twist, strategies};
///
/// let mut navigator = Navigator::new(strategies::by_name("potential_field").unwrap());
/// navigator.set_goal(Point::new(2.0, 0.0));
/// let ranges = [f32::INFINITY; 360];
/// let scan = RawScan {
///     angle_min: -3.14, angle_increment: 0.01745, range_min: 0.1, range_max: 8.0, ranges: &ranges,
/// };
/// let (odom_from_robot, velocity) = (Pose::identity(), Twist::ZERO);
/// let sensed = Sensed { time: 0.0, age: 0.0, scan, mount: None, odom_from_robot, velocity };
///
/// let command = navigator.step(&sensed).unwrap();
/// assert!(command.is_some_and(|twist| twist.linear > 0.0));
/// assert_eq!(navigator.status(), Status::Navigating);
/// assert_eq!(navigator.command_holds_for(), Some(0.2));
/// ```
pub struct Navigator {
    settings: Settings,
    speed_limit: Option<SpeedLimit>,
    status: Status,
    slip_estimator: SlipEstimator,
    perception: Perception,
    goal_checker: GoalChecker,
    progress_checker: ProgressChecker,
    arbiter: Arbiter,
    handover: Handover,
    sparse_beams: SparseBeams,
    back_out: BackOut,
    dodge: Dodge,
    guard: Guard,
    last_step: LastStep,
}

impl Navigator {
    /// An idle navigator with default parameters.
    pub fn new(strategy: Box<dyn Strategy>) -> Self {
        Self {
            settings: Settings::default(),
            speed_limit: None,
            status: Status::Idle,
            slip_estimator: SlipEstimator::default(),
            perception: Perception::default(),
            goal_checker: GoalChecker::default(),
            progress_checker: ProgressChecker::default(),
            arbiter: Arbiter::new(strategy),
            handover: Handover::default(),
            sparse_beams: SparseBeams::default(),
            back_out: BackOut::default(),
            dodge: Dodge::default(),
            guard: Guard::default(),
            last_step: LastStep::default(),
        }
    }

    /// Takes in a scan. Gives one command while there is a goal, zero as it ends, then none.
    pub fn step(&mut self, sensed: &Sensed) -> Result<Option<Twist>, InputError> {
        self.step_on(sensed, None)
    }

    /// The same on a scan that [fusion](crate::fusion) has made, if any, in place of that in `sensed`.
    pub fn step_on(
        &mut self,
        sensed: &Sensed,
        fused: Option<&Scan>,
    ) -> Result<Option<Twist>, InputError> {
        self.perceive(sensed, fused).inspect_err(|_| self.pause())?;
        let Some(journey) = self.journey() else {
            return Ok(None);
        };
        self.status = Status::Navigating;
        let command = self.drive(journey.destination, sensed);
        Ok(Some(command.unwrap_or_else(|ending| {
            self.end(ending);
            Twist::ZERO
        })))
    }

    fn perceive(&mut self, sensed: &Sensed, fused: Option<&Scan>) -> Result<(), InputError> {
        let is_finite = |Destination { position, heading }| {
            (position.x + position.y + heading.unwrap_or(0.0)).is_finite()
        };
        if !self.journey().map(|j| j.destination).is_none_or(is_finite) {
            return Err(InputError::NotFinite);
        }
        let Settings {
            robot,
            sensor,
            dodge,
            ..
        } = &self.settings;
        let reported = sensed.odom_from_robot;
        let sensed = &Sensed {
            odom_from_robot: self.slip_estimator.correct(&reported),
            ..*sensed
        };
        self.perception
            .update(robot, sensor, sensed, fused, dodge.enabled)?;
        (self.arbiter.retry).watch(self.perception.traffic(), self.perception.period());
        (self.slip_estimator).learn(robot, self.perception.still_scan(), &reported, sensed.time);
        Ok(())
    }

    /// The stages that follow perception, until one ends the journey.
    fn drive(&mut self, mut destination: Destination, sensed: &Sensed) -> Result<Twist, Ending> {
        let (settings, guarding) = (&self.settings, &self.settings.guard);
        self.guard.watch_base(&settings.robot, sensed);
        let delay = self.command_delay() + sensed.age.clamp(0.0, OLDEST_SCAN);
        let margin = guarding.margin_for(self.perception.scan());
        let slowed = self.speed_limit.map(|limit| limit.slow(&settings.robot));
        let robot = slowed.as_ref().unwrap_or(&settings.robot);
        let mut seen = self.perception.observation(robot, delay, margin);
        (seen.last_command, seen.dodge) = (self.guard.last_command(), settings.dodge);

        // Goal check. The robot is to arrive by its odometry, whatever that has missed.
        let (slip, mut reckoned) = (self.slip_estimator.slip(), seen);
        reckoned.odom_from_robot.translation.vector -= slip;
        let tolerances = Tolerances {
            distance: settings.goal_tolerance,
            heading: settings.goal_heading_tolerance,
            approach: settings.goal_approach_distance,
        };
        let refusal = self.last_step.refusal;
        let mut task = (self.goal_checker).check(destination, tolerances, &reckoned, refusal)?;
        destination.position += slip;
        if let Task::Drive(goal) = &mut task {
            goal.position = destination.position;
        }

        // Progress check.
        let (goal, trap_limits) = (destination.position, self.arbiter.trap_limits(task));
        let (stuck, checker) = (self.patience(robot), &mut self.progress_checker);
        self.arbiter.retry.note_place(seen.position(), goal);
        let progress = (checker.check(&stuck, &seen, goal, trap_limits, &self.last_step))
            .or_else(|ending| self.arbiter.appeal(&seen, task, ending, checker));

        // Strategy, or the recovery's escape in its place.
        (self.arbiter.strategy).note_goal_heading(tolerances.heading_of(destination));
        let is_blocked = progress.is_ok_and(|progress| progress.is_blocked);
        let mut wanted = progress
            .and_then(|progress| self.arbiter.step(&seen, task, &progress, checker))
            .or_else(|ending| {
                self.arbiter.try_again(ending, stuck.wait_time, checker)?;
                Ok(Twist::ZERO)
            })?;
        wanted = (self.handover).bridge(&seen, wanted, self.arbiter.strategy.activity());

        // From here on, points that are only suspected or that move count too.
        let still = seen;
        let seen = self.perception.with_doubted(&seen);
        if guarding.enabled {
            wanted = (self.sparse_beams).allow_for(&seen, wanted, guarding.sparse_weave);
            let margin_share = self.back_out.margin_share(self.arbiter.doors.is_leaving());
            (self.guard).look(guarding, &self.perception, &seen, margin_share);
        }

        // Recovery: threading a door or backing out, by what the guard would allow.
        let guard = guarding.enabled.then_some(&self.guard);
        if let Some(threading) = self.arbiter.doors.thread(guard, &seen) {
            wanted = threading;
            self.back_out.abandon();
        } else if guarding.enabled && guarding.sidestep && matches!(task, Task::Drive(_)) {
            wanted = (self.back_out).step(&self.guard, &seen, wanted, is_blocked);
        } else {
            self.back_out.abandon();
        }

        // Dodge, unless the strategy has seen to that itself.
        let is_steering = matches!(task, Task::Drive(_)) && !self.back_out.is_sidestepping();
        let is_dodged_for = is_steering && self.strategy().avoids_tracks();
        match task {
            Task::Drive(goal) if !is_dodged_for && seen.scan.is_dense() => {
                let aim = |reach| self.arbiter.aim(&still, reach);
                wanted = self.dodge.step(&still, wanted, goal, aim);
            }
            _ => self.dodge.abandon(),
        }

        // Guard.
        let (command, refusal) = self.guard.filter(guarding, &seen, wanted);
        self.last_step = LastStep {
            command,
            refusal,
            hindrance: (self.strategy().hindrance()).or(self.perception.hindrance()),
            is_backing_out: self.back_out.is_sidestepping(),
            is_dodging: self.dodge.is_dodging() || is_dodged_for && self.strategy().is_giving_way(),
            is_manoeuvring: self.strategy().is_manoeuvring(),
            is_planning: self.strategy().is_deliberating(),
        };
        Ok(command)
    }
}

impl Parameters for Navigator {
    fn list(&self) -> Vec<Parameter> {
        let mut all = self.settings.list();
        all.extend(self.strategy().parameters().list());
        all
    }

    fn set(&mut self, name: &str, value: &Value) -> Result<(), ParameterError> {
        match self.settings.set(name, value) {
            Err(ParameterError::Unknown { .. }) => {
                self.arbiter.strategy.parameters_mut().set(name, value)
            }
            outcome => outcome,
        }
    }
}
