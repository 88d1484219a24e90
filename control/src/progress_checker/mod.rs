//! The progress check: the one place that decides that the robot is getting nowhere.
//!
//! Its findings rise from the mild to the final. A robot that is *blocked* backs out, one that is
//! *trapped* escapes, one that is *stalled* plans anew, and at last the journey ends.

mod base_monitor;
mod measures;
#[cfg(test)]
mod tests;

use base_monitor::BaseMonitor;
use measures::{Dwell, Headings, Trap, Wandering};

use crate::closest_approach::ClosestApproach;
use crate::geometry::Point;
use crate::{Ending, Hindrance, Observation, Twist, parameters};

parameters! {
    /// When to give up and report `stuck`.
    pub struct ProgressSettings {
        /// Give up on a robot that makes no progress.
        enabled: bool = true;
        /// How long the robot may stay in one place.
        stall_time: f64 = 15.0, "s", 0.5..=3600.0;
        /// How long it may drive over old ground without getting nearer the goal. The time that
        /// it has spent on new ground is allowed on top, since the way back is as long.
        wander_time: f64 = 60.0, "s", 1.0..=36000.0;
        /// How long the base may ignore commands, as under an emergency stop, before the goal is
        /// dropped. Released sooner, the robot carries on.
        hold_time: f64 = 120.0, "s", 1.0..=36000.0;
        /// How long to keep trying when no way is found, but somebody may be standing in it.
        wait_time: f64 = 60.0, "s", 0.0..=36000.0;
        /// How long the robot waits for one answer from a planner.
        planning_time: f64 = 30.0, "s", 1.0..=36000.0;
    }
}

/// The robot is blocked once the guard has refused its commands for this long, s.
const BLOCKED_TIME: f64 = 0.25;
/// A robot in one place is stalled after this long, besides the time to turn round and leave, s.
const STALLED_TIME: f64 = 3.0;
/// Manoeuvres in one place may take this many times `stall_time`.
const MANOEUVRE_CREDIT: f64 = 3.0;
/// A wait is worth telling the user of after this long, s.
pub(crate) const LONG_WAIT: f64 = 4.0;

/// What came of the last scan.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct LastStep {
    pub command: Twist,
    /// Why the guard refused what was asked of it, if it did.
    pub refusal: Option<Hindrance>,
    /// What else the stages know to be in the way.
    pub hindrance: Option<Hindrance>,
    pub is_backing_out: bool,
    pub is_dodging: bool,
    pub is_manoeuvring: bool,
    pub is_planning: bool,
}

/// The limits past which a strategy is in a local minimum on its way to `target`.
#[derive(Debug, Clone, Copy)]
pub(crate) struct TrapLimits {
    pub target: Point,
    pub patience: f64,
    pub allowance: f64,
}

/// What the check found.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Progress {
    /// The base stands though it is told to move.
    pub is_held: bool,
    /// The guard keeps refusing.
    pub is_blocked: bool,
    /// The strategy is in a local minimum, and came no nearer than this.
    pub trap: Option<ClosestApproach>,
    /// The robot has been in one place for longer than any manoeuvre takes. Reported once a wait.
    pub is_stalled: bool,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct ProgressChecker {
    base: BaseMonitor,
    planning_time: f64,
    refused_time: f64,
    trap: Trap,
    manoeuvring: Dwell,
    standing: Dwell,
    headings: Headings,
    /// The time that the strategy has spent on manoeuvres in the present place.
    manoeuvre_time: f64,
    wandering: Wandering,
    /// The most telling cause that was met in the present place.
    cause: Option<Hindrance>,
}

impl ProgressChecker {
    /// Takes in one step. An error means that it is time to give up.
    pub fn check(
        &mut self,
        settings: &ProgressSettings,
        seen: &Observation,
        goal: Point,
        trap_limits: Option<TrapLimits>,
        last: &LastStep,
    ) -> Result<Progress, Ending> {
        let add_if = |holds: bool, time: f64| if holds { time + seen.period } else { 0.0 };
        self.base.update(seen, last.command);
        self.planning_time = add_if(last.is_planning, self.planning_time);
        // A stage that has taken over answers for its own refusals.
        let is_taken_over = last.is_backing_out || last.is_dodging || last.is_manoeuvring;
        let is_refused = last.refusal.is_some() && !is_taken_over;
        self.refused_time = add_if(is_refused, self.refused_time);

        // Time that the base or the planner costs is not the strategy's to answer for.
        let progress = if self.base.is_ignoring() || last.is_planning {
            Progress {
                is_held: self.base.is_held(),
                ..Progress::default()
            }
        } else {
            self.measure(settings, seen, goal, trap_limits, last)
        };
        match self.ending(settings) {
            Some(ending) if settings.enabled => Err(ending),
            _ => Ok(progress),
        }
    }

    /// Gives the strategy a fresh start, as after an escape.
    pub fn forget_trap(&mut self) {
        self.trap = Trap::default();
    }

    /// Why the robot is waiting, once that has lasted long enough to tell the user.
    pub fn long_wait(&self) -> Option<Hindrance> {
        if self.base.is_ignoring() {
            Some(Hindrance::BaseNotFollowing)
        } else if self.planning_time > LONG_WAIT {
            Some(Hindrance::Planning)
        } else {
            (self.standing.time() - self.manoeuvre_time > LONG_WAIT).then(|| self.cause())
        }
    }

    fn measure(
        &mut self,
        settings: &ProgressSettings,
        seen: &Observation,
        goal: Point,
        trap_limits: Option<TrapLimits>,
        last: &LastStep,
    ) -> Progress {
        let (robot, radius) = (seen.robot, seen.robot.footprint.radius());
        // A slow robot is asked for no more than a tenth of what it could cover.
        let stride = radius.min(0.1 * robot.max_speed * settings.stall_time);
        if self.standing.update(seen, stride).is_some() {
            (self.cause, self.headings) = (None, Headings::default());
            self.manoeuvre_time = 0.0;
        }
        if last.is_manoeuvring {
            self.manoeuvre_time += seen.period;
        }
        self.headings.update(seen, last.is_backing_out);
        // Whatever else is wrong, the guard also refuses for obstacles as the robot struggles.
        let dodged = last.is_dodging.then_some(Hindrance::MovingObstacle);
        let causes = [last.hindrance, dodged, last.refusal, self.cause].into_iter();
        self.cause = causes
            .flatten()
            .min_by_key(|cause| *cause == Hindrance::Obstacle);
        self.wandering
            .update(seen, goal, stride, settings.stall_time);

        // Neither giving way nor a manoeuvre is a local minimum.
        if last.is_dodging || last.is_manoeuvring {
            (self.trap, self.manoeuvring) = Default::default();
        }
        let reach = 2.0 * radius;
        self.manoeuvring.update(seen, reach);
        let leaving_time = robot.half_turn_time() + reach / robot.max_speed;
        let is_stalled = self.manoeuvring.time() > STALLED_TIME + 2.0 * leaving_time;
        if is_stalled {
            self.manoeuvring = Dwell::default();
        }
        Progress {
            is_held: false,
            is_blocked: self.refused_time > BLOCKED_TIME,
            trap: trap_limits.and_then(|limits| self.trap.update(seen, limits)),
            is_stalled,
        }
    }

    fn ending(&self, settings: &ProgressSettings) -> Option<Ending> {
        if self.base.ignored_time() > settings.hold_time {
            Some(Ending::Stalled(Hindrance::BaseNotFollowing))
        } else if self.planning_time > settings.planning_time {
            Some(Ending::Stalled(Hindrance::Planning))
        } else if self.standing.time() > settings.stall_time + self.credit(settings) {
            Some(Ending::Stalled(self.cause()))
        } else {
            (self.wandering.excess_time() > settings.wander_time).then_some(Ending::Wandered)
        }
    }

    /// The time in one place that is not held against the robot.
    fn credit(&self, settings: &ProgressSettings) -> f64 {
        self.headings.credit()
            + self
                .manoeuvre_time
                .min(MANOEUVRE_CREDIT * settings.stall_time)
    }

    fn cause(&self) -> Hindrance {
        self.cause.unwrap_or(Hindrance::NoWayForward)
    }
}
