//! Commands on their way to a simulated base.

use std::collections::VecDeque;

use crate::control::{Robot, Twist};

#[derive(Debug, Clone, Default)]
pub(crate) struct Commands {
    /// Each with its time of arrival, soonest first.
    pending: VecDeque<(f64, Twist)>,
    /// What the motors make of the last one that has arrived.
    pub target: Twist,
}

impl Commands {
    pub fn send(&mut self, robot: &Robot, arrival: f64, twist: Twist) {
        // While time stands still, only the latest command counts.
        self.pending.retain(|&(earlier, _)| earlier < arrival);
        let response = robot.drive().response(twist.finite_or_stop());
        self.pending.push_back((arrival, response));
    }

    /// Takes up those that have arrived by `time`. Gives the time when the next one will.
    pub fn receive(&mut self, time: f64) -> f64 {
        while let Some(&(arrival, twist)) = self.pending.front() {
            if arrival > time {
                return arrival;
            }
            self.target = twist;
            self.pending.pop_front();
        }
        f64::INFINITY
    }
}
