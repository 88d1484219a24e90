//! What the strategies and the guard know about the machine.

use crate::kinematics::Differential;
use crate::{Footprint, Twist, parameters};

/// A base that skids swerves on this share of its grip, which is about what the guard leaves it
/// beside a wall.
const SWERVING_SHARE: f64 = 0.5;
/// It is taken to slide by this share of what it may, since it may as well not.
const SLIDING_SHARE: f64 = 0.6;

parameters! {
    /// The body and its limits.
    pub struct Robot {
        /// Outline of the body in the base frame, as x1, y1, x2, y2, …
        footprint: Footprint = Footprint::rectangle(0.3, 0.3), "m", -10.0..=10.0;
        /// For a round body, in place of the footprint. Whichever is set last holds, and 0 is none.
        radius: f64 = 0.0, "m", 0.0..=9.0;
        /// Highest forward speed.
        max_speed: f64 = 0.3, "m/s", 0.0..=10.0;
        /// Highest turn rate.
        max_turn_rate: f64 = 1.5, "rad/s", 0.0..=20.0;
        /// How fast the base can speed up and brake.
        max_acceleration: f64 = 1.0, "m/s²", 0.05..=100.0;
        /// How fast the base can start and stop a turn.
        max_turn_acceleration: f64 = 3.0, "rad/s²", 0.1..=200.0;
        /// Time from sending a command until the base acts on it.
        command_delay: f64 = 0.1, "s", 0.0..=2.0;
        /// Radius of the driven wheels.
        wheel_radius: f64 = 0.05, "m", 0.005..=2.0;
        /// Distance between the driven wheels.
        wheel_separation: f64 = 0.25, "m", 0.02..=10.0;
        /// With four driven wheels or tracks, how far ahead of the base frame the base may pivot, so
        /// that its tail slides out in a turn. At 0 the guard supposes a pivot if the base oversteers.
        skid_pivot: f64 = 0.0, "m", -2.0..=2.0;
        /// The motors' dead zone: a wheel asked to turn slower than this stalls.
        min_wheel_speed: f64 = 0.0, "rad/s", 0.0..=100.0;
        /// Highest wheel speed.
        max_wheel_speed: f64 = 1000.0, "rad/s", 0.1..=1000.0;
    }
    after_change: Robot::keep_one_body;
}

impl Robot {
    fn keep_one_body(&mut self, changed: &str) {
        match changed {
            "radius" if self.radius > 0.0 => self.footprint = Footprint::disc(self.radius),
            "footprint" if self.footprint != Footprint::disc(self.radius) => self.radius = 0.0,
            _ => {}
        }
    }

    /// The wheels and motors.
    pub fn drive(&self) -> Differential {
        Differential {
            wheel_radius: self.wheel_radius,
            wheel_separation: self.wheel_separation,
            min_wheel_speed: self.min_wheel_speed,
            max_wheel_speed: self.max_wheel_speed,
        }
    }

    /// The same arc as `twist`, slowed until it is within the speed and turn limits.
    pub fn within_limits(&self, twist: Twist) -> Twist {
        // `min` passes over the NaN of 0/0, and the clamps absorb rounding.
        let share =
            (self.max_speed / twist.linear.abs()).min(self.max_turn_rate / twist.angular.abs());
        self.clamped(twist.scaled(share.min(1.0)))
    }

    /// `twist` with its speed and its turn rate each cut to the limit.
    pub fn clamped(&self, twist: Twist) -> Twist {
        Twist::new(
            twist.linear.min(self.max_speed).max(-self.max_speed),
            twist
                .angular
                .min(self.max_turn_rate)
                .max(-self.max_turn_rate),
        )
    }

    /// The least speed of a wheel that turns at all, over the floor.
    pub fn slowest_speed(&self) -> f64 {
        self.min_wheel_speed * self.wheel_radius
    }

    /// How long it takes to face the other way.
    pub fn half_turn_time(&self) -> f64 {
        core::f64::consts::PI / self.max_turn_rate
    }

    /// The sideways acceleration that a swerve can count on. Only a base that skids has a limit.
    pub fn swerving_grip(&self) -> Option<f64> {
        (self.skid_pivot != 0.0).then_some(SWERVING_SHARE * self.max_acceleration)
    }

    /// How far ahead of the base frame to expect the pivot, when predicting a turn.
    pub fn likely_pivot(&self) -> f64 {
        SLIDING_SHARE * self.skid_pivot
    }

    /// The least time in which the base changes from one velocity to another.
    pub fn time_to_change(&self, from: Twist, to: Twist) -> f64 {
        let speeding = (to.linear - from.linear).abs() / self.max_acceleration;
        speeding.max((to.angular - from.angular).abs() / self.max_turn_acceleration)
    }

    /// The velocity after `duration` of changing from `from` toward `to` as fast as allowed. Both
    /// parts arrive together, so braking keeps to the arc.
    pub fn accelerate(&self, from: Twist, to: Twist, duration: f64) -> Twist {
        let needed = self.time_to_change(from, to);
        if needed <= duration {
            return to;
        }
        let part = |from: f64, to: f64| from + (to - from) * duration / needed;
        Twist::new(part(from.linear, to.linear), part(from.angular, to.angular))
    }
}
