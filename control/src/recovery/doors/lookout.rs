//! A better place to look for doors from. One in a corner, or seen aslant, does not look like a door.

use crate::geometry::{Point, Vector};
use crate::{Observation, Reading};

/// The middle of the floor that is in view, in the odometry frame, if there are walls all round it
/// within `reach`.
pub fn middle_of_room(seen: &Observation, reach: f64) -> Option<Point> {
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
    let middle = seen.scan.origin() + moment / area;
    let (distance, radius) = (middle.coords.norm(), seen.robot.footprint.radius());
    // A few beams may pass through the door that is being looked for.
    let is_room = 20 * open < seen.scan.beams().len();
    (is_room && distance > radius / 2.0).then(|| seen.odom_from_robot * middle)
}
