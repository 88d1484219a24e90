//! How the robot is taken to move: the steering that follows a candidate, and the base's limits.

use super::super::lanes::{Lanes, Pair, clamp, positive, splat};
use super::super::settings::TrackerSettings;
use super::route::Route;
use super::surroundings::{Surroundings, sees_behind};
use crate::control::geometry::Vector;
use crate::control::{Observation, Twist};

/// Motions are played in steps of this, s.
pub(super) const STEP: f64 = 0.125;
pub(super) const DT: f32 = STEP as f32;
/// A step's turn must stay a small angle, so no faster turn is planned, rad/s.
const FASTEST_TURN: f64 = 6.0;
/// The share of the acceleration limit that stopping at the end of the path counts on.
const BRAKING_SHARE: f64 = 0.5;
/// A base that steers by skidding needs most of its grip for that, and has this share left.
const GRIP_SHARE: f64 = 0.26;
/// A small heading error is made good in a step and this much more, s.
const SETTLING: f64 = 0.12;
/// The robot aims this much further along the path for each metre that it is beside it.
const REJOINING: f32 = 2.0;
/// It slows from the first of these heading errors, and turns on the spot from the second, rad. Among
/// things that move it keeps going for longer, since a robot that stands cannot swerve.
const SLOWING_ERRORS: [f32; 2] = [0.67, 1.78];
const URGENT_SLOWING_ERRORS: [f32; 2] = [1.2, 2.3];
/// With no view behind, it backs away from what moves no faster than this, m/s.
const RETREAT_SPEED: f64 = 0.8;
/// The least pace that is safe anywhere, in body radii a second.
const CREEP: f64 = 0.6;

/// In the robot's frame at the scan.
#[derive(Debug, Clone, Copy)]
pub(super) struct State {
    pub position: Pair,
    pub heading: Pair,
    pub speed: Lanes,
    pub turn_rate: Lanes,
    /// The distance along the route, and to its side.
    pub progress: Lanes,
    pub stray: Lanes,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Model<'a> {
    route: &'a Route,
    pub end: Pair,
    pub speed: f32,
    pub turn_rate: f32,
    pub radius: f32,
    pub creep: f32,
    reverse_speed: f32,
    slowing_errors: [f32; 2],
    acceleration: f32,
    sideways_acceleration: f32,
    turn_acceleration: f32,
    braking: f32,
    settling: f32,
    lookahead_time: f32,
    pivot: f32,
}

impl<'a> Model<'a> {
    /// Among things that move, the robot uses all the acceleration that it has.
    pub fn new(
        settings: &TrackerSettings,
        seen: &Observation,
        surroundings: &'a Surroundings,
    ) -> Self {
        let (robot, scan) = (seen.robot, seen.scan);
        let (route, is_urgent) = (&surroundings.route, !surroundings.is_calm());
        let grip = if robot.skid_pivot == 0.0 {
            1.0
        } else {
            GRIP_SHARE
        };
        let gentle = settings.acceleration.min(grip * robot.max_acceleration);
        let braking = gentle.min(BRAKING_SHARE * robot.max_acceleration);
        // It must be able to stop within the sensor's range.
        let sight = scan.origin().x + scan.range_max() - robot.footprint.extent(Vector::x());
        let lag = braking * 2.0 * seen.reaction_time();
        let within_sight = (lag * lag + 2.0 * braking * sight.max(0.0)).sqrt() - lag;
        let speed = robot.max_speed.min(within_sight).max(1e-3);
        let reverse_speed = if sees_behind(seen) {
            speed
        } else if is_urgent && surroundings.may_retreat() {
            speed.min(RETREAT_SPEED)
        } else {
            0.0
        };
        let acceleration = if is_urgent {
            robot.max_acceleration
        } else {
            gentle
        };
        let sideways = acceleration.min(robot.swerving_grip().unwrap_or(f64::INFINITY));
        Self {
            route,
            end: Pair::splat(route.end().coords),
            speed: speed as f32,
            turn_rate: robot.max_turn_rate.clamp(1e-3, FASTEST_TURN) as f32,
            radius: robot.footprint.radius() as f32,
            creep: (CREEP * robot.footprint.radius()).min(speed / 2.0) as f32,
            reverse_speed: reverse_speed as f32,
            slowing_errors: if is_urgent {
                URGENT_SLOWING_ERRORS
            } else {
                SLOWING_ERRORS
            },
            acceleration: acceleration as f32,
            sideways_acceleration: sideways as f32,
            turn_acceleration: robot.max_turn_acceleration as f32,
            braking: braking as f32,
            settling: (seen.period.max(STEP) + SETTLING) as f32,
            lookahead_time: (settings.lookahead_time + 1.5 * seen.reaction_time()) as f32,
            pivot: robot.likely_pivot() as f32,
        }
    }

    /// When a command sent now takes effect, by which time the base has nearly obeyed the last.
    pub fn start(&self, seen: &Observation) -> State {
        let velocity = (seen.robot).accelerate(seen.velocity, seen.last_command, seen.delay);
        let pose =
            seen.velocity.displacement(seen.delay / 2.0) * velocity.displacement(seen.delay / 2.0);
        let position = Pair::splat(pose.translation.vector);
        let (progress, stray) = self.route.locate(position, Lanes::ZERO);
        State {
            position,
            heading: Pair::splat(pose * Vector::x()),
            speed: splat(velocity.linear),
            turn_rate: splat(velocity.angular),
            progress,
            stray,
        }
    }

    /// The speed and the turn rate for heading at `turn` to the way along the route, at `pace`.
    #[inline(always)]
    pub fn steer(&self, state: &State, (turn, pace): (Pair, Lanes)) -> (Lanes, Lanes) {
        let error = self.aim(state).turned(turn).bearing();
        let size = error.abs();
        let turn_rate = (size * self.settling.recip())
            .fast_min((size * self.turn_acceleration).sqrt())
            .fast_min(Lanes::splat(self.turn_rate))
            .fast_min(self.sideways_acceleration / (state.speed.abs() + 1e-3));
        let [slowing, stopped] = self.slowing_errors;
        let facing = clamp(
            (stopped - size) * (stopped - slowing).recip(),
            Lanes::ZERO,
            Lanes::ONE,
        );
        let left = positive((self.end - state.position).norm() - state.speed.abs() * DT);
        let stoppable = (left * (2.0 * self.braking))
            .sqrt()
            .fast_max(Lanes::splat(self.creep));
        let backward = stoppable.fast_min(Lanes::splat(self.reverse_speed));
        (
            clamp(pace * self.speed, -backward, stoppable) * facing,
            turn_rate.copysign(error),
        )
    }

    /// One step on, and still at the old place along the route.
    #[inline(always)]
    pub fn advance(&self, state: &State, wanted: (Lanes, Lanes)) -> State {
        let (speed, turn_rate) = self.accelerate((state.speed, state.turn_rate), wanted, DT);
        let half_turn = Pair::at_small_angle((state.turn_rate + turn_rate) * (DT / 4.0));
        let midway = state.heading.turned(half_turn);
        let heading = midway.turned(half_turn);
        let slide = (state.heading - heading) * Lanes::splat(self.pivot);
        State {
            position: state.position + midway * ((state.speed + speed) * (DT / 2.0)) + slide,
            heading,
            speed,
            turn_rate,
            ..*state
        }
    }

    /// The command toward `wanted` for the scan that was `seen`.
    pub fn command(&self, seen: &Observation, wanted: (Lanes, Lanes)) -> Twist {
        let last = (
            splat(seen.last_command.linear),
            splat(seen.last_command.angular),
        );
        let (speed, turn_rate) = self.accelerate(last, wanted, seen.period as f32);
        Twist::new(speed.to_array()[0].into(), turn_rate.to_array()[0].into())
    }

    /// The distance and the turn that are left.
    #[inline(always)]
    pub fn remainder(&self, state: &State) -> (Lanes, Lanes) {
        let distance = self.route.distance_to_go(state.position, state.progress);
        (distance, self.aim(state).bearing().abs())
    }

    #[inline(always)]
    fn accelerate(
        &self,
        from: (Lanes, Lanes),
        to: (Lanes, Lanes),
        duration: f32,
    ) -> (Lanes, Lanes) {
        let toward = |from: Lanes, to: Lanes, limit: f32| {
            let most = Lanes::splat(limit * duration);
            clamp(to, from - most, from + most)
        };
        (
            toward(from.0, to.0, self.acceleration),
            toward(from.1, to.1, self.turn_acceleration),
        )
    }

    /// The place on the route to make for, as the robot sees it.
    #[inline(always)]
    fn aim(&self, state: &State) -> Pair {
        let least = Lanes::splat(self.radius + 0.05);
        let lookahead = (state.speed.abs() * self.lookahead_time).fast_max(least);
        let place = self
            .route
            .place(state.progress + lookahead + state.stray * REJOINING);
        (place - state.position).seen_along(state.heading)
    }
}
