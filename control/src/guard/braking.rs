//! Would the robot stop in time, if it obeyed a command for one period and then braked?

use alloc::collections::VecDeque;

use super::GuardSettings;
use super::grip::Grip;
use super::hazards::{self, Hazard};
use super::sight::{RETRACING_SPEED, Sight};
use super::skid::Skid;
use super::sweep::Sweep;
use crate::geometry::Pose;
use crate::perception::Perception;
use crate::prelude::*;
use crate::{Hindrance, Observation, Twist};

/// The most commands that are followed through the delay.
const MAX_IN_FLIGHT: usize = 32;

#[derive(Debug, Clone, Default)]
pub(super) struct BrakingCheck {
    pub skid: Skid,
    grip: Option<Grip>,
    hazards: Vec<Hazard>,
    braking_share: f64,
    spare_time: f64,
    /// The longest recent time between scans: a command stands until the next one.
    hold_time: f64,
    last_command: Twist,
    /// The commands that have yet to take effect, oldest first, and for how long each will hold.
    in_flight: VecDeque<(Twist, f64)>,
    sight: Sight,
    intruder_speed: f64,
    /// The gap between the body's disc and the nearest moving obstacle.
    intruder_gap: Option<f64>,
    trial_distance: Option<f64>,
}

impl BrakingCheck {
    pub fn prepare(
        &mut self,
        settings: &GuardSettings,
        perception: &Perception,
        seen: &Observation,
        margin: f64,
        last_command: Twist,
    ) {
        let (robot, body) = (seen.robot, &seen.robot.footprint);
        self.last_command = self.skid.drive(robot).response(last_command);
        self.braking_share = settings.braking_share * self.grip.map_or(1.0, Grip::braking_share);
        self.spare_time = settings.spare_time;
        self.hold_time = seen.period.max(0.9 * self.hold_time);
        self.track_in_flight(seen);
        self.sight.update(seen);

        let speed = robot.max_speed.max(seen.velocity.linear.abs());
        let stopping = self.stopping_time(seen, Twist::new(speed, robot.max_turn_rate));
        let driving = seen.delay + self.cleared_time();
        let reach = (speed * (driving + stopping / 2.0)).max(body.radius());
        self.intruder_speed = settings.intruder_speed;
        let threat =
            reach + body.radius() + self.intruder_speed * (seen.delay + self.hold_time + stopping);
        let intruder = perception
            .motion
            .nearest(seen, threat)
            .filter(|_| self.intruder_speed > 0.0);
        self.intruder_gap = intruder.map(|distance| distance - body.radius() - margin);
        self.trial_distance = perception.self_filter.trial_distance();
        let reach = reach + 2.0 * self.skid.pivot.abs();
        hazards::gather(&mut self.hazards, perception, seen, margin, reach);
        // Single beams could not tell the room for a slide.
        self.grip = (self.skid.pivot != 0.0).then(|| match seen.scan.is_dense() {
            true => Grip::among(&self.hazards, body),
            false => Grip::IN_THE_OPEN,
        });
    }

    /// For how long a command that has passed may stand before the robot must brake.
    pub fn cleared_time(&self) -> f64 {
        self.hold_time + self.spare_time
    }

    /// `wanted`, slow enough to pass while a return from inside the footprint is on trial.
    pub fn within_trial_speed(&self, seen: &Observation, wanted: Twist) -> Twist {
        let Some(distance) = self.trial_distance else {
            return wanted;
        };
        let speed = distance / (1.5 * (seen.delay + self.cleared_time()));
        wanted.scaled((speed / wanted.skin_speed(seen.robot.footprint.radius())).min(1.0))
    }

    /// `wanted`, slow enough for the tyres of a base that skids.
    pub fn within_grip(&self, seen: &Observation, wanted: Twist) -> Twist {
        (self.grip).map_or(wanted, |grip| grip.hold(seen.robot, wanted))
    }

    fn track_in_flight(&mut self, seen: &Observation) {
        let queue = &mut self.in_flight;
        queue.reserve(MAX_IN_FLIGHT - queue.len());
        if queue.len() == MAX_IN_FLIGHT {
            queue.pop_front();
        }
        queue.push_back((self.last_command, seen.period));
        let mut total: f64 = queue.iter().map(|(_, duration)| duration).sum();
        while let Some((command, duration)) = queue.pop_front() {
            total -= duration;
            if total < seen.delay {
                queue.push_front((command, seen.delay - total));
                break;
            }
        }
    }

    /// Whether `command` can be obeyed, and then braked from, in space seen to be free.
    pub fn check(&self, seen: &Observation, command: Twist) -> Result<(), Hindrance> {
        // What counts is what the wheels will do, stalled or saturated.
        let command = self.skid.drive(seen.robot).response(command);
        if self.could_meet_intruder(seen, command) {
            return Err(Hindrance::MovingObstacle);
        }
        let reaction_time = seen.delay + self.cleared_time();
        let braking = self.braking_share * seen.robot.max_acceleration;
        let has_room = |grip: Grip| grip.has_room(seen.robot, command, reaction_time, braking);
        if !self.grip.is_none_or(has_room) {
            return Err(Hindrance::Obstacle);
        }
        // Stopping late overshoots, but stopping early may leave a turn to swing a corner into
        // what the robot would have passed. Real bases lie between the two.
        let end = self.sluggish_stop(seen, command)?;
        if !self.sight.covers(seen, command.linear, &end) {
            return Err(Hindrance::Unseen);
        }
        self.prompt_stop(seen, command)
    }

    fn could_meet_intruder(&self, seen: &Observation, command: Twist) -> bool {
        let (driving, stopping) = (
            seen.delay + self.hold_time,
            self.stopping_time(seen, command),
        );
        let closing = command.linear.abs() * (driving + stopping / 2.0)
            + self.intruder_speed * (driving + stopping);
        self.intruder_gap.is_some_and(|gap| gap < closing)
    }

    /// Where a late base with weak brakes ends up, if it touches nothing.
    fn sluggish_stop(&self, seen: &Observation, command: Twist) -> Result<Pose, Hindrance> {
        // Odometry lags, and some bases report no velocity: believe whichever is faster.
        let faster = |a: f64, b: f64| if a.abs() > b.abs() { a } else { b };
        let start = Twist::new(
            faster(seen.velocity.linear, self.last_command.linear),
            faster(seen.velocity.angular, self.last_command.angular),
        );
        let mut sweep = self.sweep(seen, start);
        sweep.obey(start, seen.delay)?;
        sweep.obey(command, self.cleared_time())?;
        sweep.drive(Twist::ZERO, self.stopping_time(seen, sweep.velocity))?;
        Ok(sweep.pose())
    }

    /// The same for a base that obeys every command as its limits allow, and brakes its speed and
    /// its turn separately.
    fn prompt_stop(&self, seen: &Observation, command: Twist) -> Result<(), Hindrance> {
        let (robot, mut sweep) = (seen.robot, self.sweep(seen, seen.velocity));
        for &(command, duration) in self.in_flight.iter().chain(&[(command, self.hold_time)]) {
            sweep.obey(command, duration)?;
        }
        let Twist { linear, angular } = sweep.velocity;
        let halting = linear.abs() / robot.max_acceleration;
        let turn_left = (angular.abs() - robot.max_turn_acceleration * halting).max(0.0);
        sweep.drive(Twist::new(0.0, turn_left.copysign(angular)), halting)?;
        sweep.drive(Twist::ZERO, turn_left / robot.max_turn_acceleration)
    }

    /// Whether the body has room for the arc that `motion` drives in one second.
    pub fn is_clear(&self, seen: &Observation, motion: Twist) -> bool {
        let mut sweep = self.sweep(seen, motion);
        let speed = motion.linear.max(-RETRACING_SPEED);
        sweep.drive(motion, 1.0).is_ok() && self.sight.covers(seen, speed, &sweep.pose())
    }

    fn sweep<'a>(&'a self, seen: &'a Observation, velocity: Twist) -> Sweep<'a> {
        Sweep::new(&self.hazards, seen, self.skid, velocity)
    }

    fn stopping_time(&self, seen: &Observation, velocity: Twist) -> f64 {
        seen.robot.time_to_change(velocity, Twist::ZERO) / self.braking_share
    }
}
