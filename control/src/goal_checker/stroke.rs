//! Small moves for motors that have a dead zone, and so cannot creep.
//!
//! A stroke holds one command for a whole number of scans, from rest to rest. What the base loses
//! in speeding up it gains in braking, so it moves by the command times the time.

use crate::geometry::Vector;
use crate::prelude::*;
use crate::{Observation, Twist};

/// In the tightest arc, the wheels differ from the mean of their speeds by this share of it.
const TIGHTEST_ARC: f64 = 0.3;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Stroke {
    pub twist: Twist,
    pub duration: f64,
}

/// Whether a wheel would stall at `twist`.
pub(super) fn is_in_dead_zone(seen: &Observation, twist: Twist) -> bool {
    let wheels = seen.robot.drive().wheels(twist);
    wheels.left.abs().min(wheels.right.abs()) < seen.robot.min_wheel_speed
}

impl Stroke {
    /// The next stroke of a turn by `angle`, to within `slack`. The finest is a pivot on one wheel,
    /// which also moves the robot a little: forward if `gear` is 1, and back if it is −1.
    pub fn turn(seen: &Observation, angle: f64, slack: f64, gear: f64) -> Self {
        let (robot, period, left) = (seen.robot, seen.period, angle.abs());
        let least_pivot = robot.slowest_speed() * period / robot.wheel_separation;
        let least_spin = 2.0 * least_pivot;
        // A faster spin would need a scan more to start.
        let fastest = (robot.max_turn_acceleration * period).min(robot.max_turn_rate);
        let most_spin = least_spin.max(fastest * period);
        let spin = |scans: f64, each: f64| Self {
            twist: Twist::new(0.0, each.copysign(angle) / period),
            duration: scans * period,
        };

        let scans = (left / least_spin).floor();
        if scans >= 1.0 && left - scans * most_spin <= slack {
            return spin(scans, (left / scans).min(most_spin));
        }
        // What a spin leaves must not be too little for a pivot.
        let scans = ((left - least_pivot) / least_spin).floor();
        if scans >= 1.0 {
            return spin(scans, least_spin);
        }
        let turn = if left >= least_spin {
            left / 2.0
        } else if left >= least_pivot - slack {
            left.max(least_pivot)
        } else {
            // Only the difference of two pivots is as small as this.
            -least_pivot
        };
        let rate = turn * angle.signum() / period;
        Self {
            twist: Twist::new(gear * rate.abs() * robot.wheel_separation / 2.0, rate),
            duration: period,
        }
    }

    /// An arc that ends within `slack` to the side of `target`, if the motors can drive one.
    pub fn arc(seen: &Observation, target: Vector, slack: f64) -> Option<Self> {
        let half_track = seen.robot.wheel_separation / 2.0;
        let tightest = TIGHTEST_ARC / half_track;
        if target.y.abs() - tightest * target.x.powi(2) / 2.0 > slack {
            return None;
        }
        let curvature = (2.0 * target.y / target.norm_squared()).clamp(-tightest, tightest);
        let slowest = seen.robot.slowest_speed() / (1.0 - curvature.abs() * half_track);
        let scans = (target.x.abs() / (slowest * seen.period)).floor().max(1.0);
        let duration = scans * seen.period;
        let speed = (target.x.abs() / duration).max(slowest).copysign(target.x);
        let twist = Twist::new(speed, speed * curvature);
        Some(Self { twist, duration })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Scene;

    #[test]
    fn three_strokes_that_the_motors_can_give_make_up_any_angle() {
        let mut scene = Scene::open();
        (scene.robot.min_wheel_speed, scene.robot.max_turn_rate) = (6.0, 3.0);
        let seen = scene.observation();
        for hundredths in -314..=314 {
            let mut left = f64::from(hundredths) / 100.0;
            for _ in 0..3 {
                if left.abs() > 0.015 {
                    let Stroke { twist, duration } = Stroke::turn(&seen, left, 0.015, 1.0);
                    left -= scene.robot.drive().response(twist).angular * duration;
                }
            }
            assert!(left.abs() <= 0.015, "{left} is left of {hundredths}");
        }
    }
}
