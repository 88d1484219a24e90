//! The motor controller and the wheel odometry, which Classic's drive plugin lacks.

use crate::control::geometry::{Pose, wrap_angle};
use crate::control::kinematics::Wheels;
use crate::control::{Robot, Twist};
use crate::sim::commands::Commands;

pub struct Base {
    robot: Robot,
    commands: Commands,
    setpoint: Twist,
    /// The velocity by the wheels alone.
    rolling: Twist,
    /// When the wheels were last read.
    pub time: f64,
    pub wheel_angles: Wheels,
    pub velocity: Twist,
    pub odometry: Pose,
}

impl Base {
    pub fn new(robot: Robot, time: f64, odometry: Pose) -> Self {
        Self {
            robot,
            commands: Commands::default(),
            setpoint: Twist::ZERO,
            rolling: Twist::ZERO,
            time,
            wheel_angles: Wheels::default(),
            velocity: Twist::ZERO,
            odometry,
        }
    }

    pub fn command(&mut self, arrival: f64, twist: Twist) {
        self.commands.send(&self.robot, arrival, twist);
    }

    /// The velocity to hold from `time` for `duration`: the ramp's value half way through.
    pub fn drive(&mut self, time: f64, duration: f64) -> Twist {
        self.commands.receive(time + duration / 2.0);
        let held = self
            .robot
            .accelerate(self.setpoint, self.commands.target, duration / 2.0);
        self.setpoint = self
            .robot
            .accelerate(self.setpoint, self.commands.target, duration);
        held
    }

    pub fn wheel_separation(&self) -> f64 {
        self.robot.wheel_separation
    }

    pub fn wheel_speeds(&self) -> Wheels {
        self.robot.drive().wheels(self.rolling)
    }

    /// Takes in the wheels' angles at `time`, which are known only up to whole turns.
    /// Any `heading` takes the place of the turn that the wheels tell.
    pub fn measure(&mut self, time: f64, wrapped: Wheels, heading: Option<f64>) {
        let (duration, drive) = (time - self.time, self.robot.drive());
        if duration <= 0.0 {
            return;
        }
        let expected = drive.wheels(self.setpoint.scaled(duration));
        let turn =
            |now: f64, before: f64, expected: f64| expected + wrap_angle(now - before - expected);
        let turned = Wheels {
            left: turn(wrapped.left, self.wheel_angles.left, expected.left),
            right: turn(wrapped.right, self.wheel_angles.right, expected.right),
        };
        self.wheel_angles.left += turned.left;
        self.wheel_angles.right += turned.right;
        self.rolling = drive.twist(turned).scaled(duration.recip());
        self.velocity = self.rolling;
        if let Some(heading) = heading {
            self.velocity.angular = wrap_angle(heading - self.odometry.rotation.angle()) / duration;
        }
        self.odometry *= self.velocity.displacement(duration);
        self.odometry.rotation.renormalize_fast();
        self.time = time;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_command_arrives_late_and_is_ramped() {
        let mut base = Base::new(Robot::default(), 0.0, Pose::identity());
        base.command(0.1, Twist::new(0.2, 0.0));
        let speeds =
            [0.0, 0.1, 0.2, 0.3].map(|time| (base.drive(time, 0.1).linear * 100.0).round());
        assert_eq!(speeds, [0.0, 5.0, 15.0, 20.0]);
    }

    #[test]
    fn odometry_counts_the_whole_turns_between_two_readings() {
        let mut base = Base::new(Robot::default(), 0.0, Pose::identity());
        base.command(0.0, Twist::new(0.5, 0.0));
        base.drive(0.0, 1.0);
        let angle = wrap_angle(9.0);
        base.measure(
            1.0,
            Wheels {
                left: angle,
                right: angle,
            },
            None,
        );
        assert!((base.odometry.translation.x - 9.0 * base.robot.wheel_radius).abs() < 1e-9);
    }
}
