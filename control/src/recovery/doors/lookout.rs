//! A better place to look for doors from. One in a corner, or seen aslant, does not look like a door.

use core::f64::consts::{FRAC_PI_2, TAU};

use crate::geometry::{Point, Vector, bearing};
use crate::steering::{pursue, turn_rate_toward};
use crate::{Observation, Reading, Twist};

/// The robot is at the lookout within this many body radii, and need not set out from within the second.
const NEAR_RADII: [f64; 2] = [0.25, 0.5];
/// A blind sector hides no door if it is narrower than this, rad.
const LEAST_BLIND_ANGLE: f64 = 0.2;

#[derive(Debug, Clone, Copy)]
pub struct Lookout {
    /// In the odometry frame, until the robot has got there.
    place: Option<Point>,
    /// How far it has then yet to turn, to see what was behind it.
    blind_angle: f64,
}

impl Lookout {
    /// The middle of the room if there are walls all round within `reach`, or else here, provided
    /// that there is more to see from there.
    pub fn find(seen: &Observation, reach: f64) -> Option<Self> {
        let near = NEAR_RADII[1] * seen.robot.footprint.radius();
        let middle = middle_of_room(seen, reach).filter(|middle| middle.coords.norm() > near);
        let blind_angle = TAU - seen.scan.beams().len() as f64 * seen.scan.spacing();
        (middle.is_some() || blind_angle > LEAST_BLIND_ANGLE).then(|| Self {
            place: middle.map(|middle| seen.odom_from_robot * middle),
            blind_angle,
        })
    }

    /// Drives there and turns, until there is no more to see.
    pub fn step(&mut self, seen: &Observation) -> Option<Twist> {
        let near = NEAR_RADII[0] * seen.robot.footprint.radius();
        (self.place).take_if(|place| (*place - seen.position()).norm() <= near);
        if let Some(way) = self.place.map(|place| seen.in_robot(place).coords) {
            return Some(pursue(seen, bearing(way), way.norm()));
        }
        self.blind_angle -= seen.velocity.angular * seen.period;
        let turning = Twist::new(0.0, turn_rate_toward(seen, FRAC_PI_2));
        (self.blind_angle > LEAST_BLIND_ANGLE).then_some(turning)
    }
}

/// The middle of the floor that is in view, in the robot's frame.
fn middle_of_room(seen: &Observation, reach: f64) -> Option<Point> {
    let (mut moment, mut area, mut open) = (Vector::zeros(), 0.0, 0);
    for beam in seen.scan.beams() {
        match beam.reading {
            // Each beam stands for a thin triangle.
            Reading::Hit(range) if range < reach => {
                moment += beam.direction * range * (2.0 / 3.0) * (range * range);
                area += range * range;
            }
            Reading::Hit(_) | Reading::Clear => open += 1,
            Reading::TooClose | Reading::Invalid => {}
        }
    }
    // A few beams may pass through the door that is being looked for.
    let is_room = area > 0.0 && 20 * open < seen.scan.beams().len();
    is_room.then(|| seen.scan.origin() + moment / area)
}
