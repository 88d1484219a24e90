//! The `visibility_graph` strategy: map what is seen, plan on the map, and follow the plan.
//!
//! A step only follows the latest plan. Mapping and planning are the [`worker`]'s.
//!
//! The graph is that of Lozano-Pérez and Wesley, "An Algorithm for Planning Collision-Free Paths
//! Among Polyhedral Obstacles" (1979).

mod band;
mod clearance;
mod drawing;
mod driver;
mod lanes;
mod manoeuvre;
mod obstacle_map;
mod plan;
mod planner;
mod prior;
mod second_look;
mod settings;
#[cfg(test)]
mod tests;
mod tight_place;
mod tracker;
mod waypoint_follower;
mod worker;

use std::io;
use std::sync::mpsc::TryRecvError;
use std::time::Duration;

use driver::Driver;
use plan::{Backlog, Guidance, Plan, Request, WINDOW};
use planner::Planner;
pub use prior::{MapInlet, PriorMap, PriorMapError};
use settings::Settings;
use waypoint_follower::WaypointFollower;
use worker::Worker;

use crate::control::geometry::{Point, Pose};
use crate::control::parameters::{Parameter, ParameterError, Parameters, Value};
use crate::control::{
    Activity, Decision, EscapeSettings, Figure, Goal, Hindrance, Mark, Observation, Strategy,
    Twist, strategies,
};

/// While the planner is busy, this many scans wait for it. Older ones are dropped.
const MAX_WAITING_SCANS: usize = 16;
/// The robot stands still once the planner has been busy for this long, s. A long search mostly
/// means that the path is blocked, and following it further would wedge the robot in a dead end.
const OVERDUE: f64 = 0.5;
/// The longest that one step then waits for the planner, s.
const LONGEST_WAIT: f64 = 0.02;

/// The `visibility_graph` strategy. By default it plans within its steps, and is deterministic.
pub struct Navigation {
    settings: Settings,
    followers: Vec<Box<dyn Strategy>>,
    inlet: MapInlet,
    worker: Worker,
    is_asking: bool,
    has_planner_died: bool,
    backlog: Backlog,
    since_scan: f64,
    plan: Plan,
    driver: Driver,
    goal_heading: Option<f64>,
    waypoints: WaypointFollower,
    robot_from_odom: Pose,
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
            has_planner_died: false,
            backlog: Backlog::default(),
            since_scan: f64::INFINITY,
            plan: Plan::Wait,
            driver: Driver::default(),
            goal_heading: None,
            waypoints: WaypointFollower::default(),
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

    /// Takes the planner's answer if it is ready, and hands it the backlog if it is free.
    fn exchange(&mut self, seen: &Observation, goal: Goal) -> Result<(), TryRecvError> {
        // The robot stands anyway. Waiting keeps a simulator that runs flat out from racing ahead.
        let patience = if self.is_deliberating() {
            seen.period / 2.0
        } else {
            0.0
        };
        match self
            .worker
            .answer(Duration::from_secs_f64(patience.min(LONGEST_WAIT)))
        {
            Ok(mut plan) => {
                self.is_asking = false;
                // An answer to a request from before a new goal is of no use.
                if !self.backlog.has_new_goal {
                    self.driver.take(plan.take_manoeuvre());
                    self.plan = plan;
                }
            }
            Err(TryRecvError::Empty) => {}
            Err(gone) => return Err(gone),
        }
        self.backlog.elapsed += seen.period;
        self.since_scan += seen.period;
        if self.since_scan >= self.settings.planner.period {
            self.since_scan = 0.0;
            let scans = &mut self.backlog.scans;
            scans.drain(..scans.len().saturating_sub(MAX_WAITING_SCANS - 1));
            scans.push((seen.odom_from_robot, seen.scan.clone(), seen.tracks.into()));
        }
        if !self.is_asking && !self.backlog.scans.is_empty() {
            self.is_asking = true;
            self.backlog.is_stalled |= self.driver.give_up();
            self.worker.ask(Request {
                backlog: std::mem::take(&mut self.backlog),
                odom_from_robot: seen.odom_from_robot,
                goal,
                robot: seen.robot.clone(),
                margin: seen.margin,
                goal_heading: self.goal_heading,
                manoeuvre: self.driver.ask(seen),
                horizon: seen.dodge.horizon,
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

impl Strategy for Navigation {
    fn name(&self) -> &'static str {
        "visibility_graph"
    }

    fn restart(&mut self) {
        self.plan = Plan::Wait;
        self.resume();
        self.backlog.has_new_goal = true;
        self.since_scan = f64::INFINITY;
    }

    fn forget_places(&mut self) {
        self.restart();
        self.backlog.scans.clear();
        self.backlog.has_jumped = true;
    }

    fn step(&mut self, seen: &Observation, goal: Goal) -> Decision {
        self.robot_from_odom = seen.odom_from_robot.inverse();
        self.has_planner_died = self.exchange(seen, goal).is_err();
        if self.has_planner_died {
            return Decision::Stuck;
        }
        let guidance = match &self.plan {
            Plan::Follow(..) if self.is_deliberating() => return Decision::Drive(Twist::ZERO),
            Plan::Follow(guidance) => guidance,
            Plan::Unreachable => return Decision::Unreachable,
            Plan::Wait | Plan::NoPath => {
                self.resume();
                return Decision::Drive(Twist::ZERO);
            }
        };
        Decision::Drive(match self.follower() {
            Some(index) => {
                let follower = self.followers[index].as_mut();
                let nodes = &guidance.band.nodes;
                let nodes = &nodes[..nodes.len().min(WINDOW)];
                self.waypoints.step(follower, seen, nodes, goal)
            }
            None => self.driver.step(&self.settings, seen, guidance, goal),
        })
    }

    fn escape(&self) -> Option<&EscapeSettings> {
        self.waypoint()?;
        self.followers[self.follower()?].escape()
    }

    fn waypoint(&self) -> Option<Goal> {
        self.waypoints.waypoint
    }

    fn resume(&mut self) {
        self.driver.restart();
        self.waypoints = WaypointFollower::default();
    }

    fn avoids_tracks(&self) -> bool {
        let is_driving = matches!(self.plan, Plan::Follow(_)) && !self.is_deliberating();
        is_driving && self.follower().is_none() && self.driver.is_tracking()
    }

    fn is_giving_way(&self) -> bool {
        self.driver.is_giving_way()
    }

    fn is_manoeuvring(&self) -> bool {
        !self.driver.is_tracking()
    }

    fn note_goal_heading(&mut self, heading: Option<f64>) {
        self.goal_heading = heading;
    }

    fn note_stall(&mut self) {
        self.backlog.is_stalled |=
            matches!(self.plan, Plan::Follow(..)) && self.driver.is_tracking();
    }

    fn hindrance(&self) -> Option<Hindrance> {
        match self.plan {
            _ if self.has_planner_died => Some(Hindrance::PlannerDied),
            Plan::NoPath => Some(Hindrance::NoPath),
            _ => None,
        }
    }

    fn activity(&self) -> Activity {
        match (&self.plan, self.follower()) {
            (Plan::Follow(..), _) if self.is_deliberating() => Activity::Stop,
            (Plan::Follow(..), Some(index)) => self.followers[index].activity(),
            (Plan::Follow(..), None) => Activity::GoToGoal,
            _ => Activity::Stop,
        }
    }

    fn plan(&self) -> Vec<Point> {
        match &self.plan {
            Plan::Follow(guidance) => guidance.band.points(),
            _ => Vec::new(),
        }
    }

    fn is_deliberating(&self) -> bool {
        self.is_asking && self.backlog.elapsed > OVERDUE
    }

    fn mode(&self) -> &'static str {
        match (&self.plan, self.follower()) {
            (Plan::Wait | Plan::NoPath | Plan::Unreachable, _) => "plan",
            _ if self.is_deliberating() => "plan",
            (_, Some(index)) => self.followers[index].mode(),
            _ => self.driver.mode(),
        }
    }

    fn explain(&self) -> Vec<Mark> {
        let Plan::Follow(Guidance { band, drawing, .. }) = &self.plan else {
            return Vec::new();
        };
        let in_robot =
            |points: &[Point]| points.iter().map(|at| self.robot_from_odom * at).collect();
        let (target, mut marks) = match self.follower() {
            Some(index) => (
                self.waypoints.waypoint.map(|waypoint| waypoint.position),
                self.followers[index].explain(),
            ),
            None => (None, vec![self.driver.explain(&self.robot_from_odom)]),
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
