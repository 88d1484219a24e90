//! A speed limit. The stages are given a slower robot, so each plans with what it will get.

use crate::Robot;

/// A limit below the robot's own. The turn rate is cut by the same share as the speed.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct SpeedLimit {
    value: f64,
    is_percentage: bool,
}

impl SpeedLimit {
    /// So many m/s, or so many percent of `robot.max_speed`. None unless that is above zero.
    pub fn new(value: f64, is_percentage: bool) -> Option<Self> {
        (value > 0.0).then_some(Self {
            value,
            is_percentage,
        })
    }

    /// `robot`, as it may move under this limit.
    pub fn slow(self, robot: &Robot) -> Robot {
        let whole = if self.is_percentage {
            100.0
        } else {
            robot.max_speed
        };
        let share = (self.value / whole).min(1.0);
        // Motors that have a dead zone could not turn on the spot at all below this rate.
        let slowest_spin = 2.0 * robot.slowest_speed() / robot.wheel_separation;
        let mut slowed = robot.clone();
        slowed.max_speed *= share;
        slowed.max_turn_rate = (share * robot.max_turn_rate)
            .max(slowest_spin)
            .min(robot.max_turn_rate);
        slowed
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn limits(robot: &Robot, value: f64, is_percentage: bool) -> [f64; 2] {
        let slowed = SpeedLimit::new(value, is_percentage).unwrap().slow(robot);
        [slowed.max_speed, slowed.max_turn_rate]
    }

    #[test]
    fn a_limit_slows_driving_and_turning_alike_and_never_speeds_them_up() {
        let robot = Robot::default();
        assert_eq!(limits(&robot, 50.0, true), [0.15, 0.75]);
        assert_eq!(limits(&robot, 0.15, false), [0.15, 0.75]);
        assert_eq!(limits(&robot, 300.0, true), [0.3, 1.5]);
        assert_eq!(limits(&robot, f64::INFINITY, false), [0.3, 1.5]);
    }

    #[test]
    fn motors_with_a_dead_zone_keep_their_slowest_spin() {
        let robot = Robot {
            min_wheel_speed: 2.5,
            ..Robot::default()
        };
        assert_eq!(limits(&robot, 50.0, true), [0.15, 1.0]);
    }

    #[test]
    fn what_is_not_above_zero_is_no_limit() {
        for value in [0.0, -1.0, f64::NAN] {
            assert_eq!(SpeedLimit::new(value, false), None);
        }
    }
}
