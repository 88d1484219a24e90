//! The `visibility_graph` strategy: map what is seen, plan on the map, and follow the plan.
//!
//! A step only follows the latest plan. Mapping and planning are the [`worker`]'s.

mod band;
mod chart;
mod drawing;
mod planner;
mod prior;
mod relay;
mod settings;
#[cfg(test)]
mod tests;
mod tracker;
mod turning;
mod worker;

use std::io;
use std::sync::mpsc::TryRecvError;

use planner::{News, Plan, Planner, Request, WINDOW};
pub use prior::{MapInlet, PriorMap, PriorMapError};
use relay::Relay;
use settings::Settings;
use tracker::Tracker;
use turning::Turning;
use worker::Worker;

use crate::control::geometry::{Point, Pose};
use crate::control::parameters::{Parameter, ParameterError, Parameters, Value};
use crate::control::{Decision, Figure, Goal, Mark, Observation, Strategy, Twist, strategies};

/// While the planner is busy, this many scans wait for it. Older ones are dropped.
const MAX_WAITING_SCANS: usize = 16;
/// The robot stands still once the planner has been busy for this long, s. A long search mostly
/// means that the path is blocked, and following it further would wedge the robot in a dead end.
const OVERDUE: f64 = 0.5;

/// The `visibility_graph` strategy. By default it plans within its steps, and is deterministic.
pub struct Navigation {
    settings: Settings,
    followers: Vec<Box<dyn Strategy>>,
    inlet: MapInlet,
    worker: Worker,
    is_asking: bool,
    news: News,
    since_scan: f64,
    plan: Plan,
    journey: Journey,
    robot_from_odom: Pose,
}

/// What belongs to one goal.
#[derive(Default)]
struct Journey {
    tracker: Tracker,
    relay: Relay,
    /// Where the robot has lingered, and for how long.
    lingering: Option<(Point, f64)>,
}

impl Default for Navigation {
    fn default() -> Self {
        let inlet = MapInlet::default();
        Self {
            settings: Settings::default(),
            followers: strategies::ALL.iter().map(|make| make()).collect(),
            worker: Worker::Inline(Box::new(Planner::new(inlet.clone())), None),
            inlet,
            is_asking: false,
            news: News::default(),
            since_scan: f64::INFINITY,
            plan: Plan::Wait,
            journey: Journey::default(),
            robot_from_odom: Pose::identity(),
        }
    }
}

impl Navigation {
    /// The name of the mark that shows the path.
    pub const PLAN_MARK: &str = "plan";

    /// The strategy with a thread to plan on, so that no step waits for a plan.
    pub fn with_thread() -> io::Result<Self> {
        let inline = Self::default();
        Ok(Self {
            worker: Worker::spawn(Planner::new(inline.inlet.clone()))?,
            ..inline
        })
    }

    /// Where to send a prior map, now or later.
    pub fn map_inlet(&self) -> MapInlet {
        self.inlet.clone()
    }

    /// Takes the planner's answer if it is ready, and tells it the news if it is free.
    fn confer(&mut self, seen: &Observation, goal: Goal) -> Result<(), TryRecvError> {
        match self.worker.answer() {
            Ok(plan) => {
                self.is_asking = false;
                // An answer to a request from before a new goal is of no use.
                if !self.news.has_new_goal {
                    self.plan = plan;
                }
            }
            Err(TryRecvError::Empty) => {}
            Err(gone) => return Err(gone),
        }
        self.news.elapsed += seen.period;
        self.since_scan += seen.period;
        if self.since_scan >= self.settings.planner.period {
            self.since_scan = 0.0;
            let scans = &mut self.news.scans;
            scans.drain(..scans.len().saturating_sub(MAX_WAITING_SCANS - 1));
            scans.push((seen.odom_from_robot, seen.scan.clone()));
        }
        if !self.is_asking && !self.news.scans.is_empty() {
            self.is_asking = true;
            self.worker.ask(Request {
                news: std::mem::take(&mut self.news),
                odom_from_robot: seen.odom_from_robot,
                goal,
                robot: seen.robot.clone(),
                margin: seen.margin,
                map: self.settings.map.clone(),
                planner: self.settings.planner.clone(),
            });
        }
        Ok(())
    }

    fn follower(&self) -> Option<usize> {
        let mut names = self.followers.iter().map(|follower| follower.name());
        names.position(|name| name == self.settings.follower)
    }
}

impl Journey {
    /// Whether the robot has stayed in one place for longer than turning round and leaving takes.
    fn is_stalled(&mut self, seen: &Observation) -> bool {
        let (here, robot) = (seen.position(), seen.robot);
        let reach = 2.0 * robot.footprint.radius();
        let (place, time) = (self.lingering)
            .filter(|(place, _)| (here - place).norm() < reach)
            .unwrap_or((here, 0.0));
        let is_stalled = time > 3.0 + 2.0 * (robot.half_turn_time() + reach / robot.max_speed);
        self.lingering = (!is_stalled).then_some((place, time + seen.period));
        is_stalled
    }
}

impl Strategy for Navigation {
    fn name(&self) -> &'static str {
        "visibility_graph"
    }

    fn restart(&mut self) {
        (self.plan, self.journey) = (Plan::Wait, Journey::default());
        self.news.has_new_goal = true;
        self.since_scan = f64::INFINITY;
    }

    fn forget_places(&mut self) {
        self.restart();
        self.news.scans.clear();
        self.news.has_jumped = true;
    }

    fn step(&mut self, seen: &Observation, goal: Goal) -> Decision {
        self.robot_from_odom = seen.odom_from_robot.inverse();
        if self.confer(seen, goal).is_err() {
            return Decision::Stuck;
        }
        let nodes = match &self.plan {
            Plan::Follow(..) if self.is_deliberating() => return Decision::Drive(Twist::ZERO),
            Plan::Follow(band, _) => &band.nodes[..band.nodes.len().min(WINDOW)],
            Plan::Unreachable => return Decision::Unreachable,
            Plan::Wait => {
                self.journey = Journey::default();
                return Decision::Drive(Twist::ZERO);
            }
        };
        self.news.is_stalled |= self.journey.is_stalled(seen);
        Decision::Drive(match self.follower() {
            Some(index) => {
                let follower = self.followers[index].as_mut();
                self.journey.relay.step(follower, seen, nodes, goal)
            }
            None => (self.journey.tracker).step(&self.settings.tracker, seen, nodes),
        })
    }

    fn is_deliberating(&self) -> bool {
        self.is_asking && self.news.elapsed > OVERDUE
    }

    fn mode(&self) -> &'static str {
        match (&self.plan, self.follower()) {
            (Plan::Wait | Plan::Unreachable, _) => "plan",
            _ if self.is_deliberating() => "plan",
            (_, Some(index)) => self.followers[index].mode(),
            _ => match self.journey.tracker.turning {
                Some(Turning::Spin(_)) => "turn",
                Some(Turning::BackOut) => "back_out",
                None => "track",
            },
        }
    }

    fn explain(&self) -> Vec<Mark> {
        let Plan::Follow(band, drawing) = &self.plan else {
            return Vec::new();
        };
        let in_robot =
            |points: &[Point]| points.iter().map(|at| self.robot_from_odom * at).collect();
        let (target, mut marks) = match self.follower() {
            Some(index) => (self.journey.relay.waypoint, self.followers[index].explain()),
            None => (Some(self.journey.tracker.target), Vec::new()),
        };
        marks.extend([
            Mark::new(
                "c_obstacles",
                Figure::Segments(in_robot(&drawing.c_obstacles)),
            ),
            Mark::new("graph", Figure::Segments(in_robot(&drawing.graph))),
            Mark::new(Self::PLAN_MARK, Figure::Line(in_robot(&band.points()))),
            Mark::new("waypoint", Figure::Dots(in_robot(target.as_slice()))),
        ]);
        marks
    }

    fn parameters(&self) -> &dyn Parameters {
        self
    }

    fn parameters_mut(&mut self) -> &mut dyn Parameters {
        self
    }
}

/// Its own parameters, then each follower's under that follower's name.
impl Parameters for Navigation {
    fn list(&self) -> Vec<Parameter> {
        let mut all = self.settings.list();
        for follower in &self.followers {
            for mut parameter in follower.parameters().list() {
                parameter.name = format!("{}.{}", follower.name(), parameter.name);
                all.push(parameter);
            }
        }
        all
    }

    fn set(&mut self, name: &str, value: &Value) -> Result<(), ParameterError> {
        let (group, rest) = name.split_once('.').unwrap_or((name, ""));
        let Some(follower) = self.followers.iter_mut().find(|one| one.name() == group) else {
            return self.settings.set(name, value);
        };
        let outcome = follower.parameters_mut().set(rest, value);
        outcome.map_err(|mut error| {
            if let ParameterError::Unknown { name: short }
            | ParameterError::Invalid { name: short, .. } = &mut error
            {
                *short = name.into();
            }
            error
        })
    }
}
