//! Asks the strategy for a twist, or the escape or the doors in its place.

use super::retry::{Attempt, Retry};
use crate::geometry::Point;
use crate::goal_checker::Task;
use crate::prelude::*;
use crate::progress_checker::{Progress, ProgressChecker, TrapLimits};
use crate::recovery::{Doors, Escape};
use crate::{
    Activity, BoundarySettings, Decision, Ending, Goal, Hindrance, Observation, Strategy, Twist,
};

pub(super) struct Arbiter {
    pub strategy: Box<dyn Strategy>,
    pub escape: Escape,
    pub doors: Doors,
    pub retry: Retry,
    last_wanted: Twist,
}

impl Arbiter {
    pub fn new(strategy: Box<dyn Strategy>) -> Self {
        Self {
            strategy,
            escape: Escape::default(),
            doors: Doors::default(),
            retry: Retry::default(),
            last_wanted: Twist::ZERO,
        }
    }

    /// What counts as a local minimum, if the escape is there to lead out of one.
    pub fn trap_limits(&self, task: Task) -> Option<TrapLimits> {
        let Task::Drive(goal) = task else {
            return None;
        };
        let settings = self.strategy.escape().filter(|escape| escape.enabled)?;
        Some(TrapLimits {
            target: self.strategy.waypoint().unwrap_or(goal).position,
            patience: settings.patience,
            allowance: settings.allowance,
        })
    }

    /// A place on the strategy's plan, about half of `reach` ahead, if it has a plan.
    pub fn aim(&self, seen: &Observation, reach: f64) -> Option<Point> {
        let plan = self.strategy.plan();
        let is_far = |place: &&Point| (*place - seen.position()).norm() > reach / 2.0;
        plan.iter().find(is_far).or(plan.last()).copied()
    }

    /// A finite twist within the robot's limits.
    pub fn step(
        &mut self,
        seen: &Observation,
        task: Task,
        progress: &Progress,
        checker: &mut ProgressChecker,
    ) -> Result<Twist, Ending> {
        let wanted = match task {
            Task::Arrive(twist) => twist,
            // A strategy would take the standstill for a local minimum, and change its mind.
            Task::Drive(_) if progress.is_held => self.last_wanted,
            Task::Drive(goal) => self.ask_doors(seen, goal, progress, checker)?,
        };
        self.last_wanted = seen.robot.within_limits(wanted.finite_or_stop());
        Ok(self.last_wanted)
    }

    /// Hears that the journey is to end for lack of a way. It goes on if a door is left to try.
    pub fn appeal(
        &mut self,
        seen: &Observation,
        task: Task,
        ending: Ending,
        checker: &mut ProgressChecker,
    ) -> Result<Progress, Ending> {
        let is_for_lack_of_way = match ending {
            Ending::Stalled(cause) => {
                matches!(cause, Hindrance::Obstacle | Hindrance::NoWayForward)
            }
            _ => true,
        };
        if let (Task::Drive(goal), true) = (task, is_for_lack_of_way)
            && let Some(settings) = self.door_settings(seen)
        {
            let ending = self.doors.proof.weigh(ending);
            self.doors.take_any(&settings, seen, goal.position);
            if self.doors.is_under_way() {
                self.start_afresh(checker);
                return Ok(Progress::default());
            }
            return Err(ending);
        }
        Err(ending)
    }

    /// Hears that the journey is to end after all. It goes on if somebody may have been in the way.
    pub fn try_again(
        &mut self,
        ending: Ending,
        wait_time: f64,
        checker: &mut ProgressChecker,
    ) -> Result<(), Ending> {
        if self.retry.weigh(ending, wait_time)? == Attempt::Restart {
            self.strategy.restart();
        }
        self.doors = Doors::default();
        self.start_afresh(checker);
        Ok(())
    }

    /// A planner, which is what gives waypoints, finds its own doors.
    fn door_settings(&self, seen: &Observation) -> Option<BoundarySettings> {
        let is_wanted = seen.scan.is_dense() && self.strategy.waypoint().is_none();
        let settings = self.strategy.boundary().filter(|it| is_wanted && it.doors);
        settings.cloned()
    }

    /// There are only so many doors, so patience may begin anew at each.
    fn start_afresh(&mut self, checker: &mut ProgressChecker) {
        self.strategy.resume();
        self.escape.restart();
        *checker = ProgressChecker::default();
    }

    fn ask_doors(
        &mut self,
        seen: &Observation,
        goal: Goal,
        progress: &Progress,
        checker: &mut ProgressChecker,
    ) -> Result<Twist, Ending> {
        let Some(settings) = self.door_settings(seen) else {
            self.doors.abandon();
            return self.ask_escape_or_strategy(seen, goal, progress, checker);
        };
        let radius = seen.robot.footprint.radius();
        (self.doors.proof).note_place(seen.position(), radius, settings.horizon);
        if self.doors.is_under_way() {
            let (escape, is_stalled) = (&mut self.escape, progress.is_stalled);
            let twist = (self.doors).step(&settings, seen, goal.position, escape, is_stalled);
            if self.doors.proof.take_standing() {
                self.appeal(seen, Task::Drive(goal), Ending::NoPath, checker)?;
            } else if !self.doors.is_under_way() {
                self.start_afresh(checker);
            }
            return Ok(twist);
        }
        let twist = match self.ask_escape_or_strategy(seen, goal, progress, checker) {
            Ok(twist) => twist,
            Err(ending) => {
                self.appeal(seen, Task::Drive(goal), ending, checker)?;
                return Ok(Twist::ZERO);
            }
        };
        let is_held_up = progress.is_blocked
            || self.escape.is_under_way()
            || self.strategy.activity() == Activity::FollowBoundary;
        if is_held_up {
            self.doors.watch(&settings, seen, goal.position);
            if self.doors.is_under_way() {
                self.start_afresh(checker);
            }
        }
        Ok(twist)
    }

    fn ask_escape_or_strategy(
        &mut self,
        seen: &Observation,
        goal: Goal,
        progress: &Progress,
        checker: &mut ProgressChecker,
    ) -> Result<Twist, Ending> {
        match self.ask_escape(seen, goal, progress, checker)? {
            Some(twist) => Ok(twist),
            None => self.ask_strategy(seen, goal, progress),
        }
    }

    fn ask_strategy(
        &mut self,
        seen: &Observation,
        goal: Goal,
        progress: &Progress,
    ) -> Result<Twist, Ending> {
        if progress.is_stalled {
            self.strategy.note_stall();
        }
        match self.strategy.step(seen, goal) {
            Decision::Drive(twist) => Ok(twist),
            Decision::Unreachable => Err(Ending::NoPath),
            Decision::Stuck => {
                let cause = self.strategy.hindrance();
                Err(Ending::GaveUp(cause.unwrap_or(Hindrance::NoWayForward)))
            }
        }
    }

    fn ask_escape(
        &mut self,
        seen: &Observation,
        goal: Goal,
        progress: &Progress,
        checker: &mut ProgressChecker,
    ) -> Result<Option<Twist>, Ending> {
        let Some(settings) = self.strategy.escape().filter(|escape| escape.enabled) else {
            self.escape.restart();
            return Ok(None);
        };
        if !self.escape.is_under_way() && progress.trap.is_none() {
            self.escape.watch(&settings.boundary, seen);
            return Ok(None);
        }
        let waypoint = self.strategy.waypoint();
        let target = waypoint.unwrap_or(goal);
        let is_there = (target.position - seen.position()).norm() <= target.tolerance;
        match (self.escape).step(&settings.boundary, seen, target, progress.trap) {
            Ok(Some(twist)) if !is_there => return Ok(Some(twist)),
            Ok(_) => self.strategy.resume(),
            // A waypoint out of reach says nothing about the goal.
            Err(_) if waypoint.is_some() => self.strategy.note_stall(),
            Err(ending) => return Err(ending),
        }
        self.escape.restart();
        checker.forget_trap();
        Ok(None)
    }
}
