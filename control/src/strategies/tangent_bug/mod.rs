//! TangentBug: head for the goal or the cheapest discontinuity while that gets nearer; otherwise
//! follow the obstacle's boundary until something nearer than all of it comes into reach.
//!
//! I. Kamon, E. Rimon and E. Rivlin, "TangentBug: A Range-Sensor-Based Navigation Algorithm",
//! International Journal of Robotics Research 17(9), 934–953, 1998.

mod classic;
mod sides;

use sides::Sides;

use crate::boundary_following::{
    BoundaryFollower, BoundarySettings, Course, Discontinuity, Waypoint, heading_mark,
};
use crate::geometry::{Point, Side};
use crate::parameters::Parameters;
use crate::prelude::*;
use crate::steering::pursue;
use crate::{Activity, Decision, Figure, Goal, Mark, Observation, Strategy, Twist, parameters};

parameters! {
    struct Settings {
        /// How to go round obstacles.
        boundary: BoundarySettings = BoundarySettings::default();
        /// How much cheaper the other end of an obstacle must become to change sides.
        side_hysteresis: f64 = 0.2, "m", 0.0..=10.0;
        /// Count the end not taken as no nearer than it was seen to be, when it becomes hidden.
        remember_ends: bool = true;
        /// The speeds scaled to the robot.
        scaled: Scaled = Scaled::default();
        /// The control laws in absolute units.
        classic: classic::Laws = classic::Laws::default();
    }
}

parameters! {
    struct Scaled {
        /// Take speeds from the robot's limits and the room ahead. When off, the `classic` gains
        /// apply.
        enabled: bool = true;
    }
}

/// Motion to the goal has met a local minimum if it gets no nearer for this long, besides the time
/// of a half turn, s.
const PATIENCE: f64 = 2.0;

#[derive(Debug, Clone, Copy, Default, PartialEq)]
enum Mode {
    #[default]
    ToGoal,
    ToDiscontinuity(Side),
    FollowBoundary(Side),
    LeaveBoundary,
}

/// The TangentBug strategy.
#[derive(Debug, Default)]
pub struct TangentBug {
    settings: Settings,
    follower: BoundaryFollower,
    mode: Mode,
    way: Waypoint,
    ends: [Option<Discontinuity>; 2],
    sides: Sides,
    /// The nearest place to the goal in this motion to it, and the time since the robot was there.
    progress: Option<(Point, f64)>,
}

impl TangentBug {
    /// The next waypoint of motion to the goal, or none at a local minimum.
    fn approach(&mut self, seen: &Observation, goal: Point) -> Option<(Mode, Waypoint)> {
        let is_progressing = self.is_progressing(seen, goal);
        let blocker = self.follower.space.blocker_toward(goal);
        self.sides.face(seen, blocker, self.follower.space.radius());
        if blocker.is_none() {
            return Some((
                Mode::ToGoal,
                Waypoint::at(self.follower.space.nearest_to(goal)),
            ));
        }
        self.ends = self.follower.discontinuities(goal);
        for end in self.ends.iter_mut().flatten() {
            if self.settings.remember_ends
                && self.mode == Mode::ToDiscontinuity(end.wall.opposite())
            {
                self.sides.recall(seen, goal, end);
            }
        }
        let leads_nearer = |end: &&Discontinuity| {
            let ahead = Waypoint {
                distance: end.way.distance.max(0.01),
                ..end.way
            };
            (goal - ahead.point()).norm() < goal.coords.norm()
        };
        let cost = |end: &Discontinuity| {
            let is_current = self.mode == Mode::ToDiscontinuity(end.wall);
            end.cost
                - if is_current {
                    self.settings.side_hysteresis
                } else {
                    0.0
                }
        };
        let is_open = |end: &&Discontinuity| {
            self.mode == Mode::ToDiscontinuity(end.wall) || leads_nearer(end)
        };
        let ends = self.ends.iter().flatten().filter(is_open);
        let best = ends
            .min_by(|a, b| cost(a).total_cmp(&cost(b)))
            .filter(leads_nearer)?;
        is_progressing.then_some((Mode::ToDiscontinuity(best.wall), best.way))
    }

    fn is_progressing(&mut self, seen: &Observation, goal: Point) -> bool {
        let (nearest, waited) = self.progress.get_or_insert((seen.position(), 0.0));
        *waited += seen.period;
        if goal.coords.norm() < (goal - seen.in_robot(*nearest)).norm() - 0.02 {
            (*nearest, *waited) = (seen.position(), 0.0);
        }
        *waited < PATIENCE + seen.robot.half_turn_time()
    }

    /// Chooses the mode and the waypoint, or else says how this step ends.
    fn choose(&mut self, seen: &Observation, goal: Goal) -> Result<(Mode, Waypoint), Decision> {
        if let Some(way) = self.follower.way_to_finish(seen, goal) {
            return Ok((Mode::ToGoal, way));
        }
        // Boundary following hands over to motion to the goal, which may meet the next boundary.
        for _ in 0..2 {
            match self.follower.step(&self.settings.boundary, seen, goal) {
                Course::Follow(way, wall) => return Ok((Mode::FollowBoundary(wall), way)),
                Course::Leave(way) => return Ok((Mode::LeaveBoundary, way)),
                Course::NoWay => return Err(Decision::Unreachable),
                Course::Wait => break,
                Course::Done => {}
            }
            if let Some(choice) = self.approach(seen, seen.in_robot(goal.position)) {
                return Ok(choice);
            }
            let wall = if let Mode::ToDiscontinuity(wall) = self.mode {
                Some(wall)
            } else {
                None
            };
            self.follower.begin(seen, goal, wall);
            (self.progress, self.sides) = (None, Sides::default());
        }
        Err(Decision::Drive(Twist::ZERO))
    }

    fn drive(&self, seen: &Observation, goal: Goal) -> Twist {
        let heading = self
            .follower
            .heading(&self.settings.boundary, self.way, seen, goal);
        let to_go = (goal.position - seen.position()).norm();
        if self.settings.scaled.enabled {
            return pursue(seen, heading, to_go);
        }
        let laws = &self.settings.classic;
        seen.robot.clamped(match self.mode {
            Mode::ToGoal => laws.approach(heading, to_go, 0.0),
            Mode::ToDiscontinuity(_) | Mode::LeaveBoundary => {
                laws.approach(heading, self.way.distance, laws.passing_speed)
            }
            Mode::FollowBoundary(wall) => {
                let beside = seen
                    .obstacles
                    .iter()
                    .filter(|point| Side::of(point.y) == wall);
                let nearest = beside.map(|point| point.coords.norm()).reduce(f64::min);
                laws.follow_wall(heading, nearest.unwrap_or(laws.wall_distance), wall)
            }
        })
    }
}

impl Strategy for TangentBug {
    fn name(&self) -> &'static str {
        "tangent_bug"
    }

    fn restart(&mut self) {
        self.follower.restart();
        (self.mode, self.progress, self.sides) = (Mode::ToGoal, None, Sides::default());
    }

    fn forget_places(&mut self) {
        self.follower = BoundaryFollower::default();
        self.restart();
    }

    fn step(&mut self, seen: &Observation, goal: Goal) -> Decision {
        self.follower.look(&self.settings.boundary, seen);
        self.ends = [None; 2];
        match self.choose(seen, goal) {
            Ok(choice) => {
                (self.mode, self.way) = choice;
                Decision::Drive(self.drive(seen, goal))
            }
            Err(decision) => decision,
        }
    }

    fn boundary(&self) -> Option<&BoundarySettings> {
        Some(&self.settings.boundary)
    }

    fn mode(&self) -> &'static str {
        match self.mode {
            Mode::ToGoal => "go_to_goal",
            Mode::ToDiscontinuity(_) => "go_to_discontinuity",
            Mode::FollowBoundary(_) => "follow_boundary",
            Mode::LeaveBoundary => "leave_boundary",
        }
    }

    fn activity(&self) -> Activity {
        match self.mode {
            Mode::FollowBoundary(_) => Activity::FollowBoundary,
            _ => Activity::GoToGoal,
        }
    }

    fn explain(&self) -> Vec<Mark> {
        let ends = self
            .ends
            .iter()
            .flatten()
            .map(|end| end.way.point())
            .collect();
        let mut marks = vec![
            heading_mark(self.way),
            Mark::new("discontinuities", Figure::Dots(ends)),
        ];
        marks.extend(self.follower.explain());
        marks
    }

    fn parameters(&self) -> &dyn Parameters {
        &self.settings
    }

    fn parameters_mut(&mut self) -> &mut dyn Parameters {
        &mut self.settings
    }
}
