//! Measures the point that the robot turns about.
//!
//! A base that steers by skidding pivots ahead of its origin, so a turn on the spot moves it by
//! far more than a tight tolerance. Some odometry shows that and some does not, so it is measured.

use crate::Observation;
use crate::geometry::Pose;
use crate::prelude::*;

/// The estimate forgets over this much turning, rad.
const MEMORY: f64 = 1.0;
/// It starts as if the robot had turned this far about its origin, rad.
const PRIOR: f64 = 0.01;
/// In a curve with more sideways acceleration than this, the tyres may slide too, m/s².
const GENTLE: f64 = 0.5;

#[derive(Debug, Clone, Default)]
pub(super) struct Pivot {
    last_pose: Option<Pose>,
    /// How far the robot has turned of late, and how far its origin slid outward meanwhile.
    turned: f64,
    slid: f64,
}

impl Pivot {
    /// How far ahead of the base frame it is, m.
    pub fn ahead(&self) -> f64 {
        self.slid / (self.turned + PRIOR)
    }

    pub fn update(&mut self, seen: &Observation) {
        let Some(last) = self.last_pose.replace(seen.odom_from_robot) else {
            return;
        };
        let moved = last.inv_mul(&seen.odom_from_robot);
        let (chord, turn) = (moved.translation.vector, moved.rotation.angle());
        // The chord of an arc points half way through its turn. What is left went sideways.
        let (sin, cos) = (turn / 2.0).sin_cos();
        let (forward, sideways) = (chord.x * cos + chord.y * sin, chord.y * cos - chord.x * sin);
        let is_gentle = (forward * turn).abs() < GENTLE * seen.period.powi(2);
        // A pivot lies within the body. More than that is a correction of odometry, or a push.
        let is_pivoting = sideways.abs() < turn.abs() * seen.robot.footprint.radius();
        if is_gentle && is_pivoting {
            let kept = (1.0 - turn.abs() / MEMORY).max(0.0);
            self.turned = kept * self.turned + turn.abs();
            self.slid = kept * self.slid - sideways * turn.signum();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::pose;
    use crate::testing::Scene;

    #[test]
    fn the_pivot_is_found_in_a_turn_either_way() {
        let scene = Scene::open();
        for (ahead, step) in [(0.0, 0.1), (0.13, 0.1), (0.13, -0.05), (-0.1, 0.1)] {
            let (mut pivot, mut seen) = (Pivot::default(), scene.observation());
            for count in 0..10 {
                let turned = pose(1.0, 2.0, step * f64::from(count));
                seen.odom_from_robot = turned * pose(-ahead, 0.0, 0.0);
                pivot.update(&seen);
            }
            assert!((pivot.ahead() - ahead).abs() < 0.005, "{pivot:?}");
        }
    }
}
