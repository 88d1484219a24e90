//! Drives through a doorway along its lane, and backs off to try again when that goes wrong.

use super::lane::Lane;
use crate::geometry::{Vector, bearing, position};
use crate::guard::Guard;
use crate::prelude::*;
use crate::steering::turn_rate_toward;
use crate::{Observation, Twist};

/// The speed in a doorway, m/s.
const SPEED: f64 = 0.5;
/// Further off course than this, the robot turns on the spot, rad.
const OFF_COURSE: f64 = 0.35;
/// A run is over after this long without gaining this far, s and m.
const PATIENCE: f64 = 1.5;
const GAIN: f64 = 0.02;
/// The most runs at one doorway.
const RUNS: u32 = 3;
/// A robot that jams on its way out draws forward and tries again, up to this often.
const ROCKS: u32 = 3;

/// How a passage has ended.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Passage {
    /// The robot is through, or cannot get back out, and is this far along the lane.
    Made(f64),
    Failed,
}

#[derive(Debug, Clone, Copy)]
pub struct Threading {
    /// +1 to go through nose first, or −1 for a robot that faces the other way and cannot turn.
    facing: f64,
    /// +1 on a run, or −1 while backing off for the next.
    sense: f64,
    /// Whether the robot came in by this door, and so knows that there is room to turn beyond.
    is_way_back: bool,
    runs: u32,
    rocks: u32,
    /// While it draws forward after a jam, how far along the lane that is to take it.
    rock_end: f64,
    /// The furthest that the present move has got, and the time since.
    furthest: f64,
    waited: f64,
}

pub fn speed(seen: &Observation) -> f64 {
    seen.robot.max_speed.min(SPEED)
}

impl Threading {
    pub fn new(facing: f64, is_way_back: bool) -> Self {
        Self {
            facing,
            sense: 1.0,
            is_way_back,
            runs: 1,
            rocks: 0,
            rock_end: f64::INFINITY,
            furthest: f64::NEG_INFINITY,
            waited: 0.0,
        }
    }

    /// Whether the robot is leaving by a way that it came in by, which noise must not close.
    pub fn is_leaving(&self) -> bool {
        self.is_way_back || self.is_backing_off()
    }

    fn is_backing_off(&self) -> bool {
        self.sense < 0.0
    }

    /// Takes in one step, and says how the passage has ended, if it has.
    pub fn update(&mut self, seen: &Observation, lane: &Lane) -> Option<Passage> {
        let place = position(&lane.lane_from_robot(seen));
        let has_room = lane.has_room_at(seen, place);
        let may_stop_short = !self.is_way_back || self.waited > PATIENCE / 2.0;
        if self.sense > 0.0
            && place.x > 0.0
            && (has_room || may_stop_short && place.x > lane.radius && !lane.hems_in(seen))
        {
            return Some(Passage::Made(place.x));
        }
        if has_room && lane.is_shut(seen) {
            return Some(Passage::Failed);
        }
        let progress = self.sense * place.x - self.error(seen, lane).abs() * lane.radius;
        // Somebody in the way is no fault of the doorway's.
        let is_crowded =
            (seen.tracks.iter()).any(|track| track.position.coords.norm() < 4.0 * lane.radius);
        if progress > self.furthest + GAIN || is_crowded {
            (self.furthest, self.waited) = (progress, 0.0);
        }
        self.waited += seen.period;
        let is_last = self.runs >= RUNS;
        let nose = seen.robot.footprint.extent(Vector::x());
        let is_inside = place.x > 0.0;
        let is_move_over = if self.is_backing_off() {
            place.x < -nose - 2.0 * lane.radius || is_last && has_room && !is_inside
        } else {
            place.x > self.rock_end
        };
        if is_move_over || self.waited > PATIENCE + 2.0 * seen.delay {
            if self.is_backing_off() && is_last {
                match (is_inside, self.rocks < ROCKS) {
                    (false, _) => return Some(Passage::Failed),
                    (true, false) => return Some(Passage::Made(place.x)),
                    (true, true) => {
                        self.rocks += 1;
                        self.rock_end = place.x + lane.radius;
                    }
                }
            }
            self.runs = match self.sense {
                ..0.0 => self.runs + 1,
                // This deep in, it was lined up, so the aisle is a dead end.
                _ if place.x > 2.0 * lane.radius => RUNS,
                _ => self.runs,
            };
            (self.sense, self.furthest) = (-self.sense, f64::NEG_INFINITY);
        }
        None
    }

    /// Steers for the lane, or else makes whichever part of that motion the guard allows.
    pub fn twist(&self, guard: Option<&Guard>, seen: &Observation, lane: &Lane) -> Twist {
        let (error, gear) = (self.error(seen, lane), self.facing * self.sense);
        let turning = Twist::new(0.0, turn_rate_toward(seen, error));
        let driving = Twist::new(gear * speed(seen) * if gear < 0.0 { 0.5 } else { 1.0 }, 0.0);
        let pace = (1.0 - (error / OFF_COURSE).powi(2)).max(0.0);
        let steering = Twist::new(pace * driving.linear, turning.angular);
        let veering = Twist::new(driving.linear, turning.angular / 3.0);
        // Straight on, a run that cannot steer would only wedge the body against the side.
        let straight = if self.sense < 0.0 { driving } else { turning };
        let choices = [steering, veering, straight, turning].map(|twist| seen.robot.clamped(twist));
        let is_allowed =
            |twist: &Twist| guard.is_none_or(|guard| guard.feasible(seen, *twist).is_some());
        choices.into_iter().find(is_allowed).unwrap_or(Twist::ZERO)
    }

    /// The turn that would point the leading end of the body at the lane.
    fn error(&self, seen: &Observation, lane: &Lane) -> f64 {
        let aim = lane.lane_from_robot(seen).translation.x + self.sense * lane.lookahead(seen);
        bearing(seen.in_robot(lane.at(aim)).coords * self.facing * self.sense)
    }
}
