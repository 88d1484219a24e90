//! The default robot, a square of 0.3 m, with any sensors.

use reactive_nav_control::geometry::{Point, Pose, position};
use reactive_nav_control::parameters::{Parameters, Value};
use reactive_nav_control::supervisor::{
    Frames, Limits, Link, OdometrySample, Supervisor, Target, Time, Topic,
};
use reactive_nav_control::{Figure, Navigator, Status, Twist, strategies};

use crate::devices::{Block, Device};

pub const STRATEGIES: [&str; 4] = ["potential_field", "tangent_bug", "hybrid", "fuzzy"];
const TICK: f64 = 0.02;
const START: f64 = 100.0;

pub struct Sensor {
    pub device: Box<dyn Device>,
    /// It sends every so many ticks, from this one on.
    pub period: usize,
    pub first: usize,
}

/// At 10 Hz.
pub fn sensor(device: impl Device + 'static, first: usize) -> Sensor {
    let device = Box::new(device);
    Sensor {
        device,
        period: 5,
        first,
    }
}

struct NoFrames;

impl Frames for NoFrames {
    fn odom(&self) -> &str {
        "odom"
    }

    fn link(&self, _: &str) -> Option<Link> {
        None
    }
}

pub struct Rig {
    pub supervisor: Supervisor,
    pub sensors: Vec<Sensor>,
    pub blocks: Vec<Block>,
    /// What the base does, until the next command.
    pub velocity: Twist,
    pub clearance: f64,
    pub answers: usize,
    topics: Vec<Topic>,
    /// One for each tick.
    poses: Vec<Pose>,
}

impl Rig {
    /// Sensors of one kind share a topic.
    pub fn new(strategy: &str, sensors: Vec<Sensor>, blocks: &[Block]) -> Self {
        let mut limits = Limits::default();
        (limits.scan, limits.odom, limits.cloud, limits.range) = (0.5, 0.5, 1.0, 1.0);
        let navigator = Navigator::new(strategies::by_name(strategy).unwrap());
        let mut supervisor = Supervisor::new(navigator, limits);
        let kinds = sensors.iter().map(|sensor| sensor.device.kind());
        let mut topics = Vec::from_iter(kinds.map(|kind| Topic::new(kind.name(), kind)));
        topics.dedup();
        supervisor.expect(topics.clone());
        Self {
            supervisor,
            sensors,
            blocks: blocks.into(),
            velocity: Twist::ZERO,
            clearance: f64::INFINITY,
            answers: 0,
            topics,
            poses: vec![Pose::identity()],
        }
    }

    pub fn set(&mut self, name: &str, value: Value) {
        let outcome = self.supervisor.sensing.set(name, &value);
        outcome
            .or_else(|_| self.supervisor.navigator.set(name, &value))
            .unwrap();
    }

    pub fn pose(&self) -> Pose {
        *self.poses.last().unwrap()
    }

    pub fn elapsed(&self) -> f64 {
        (self.poses.len() - 1) as f64 * TICK
    }

    pub fn send_goal(&mut self, [x, y]: [f64; 2]) {
        self.supervisor.on_goal(Target::new("", [x, y, 0.0].into()));
    }

    pub fn run(&mut self, seconds: f64) {
        (0..(seconds / TICK).round() as usize).for_each(|_| self.tick());
    }

    /// Drives to `goal` without touching anything, and gives the status at the end.
    pub fn drive(&mut self, goal: [f64; 2]) -> Status {
        self.run(0.3);
        self.send_goal(goal);
        self.tick();
        while self.supervisor.navigator.goal().is_some() && self.elapsed() < 120.0 {
            self.tick();
        }
        let name = self.supervisor.navigator.strategy().name();
        assert!(self.clearance > 0.0, "{name} touched something");
        self.supervisor.status()
    }

    pub fn assert_reaches(&mut self, goal: [f64; 2]) {
        let (status, navigator) = (self.drive(goal), &self.supervisor.navigator);
        let ending = navigator.last_result().map(|result| result.ending);
        let (name, at) = (navigator.strategy().name(), position(&self.pose()));
        assert_eq!(
            status,
            Status::Reached,
            "{name} at {at}: {ending:?}, {:?}",
            self.supervisor.fault()
        );
    }

    /// The points of the drawing with this name, in the world. The robot must have a goal.
    pub fn drawn(&self, name: &str) -> Vec<Point> {
        let (marks, (_, pose)) = (
            self.supervisor.navigator.explain(),
            self.supervisor.last_step().unwrap(),
        );
        match marks
            .into_iter()
            .find(|mark| mark.name == name)
            .unwrap()
            .figure
        {
            Figure::Dots(points) | Figure::Segments(points) => {
                points.iter().map(|at| pose * at).collect()
            }
            other => unreachable!("{other:?}"),
        }
    }

    fn tick(&mut self) {
        self.poses
            .push(self.pose() * self.velocity.displacement(TICK));
        self.measure_clearance();
        let (mut time, pose, tick) = (Time::default(), self.pose(), self.poses.len() - 1);
        time.now = START + self.elapsed();
        self.supervisor.on_time(time);
        let mut command =
            (self.supervisor).on_odometry(OdometrySample::new(time.now, pose, self.velocity));
        let past = |then: f64| {
            let ticks = ((then - START) / TICK).max(0.0);
            let [from, to] = [0, 1].map(|next| self.poses[(ticks as usize + next).min(tick)]);
            (from.lerp_slerp(&to, ticks.fract()), self.blocks.clone())
        };
        for (index, sensor) in self.sensors.iter_mut().enumerate() {
            if tick >= sensor.first && (tick - sensor.first) % sensor.period == 0 {
                let topic = self
                    .topics
                    .iter()
                    .position(|topic| topic.kind == sensor.device.kind());
                let (stamp, measurement) = sensor.device.measure(time.now, &past);
                let frame = format!("frame_{index}");
                let answer = (self.supervisor).on_measurement(
                    topic.unwrap(),
                    &frame,
                    stamp,
                    Ok(measurement),
                );
                self.answers += usize::from(answer.is_some());
                command = answer.or(command);
            }
        }
        self.velocity = (self.supervisor.watch(&NoFrames).or(command)).unwrap_or(self.velocity);
    }

    /// Of what is lower than the robot's 0.5 m.
    fn measure_clearance(&mut self) {
        let (pose, body) = (
            self.pose(),
            &self.supervisor.navigator.settings().robot.footprint,
        );
        for [x, y, _] in self.blocks.iter().filter(|block| block[2][0] < 0.5) {
            let gap = |at: Point| {
                let outside = |at: f64, [low, high]: [f64; 2]| (low - at).max(at - high).max(0.0);
                outside(at.x, *x).hypot(outside(at.y, *y))
            };
            let own = body.corners().iter().map(|corner| gap(pose * corner));
            let corners = x.iter().flat_map(|x| y.map(|y| Point::new(*x, y)));
            let theirs = corners.map(|at| body.distance(pose.inverse_transform_point(&at)));
            self.clearance = own.chain(theirs).fold(self.clearance, f64::min);
        }
    }
}
