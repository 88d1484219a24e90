//! Speeds that suit the robot: how fast to turn toward a heading, and how fast to drive meanwhile.

use crate::geometry::single::within;
use crate::geometry::{Point, Vector, direction};
use crate::prelude::*;
use crate::{Observation, Twist};

/// With a larger heading error than this, the robot turns on the spot.
const TURN_ON_SPOT: f64 = 1.1;
/// Share of the acceleration limits to plan with, which leaves the guard the rest.
const COMFORT: f64 = 0.35;
/// Speed allowed past an obstacle, per metre of gap beyond the guard's margin, 1/s.
const PASSING_GAIN: f64 = 10.0;
/// The speed is never cut below this for an obstacle that the body would pass, m/s.
const CRAWL: f64 = 0.08;
/// Within this many body radii of the goal, the robot gives up its room to turn.
const DOCKING_RADII: f64 = 3.0;

/// Turns to `bearing` and drives at the speed that the room allows, for at most `distance`.
pub fn pursue(seen: &Observation, bearing: f64, distance: f64) -> Twist {
    seen.robot.clamped(Twist::new(
        speed_toward(seen, bearing, distance),
        turn_rate_toward(seen, bearing),
    ))
}

/// The turn rate from which the robot can stop gently when it faces `bearing`.
pub fn turn_rate_toward(seen: &Observation, bearing: f64) -> f64 {
    let acceleration = seen.robot.max_turn_acceleration;
    stoppable(bearing.abs(), acceleration, seen.reaction_time()).copysign(bearing)
}

/// The speed from which the robot can stop gently, in the room ahead and the room at `bearing`.
pub fn speed_toward(seen: &Observation, bearing: f64, distance: f64) -> f64 {
    let (robot, body) = (seen.robot, &seen.robot.footprint);
    let approach = |room: f64| {
        stoppable(
            room.max(0.0),
            robot.max_acceleration,
            seen.reaction_time() + 0.1,
        )
    };
    let lane = body.half_width() + seen.margin;
    // Stopping with room to turn on the spot spares the robot from having to back out.
    let is_docking = distance < DOCKING_RADII * body.radius();
    let nose = if is_docking {
        body.extent(Vector::x())
    } else {
        body.radius() + robot.skid_pivot.abs() / 2.0 + seen.margin
    };

    let mut speed = approach(distance).min(arcing_speed(seen, bearing, distance));
    // Nothing further off than this can slow the robot.
    let braking = speed * speed / (2.0 * COMFORT * robot.max_acceleration);
    let ahead = nose + braking.max(speed * (2.0 * (seen.reaction_time() + 0.1) + 0.05));
    let reach = Vector::new(ahead, lane + speed / PASSING_GAIN).norm();
    let headings = [Vector::x(), direction(bearing)];
    for point in within(seen.obstacles, reach) {
        for heading in headings {
            let (along, gap) = (
                heading.dot(&point.coords),
                heading.perp(&point.coords).abs() - lane,
            );
            if along > 0.0 && PASSING_GAIN * gap < speed {
                let passing = if gap > 0.0 {
                    CRAWL + PASSING_GAIN * gap
                } else {
                    0.0
                };
                speed = speed.min(approach(along - nose) + passing);
            }
        }
    }
    speed * (1.0 - (bearing / TURN_ON_SPOT).powi(2)).max(0.0)
}

/// The fastest that the robot may drive and still turn tightly enough to come to a place at this
/// bearing and distance. The arc's radius is `d / (2 sin θ)`, and a skidding base slides off it.
pub(crate) fn arcing_speed(seen: &Observation, bearing: f64, distance: f64) -> f64 {
    let (robot, aside) = (seen.robot, bearing.sin().abs());
    let turn_rate = turn_rate_toward(seen, bearing)
        .abs()
        .min(robot.max_turn_rate);
    let chord = (distance - robot.skid_pivot * aside).max(0.0);
    // `min` passes over the NaN of straight ahead.
    (turn_rate * chord / (2.0 * aside)).min(robot.max_speed)
}

/// The fastest approach that ends within `distance`, despite a reaction time.
fn stoppable(distance: f64, acceleration: f64, reaction_time: f64) -> f64 {
    let braking = (2.0 * COMFORT * acceleration * distance).sqrt();
    // A delayed loop overshoots when its gain nears one over the delay.
    braking.min(distance / (2.0 * reaction_time + 0.05))
}

/// How far the body could drive along the unit vector `heading`, once facing it.
pub fn room_toward(seen: &Observation, heading: Vector) -> f64 {
    let body = &seen.robot.footprint;
    let lane = body.half_width() + seen.margin;
    let in_lane = |point: &&Point| heading.perp(&point.coords).abs() < lane;
    let ahead = seen
        .obstacles
        .iter()
        .filter(in_lane)
        .map(|point| heading.dot(&point.coords));
    let nearest = ahead
        .filter(|along| *along > 0.0)
        .fold(f64::INFINITY, f64::min);
    nearest - body.extent(Vector::x()) - seen.margin
}
