//! Where the goal and the sensor are, by odometry's frames and TF.

use nalgebra::{Point3, Vector3};

use super::fault::Fault;
use super::msg::geometry_msgs::msg::PoseStamped;
use super::{FrameTree, Transform, convert};
use crate::control::Mount;
use crate::control::geometry::{Point, Pose};

/// The cosine of the greatest tilt of a lidar, about 30°.
const LEVEL: f64 = 0.86;

/// The robot's frames.
#[derive(Debug, Default)]
pub struct Frames {
    /// The world, as odometry names it.
    pub odom: String,
    /// The robot, as odometry names it.
    pub base: String,
    pub tree: FrameTree,
}

/// A goal as it was sent.
#[derive(Debug, Clone)]
pub struct Target {
    pub frame: String,
    pub position: Point3<f64>,
}

impl Target {
    pub fn of(PoseStamped { header, pose }: &PoseStamped) -> Self {
        Self {
            frame: convert::frame(&header.frame_id).into(),
            position: [pose.position.x, pose.position.y, pose.position.z].into(),
        }
    }
}

impl Frames {
    /// Takes the names from an odometry message, and REP 105's for those that it leaves empty.
    pub fn name(&mut self, odom: &str, base: &str) {
        let odom = if odom.is_empty() { "odom" } else { odom };
        let base = if base.is_empty() { "base_link" } else { base };
        odom.clone_into(&mut self.odom);
        base.clone_into(&mut self.base);
    }

    pub fn mount(&self, sensor: &str) -> Result<Mount, Fault> {
        let frame = if sensor.is_empty() {
            &self.base
        } else {
            sensor
        };
        let found = self.tree.lookup(&self.base, frame);
        let base_from_sensor = found.ok_or_else(|| Fault::NoMount {
            base: self.base.clone(),
            sensor: sensor.into(),
        })?;
        let up = (base_from_sensor.rotation * Vector3::z()).z;
        if up.abs() < LEVEL {
            return Err(Fault::Tilted(sensor.into()));
        }
        Ok(Mount {
            robot_from_sensor: convert::flatten(&base_from_sensor),
            upside_down: up < 0.0,
        })
    }

    /// `base_from_frame`, if `frame` rides on the robot.
    pub fn on_robot(&self, frame: &str) -> Option<Transform> {
        self.tree.lookup_below(Some(&self.odom), &self.base, frame)
    }

    /// A target that rides on the robot would never be reached, so it is pinned to the ground where
    /// it is now. So is one with no frame.
    pub fn pin(&self, target: &Target, odom_from_robot: &Pose) -> Target {
        let in_odom = |point: Point| Target {
            frame: self.odom.clone(),
            position: Point3::new(point.x, point.y, 0.0),
        };
        match self.on_robot(&target.frame) {
            Some(base_from_frame) => {
                in_odom(odom_from_robot * (base_from_frame * target.position).xy())
            }
            None if target.frame.is_empty() => in_odom(target.position.xy()),
            None => target.clone(),
        }
    }

    /// Where `target` is in the odometry frame, by the latest transforms.
    pub fn locate(&self, target: &Target) -> Option<Point> {
        let odom_from_frame = self.tree.lookup(&self.odom, &target.frame)?;
        Some((odom_from_frame * target.position).xy())
    }
}
