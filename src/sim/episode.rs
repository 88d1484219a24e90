//! A navigator driving the simulated robot to one goal.

use super::preprocessing::Preprocessor;
use super::simulator::check_bounds;
use super::{NODE_NAME, Outcome, Run, Sample, Settings, SimError, Simulator};
use crate::config::{Config, Node};
use crate::control::fusion::FusionSettings;
use crate::control::geometry::{Point, Pose};
use crate::control::{self, Navigator, Status, Twist};
use crate::scan_odometry;
use crate::strategies;
use crate::world::World;

/// A journey under way. [`run`](Self::run) it whole, or [`step`](Self::step) and interfere.
#[non_exhaustive]
pub struct Episode {
    /// The robot and the world.
    pub simulator: Simulator,
    /// The strategy behind its guard.
    pub navigator: Navigator,
    /// When the outcome becomes [`Outcome::Timeout`], s.
    pub time_limit: f64,
    /// What the user should know about the configuration.
    pub warnings: Vec<String>,
    preprocessor: Preprocessor,
    goal: Point,
    trace: Vec<Sample>,
    ending: Option<(Outcome, f64)>,
}

impl Episode {
    /// The time limit unless another is set, s.
    pub const DEFAULT_TIME_LIMIT: f64 = 1800.0;

    /// The strategy with this name, and a robot as `config` describes it.
    pub fn new(
        strategy: &str,
        config: &Config,
        world: &World,
        start: Pose,
        goal: Point,
    ) -> Result<Self, SimError> {
        let mut navigator = Navigator::new(strategies::by_name(strategy)?);
        let mut settings = Settings::default();
        let (mut reading, mut matching) = (
            FusionSettings::default(),
            scan_odometry::Settings::default(),
        );
        let names = [strategy, NODE_NAME, scan_odometry::NODE_NAME];
        let [driver, driven, matcher] = names.map(|name| Node::new("/", name));
        let mut warnings = Vec::new();
        // Where only the strategy's section describes the robot, the others take it from there.
        for _ in 0..2 {
            let control::Settings { robot, sensor, .. } = navigator.settings();
            (settings.robot, settings.sensor) = (robot.clone(), sensor.clone());
            (matching.robot, matching.sensor) = (robot.clone(), sensor.clone());
            warnings = config.apply_to_all(&mut [
                (&driver, &mut navigator),
                (&driver, &mut reading),
                (&driven, &mut settings),
                (&matcher, &mut matching),
            ])?;
        }
        check_bounds("goal", goal)?;
        let simulator = Simulator::new(world, settings, start)?;
        Ok(Self {
            warnings,
            preprocessor: Preprocessor::new(&simulator, reading, matching),
            ..Self::from_parts(simulator, navigator, goal)
        })
    }

    /// Any navigator, such as one with a strategy of your own, in any simulator.
    pub fn from_parts(simulator: Simulator, mut navigator: Navigator, goal: Point) -> Self {
        navigator.set_goal(goal);
        let matching = scan_odometry::Settings {
            robot: simulator.settings().robot.clone(),
            sensor: simulator.settings().sensor.clone(),
            ..scan_odometry::Settings::default()
        };
        Self {
            preprocessor: Preprocessor::new(&simulator, FusionSettings::default(), matching),
            simulator,
            navigator,
            time_limit: Self::DEFAULT_TIME_LIMIT,
            warnings: Vec::new(),
            goal,
            trace: Vec::new(),
            ending: None,
        }
    }

    /// One scan, its command, and the time until the next scan. Gives the outcome once known.
    pub fn step(&mut self) -> Option<Outcome> {
        if self.ending.is_none() {
            self.ending = self.drive().map(|outcome| (outcome, self.simulator.time()));
            if self.ending.is_some() {
                self.brake();
            }
        }
        self.ending.map(|(outcome, _)| outcome)
    }

    /// Steps until the journey has ended.
    pub fn run(mut self) -> Run {
        loop {
            self.step();
            if let Some((outcome, time)) = self.ending {
                return self.end(outcome, time);
            }
        }
    }

    /// The journey so far, as an outside judge has ruled it.
    pub(crate) fn end(self, outcome: Outcome, time: f64) -> Run {
        let result = self
            .navigator
            .last_result()
            .filter(|_| self.navigator.goal().is_none());
        let was_overruled = matches!(outcome, Outcome::Collision | Outcome::Timeout);
        Run {
            ending: result
                .map(|result| result.ending)
                .filter(|_| !was_overruled),
            strategy: self.navigator.strategy().name(),
            goal: self.goal,
            outcome,
            time,
            path_length: self.simulator.distance(),
            closest: self.simulator.closest_approach(),
            closest_time: self.simulator.closest_time(),
            trace: self.trace,
        }
    }

    fn drive(&mut self) -> Option<Outcome> {
        let time = self.simulator.time();
        let command = self
            .preprocessor
            .steer(&mut self.simulator, &mut self.navigator);
        let command = command.unwrap_or_default();
        self.simulator.command(command);
        self.sample(command);
        match self.navigator.status() {
            Status::Reached => return Some(Outcome::Reached),
            Status::Unreachable => return Some(Outcome::Unreachable),
            Status::Stuck => return Some(Outcome::Stuck),
            _ if time >= self.time_limit - 1e-9 => return Some(Outcome::Timeout),
            _ => self.preprocessor.wait(&mut self.simulator),
        }
        self.simulator.contact().map(|_| Outcome::Collision)
    }

    /// A robot that reaches its goal and then slides into a wall has collided.
    fn brake(&mut self) {
        let simulator = &mut self.simulator;
        if simulator.contact().is_none() {
            simulator.command(Twist::ZERO);
            simulator.advance(simulator.settings().sim.command_delay);
        }
        while simulator.velocity() != Twist::ZERO && simulator.contact().is_none() {
            simulator.advance(0.01);
        }
        if let Some(contact) = simulator.contact() {
            self.ending = Some((Outcome::Collision, contact.time));
        }
        self.sample(Twist::ZERO);
    }

    fn sample(&mut self, command: Twist) {
        self.trace.push(Sample {
            time: self.simulator.time(),
            pose: self.simulator.pose(),
            velocity: self.simulator.velocity(),
            command,
            clearance: self.simulator.clearance(),
            mode: self.navigator.mode(),
        });
    }
}
