//! One robot in one world, stepped through time.

use super::base::{Base, INSTANT};
use super::obstacles::{ObstacleId, Obstacles};
use super::scanner::Scanner;
use super::skid::Motion;
use super::{Actor, Approach, Imu, MAX_COORDINATE, NODE_NAME, Settings, SimError};
use crate::config::{Config, ConfigError, Node};
use crate::control::geometry::{Point, Pose, Vector, position};
use crate::control::kinematics::Wheels;
use crate::control::{RawScan, Twist};
use crate::world::{Shape, World};

/// The longest step of the motion, s.
const MAX_STEP: f64 = 0.01;
/// No point of the body moves further in a step than the clearance, or than this, m.
const MIN_STRIDE: f64 = 1e-4;

/// The body touched an obstacle.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Contact {
    /// When, s.
    pub time: f64,
    /// How the robot was moving: zero if an obstacle ran into it at rest.
    pub velocity: Twist,
}

/// A differential robot with a range sensor, encoders and an IMU, among obstacles.
#[derive(Debug, Clone)]
pub struct Simulator {
    settings: Settings,
    obstacles: Obstacles,
    /// The time on the actors' clock at the simulator's zero.
    actors_lead: f64,
    scanner: Scanner,
    base: Base,
    time: f64,
    start: Pose,
    pose: Pose,
    distance: f64,
    approach: Option<Approach>,
    closest: Option<(Pose, Approach)>,
    closest_time: f64,
    contact: Option<Contact>,
}

impl Simulator {
    /// The robot at rest at `start`, at time zero.
    pub fn new(world: &World, settings: Settings, start: Pose) -> Result<Self, SimError> {
        settings.sim.scan.check()?;
        check_bounds("start", start * Point::origin())?;
        let mut obstacles = Obstacles::new(world, &settings.sim);
        obstacles.set_actors(world.actors(), &settings.sim);
        obstacles.place_actors(0.0);
        let approach = obstacles.approach_or_overlap(&settings.robot.footprint, &start);
        if approach.is_some_and(|gap| gap.distance == 0.0) {
            let [x, y] = position(&start).into();
            return Err(SimError::StartInObstacle { x, y });
        }
        Ok(Self {
            actors_lead: 0.0,
            scanner: Scanner::new(&settings, start),
            base: Base::new(settings.sim.seed),
            time: 0.0,
            start,
            pose: start,
            distance: 0.0,
            closest: approach.map(|approach| (start, approach)),
            closest_time: 0.0,
            contact: None,
            approach,
            obstacles,
            settings,
        })
    }

    /// The parameters that it was made with.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// Sends a velocity command. It holds from its arrival until the next one's.
    pub fn command(&mut self, twist: Twist) {
        self.base.command(&self.settings, self.time, twist);
    }

    /// Lets `duration` seconds pass. An obstacle stops the robot dead; it can then back away.
    pub fn advance(&mut self, duration: f64) {
        if !(duration.is_finite() && duration > 0.0) {
            return;
        }
        let end = self.time + duration;
        while end - self.time > INSTANT {
            let until_command = self.base.receive(self.time);
            let stride = self.clearance().max(MIN_STRIDE) / self.base.speed_bound(&self.settings);
            self.step(
                (end - self.time)
                    .min(until_command)
                    .min(stride.max(1e-6))
                    .min(MAX_STEP),
            );
        }
        self.time = end;
    }

    fn step(&mut self, duration: f64) {
        let (mut moved, mut blocked) = (None, None);
        let is_pinned = self.clearance() == 0.0;
        self.base
            .roll(&self.settings, self.time, duration, |motion| {
                if motion == Motion::default() || is_pinned {
                    return !is_pinned;
                }
                let mut pose = self.pose * motion.displacement(duration);
                pose.rotation.renormalize_fast();
                match self
                    .obstacles
                    .approach(&self.settings.robot.footprint, &pose)
                {
                    Some(gap) if gap.distance == 0.0 => blocked = Some((gap, motion.twist)),
                    approach => moved = Some((pose, approach, motion.linear().norm() * duration)),
                }
                blocked.is_none()
            });
        self.time += duration;
        if let Some((pose, approach, distance)) = moved {
            (self.pose, self.approach) = (pose, approach);
            self.distance += distance;
        }
        self.scanner.follow(self.time, self.pose);
        match blocked {
            Some((gap, velocity)) => self.record(Some(gap), velocity),
            None => self.record(self.approach, self.velocity()),
        }
        if self.obstacles.has_actors() {
            self.move_actors();
        }
    }

    fn record(&mut self, approach: Option<Approach>, velocity: Twist) {
        let Some(approach) = approach else { return };
        if self
            .closest
            .is_none_or(|(_, closest)| approach.distance < closest.distance)
        {
            (self.closest, self.closest_time) = (Some((self.pose, approach)), self.time);
        }
        if approach.distance == 0.0 {
            self.contact.get_or_insert(Contact {
                time: self.time,
                velocity,
            });
        }
    }

    /// Reads the range sensor, whose last beam is taken now. Call it every
    /// [`scan_period`](Self::scan_period).
    pub fn scan(&mut self) -> RawScan<'_> {
        self.scanner.scan(&self.pose, self.obstacles.visible())
    }

    /// Seconds between scans.
    pub fn scan_period(&self) -> f64 {
        1.0 / self.settings.sim.scan.rate
    }

    /// Reads the inertial sensor.
    pub fn imu(&mut self) -> Imu {
        self.base.imu(&self.settings)
    }

    /// How far each wheel has turned, slip included, rad.
    pub fn wheel_angles(&self) -> Wheels {
        self.base.wheel_angles
    }

    /// Seconds since the start.
    pub fn time(&self) -> f64 {
        self.time
    }

    /// The true pose in the world.
    pub fn pose(&self) -> Pose {
        self.pose
    }

    /// The true forward speed and turn rate.
    pub fn velocity(&self) -> Twist {
        self.base.motion.twist
    }

    /// How fast the robot slides to its left, m/s.
    pub fn sideways_speed(&self) -> f64 {
        self.base.motion.sideways
    }

    /// The pose and the velocity by odometry, whose frame is the world's at the start.
    pub fn odometry(&self) -> (Pose, Twist) {
        if self.settings.sim.odometry.is_exact() {
            return (self.pose, self.velocity());
        }
        let velocity = self.base.reckoned_velocity(&self.settings);
        (self.start * self.base.reckoned, velocity)
    }

    /// The length of the path driven, m.
    pub fn distance(&self) -> f64 {
        self.distance
    }

    /// The distance from the body to the nearest obstacle now, m. Infinite in an empty world.
    pub fn clearance(&self) -> f64 {
        self.approach.map_or(f64::INFINITY, |gap| gap.distance)
    }

    /// The narrowest gap so far, and the pose there.
    pub fn closest_approach(&self) -> Option<(Pose, Approach)> {
        self.closest
    }

    /// When the gap was narrowest, s.
    pub fn closest_time(&self) -> f64 {
        self.closest_time
    }

    /// The first contact, if there has been one.
    pub fn contact(&self) -> Option<Contact> {
        self.contact
    }

    /// Puts an obstacle of full height into the world.
    pub fn add_obstacle(&mut self, shape: Shape) -> ObstacleId {
        let id = self.obstacles.add(shape);
        self.feel_obstacles();
        id
    }

    /// Shifts an added obstacle by `offset`, at once.
    pub fn move_obstacle(&mut self, id: ObstacleId, offset: Vector) {
        self.obstacles.shift(id, offset);
        self.feel_obstacles();
    }

    /// Takes an added obstacle away.
    pub fn remove_obstacle(&mut self, id: ObstacleId) {
        self.obstacles.remove(id);
        self.feel_obstacles();
    }

    /// Lets `actors` move through the world, in place of any others. Their clock now says `time`.
    pub fn set_actors(&mut self, actors: Vec<Actor>, time: f64) {
        self.obstacles.set_actors(&actors, &self.settings.sim);
        self.actors_lead = time - self.time;
        self.move_actors();
    }

    fn move_actors(&mut self) {
        self.obstacles.place_actors(self.actors_lead + self.time);
        self.feel_obstacles();
    }

    fn feel_obstacles(&mut self) {
        self.approach = self
            .obstacles
            .approach_or_overlap(&self.settings.robot.footprint, &self.pose);
        self.record(self.approach, self.velocity());
    }
}

pub(super) fn check_bounds(what: &'static str, point: Point) -> Result<(), SimError> {
    let is_within = point.coords.norm() <= MAX_COORDINATE;
    is_within.then_some(()).ok_or(SimError::OutOfBounds(what))
}

impl Settings {
    /// What `config` says of the simulator, and its warnings for the user.
    pub fn read(config: &Config) -> Result<(Self, Vec<String>), ConfigError> {
        let mut settings = Self::default();
        let warnings = config.apply(&Node::new("/", NODE_NAME), &mut settings)?;
        Ok((settings, warnings))
    }
}
