//! Finding no way proves nothing while people are about, so the robot waits and tries again.

use crate::closest_approach::ClosestApproach;
use crate::geometry::Point;
use crate::perception::Traffic;
use crate::{Ending, Hindrance};

/// A verdict is believed if nothing has moved since this long before the strategy's restart, s.
const SETTLING_TIME: f64 = 5.0;
/// Until it is calm the strategy is restarted this often, since somebody may have left unseen, s.
const RESTART_PERIOD: f64 = 20.0;
/// The wait begins anew once the robot has come this much nearer the goal than ever, m.
const HEADWAY: f64 = 1.0;
/// The robot counts as waiting while its attempts fail within this time, s.
const SHORT_ATTEMPT: f64 = 3.0;

/// How to make the next attempt: with what the strategy has learnt, or without it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Attempt {
    Resume,
    Restart,
}

/// Its times are on a clock of its own, which the scans advance.
#[derive(Debug, Clone, Default)]
pub(super) struct Retry {
    now: f64,
    /// When there last was anybody about, and when somebody last stood about.
    disturbed_at: Option<f64>,
    stood_at: Option<f64>,
    restarted_at: f64,
    resumed_at: f64,
    waiting_since: Option<f64>,
    closest: ClosestApproach,
}

impl Retry {
    pub fn begin_journey(&mut self) {
        (self.restarted_at, self.resumed_at) = (self.now, self.now);
        (self.waiting_since, self.closest) = Default::default();
    }

    /// Takes in one scan, with or without a goal.
    pub fn watch(&mut self, traffic: Traffic, period: f64) {
        self.now += period;
        if traffic != Traffic::None {
            self.disturbed_at = Some(self.now);
        }
        if traffic == Traffic::Standing {
            self.stood_at = Some(self.now);
        }
    }

    pub fn note_place(&mut self, here: Point, goal: Point) {
        if self.closest.improve(here, goal, HEADWAY) {
            self.waiting_since = None;
        }
    }

    /// For how long the robot has been waiting for a way to open, if it is.
    pub fn waited(&self) -> Option<f64> {
        let since = self.waiting_since?;
        (self.now < self.resumed_at + SHORT_ATTEMPT).then_some(self.now - since)
    }

    /// Hears why the journey would end. Says how to go on, or else how it is to end.
    pub fn weigh(&mut self, ending: Ending, wait_time: f64) -> Result<Attempt, Ending> {
        let is_for_lack_of_way = matches!(
            ending,
            Ending::NoPath | Ending::NoWayRound | Ending::GaveUp(Hindrance::NoWayForward)
        );
        let is_since = |event: Option<f64>, time: f64| event.is_some_and(|at| at > time);
        if !is_for_lack_of_way || !is_since(self.disturbed_at, self.restarted_at - SETTLING_TIME) {
            return Err(ending);
        }
        let since = *self.waiting_since.get_or_insert(self.now);
        if self.now >= since + wait_time {
            let is_blocked = is_since(self.stood_at, self.restarted_at);
            return Err(match is_blocked {
                true => Ending::GaveUp(Hindrance::WayBlocked),
                false => ending,
            });
        }
        self.resumed_at = self.now;
        let is_calm = !is_since(self.disturbed_at, self.now - SETTLING_TIME);
        if is_calm || self.now > self.restarted_at.max(since) + RESTART_PERIOD {
            self.restarted_at = self.now;
            return Ok(Attempt::Restart);
        }
        Ok(Attempt::Resume)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const WAIT_TIME: f64 = 60.0;

    /// When and how a journey ends whose strategy finds no way once a second.
    fn verdict(traffic_at: impl Fn(f64) -> Traffic) -> (f64, Ending) {
        let mut retry = Retry::default();
        loop {
            retry.watch(traffic_at(retry.now), 1.0);
            if let Err(ending) = retry.weigh(Ending::NoPath, WAIT_TIME) {
                return (retry.now, ending);
            }
        }
    }

    #[test]
    fn in_a_still_world_the_first_verdict_stands() {
        assert_eq!(verdict(|_| Traffic::None), (1.0, Ending::NoPath));
    }

    #[test]
    fn a_passer_by_costs_one_more_attempt() {
        let passing = |time| match time < 3.0 {
            true => Traffic::Passing,
            false => Traffic::None,
        };
        assert_eq!(verdict(passing), (9.0, Ending::NoPath));
    }

    #[test]
    fn after_the_wait_only_somebody_who_stands_is_blamed() {
        let blocked = Ending::GaveUp(Hindrance::WayBlocked);
        assert_eq!(verdict(|_| Traffic::Standing), (61.0, blocked));
        assert_eq!(verdict(|_| Traffic::Passing), (61.0, Ending::NoPath));
    }

    #[test]
    fn another_cause_is_not_waited_out() {
        let mut retry = Retry::default();
        retry.watch(Traffic::Standing, 1.0);
        let held = Ending::Stalled(Hindrance::BaseNotFollowing);
        assert_eq!(retry.weigh(held, WAIT_TIME), Err(held));
    }
}
