//! Leads the robot out of a local minimum, along the boundary of what blocks its way.

use crate::boundary_following::{
    BoundaryFollower, BoundarySettings, Course, Waypoint, heading_mark,
};
use crate::closest_approach::ClosestApproach;
use crate::prelude::*;
use crate::steering::pursue;
use crate::{Ending, Goal, Mark, Observation, Twist, parameters};

parameters! {
    /// When and how to escape a local minimum. A strategy asks for the escape by giving these from
    /// [`Strategy::escape`](crate::Strategy::escape).
    pub struct EscapeSettings {
        /// Leave a local minimum by following the obstacle's boundary to a place nearer the goal.
        enabled: bool = true;
        /// How long the robot may linger in one place, besides the time of a half turn.
        patience: f64 = 0.5, "s", 0.1..=600.0;
        /// How far it may drive without getting nearer the goal.
        allowance: f64 = 1.0, "m", 0.1..=1000.0;
        /// How to follow the boundary.
        boundary: BoundarySettings = BoundarySettings::default();
    }
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Escape {
    follower: BoundaryFollower,
    /// While an escape lasts, how near the strategy had come.
    to_beat: Option<ClosestApproach>,
    way: Waypoint,
}

impl Escape {
    pub fn restart(&mut self) {
        self.follower.restart();
        self.to_beat = None;
    }

    /// Notes the gaps that the strategy drives through: the way out may lead back through them.
    pub fn watch(&mut self, settings: &BoundarySettings, seen: &Observation) {
        self.follower.watch(settings, seen);
    }

    pub fn is_under_way(&self) -> bool {
        self.to_beat.is_some()
    }

    /// The twist while an escape lasts. One begins when there is a `trap`.
    pub fn step(
        &mut self,
        settings: &BoundarySettings,
        seen: &Observation,
        goal: Goal,
        trap: Option<ClosestApproach>,
    ) -> Result<Option<Twist>, Ending> {
        let Some(to_beat) = self.to_beat.take().or(trap) else {
            return Ok(None);
        };
        let twist = match self.course(settings, seen, goal, to_beat) {
            Course::Done => return Ok(None),
            Course::NoWay => return Err(Ending::NoWayRound),
            Course::Wait => Twist::ZERO,
            Course::Follow(way, _) | Course::Leave(way) => {
                self.way = way;
                let heading = self.follower.heading(settings, way, seen, goal);
                pursue(seen, heading, (goal.position - seen.position()).norm())
            }
        };
        self.to_beat = Some(to_beat);
        Ok(Some(twist))
    }

    /// The twist that leads all the way to `goal`, unless there is no way.
    pub fn lead_to(
        &mut self,
        settings: &BoundarySettings,
        seen: &Observation,
        goal: Goal,
    ) -> Option<Twist> {
        let there = ClosestApproach::at(goal.position);
        self.to_beat = None;
        let twist = self.step(settings, seen, goal, Some(there)).ok()?;
        Some(twist.unwrap_or(Twist::ZERO))
    }

    /// One boundary after another, until the robot is nearer than the strategy ever brought it.
    /// Handing back sooner would let the strategy walk into the same trap.
    fn course(
        &mut self,
        settings: &BoundarySettings,
        seen: &Observation,
        goal: Goal,
        to_beat: ClosestApproach,
    ) -> Course {
        self.follower.look(settings, seen);
        if !self.follower.is_under_way() {
            self.follower.begin(seen, goal, None);
        }
        if let Some(way) = self.follower.way_to_finish(seen, goal) {
            return Course::Leave(way);
        }
        let to_go = (goal.position - seen.position()).norm() + seen.robot.footprint.radius();
        match self.follower.step(settings, seen, goal) {
            Course::Done if to_go > to_beat.distance(goal.position) => {
                self.follower.begin(seen, goal, None);
                self.follower.step(settings, seen, goal)
            }
            course => course,
        }
    }

    pub fn explain(&self) -> Vec<Mark> {
        let boundary = self.follower.explain().into_iter();
        boundary.chain([heading_mark(self.way)]).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Point;
    use crate::testing::Scene;

    const GOAL: Goal = Goal {
        position: Point::new(5.0, 0.0),
        tolerance: 0.15,
    };

    fn step(escape: &mut Escape, scene: &Scene, is_trapped: bool) -> Result<Option<Twist>, Ending> {
        let closest = ClosestApproach::at(Point::origin());
        let (settings, trap) = (BoundarySettings::default(), is_trapped.then_some(closest));
        escape.step(&settings, &scene.observation(), GOAL, trap)
    }

    #[test]
    fn it_takes_over_only_in_a_trap_and_then_stays_in_charge() {
        let (mut escape, wall) = (Escape::default(), Scene::facing_wall(0.5, 360));
        assert_eq!(step(&mut escape, &wall, false), Ok(None));
        for is_trapped in [true, false] {
            let twist = step(&mut escape, &wall, is_trapped).unwrap().unwrap();
            assert!(twist.angular.abs() > 0.5 && escape.is_under_way());
        }
    }

    #[test]
    fn in_a_pen_it_reports_that_there_is_no_way_round() {
        let (mut escape, pen) = (Escape::default(), Scene::lidar(360, |_| 0.4));
        let ending = (0..200).find_map(|_| step(&mut escape, &pen, true).err());
        assert_eq!(ending, Some(Ending::NoWayRound));
    }
}
