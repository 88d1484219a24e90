//! Starting, steering and ending journeys.

use super::{Handover, Navigator};
use crate::geometry::Point;
use crate::guard::Guard;
use crate::perception::Perception;
use crate::progress_checker::{LastStep, ProgressChecker, ProgressSettings};
use crate::recovery::{BackOut, Doors, Escape};
use crate::slip_estimator::SlipEstimator;
use crate::{Destination, Ending, JourneyId, Robot, SpeedLimit, Status};

impl Navigator {
    /// Starts a journey, in place of any other. If the one under way leads to nearly the same
    /// place, it goes on to the new one, so a goal can be sent again and again, or creep.
    pub fn set_destination(&mut self, destination: Destination) -> JourneyId {
        match self.journey() {
            Some(journey) if self.goal_checker.is_same_goal(destination.position) => {
                if destination != journey.destination {
                    self.goal_checker.restart_approach();
                }
                self.goal_checker.redirect(destination);
                journey.id
            }
            _ => {
                self.status = Status::Navigating;
                self.restart();
                self.handover = Handover::begin();
                self.goal_checker.begin(destination)
            }
        }
    }

    /// Moves the destination of the journey under way, as when its frame drifts against odometry.
    pub fn move_destination(&mut self, destination: Destination) {
        // What a strategy has learnt of the way to the goal is of no use for quite another place.
        if self.journey().is_some() && !self.goal_checker.is_jitter(destination.position) {
            self.restart();
        }
        self.goal_checker.redirect(destination);
    }

    /// [`set_destination`](Self::set_destination) for a place, with any heading.
    pub fn set_goal(&mut self, goal_in_odom: Point) {
        self.set_destination(Destination::at(goal_in_odom));
    }

    /// [`move_destination`](Self::move_destination) for the place alone.
    pub fn move_goal(&mut self, goal_in_odom: Point) {
        if let Some(journey) = self.journey() {
            self.move_destination(Destination {
                position: goal_in_odom,
                ..journey.destination
            });
        }
    }

    /// Limits the speed of every stage from the next scan on, in this journey and those to come.
    pub fn set_speed_limit(&mut self, limit: Option<SpeedLimit>) {
        self.speed_limit = limit;
    }

    /// Forgets the obstacles that the strategy has mapped. What the guard knows stays.
    pub fn forget_map(&mut self) {
        self.arbiter.strategy.forget_places();
    }

    /// Whether the recovery is steering.
    pub fn is_recovering(&self) -> bool {
        self.back_out.is_sidestepping() || self.arbiter.escape.is_under_way()
    }

    /// Drops the goal. The caller must stop the robot.
    pub fn cancel(&mut self) {
        self.end(Ending::Cancelled);
    }

    /// Notes that the caller has stopped the robot for lack of data. The next good step resumes.
    pub fn pause(&mut self) {
        if self.journey().is_some() {
            self.status = Status::Paused;
        }
        self.perception.interrupt();
        self.note_stop();
    }

    /// Notes that the caller has stopped the robot because the last command
    /// [lapsed](Self::command_holds_for). The gap between the scans still counts as their period.
    pub fn note_stop(&mut self) {
        self.guard.stopped();
        self.back_out.abandon();
        self.dodge.abandon();
        self.last_step = LastStep::default();
    }

    /// Forgets every place, after odometry has jumped. The goal stays.
    pub fn forget_places(&mut self) {
        self.slip_estimator = SlipEstimator::default();
        self.perception = Perception::default();
        self.progress_checker = ProgressChecker::default();
        self.arbiter.strategy.forget_places();
        self.arbiter.escape = Escape::default();
        self.arbiter.doors = Doors::default();
        self.back_out = BackOut::default();
        self.dodge.abandon();
        self.guard = Guard::default();
    }

    pub(crate) fn end(&mut self, ending: Ending) {
        self.goal_checker.end(ending);
        self.status = ending.status();
        self.note_stop();
    }

    /// When to give up on a robot that moves as `slowed`. It is not stuck for obeying a speed
    /// limit, nor for making its last turn both ways round.
    pub(super) fn patience(&self, slowed: &Robot) -> ProgressSettings {
        let (robot, mut stuck) = (&self.settings.robot, self.settings.stuck.clone());
        // `max` passes over the NaN of a robot that may not move at all.
        stuck.wander_time *= (robot.max_speed / slowed.max_speed).max(1.0);
        stuck.stall_time += 2.0 * (slowed.half_turn_time() - robot.half_turn_time()).max(0.0);
        if self.goal_checker.is_arriving() && slowed.max_turn_rate > 0.0 {
            stuck.stall_time += 4.0 * slowed.half_turn_time();
        }
        stuck
    }

    fn restart(&mut self) {
        self.progress_checker = ProgressChecker::default();
        self.arbiter.strategy.restart();
        self.arbiter.escape.restart();
        self.arbiter.retry.begin_journey();
        self.arbiter.doors = Doors::default();
    }
}
