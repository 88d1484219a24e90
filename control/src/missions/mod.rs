//! Nav2's actions, free of ROS: turns every goal into journeys, and keeps each goal's state.
//!
//! One goal runs at a time. A new one waits beside it until its frame is known, so a bad goal
//! never stops a good one. A node gives all its goals to [`Missions`], and none to the supervisor.

mod feedback;
mod ledger;
mod mission;
mod order;
mod outcome;
#[cfg(test)]
mod tests;

pub use feedback::{Feedback, Stage};
pub use ledger::{CancelError, Entry, GoalId, Ledger};
pub use order::{Action, MAX_POSES, Order};
pub use outcome::{Cause, GoalState, Miss, Outcome};

use mission::Mission;

use crate::supervisor::{Frames, Refusal, Supervisor};
use crate::{Ending, Twist, parameters};

parameters! {
    /// How `follow_waypoints` goes from one waypoint to the next.
    pub struct WaypointSettings {
        /// How long the robot waits at each waypoint.
        pause: f64 = 0.2, "s", 0.0..=36000.0;
        /// Abort at the first waypoint that is missed. When false, the robot goes on to the next,
        /// and the result lists the misses.
        stop_on_failure: bool = false;
    }
}

/// The goals of all three actions. Each [`Twist`] that it gives is a stop to send to the base.
#[derive(Debug, Default)]
pub struct Missions {
    /// How to follow waypoints.
    pub waypoints: WaypointSettings,
    ledgers: [Ledger; 3],
    running: Option<Mission>,
    /// The newest goal, until the robot sets off on it.
    waiting: Option<Mission>,
    now: f64,
}

impl Missions {
    /// The goals of one action.
    pub fn ledger(&self, action: Action) -> &Ledger {
        &self.ledgers[action as usize]
    }

    /// Whether a goal is accepted. One that is bad in itself is accepted, and aborted with a reason.
    pub fn admits(
        &self,
        supervisor: &Supervisor,
        action: Action,
        id: GoalId,
    ) -> Result<(), Refusal> {
        if !supervisor.is_active() {
            Err(Refusal::Inactive)
        } else if self.ledger(action).find(id).is_some() {
            Err(Refusal::RepeatedId)
        } else {
            Ok(())
        }
    }

    /// Takes the goal of an action, which it [`admits`](Self::admits).
    pub fn on_goal(
        &mut self,
        supervisor: &mut Supervisor,
        (action, id): (Action, GoalId),
        order: Result<Order, Refusal>,
    ) {
        // As in Nav2, the two navigate actions do not preempt each other.
        let navigates = |action| action != Action::FollowWaypoints;
        let is_rival = |other: &&Mission| {
            !other.is_from_topic
                && other.action != action
                && navigates(other.action)
                && navigates(action)
        };
        let order = match self.live().find(is_rival) {
            Some(rival) => Err(Refusal::Busy(rival.action.name())),
            None => order,
        };
        self.take(supervisor, (action, id), order);
    }

    /// Takes a goal from a topic. It preempts any other, and shows as one of `navigate_to_pose`.
    pub fn on_topic_goal(
        &mut self,
        supervisor: &mut Supervisor,
        id: GoalId,
        order: Result<Order, Refusal>,
    ) {
        let admitted = self.admits(supervisor, Action::NavigateToPose, id);
        if let Some(mission) = self.take(
            supervisor,
            (Action::NavigateToPose, id),
            admitted.and(order),
        ) {
            mission.is_from_topic = true;
        }
    }

    /// Cancels one goal, if it is live.
    pub fn cancel(
        &mut self,
        supervisor: &mut Supervisor,
        action: Action,
        id: GoalId,
    ) -> Option<Twist> {
        let is_it = |mission: &mut Mission| (mission.action, mission.id) == (action, id);
        if let Some(mission) = self.waiting.take_if(is_it) {
            supervisor.withdraw();
            self.close(Some(mission), Ending::Cancelled.into());
            return None;
        }
        let mission = self.running.take_if(is_it)?;
        self.close(Some(mission), Ending::Cancelled.into());
        self.waiting.iter_mut().for_each(Mission::unsend);
        supervisor.cancel()
    }

    /// Ends every goal for this `cause`. The caller stops the robot through the supervisor.
    pub fn end_all(&mut self, cause: impl Into<Cause>) {
        let (cause, live) = (cause.into(), [self.running.take(), self.waiting.take()]);
        live.into_iter()
            .for_each(|mission| self.close(mission, cause.clone()));
    }

    /// Notes what has come of the supervisor's work. Call it before each round of goals, so that
    /// a journey that a scan has just ended keeps its own result.
    pub fn follow(&mut self, supervisor: &Supervisor, frames: &dyn Frames) {
        if let Some(mission) = &mut self.waiting {
            let cause = mission.follow(supervisor, frames, &self.waypoints);
            if mission.has_started() {
                let replaced = core::mem::replace(&mut self.running, self.waiting.take());
                self.close(replaced, Ending::Replaced.into());
            } else if let Some(cause) = cause {
                let refused = self.waiting.take();
                self.close(refused, cause);
            }
        }
        if let Some(mission) = &mut self.running
            && let Some(cause) = mission.follow(supervisor, frames, &self.waypoints)
        {
            let ended = self.running.take();
            self.close(ended, cause);
        }
    }

    /// [`Supervisor::watch`], with the next leg sent before it and its work followed after.
    pub fn watch(&mut self, supervisor: &mut Supervisor, frames: &dyn Frames) -> Option<Twist> {
        // The supervisor places one goal at a time, and the newer comes first.
        if let Some(mission) = self.waiting.as_mut().or(self.running.as_mut()) {
            mission.send(supervisor);
        }
        let stop = supervisor.watch(frames);
        self.follow(supervisor, frames);
        // Waypoints that are lost in a jump of odometry end a journey that could have gone on.
        let is_orphaned = self.running.is_none() && supervisor.is_under_way();
        if is_orphaned {
            supervisor.end(Ending::OdometryJumped)
        } else {
            stop
        }
    }

    /// Takes a reading of the clock, and the jump since the last one.
    pub fn on_time(&mut self, now: f64, jump: Option<f64>) {
        match (jump, &mut self.running) {
            (Some(jump), _) => self
                .ledgers
                .iter_mut()
                .for_each(|ledger| ledger.shift(jump)),
            (None, Some(mission)) => mission.time += (now - self.now).max(0.0),
            (None, None) => {}
        }
        self.now = now;
    }

    /// What the robot is at, if a goal is running.
    pub fn stage(&self, supervisor: &Supervisor) -> Option<Stage> {
        let mission = self.running.as_ref()?;
        Some(Stage {
            action: mission.action,
            id: mission.id,
            waypoint: mission.waypoint(),
            poses_remaining: supervisor.poses_ahead() + 1,
        })
    }

    /// How far the running goal has got.
    pub fn feedback(&self, supervisor: &Supervisor, frames: &dyn Frames) -> Option<Feedback> {
        let (mission, stage) = self.running.as_ref().zip(self.stage(supervisor))?;
        Feedback::of(mission, stage, supervisor, frames)
    }

    fn live(&self) -> impl Iterator<Item = &Mission> {
        self.running.iter().chain(&self.waiting)
    }

    fn take(
        &mut self,
        supervisor: &mut Supervisor,
        (action, id): (Action, GoalId),
        order: Result<Order, Refusal>,
    ) -> Option<&mut Mission> {
        self.ledgers[action as usize].open(id, self.now);
        match order.and_then(|order| order.check().map(|()| order)) {
            Ok(order) => {
                let replaced = self.waiting.take();
                self.close(replaced, Ending::Replaced.into());
                self.running.iter_mut().for_each(Mission::unsend);
                Some(self.waiting.insert(Mission::new(action, id, order)))
            }
            Err(refusal) => {
                supervisor.refuse(refusal.clone());
                self.ledgers[action as usize].close(id, Outcome::of(refusal), self.now);
                None
            }
        }
    }

    fn close(&mut self, mission: Option<Mission>, cause: Cause) {
        if let Some(mission) = mission {
            self.ledgers[mission.action as usize].close(mission.id, mission.end(cause), self.now);
        }
    }
}
