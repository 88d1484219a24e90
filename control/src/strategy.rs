//! What every strategy provides.

use crate::parameters::Parameters;
use crate::prelude::*;
use crate::{Goal, Mark, Observation, Twist};

/// A way of choosing a velocity. It sees an observation and a goal, never the world.
pub trait Strategy: Send {
    /// The name of the strategy, its node and its configuration file.
    fn name(&self) -> &'static str;

    /// Forgets what belonged to the previous goal. Parameters stay.
    fn restart(&mut self);

    /// Also forgets what it has learnt of the world, because odometry has jumped.
    fn forget_places(&mut self) {
        self.restart();
    }

    /// Decides what to do about one scan. The goal has not been reached yet.
    fn step(&mut self, observation: &Observation, goal: Goal) -> Decision;

    /// Whether it is holding the robot until a computation ends. That time is no lack of headway.
    fn is_deliberating(&self) -> bool {
        false
    }

    /// What it is doing, in a `snake_case` word or two.
    fn mode(&self) -> &'static str;

    /// Drawings of the reasons for the last decision.
    fn explain(&self) -> Vec<Mark>;

    /// Its own parameters.
    fn parameters(&self) -> &dyn Parameters;

    /// Its own parameters, to change.
    fn parameters_mut(&mut self) -> &mut dyn Parameters;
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
