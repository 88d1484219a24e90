//! How a body that steers by skidding slides over the floor.

use nalgebra::Rotation2;

use super::SkidModel;
use crate::control::Twist;
use crate::control::geometry::{Pose, Vector};

/// The velocity of a body that may move sideways.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) struct Motion {
    /// Forward, and round.
    pub twist: Twist,
    /// To the left, m/s.
    pub sideways: f64,
}

impl Motion {
    /// The velocity of the base frame's origin, in that frame.
    pub fn linear(self) -> Vector {
        Vector::new(self.twist.linear, self.sideways)
    }

    /// The arc driven in `duration`, as a pose in the frame it started from.
    pub fn displacement(self, duration: f64) -> Pose {
        let mut moved = self.twist.displacement(duration);
        if self.sideways != 0.0 {
            let across = Twist::new(self.sideways, self.twist.angular).displacement(duration);
            moved.translation.x -= across.translation.y;
            moved.translation.y += across.translation.x;
        }
        moved
    }

    fn plus(mut self, slide: Vector) -> Self {
        self.twist.linear += slide.x;
        self.sideways += slide.y;
        self
    }
}

impl SkidModel {
    /// The mean motion over a step of `duration`, and the motion at its end. `rolling` gives the
    /// same two as the wheels drive them, and `before` is how the body moved at its start.
    pub(super) fn follow(&self, before: Motion, rolling: [Twist; 2], duration: f64) -> [Motion; 2] {
        let [mean, end] = rolling.map(|twist| self.pivoting(twist));
        if self.traction == 0.0 {
            return [mean, end];
        }
        // Left alone the body would keep its velocity as it turns. Friction takes off what it can
        // of the difference.
        let coasting = Rotation2::new(-mean.twist.angular * duration) * before.linear();
        let slide = coasting - end.linear();
        let slide = slide - slide.cap_magnitude(self.traction * duration);
        [mean.plus(slide), end.plus(slide)]
    }

    /// The motion while the tyres hold: only the pivot moves straight ahead.
    fn pivoting(&self, twist: Twist) -> Motion {
        let mut pivot = self.pivot;
        if self.traction > 0.0 {
            // Swinging the body round the pivot takes traction, so a fast spin draws the pivot in.
            // The square is fitted to the Jackal.
            let used = twist.angular.powi(2) * pivot / self.traction;
            pivot *= (1.0 - used * used).max(0.0);
        }
        Motion {
            twist,
            sideways: -pivot * twist.angular,
        }
    }
}
