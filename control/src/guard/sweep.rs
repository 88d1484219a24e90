//! Moves the footprint along a path, and checks that it keeps its gaps.

use nalgebra::{Complex, UnitComplex};

use super::hazards::{Hazard, LEAST_GAP};
use super::skid::Skid;
use crate::geometry::Pose;
use crate::geometry::single::{Point32, Pose32, Vector32, lesser, narrow_pose};
use crate::prelude::*;
use crate::{Hindrance, Observation, Twist};

/// No part of the body moves further than this between two checks.
const STRIDE: f64 = 0.01;
/// A smaller body counts as having this radius, so that a stride turns by at most 0.2 rad.
const LEAST_RADIUS: f64 = 0.05;
/// Obstacles are looked at again after at most this much motion.
const MAX_SLACK: f32 = 0.25;
/// A path of more strides than this is refused unchecked.
const MAX_STRIDES: f64 = 5000.0;
/// The share of each gap that is kept on the less likely of a skidding base's two paths, down to
/// the least gap. With the whole of it, a robot at the margin could not even undo its last turn.
const UNLIKELY_SHARE: f32 = 0.5;

/// The body on its way along a path. One that may slide must be clear whether it does or not.
pub struct Sweep<'a> {
    hazards: &'a [Hazard],
    seen: &'a Observation<'a>,
    skid: Skid,
    /// The furthest that any part of the body is from the point about which it turns.
    radius: f64,
    pose: Pose32,
    pub velocity: Twist,
    /// How far the body may move before the obstacles need another look.
    slack: f32,
}

impl<'a> Sweep<'a> {
    pub fn new(
        hazards: &'a [Hazard],
        seen: &'a Observation<'a>,
        skid: Skid,
        velocity: Twist,
    ) -> Self {
        Self {
            hazards,
            seen,
            skid,
            radius: (seen.robot.footprint.radius() + skid.pivot.abs()).max(LEAST_RADIUS),
            pose: Pose32::identity(),
            velocity,
            slack: 0.0,
        }
    }

    /// Where the wheels have brought the body.
    pub fn pose(&self) -> Pose {
        self.pose.cast()
    }

    /// Follows `command` for `duration`, within the acceleration limits.
    pub fn obey(&mut self, command: Twist, duration: f64) -> Result<(), Hindrance> {
        let reached = self.seen.robot.accelerate(self.velocity, command, duration);
        let ramp = self
            .seen
            .robot
            .time_to_change(self.velocity, reached)
            .min(duration);
        self.drive(reached, ramp)?;
        self.drive(reached, duration - ramp)
    }

    /// Moves for `duration` while the velocity changes evenly, unless that violates a gap.
    pub fn drive(&mut self, to: Twist, duration: f64) -> Result<(), Hindrance> {
        let from = core::mem::replace(&mut self.velocity, to);
        let fastest = from.skin_speed(self.radius).max(to.skin_speed(self.radius));
        let strides = (fastest * duration / STRIDE).ceil();
        if strides.is_nan() || strides > MAX_STRIDES {
            return Err(Hindrance::Unseen);
        }
        let (strides, radius) = (strides as u32, self.radius as f32);
        // The distance and the turn of one stride, at the first velocity and at the last.
        let [first, last] = [from, to].map(|velocity| {
            Vector32::new(velocity.linear as f32, velocity.angular as f32)
                * (duration as f32 / strides as f32)
        });
        for stride in 0..strides {
            let motion = first + (last - first) * ((stride as f32 + 0.5) / strides as f32);
            advance(&mut self.pose, motion.x, motion.y);
            self.slack -= motion.x.abs() + motion.y.abs() * radius;
            if self.slack < 0.0 {
                self.slack = self.look()?;
            }
        }
        Ok(())
    }

    /// The slack on every path that the body may have taken.
    fn look(&self) -> Result<f32, Hindrance> {
        if self.skid.pivot == 0.0 {
            return self.slack_at(&self.pose, 1.0, MAX_SLACK);
        }
        let (likely, possible) = self.skid.outcomes(&self.pose());
        let slack = self.slack_at(&narrow_pose(&likely), 1.0, MAX_SLACK)?;
        possible.map_or(Ok(slack), |pose| {
            self.slack_at(&narrow_pose(&pose), UNLIKELY_SHARE, slack)
        })
    }

    /// How far the body may move from `pose` with this share of the gaps, if that is less than `least`.
    fn slack_at(&self, pose: &Pose32, gap_share: f32, mut least: f32) -> Result<f32, Hindrance> {
        let body = &self.seen.robot.footprint;
        let (outline, radius) = (body.outline(), body.radius() as f32);
        let centre = Point32::from(pose.translation.vector);
        for &Hazard { point, gap, nature } in self.hazards {
            // The enclosing disc and rectangle rule out most points for a fraction of the cost.
            let matters_within = least + gap.abs();
            if (point - centre).norm_squared() <= (matters_within + radius).powi(2) {
                let point = pose.inverse_transform_point(&point);
                if !outline.is_beyond(point, matters_within) {
                    let gap = lesser(gap, (gap_share * gap).max(LEAST_GAP));
                    least = lesser(least, outline.distance(point) - gap);
                    if least < 0.0 {
                        return Err(nature);
                    }
                }
            }
        }
        Ok(least)
    }
}

/// Moves `pose` along an arc. Up to a turn of 0.2 rad, the series are as exact as an `f32`.
fn advance(pose: &mut Pose32, distance: f32, turn: f32) {
    let (half, square) = (turn / 2.0, turn * turn / 4.0);
    let chord_share = 1.0 - square * (1.0 / 6.0 - square * (1.0 / 120.0));
    let cosine = 1.0 - square * (0.5 - square * (1.0 / 24.0));
    let half_turn = UnitComplex::new_unchecked(Complex::new(cosine, half * chord_share));
    let midway = pose.rotation * half_turn;
    pose.translation.vector += Vector32::new(midway.re, midway.im) * (distance * chord_share);
    pose.rotation = midway * half_turn;
    pose.rotation.renormalize_fast();
}

#[cfg(test)]
mod tests {
    use super::super::hazards::ROUNDING;
    use super::*;
    use crate::geometry::Point;
    use crate::testing::Scene;

    #[test]
    fn rounding_along_three_metres_of_any_arc_is_within_what_the_margin_allows_for() {
        let scene = Scene::open();
        let (seen, corner) = (scene.observation(), Point::new(0.5, 0.4));
        for turn_rate in (-300..=300).map(|step| f64::from(step) / 100.0) {
            let motion = Twist::new(2.0, turn_rate);
            let mut sweep = Sweep::new(&[], &seen, Skid::default(), motion);
            sweep.drive(motion, 1.5).unwrap();
            let error = (sweep.pose() * corner - motion.displacement(1.5) * corner).norm();
            assert!(error < ROUNDING.into(), "{error} m at {turn_rate} rad/s");
        }
    }
}
