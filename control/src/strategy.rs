//! What every strategy provides.

use crate::geometry::Point;
use crate::parameters::Parameters;
use crate::prelude::*;
use crate::{BoundarySettings, EscapeSettings, Goal, Hindrance, Mark, Observation, Twist};

/// A way of choosing a velocity. It sees an observation and a goal, never the world.
///
/// The methods that have a default are for asking more of the other stages, or telling them more.
pub trait Strategy: Send {
    /// The name of the strategy, its node and its configuration file.
    fn name(&self) -> &'static str;

    /// Forgets what belonged to the previous goal. Parameters stay.
    fn restart(&mut self);

    /// Decides what to do about one scan. The goal has not been reached yet.
    fn step(&mut self, observation: &Observation, goal: Goal) -> Decision;

    /// What it is doing, in a `snake_case` word or two.
    fn mode(&self) -> &'static str;

    /// Drawings of the reasons for the last decision.
    fn explain(&self) -> Vec<Mark>;

    /// Its own parameters.
    fn parameters(&self) -> &dyn Parameters;

    /// Its own parameters, to change.
    fn parameters_mut(&mut self) -> &mut dyn Parameters;

    /// Also forgets what it has learnt of the world, because odometry has jumped.
    fn forget_places(&mut self) {
        self.restart();
    }

    /// Hears, before each step, the way to face at the goal in the odometry frame, if that counts.
    /// A strategy that arrives facing so needs no room for a last turn.
    fn note_goal_heading(&mut self, _heading: Option<f64>) {}

    /// How the recovery is to lead it out of local minima. With none, it finds its own way.
    fn escape(&self) -> Option<&EscapeSettings> {
        None
    }

    /// How boundaries are followed, by it or by its escape. With these, the recovery also takes it
    /// through doors that are too narrow to turn in.
    fn boundary(&self) -> Option<&BoundarySettings> {
        let escape = self.escape().filter(|escape| escape.enabled);
        escape.map(|escape| &escape.boundary)
    }

    /// Where the escape is to lead, in the odometry frame, if that is short of the goal.
    fn waypoint(&self) -> Option<Goal> {
        None
    }

    /// Takes over again after an escape, which has moved the robot meanwhile.
    fn resume(&mut self) {
        self.restart();
    }

    /// Whether it is working its way through a tight place, which takes long and gets nowhere fast.
    fn is_manoeuvring(&self) -> bool {
        false
    }

    /// Whether the last decision already keeps clear of the tracks, so that the dodge leaves it be.
    fn avoids_tracks(&self) -> bool {
        false
    }

    /// Whether a track made it decide as it did. Giving way is no local minimum.
    fn is_giving_way(&self) -> bool {
        false
    }

    /// Hears that the robot gets no further on the way that it has chosen.
    fn note_stall(&mut self) {}

    /// Whether it is holding the robot until a computation ends. That time is no lack of progress.
    fn is_deliberating(&self) -> bool {
        false
    }

    /// Why it holds the robot or has given up, if it knows.
    fn hindrance(&self) -> Option<Hindrance> {
        None
    }

    /// The kind of thing that its [`mode`](Self::mode) is.
    fn activity(&self) -> Activity {
        Activity::GoToGoal
    }

    /// The path that it means to drive, in the odometry frame, if it has one.
    fn plan(&self) -> Vec<Point> {
        Vec::new()
    }
}

/// The outcome of one step.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Decision {
    /// Move like this, if the guard agrees.
    Drive(Twist),
    /// No path leads to the goal.
    Unreachable,
    /// A path may exist, but this strategy will not find it.
    Stuck,
}

/// What the robot is doing, in terms that all strategies share.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Activity {
    /// Standing still.
    Stop,
    /// Heading for the goal, or for a place on the way to it.
    GoToGoal,
    /// Getting away from an obstacle.
    Avoid,
    /// A blend of behaviours.
    Blend,
    /// Following an obstacle's boundary.
    FollowBoundary,
}
