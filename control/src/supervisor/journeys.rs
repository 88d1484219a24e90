//! Taking, placing and ending goals.

use super::goals::Placement;
use super::{Frames, OdometrySample, Refusal, Supervisor, Target};
use crate::prelude::*;
use crate::{Ending, Status, Twist};

impl Supervisor {
    /// Takes a goal. [`watch`](Self::watch) starts its journey, or refuses it.
    pub fn on_goal(&mut self, target: Target) {
        self.on_route(vec![target]);
    }

    /// The same for the last of `targets`, by way of the others. Each of those is passed, without
    /// a stop, at `limits.pass_distance`.
    pub fn on_route(&mut self, targets: Vec<Target>) {
        match targets.iter().try_for_each(Target::check) {
            _ if !self.is_active => self.refuse(Refusal::Inactive),
            _ if targets.is_empty() => self.refuse(Refusal::NoPoses),
            Err(refusal) => self.refuse(refusal),
            Ok(()) => {
                self.goals.request(targets);
                self.forget_ending();
            }
        }
    }

    /// Notes that a goal has been refused. Any journey goes on.
    pub fn refuse(&mut self, refusal: Refusal) {
        self.goals.refuse(refusal);
        self.forget_ending();
    }

    /// Drops every goal. Gives a stop if a journey was under way.
    pub fn cancel(&mut self) -> Option<Twist> {
        self.goals.cancel();
        self.end(Ending::Cancelled)
    }

    /// Whether it takes goals, as it does at first.
    pub fn is_active(&self) -> bool {
        self.is_active
    }

    /// Starts or stops taking goals. Stopping drops those that it has, and gives a stop if a journey
    /// was under way.
    pub fn set_active(&mut self, is_active: bool) -> Option<Twist> {
        if core::mem::replace(&mut self.is_active, is_active) == is_active {
            return None;
        }
        self.goals.cancel();
        self.end(Ending::Deactivated)
    }

    /// Why the last goal was refused, if it was.
    pub fn refusal(&self) -> Option<&Refusal> {
        self.goals.refusal()
    }

    /// How many goals have been taken, and how many refused. A journey may take many.
    pub fn goal_counts(&self) -> (u64, u64) {
        self.goals.counts()
    }

    /// The robot as odometry last showed it.
    pub fn latest_odometry(&self) -> Option<OdometrySample> {
        self.inputs.odometry.latest().copied()
    }

    /// Whether a goal waits for its frame, or for odometry.
    pub(crate) fn is_placing(&self) -> bool {
        self.goals.is_waiting()
    }

    /// Drops the goal that waits, and leaves any journey be.
    pub(crate) fn withdraw(&mut self) {
        self.goals.withdraw();
    }

    /// Whether there is a journey, or a route goes on from a pose that was reached in passing.
    pub(crate) fn is_under_way(&self) -> bool {
        let goes_on = self.navigator.status() == Status::Reached && self.poses_ahead() > 0;
        self.navigator.journey().is_some() || goes_on
    }

    /// How many poses come after the one that the robot is heading for.
    pub(crate) fn poses_ahead(&self) -> usize {
        self.goals.ahead().poses()
    }

    /// From that one to the last, m.
    pub(crate) fn length_ahead(&self) -> f64 {
        self.goals.ahead().length()
    }

    pub(crate) fn end(&mut self, ending: Ending) -> Option<Twist> {
        let had_journey = self.navigator.journey().is_some();
        self.navigator.end(ending);
        self.goals.forget_journey();
        had_journey.then(|| self.watchdog.stop(self.inputs.time()))
    }

    pub(super) fn place_goal(&mut self, frames: &dyn Frames) -> Option<Twist> {
        let (pose, now) = (self.latest_odometry()?.pose, self.now());
        if !self.is_under_way() {
            self.goals.forget_journey();
        }
        // The robot must pass a pose before it would stop at it.
        let (mut limits, tolerance) = (self.limits, self.navigator.settings().goal_tolerance);
        limits.pass_distance = limits.pass_distance.max(2.0 * tolerance);
        match (self.goals).place(frames, (&pose, self.navigator.goal()), now, &limits)? {
            Placement::Sent(destination) => drop(self.navigator.set_destination(destination)),
            Placement::Moved(destination) => self.navigator.move_destination(destination),
            Placement::Lost => return self.end(Ending::OdometryJumped),
        }
        None
    }

    /// Whatever comes of a new goal, the ending of the last one must not pass for its own.
    fn forget_ending(&mut self) {
        if !self.is_under_way() {
            self.navigator.cancel();
        }
    }
}
