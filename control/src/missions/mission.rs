//! One goal, carried out as one route or as a round of waypoints.

use super::{Action, Cause, GoalId, MAX_POSES, Miss, Order, Outcome, WaypointSettings};
use crate::Ending;
use crate::prelude::*;
use crate::supervisor::{Fault, Frames, Refusal, Supervisor, Target};

/// How far the present leg has got. A leg is a route, or one waypoint.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Leg {
    /// It is to be sent once the robot has rested for so long since this time.
    Due {
        since: f64,
        rest: f64,
    },
    /// The supervisor is placing it.
    Sent,
    Driving,
}

impl Leg {
    const DUE_NOW: Self = Self::Due {
        since: 0.0,
        rest: 0.0,
    };
}

#[derive(Debug)]
pub(super) struct Mission {
    pub action: Action,
    pub id: GoalId,
    /// Whether it came from a topic, so that no client waits for it.
    pub is_from_topic: bool,
    pub time: f64,
    pub recoveries: u32,
    was_recovering: bool,
    /// Its `first` and `extra_rounds` count on as the waypoints go by.
    order: Order,
    leg: Leg,
    has_started: bool,
    misses: Vec<Miss>,
}

impl Mission {
    pub fn new(action: Action, id: GoalId, order: Order) -> Self {
        Self {
            action,
            id,
            is_from_topic: false,
            time: 0.0,
            recoveries: 0,
            was_recovering: false,
            order,
            leg: Leg::DUE_NOW,
            has_started: false,
            misses: Vec::new(),
        }
    }

    /// Whether the robot has set off on it.
    pub fn has_started(&self) -> bool {
        self.has_started
    }

    pub fn is_placing(&self) -> bool {
        self.leg == Leg::Sent
    }

    pub fn waypoint(&self) -> usize {
        self.order.first
    }

    /// The pose that ends the present leg.
    pub fn target(&self) -> Option<&Target> {
        self.leg_targets().last()
    }

    /// Gives the supervisor the next leg, if that is due.
    pub fn send(&mut self, supervisor: &mut Supervisor) {
        if let Leg::Due { since, rest } = self.leg
            && (supervisor.now() - since).abs() >= rest
        {
            supervisor.on_route(self.leg_targets().into());
            self.leg = Leg::Sent;
        }
    }

    /// Notes that the supervisor has dropped the leg that it was placing, for another mission's.
    pub fn unsend(&mut self) {
        if self.is_placing() {
            self.leg = Leg::DUE_NOW;
        }
    }

    /// Takes in what the supervisor has done. Gives what ends the mission, once something does.
    pub fn follow(
        &mut self,
        supervisor: &Supervisor,
        frames: &dyn Frames,
        settings: &WaypointSettings,
    ) -> Option<Cause> {
        let navigator = &supervisor.navigator;
        let is_recovering = navigator.is_recovering() && self.leg == Leg::Driving;
        self.recoveries += u32::from(is_recovering && !self.was_recovering);
        self.was_recovering = is_recovering;

        let cause: Cause = match self.leg {
            _ if self.has_lost_waypoints(supervisor, frames) => Ending::OdometryJumped.into(),
            Leg::Sent if !supervisor.is_placing() => {
                let Some(refusal) = supervisor.refusal() else {
                    (self.leg, self.has_started) = (Leg::Driving, true);
                    return None;
                };
                refusal.clone().into()
            }
            Leg::Driving if !supervisor.is_under_way() => navigator.last_result()?.ending.into(),
            _ => return None,
        };
        match self.action {
            Action::FollowWaypoints => self.next_waypoint(cause, supervisor.now(), settings),
            _ => Some(cause),
        }
    }

    pub fn end(self, cause: Cause) -> Outcome {
        let misses = self.misses;
        Outcome { cause, misses }
    }

    fn leg_targets(&self) -> &[Target] {
        let Order { targets, first, .. } = &self.order;
        match self.action {
            Action::FollowWaypoints => &targets[*first..=*first],
            _ => targets,
        }
    }

    /// The supervisor knows only the present waypoint, but a jump of odometry moves the others too.
    fn has_lost_waypoints(&self, supervisor: &Supervisor, frames: &dyn Frames) -> bool {
        self.action == Action::FollowWaypoints
            && self.has_started
            && matches!(supervisor.fault(), Some(Fault::PoseJumped { .. }))
            && (self.order.targets.iter()).any(|target| target.is_in_odom(frames))
    }

    /// Goes on from a waypoint that is over for this `cause`, or gives what ends the mission.
    fn next_waypoint(
        &mut self,
        cause: Cause,
        now: f64,
        settings: &WaypointSettings,
    ) -> Option<Cause> {
        if cause == Cause::Ended(Ending::Reached) {
            let (since, rest) = (now, settings.pause);
            self.leg = Leg::Due { since, rest };
            return (!self.advance()).then_some(cause);
        }
        self.leg = Leg::DUE_NOW;
        loop {
            let (index, cause) = (self.order.first, cause.clone());
            let target = self.order.targets[index].clone();
            self.misses.push(Miss {
                index,
                target,
                cause: cause.clone(),
            });
            let has_jumped = cause == Cause::Ended(Ending::OdometryJumped);
            if settings.stop_on_failure || has_jumped || self.misses.len() >= MAX_POSES {
                return Some(cause);
            }
            if !self.advance() {
                // Waypoints that were missed do not fail the goal, unless none could be set off for.
                return Some(if self.has_started {
                    Ending::Reached.into()
                } else {
                    cause
                });
            }
            // One wait for a frame is enough, however many waypoints in a row are in it.
            let next = &self.order.targets[self.order.first].frame;
            if !matches!(&cause, Cause::Refused(Refusal::UnknownFrame { frame, .. }) if frame == next)
            {
                return None;
            }
        }
    }

    /// Steps to the next waypoint, if there is one.
    fn advance(&mut self) -> bool {
        let order = &mut self.order;
        if order.first + 1 < order.targets.len() {
            order.first += 1;
        } else if order.extra_rounds > 0 {
            (order.first, order.extra_rounds) = (0, order.extra_rounds - 1);
        } else {
            return false;
        }
        true
    }
}
