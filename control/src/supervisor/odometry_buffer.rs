//! The recent past of the robot's pose.

use alloc::collections::VecDeque;
use core::ops::RangeInclusive;

use super::{Fault, Limits};
use crate::geometry::{Pose, wrap_angle};
use crate::{Robot, Twist};

/// A second of the fastest odometry, and much more of the usual.
const CAPACITY: usize = 1000;

/// What one odometry message says.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct OdometrySample {
    /// When it was measured, s.
    pub stamp: f64,
    /// `odom_from_robot` then.
    pub pose: Pose,
    /// The velocity then.
    pub velocity: Twist,
}

impl OdometrySample {
    /// A pose and a velocity at `stamp`.
    pub fn new(stamp: f64, pose: Pose, velocity: Twist) -> Self {
        Self {
            stamp,
            pose,
            velocity,
        }
    }

    /// Whether the pose and the velocity are numbers.
    pub fn is_finite(&self) -> bool {
        let place = self.pose.translation.vector;
        (place.sum() + self.pose.rotation.re).is_finite() && self.velocity.is_finite()
    }

    fn carried_to(&self, stamp: f64) -> Pose {
        self.pose * self.velocity.displacement(stamp - self.stamp)
    }
}

/// Samples in the order of their stamps.
#[derive(Debug, Default)]
pub struct OdometryBuffer(VecDeque<OdometrySample>);

impl OdometryBuffer {
    /// The newest sample.
    pub fn latest(&self) -> Option<&OdometrySample> {
        self.0.back()
    }

    /// From the oldest sample's stamp to the newest's.
    pub fn span(&self) -> Option<RangeInclusive<f64>> {
        Some(self.0.front()?.stamp..=self.0.back()?.stamp)
    }

    /// Adds a sample, unless a later one is known. After a jump only the new sample remains.
    pub fn push(
        &mut self,
        mut sample: OdometrySample,
        robot: &Robot,
        limits: &Limits,
    ) -> Result<(), Fault> {
        let mut outcome = Ok(());
        if let Some(&last) = self.latest() {
            let elapsed = sample.stamp - last.stamp;
            if elapsed < 0.0 {
                return Ok(());
            }
            outcome = check_step(&last, &sample, robot, limits);
            if outcome.is_err() {
                self.0.clear();
            } else if sample.velocity == Twist::ZERO && elapsed > 0.0 {
                // Some sources leave the twist empty, and the guard must know the speed.
                let step = last.pose.inv_mul(&sample.pose);
                let moved = Twist::new(step.translation.x, step.rotation.angle());
                sample.velocity = robot.clamped(moved.scaled(1.0 / elapsed));
            }
        }
        if self.0.len() == CAPACITY {
            self.0.pop_front();
        }
        self.0.push_back(sample);
        outcome
    }

    /// Keeps only the last pose, as of `stamp`: the old stamps mean nothing after a clock jump.
    pub fn restart(&mut self, stamp: f64) {
        let last = self.0.pop_back();
        self.0.clear();
        self.0.extend(last.map(|last| OdometrySample {
            stamp,
            velocity: Twist::ZERO,
            ..last
        }));
    }

    /// The pose at `stamp`: between two samples, or carried on from the nearest.
    pub fn pose_at(&self, stamp: f64) -> Option<Pose> {
        let next = self.0.partition_point(|sample| sample.stamp <= stamp);
        let before = next.checked_sub(1).and_then(|index| self.0.get(index));
        match (before, self.0.get(next)) {
            (Some(before), Some(after)) => {
                let share = (stamp - before.stamp) / (after.stamp - before.stamp);
                Some(before.pose.lerp_slerp(&after.pose, share))
            }
            (before, after) => Some(before.or(after)?.carried_to(stamp)),
        }
    }
}

fn check_step(
    from: &OdometrySample,
    to: &OdometrySample,
    robot: &Robot,
    limits: &Limits,
) -> Result<(), Fault> {
    // Somebody else may be driving faster than our limits. A jump often comes with a wild velocity
    // of its own, so only the one before it is believed.
    let speed = robot.max_speed.max(from.velocity.linear.abs());
    let turn_rate = robot.max_turn_rate.max(from.velocity.angular.abs());
    // Odometry that restarts is silent first, and silence stops the robot: it cannot have gone far.
    let braking = robot.command_delay + robot.time_to_change(from.velocity, Twist::ZERO);
    let elapsed = (to.stamp - from.stamp).min(limits.odom + braking);
    let [spare_distance, spare_angle] = limits.jump;
    let distance = (to.pose.translation.vector - from.pose.translation.vector).norm();
    let angle = wrap_angle(to.pose.rotation.angle() - from.pose.rotation.angle()).abs();
    if distance > spare_distance + speed * elapsed || angle > spare_angle + turn_rate * elapsed {
        return Err(Fault::PoseJumped { distance, angle });
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::pose;

    fn push(
        buffer: &mut OdometryBuffer,
        stamp: f64,
        x: f64,
        yaw: f64,
        speed: f64,
    ) -> Result<(), Fault> {
        let (pose, velocity) = (pose(x, 0.0, yaw), Twist::new(speed, 0.0));
        let sample = OdometrySample {
            stamp,
            pose,
            velocity,
        };
        let limits = Limits {
            odom: 0.5,
            jump: [0.3, 0.5],
            ..Limits::default()
        };
        buffer.push(sample, &Robot::default(), &limits)
    }

    fn x_at(buffer: &OdometryBuffer, stamp: f64) -> f64 {
        (buffer.pose_at(stamp).unwrap().translation.x * 1e6).round() / 1e6
    }

    #[test]
    fn poses_are_interpolated_between_samples_and_carried_beyond_them() {
        let mut buffer = OdometryBuffer::default();
        push(&mut buffer, 1.0, 0.0, 0.0, 0.1).unwrap();
        push(&mut buffer, 2.0, 0.2, 0.0, 0.3).unwrap();
        push(&mut buffer, 1.5, 9.0, 0.0, 0.3).unwrap();
        let places = [0.5, 1.25, 2.0, 2.5].map(|stamp| x_at(&buffer, stamp));
        assert_eq!(places, [-0.05, 0.05, 0.2, 0.35]);
    }

    #[test]
    fn headings_are_interpolated_the_short_way_round() {
        let mut buffer = OdometryBuffer::default();
        push(&mut buffer, 1.0, 0.0, 3.1, 0.0).unwrap();
        push(&mut buffer, 1.1, 0.0, -3.1, 0.0).unwrap();
        assert!(buffer.pose_at(1.05).unwrap().rotation.angle().abs() > 3.1);
    }

    #[test]
    fn a_jump_is_reported_once_and_never_interpolated_across() {
        for (x, yaw) in [(5.0, 0.0), (0.0, 2.0)] {
            let mut buffer = OdometryBuffer::default();
            push(&mut buffer, 1.0, 0.0, 0.0, 0.0).unwrap();
            assert!(push(&mut buffer, 1.1, x, yaw, 0.0).is_err());
            assert_eq!(buffer.pose_at(1.05), Some(pose(x, 0.0, yaw)));
            assert!(push(&mut buffer, 1.2, x, yaw, 0.0).is_ok());
        }
    }

    #[test]
    fn a_long_silence_does_not_excuse_a_jump() {
        let mut buffer = OdometryBuffer::default();
        push(&mut buffer, 1.0, 2.0, 0.0, 0.3).unwrap();
        assert!(push(&mut buffer, 20.0, 0.0, 0.0, 0.0).is_err());
    }

    #[test]
    fn an_empty_twist_is_filled_in_from_the_poses() {
        let mut buffer = OdometryBuffer::default();
        push(&mut buffer, 1.0, 0.0, 0.0, 0.0).unwrap();
        push(&mut buffer, 1.5, 0.1, 0.0, 0.0).unwrap();
        assert_eq!(buffer.latest().unwrap().velocity, Twist::new(0.2, 0.0));
    }
}
