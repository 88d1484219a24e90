//! What a navigator tells of itself.

use super::{Navigator, Settings};
use crate::geometry::Point;
use crate::prelude::*;
use crate::progress_checker::LONG_WAIT;
use crate::{Activity, Figure, Hindrance, Journey, JourneyResult, Mark, Status, Strategy};

impl Navigator {
    /// The shared parameters. Change them, and the strategy's, through
    /// [`Parameters`](crate::parameters::Parameters).
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// The strategy in use.
    pub fn strategy(&self) -> &dyn Strategy {
        self.arbiter.strategy.as_ref()
    }

    /// Where the journey stands.
    pub fn status(&self) -> Status {
        self.status
    }

    /// The journey under way.
    pub fn journey(&self) -> Option<Journey> {
        self.goal_checker.journey()
    }

    /// The last journey that has ended.
    pub fn last_result(&self) -> Option<JourneyResult> {
        self.goal_checker.last_result()
    }

    /// The goal in the odometry frame, while there is one.
    pub fn goal(&self) -> Option<Point> {
        self.journey().map(|journey| journey.destination.position)
    }

    /// Why the robot is waiting, once that has lasted long enough to tell the user.
    pub fn long_wait(&self) -> Option<Hindrance> {
        let is_long = self.arbiter.retry.waited().is_some_and(|it| it > LONG_WAIT);
        let wait = (self.progress_checker.long_wait()).or(is_long.then_some(Hindrance::WayBlocked));
        wait.filter(|_| self.status == Status::Navigating)
    }

    /// What the last scan showed in the robot's way that may or may not be an obstacle.
    pub fn doubt(&self) -> Option<Hindrance> {
        self.perception.hindrance()
    }

    /// For how many seconds after it was sent the last command is safe. Unless another has taken
    /// its place by then, the caller must stop the robot and [say so](Self::note_stop). None for a
    /// stop, and with the guard off.
    pub fn command_holds_for(&self) -> Option<f64> {
        self.guard.holds_for()
    }

    /// The delay that it drives for: `robot.command_delay`, or longer if the base has been late.
    pub fn command_delay(&self) -> f64 {
        let Settings { guard, robot, .. } = &self.settings;
        self.guard.command_delay(guard, robot)
    }

    /// How many times as fast as it is told the base has been found to turn. The commands make up
    /// for it.
    pub fn turn_gain(&self) -> f64 {
        self.guard.turn_gain(&self.settings.guard)
    }

    /// What is steering: the strategy's mode, unless another stage has taken over.
    pub fn mode(&self) -> &'static str {
        self.takeover()
            .map_or_else(|| self.strategy().mode(), |(mode, _)| mode)
    }

    /// The kind of thing that the [`mode`](Self::mode) is.
    pub fn activity(&self) -> Activity {
        match self.takeover() {
            _ if self.status != Status::Navigating => Activity::Stop,
            Some((_, activity)) => activity,
            None => self.strategy().activity(),
        }
    }

    /// Drawings of the reasons for the last command, in the robot's frame at the last scan.
    pub fn explain(&self) -> Vec<Mark> {
        let corners = self.settings.robot.footprint.corners();
        let outline = corners.iter().chain(corners.first()).copied().collect();
        let mut marks = vec![Mark::new("footprint", Figure::Line(outline))];
        if self.status == Status::Navigating {
            marks.extend(if self.arbiter.doors.is_under_way() {
                self.arbiter.doors.explain()
            } else if self.arbiter.escape.is_under_way() {
                self.arbiter.escape.explain()
            } else {
                self.strategy().explain()
            });
            marks.extend(self.perception.explain());
        }
        marks
    }

    /// What the last scan showed to move, in the robot's frame.
    pub fn tracks(&self) -> &[crate::Track] {
        self.perception.tracks()
    }

    /// How many obstacle points are remembered. A step's work grows with it.
    pub fn remembered_count(&self) -> usize {
        let seen = self.perception.observation(&self.settings.robot, 0.0, 0.0);
        self.perception.with_doubted(&seen).remembered.len()
    }

    fn takeover(&self) -> Option<(&'static str, Activity)> {
        if self.goal_checker.is_arriving() {
            Some(("final_approach", Activity::GoToGoal))
        } else if self.dodge.is_dodging() {
            Some(("dodge", Activity::Avoid))
        } else if self.back_out.is_sidestepping() {
            Some(("sidestep", Activity::Avoid))
        } else if self.arbiter.doors.is_under_way() {
            Some(("door", Activity::GoToGoal))
        } else if self.arbiter.escape.is_under_way() {
            Some(("escape", Activity::FollowBoundary))
        } else {
            None
        }
    }
}
