//! Keeps the robot rolling while a planner takes up a goal that has replaced another.

use crate::{Activity, Observation, Twist};

/// The robot stops after all if the strategy has nothing to say for this long, s.
const LONGEST: f64 = 0.3;

#[derive(Debug, Default)]
pub(super) struct Handover {
    time_left: f64,
}

impl Handover {
    pub fn begin() -> Self {
        Self { time_left: LONGEST }
    }

    /// `wanted`, or the last command while the strategy has yet to start. The guard checks either.
    pub fn bridge(&mut self, seen: &Observation, wanted: Twist, activity: Activity) -> Twist {
        if self.time_left > 0.0 && wanted == Twist::ZERO && activity == Activity::Stop {
            self.time_left -= seen.period;
            return seen.last_command;
        }
        self.time_left = 0.0;
        wanted
    }
}
