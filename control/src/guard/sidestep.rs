//! Works the robot free when the strategy keeps asking for something unsafe.
//!
//! Most strategies steer a point. When a corner of the body is what is in the way, they would
//! repeat the refused command for ever.

use super::Approver;
use crate::geometry::{Point, Side};
use crate::{Observation, Twist};

/// How long commands must be refused before stepping in, s.
const PATIENCE: f64 = 0.25;
/// The strategy gets control back after this long, whatever has happened, s.
const TIME_LIMIT: f64 = 5.0;
/// How far to step, in body radii.
const STEP_RADII: f64 = 0.5;
/// After backing off, the robot turns this far, so as not to step into the same trap, rad.
const LEAST_TURN: f64 = 0.3;
/// With less than this share of a step behind it, backing would only creep.
const LEAST_BACKING: f64 = 0.1;

#[derive(Debug, Clone, Default)]
pub(super) struct Sidestep {
    refused_time: f64,
    manoeuvre: Option<Manoeuvre>,
}

#[derive(Debug, Clone, Copy)]
struct Manoeuvre {
    turn: Side,
    elapsed: f64,
    advanced: f64,
    turn_owed: f64,
    /// +1 to step forward; −1 when backing out, or too wedged to turn.
    gear: f64,
    is_wedged: bool,
}

impl Sidestep {
    pub fn is_active(&self) -> bool {
        self.manoeuvre.is_some()
    }

    /// Whether the robot can neither step, turn nor back off within the full margin.
    pub fn is_wedged(&self) -> bool {
        self.manoeuvre.is_some_and(|manoeuvre| manoeuvre.is_wedged)
    }

    /// The command to send while a sidestep lasts.
    pub fn step(&mut self, safe: &Approver, wanted: Twist, refused: bool) -> Option<Twist> {
        let seen = safe.seen;
        self.refused_time = if refused {
            self.refused_time + seen.period
        } else {
            0.0
        };
        if self.manoeuvre.is_none() && self.refused_time > PATIENCE {
            let turn = way_out(seen, wanted)?;
            self.manoeuvre = Some(Manoeuvre {
                turn,
                elapsed: 0.0,
                advanced: 0.0,
                turn_owed: 0.0,
                is_wedged: false,
                gear: first_gear(seen, wanted),
            });
        }
        let manoeuvre = self.manoeuvre.as_mut()?;
        manoeuvre.elapsed += seen.period;
        let step = STEP_RADII * seen.robot.footprint.radius();
        if manoeuvre.advanced >= step || manoeuvre.elapsed > TIME_LIMIT || wanted == Twist::ZERO {
            *self = Self::default();
            return None;
        }
        Some(
            manoeuvre
                .command(safe, step)
                .unwrap_or_else(|| safe.brake()),
        )
    }
}

impl Manoeuvre {
    /// Step if there is room, otherwise turn, otherwise back off to make room for turning.
    fn command(&mut self, safe: &Approver, step: f64) -> Option<Twist> {
        let (seen, robot) = (safe.seen, safe.seen.robot);
        let speed = robot.max_speed.min(3.0 * step);
        if self.turn_owed <= 0.0
            && safe
                .braking
                .is_clear_ahead(seen, self.gear * (step - self.advanced))
            && let Some(stepping) = safe.fastest(Twist::new(self.gear * speed, 0.0))
        {
            self.advanced += (self.gear * stepping.linear).max(0.0) * seen.period;
            return Some(stepping);
        }
        let spin = Twist::new(0.0, self.turn.sign() * robot.max_turn_rate.min(2.0));
        if let Some(turning) = safe.fastest(spin) {
            self.turn_owed -= turning.angular.abs() * seen.period;
            return Some(turning);
        }
        let has_room_behind = safe.braking.is_clear_ahead(seen, -LEAST_BACKING * step);
        let backing = has_room_behind
            .then(|| safe.fastest(Twist::new(-speed / 2.0, 0.0)))
            .flatten();
        if backing.is_some() {
            self.turn_owed = LEAST_TURN;
        } else if safe.last_command == Twist::ZERO {
            self.turn_owed = 0.0;
            // First with less margin, and then the other way round.
            if core::mem::replace(&mut self.is_wedged, true) {
                (self.turn, self.gear) = (self.turn.opposite(), -self.gear);
            }
        }
        backing
    }
}

/// The way the strategy is turning, or else away from the nearest obstacle. With nothing near,
/// the refusal was for lack of sight, and no manoeuvre helps.
fn way_out(seen: &Observation, wanted: Twist) -> Option<Side> {
    let body = &seen.robot.footprint;
    let near = seen
        .obstacles
        .iter()
        .filter(|point| point.coords.norm() < 3.0 * body.radius());
    let lead = Point::new(STEP_RADII * body.radius(), 0.0);
    let nearest = near.min_by(|a, b| (*a - lead).norm().total_cmp(&(*b - lead).norm()))?;
    Some(if is_spin(seen, wanted) {
        Side::of(wanted.angular)
    } else {
        Side::of(-nearest.y)
    })
}

/// The way the strategy is driving. For a turn on the spot, the way that has more room for it.
fn first_gear(seen: &Observation, wanted: Twist) -> f64 {
    let room = |gear: f64| {
        let place = Point::new(gear * seen.robot.footprint.radius(), 0.0);
        let distances = seen
            .obstacles
            .iter()
            .map(|point| (point - place).norm_squared());
        distances.fold(f64::INFINITY, f64::min)
    };
    let is_backward = wanted.linear < 0.0 || is_spin(seen, wanted) && room(-1.0) > room(1.0);
    if is_backward { -1.0 } else { 1.0 }
}

fn is_spin(seen: &Observation, twist: Twist) -> bool {
    twist.angular.abs() * seen.robot.footprint.radius() > 2.0 * twist.linear.abs()
}
