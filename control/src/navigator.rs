//! One goal's journey: observation, strategy, guard, status.

use crate::geometry::{Point, Pose};
use crate::guard::{Guard, GuardSettings};
use crate::headway::{Headway, HeadwaySettings};
use crate::parameters::{Parameter, ParameterError, Parameters, Value};
use crate::prelude::*;
use crate::surroundings::Surroundings;
use crate::{
    Decision, Figure, Goal, Mark, Mount, Observation, RawScan, Robot, Scan, ScanError, Sensor,
    Strategy, Twist, parameters,
};

/// Assumed until two scans have shown the real period.
const FIRST_PERIOD: f64 = 0.1;
const PERIOD_LIMITS: [f64; 2] = [0.001, 1.0];
/// A goal that moves further than this is a new problem for the strategy, m.
const GOAL_DRIFT: f64 = 0.25;

parameters! {
    /// The parameters that all strategies share.
    pub struct Settings {
        /// The goal is reached when the base frame is this near.
        goal_tolerance: f64 = 0.15, "m", 0.01..=10.0;
        /// The body and its limits.
        robot: Robot = Robot::default();
        /// The range sensor.
        sensor: Sensor = Sensor::default();
        /// The safety guard.
        guard: GuardSettings = GuardSettings::default();
        /// When to give up.
        stuck: HeadwaySettings = HeadwaySettings::default();
    }
}

/// Where the journey stands.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Status {
    /// There is no goal.
    Idle,
    /// Driving to the goal.
    Navigating,
    /// There is a goal, but no data to drive on.
    Paused,
    /// The last goal was reached.
    Reached,
    /// No path led to the last goal.
    Unreachable,
    /// The robot failed to make progress toward the last goal.
    Stuck,
}

impl Status {
    /// The word published on `~/status`.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Idle => "idle",
            Self::Navigating => "navigating",
            Self::Paused => "paused",
            Self::Reached => "reached",
            Self::Unreachable => "unreachable",
            Self::Stuck => "stuck",
        }
    }
}

/// One scan, and the robot's state when it was taken.
#[derive(Debug, Clone, Copy)]
pub struct Sensed<'a> {
    /// When the scan was taken, in seconds on any steady clock.
    pub time: f64,
    /// How long ago that was, s. The guard allows for the distance covered since.
    pub age: f64,
    /// The ranges.
    pub scan: RawScan<'a>,
    /// The sensor's mount, if something knows better than the `sensor` parameters.
    pub mount: Option<Mount>,
    /// The pose at `time`.
    pub odom_from_robot: Pose,
    /// The measured velocity.
    pub velocity: Twist,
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
/// ```
pub struct Navigator {
    settings: Settings,
    strategy: Box<dyn Strategy>,
    goal: Option<Point>,
    goal_at_restart: Point,
    status: Status,
    last_time: Option<f64>,
    scan: Scan,
    surroundings: Surroundings,
    guard: Guard,
    headway: Headway,
}

/// Why a step gave no command. The navigator has paused, and the caller must stop the robot.
#[derive(Debug, Clone, Copy, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum InputError {
    /// The scan is unusable.
    #[error(transparent)]
    Scan(#[from] ScanError),
    /// A number that should be finite is not.
    #[error("the pose, the velocity, the time or the goal is not a finite number; check odometry")]
    NotFinite,
}

impl Navigator {
    /// An idle navigator with default parameters.
    pub fn new(strategy: Box<dyn Strategy>) -> Self {
        Self {
            settings: Settings::default(),
            strategy,
            goal: None,
            goal_at_restart: Point::origin(),
            status: Status::Idle,
            last_time: None,
            scan: Scan::default(),
            surroundings: Surroundings::default(),
            guard: Guard::default(),
            headway: Headway::default(),
        }
    }

    /// The shared parameters. Change them, and the strategy's, through [`Parameters`].
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// The strategy in use.
    pub fn strategy(&self) -> &dyn Strategy {
        self.strategy.as_ref()
    }

    /// Where the journey stands.
    pub fn status(&self) -> Status {
        self.status
    }

    /// The goal in the odometry frame, while there is one.
    pub fn goal(&self) -> Option<Point> {
        self.goal
    }

    /// What is steering: the strategy's mode, unless the guard has taken over.
    pub fn mode(&self) -> &'static str {
        if self.guard.is_sidestepping() {
            "sidestep"
        } else {
            self.strategy.mode()
        }
    }

    /// The delay that it drives for: `robot.command_delay`, or longer if the base has been late.
    pub fn command_delay(&self) -> f64 {
        let Settings { guard, robot, .. } = &self.settings;
        self.guard.command_delay(guard, robot)
    }

    /// Starts a journey, in place of any other.
    pub fn set_goal(&mut self, goal_in_odom: Point) {
        self.goal = Some(goal_in_odom);
        self.status = Status::Navigating;
        self.restart(goal_in_odom);
    }

    /// Moves the goal of the journey under way, as when its frame drifts against odometry.
    pub fn move_goal(&mut self, goal_in_odom: Point) {
        self.goal = self.goal.and(Some(goal_in_odom));
        // What a strategy has learnt about distances to the goal holds only near where it was.
        if self.goal.is_some() && (goal_in_odom - self.goal_at_restart).norm() > GOAL_DRIFT {
            self.restart(goal_in_odom);
        }
    }

    /// Drops the goal. The caller must stop the robot.
    pub fn cancel(&mut self) {
        self.finish(Status::Idle);
    }

    /// Notes that the caller has stopped the robot for lack of data. The next good step resumes.
    pub fn pause(&mut self) {
        if self.goal.is_some() {
            self.status = Status::Paused;
        }
        self.last_time = None;
        self.guard.stopped();
    }

    /// Forgets every place, after odometry has jumped. The goal stays.
    pub fn forget_places(&mut self) {
        self.surroundings = Surroundings::default();
        self.guard = Guard::default();
        self.strategy.forget_places();
        self.headway = Headway::default();
    }

    /// Takes in a scan. Gives one command while there is a goal, zero as it ends, then none.
    pub fn step(&mut self, sensed: &Sensed) -> Result<Option<Twist>, InputError> {
        self.sense(sensed).inspect_err(|_| self.pause())?;
        let elapsed = self
            .last_time
            .replace(sensed.time)
            .map(|last| sensed.time - last);
        let Some(position) = self.goal else {
            return Ok(None);
        };

        self.guard.watch_base(&self.settings.robot, sensed);
        let [shortest, longest] = PERIOD_LIMITS;
        let observation = Observation {
            period: elapsed.unwrap_or(FIRST_PERIOD).clamp(shortest, longest),
            delay: self.command_delay() + sensed.age.clamp(0.0, longest),
            odom_from_robot: sensed.odom_from_robot,
            velocity: sensed.velocity,
            scan: &self.scan,
            obstacles: self.surroundings.obstacles(),
            remembered: self.surroundings.remembered(),
            margin: self.settings.guard.margin_for(&self.scan),
            robot: &self.settings.robot,
        };
        let goal = Goal {
            position,
            tolerance: self.settings.goal_tolerance,
        };
        let ending = if (position - observation.position()).norm() <= goal.tolerance {
            Status::Reached
        } else if !self.strategy.is_deliberating()
            && (self.headway).is_lost(&self.settings.stuck, &observation, position)
        {
            Status::Stuck
        } else {
            match self.strategy.step(&observation, goal) {
                Decision::Unreachable => Status::Unreachable,
                Decision::Stuck => Status::Stuck,
                Decision::Drive(wanted) => {
                    self.status = Status::Navigating;
                    return Ok(Some(self.guard.filter(
                        &self.settings.guard,
                        &self.surroundings.with_doubted(&observation),
                        wanted,
                    )));
                }
            }
        };
        self.finish(ending);
        Ok(Some(Twist::ZERO))
    }

    /// Drawings of the reasons for the last command, in the robot's frame at the last scan.
    pub fn explain(&self) -> Vec<Mark> {
        let corners = self.settings.robot.footprint.corners();
        let outline = corners.iter().chain(corners.first()).copied().collect();
        let mut marks = vec![Mark::new("footprint", Figure::Line(outline))];
        if self.status == Status::Navigating {
            marks.extend(self.strategy.explain());
            marks.push(Mark::new(
                "remembered",
                Figure::Dots(self.surroundings.remembered().into()),
            ));
        }
        marks
    }

    fn sense(&mut self, sensed: &Sensed) -> Result<(), InputError> {
        let Settings { robot, sensor, .. } = &self.settings;
        let mount = sensed.mount.unwrap_or_else(|| sensor.mount());
        let probe =
            sensed.odom_from_robot * mount.robot_from_sensor * self.goal.unwrap_or_default();
        if !((probe.x + probe.y + sensed.time + sensed.age).is_finite()
            && sensed.velocity.is_finite())
        {
            return Err(InputError::NotFinite);
        }
        self.scan
            .read(&sensed.scan, &mount, sensor, &robot.footprint)?;
        self.surroundings
            .update(&self.scan, &sensed.odom_from_robot, &robot.footprint);
        Ok(())
    }

    fn restart(&mut self, goal_in_odom: Point) {
        self.goal_at_restart = goal_in_odom;
        self.strategy.restart();
        self.headway = Headway::default();
    }

    fn finish(&mut self, status: Status) {
        (self.goal, self.status) = (None, status);
        self.guard.stopped();
    }
}

impl Parameters for Navigator {
    fn list(&self) -> Vec<Parameter> {
        let mut all = self.settings.list();
        all.extend(self.strategy.parameters().list());
        all
    }

    fn set(&mut self, name: &str, value: &Value) -> Result<(), ParameterError> {
        match self.settings.set(name, value) {
            Err(ParameterError::Unknown { .. }) => self.strategy.parameters_mut().set(name, value),
            outcome => outcome,
        }
    }
}
