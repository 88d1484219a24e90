//! How a base that steers by skidding differs from one with two wheels.

use crate::geometry::{Pose, Vector};
use crate::kinematics::Differential;
use crate::{Robot, Twist};

/// With no declared pivot, a base is taken to pivot this share of the way to its nose for each
/// unit of oversteer, up to the second share. A four-wheeled one pivots about its front axle.
const PIVOT_PER_OVERSTEER: f64 = 2.0;
const FURTHEST_PIVOT: f64 = 0.6;
/// The first so many radians are turned no faster than this, rad/s.
const FIRST_TURN: f64 = 0.7;
const FIRST_TURN_RATE: f64 = 0.8;
/// Nor is a late base then told to turn further than this before its answer shows, rad.
const FIRST_TURN_IN_FLIGHT: f64 = 0.1;

#[derive(Debug, Clone, Copy)]
pub(super) struct Skid {
    /// How many times as fast as it is told the base turns.
    turn_gain: f64,
    /// How far ahead of its origin it may pivot, m.
    pub pivot: f64,
}

impl Default for Skid {
    fn default() -> Self {
        Self {
            turn_gain: 1.0,
            pivot: 0.0,
        }
    }
}

impl Skid {
    pub fn new(robot: &Robot, turn_gain: f64) -> Self {
        let mut pivot = robot.skid_pivot;
        if pivot == 0.0 && turn_gain > 1.0 {
            let share = (PIVOT_PER_OVERSTEER * (turn_gain - 1.0)).min(FURTHEST_PIVOT);
            pivot = share * robot.footprint.extent(Vector::x());
        }
        Self { turn_gain, pivot }
    }

    /// The wheels and motors, in terms of the true motion: oversteer acts like a narrower track.
    pub fn drive(self, robot: &Robot) -> Differential {
        Differential {
            wheel_separation: robot.wheel_separation / self.turn_gain,
            ..robot.drive()
        }
    }

    /// What to tell the base for it to make `motion`.
    pub fn command_for(self, motion: Twist) -> Twist {
        Twist::new(motion.linear, motion.angular / self.turn_gain)
    }

    /// The same arc, but gently while a base that may skid has `turned` too little to show how.
    pub fn within_first_turn(self, turned: f64, delay: f64, motion: Twist) -> Twist {
        let fastest = FIRST_TURN_RATE.min(FIRST_TURN_IN_FLIGHT / delay);
        // A slower turn shows less, so it must be longer.
        if self.pivot == 0.0 || turned > FIRST_TURN * (FIRST_TURN_RATE / fastest) {
            return motion;
        }
        motion.scaled((fastest / motion.angular.abs()).min(1.0))
    }

    /// Where the body probably is when its wheels alone would have brought it to `rolled`, and where
    /// else it may be. If it slides, as is likely once it has oversteered, the pivot drives the arc.
    pub fn outcomes(self, rolled: &Pose) -> (Pose, Option<Pose>) {
        if self.pivot == 0.0 {
            return (*rolled, None);
        }
        let (mut slid, pivot) = (*rolled, Vector::new(self.pivot, 0.0));
        slid.translation.vector += pivot - rolled * pivot;
        if self.turn_gain > 1.0 {
            (slid, Some(*rolled))
        } else {
            (*rolled, Some(slid))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_later_a_skidding_base_obeys_the_more_gently_it_makes_its_first_turn() {
        let (skid, motion) = (
            Skid {
                turn_gain: 1.0,
                pivot: 0.13,
            },
            Twist::new(1.0, 2.0),
        );
        let rate = |turned, delay| skid.within_first_turn(turned, delay, motion).angular;
        assert_eq!(
            [rate(0.0, 0.0), rate(0.0, 0.25), rate(1.5, 0.25)],
            [0.8, 0.4, 2.0]
        );
    }
}
