//! Moves the footprint along a path, and checks that it keeps its gaps.

use super::skid::Skid;
use crate::geometry::{Point, Pose, position};
use crate::prelude::*;
use crate::{Hindrance, Observation, Twist};

/// Inside this gap the robot may only draw away. Any less, and a corner could slip between two
/// obstacle points.
pub const LEAST_GAP: f64 = 0.015;
/// No part of the body moves further than this between two checks.
const STRIDE: f64 = 0.01;
/// Obstacles are looked at again after at most this much motion.
const MAX_SLACK: f64 = 0.25;
/// A path of more strides than this is refused unchecked.
const MAX_STRIDES: f64 = 5000.0;
/// The share of each gap that is kept on the less likely of a skidding base's two paths, down to
/// the least gap. With the whole of it, a robot at the margin could not even undo its last turn.
const UNLIKELY_SHARE: f64 = 0.5;

/// An obstacle, and the gap to keep from it.
#[derive(Debug, Clone, Copy)]
pub struct Hazard {
    pub point: Point,
    /// Negative for a point that is inside the footprint already.
    pub gap: f64,
    pub nature: Hindrance,
}

/// The body on its way along a path. One that may slide must be clear whether it does or not.
pub struct Sweep<'a> {
    hazards: &'a [Hazard],
    seen: &'a Observation<'a>,
    skid: Skid,
    pub pose: Pose,
    pub velocity: Twist,
    /// How far the body may move before the obstacles need another look.
    slack: f64,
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
            pose: Pose::identity(),
            velocity,
            slack: 0.0,
        }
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
        let radius = self.seen.robot.footprint.radius() + self.skid.pivot.abs();
        let fastest = from.skin_speed(radius).max(to.skin_speed(radius));
        let strides = (fastest * duration / STRIDE).ceil();
        if strides.is_nan() || strides > MAX_STRIDES {
            return Err(Hindrance::Unseen);
        }
        for stride in 0..strides as u32 {
            let share = (f64::from(stride) + 0.5) / strides;
            let velocity = Twist::new(
                from.linear + (to.linear - from.linear) * share,
                from.angular + (to.angular - from.angular) * share,
            );
            self.pose *= velocity.displacement(duration / strides);
            self.slack -= velocity.skin_speed(radius) * duration / strides;
            if self.slack < 0.0 {
                let (likely, possible) = self.skid.outcomes(&self.pose);
                self.slack = self.slack_at(&likely, 1.0, MAX_SLACK)?;
                if let Some(possible) = possible {
                    self.slack = self.slack_at(&possible, UNLIKELY_SHARE, self.slack)?;
                }
            }
        }
        Ok(())
    }

    /// How far the body may move from `pose` with this share of the gaps, if that is less than `least`.
    fn slack_at(&self, pose: &Pose, gap_share: f64, mut least: f64) -> Result<f64, Hindrance> {
        let body = &self.seen.robot.footprint;
        let centre = position(pose);
        for &Hazard { point, gap, nature } in self.hazards {
            let gap = gap.min((gap_share * gap).max(LEAST_GAP));
            // The enclosing disc and rectangle rule out most points for a fraction of the cost.
            let matters_within = (least + gap).max(0.0);
            if (point - centre).norm_squared() <= (matters_within + body.radius()).powi(2) {
                let point = pose.inverse_transform_point(&point);
                if !body.is_beyond(point, matters_within) {
                    least = least.min(body.distance(point) - gap);
                    if least < 0.0 {
                        return Err(nature);
                    }
                }
            }
        }
        Ok(least)
    }
}
