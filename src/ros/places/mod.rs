//! Where the body, the sensors and the goal are, by odometry's frames and TF.

mod alignment;
mod base;
#[cfg(test)]
mod tests;

use alignment::Alignment;
use nalgebra::Vector3;

use super::{FrameTree, Transform, convert};
use crate::control::Mount;
use crate::control::geometry::Pose;
use crate::control::supervisor::{self, Fault, Link, OdometryBuffer};

/// The cosine of the greatest tilt of a lidar, about 30°.
const LEVEL: f64 = 0.86;

/// The robot's frames.
#[derive(Debug, Default)]
pub struct Frames {
    /// The world, as odometry names it.
    pub odom: String,
    /// The robot's body.
    pub base: String,
    pub tree: FrameTree,
    alignment: Alignment,
}

impl Frames {
    /// Takes the names from an odometry message, and REP 105's for those that it leaves empty.
    pub fn name(&mut self, odom: &str, base: &str) {
        let odom = if odom.is_empty() { "odom" } else { odom };
        let base = if base.is_empty() { "base_link" } else { base };
        odom.clone_into(&mut self.odom);
        base.clone_into(&mut self.base);
    }

    /// A lidar's mount, and its height above the base frame.
    pub fn lidar_mount(&self, sensor: &str) -> Result<(Mount, f64), Fault> {
        let base_from_sensor = self.base_from(sensor).ok_or_else(|| Fault::NoMount {
            base: self.base.clone(),
            sensor: sensor.into(),
        })?;
        let up = (base_from_sensor.rotation * Vector3::z()).z;
        if up.abs() < LEVEL {
            return Err(Fault::Tilted(sensor.into()));
        }
        let mount = Mount {
            robot_from_sensor: convert::flatten(&base_from_sensor),
            upside_down: up < 0.0,
        };
        Ok((mount, base_from_sensor.translation.z))
    }

    /// A sensor's place in the base frame, but with heights from `base_footprint` if there is one.
    pub fn floor_from(&self, sensor: &str) -> Result<Transform, Fault> {
        let base_from_sensor = self.base_from(sensor).ok_or_else(|| Fault::NoTransform {
            base: self.base.clone(),
            sensor: sensor.into(),
        })?;
        if !sensor.is_empty() && self.on_robot(sensor).is_none() {
            return Err(Fault::NotOnRobot(sensor.into()));
        }
        let footprint = self.on_robot(&base::sibling(&self.base, "base_footprint"));
        let floor = footprint.map_or(0.0, |footprint| footprint.translation.z);
        Ok(Transform::translation(0.0, 0.0, -floor) * base_from_sensor)
    }

    fn base_from(&self, sensor: &str) -> Option<Transform> {
        let frame = if sensor.is_empty() {
            &self.base
        } else {
            sensor
        };
        self.tree.lookup(&self.base, frame)
    }

    /// `base_from_frame`, if `frame` rides on the robot.
    pub fn on_robot(&self, frame: &str) -> Option<Transform> {
        let ceiling = self.tf_odom().map_or(self.odom.as_str(), |[odom, _]| odom);
        self.tree.lookup_below(Some(ceiling), &self.base, frame)
    }

    /// Compares TF's pose of the robot with that of `odometry`. Call it after each round of messages.
    pub fn align(&mut self, odometry: &OdometryBuffer) {
        let news = self.tf_odom().and_then(|[odom, below]| {
            let tf_odom_from_base = self.tree.lookup(odom, &self.base)?;
            Some((
                self.tree.stamp_of(below)?,
                convert::flatten(&tf_odom_from_base),
            ))
        });
        self.alignment.update(news, odometry);
    }

    /// The frame in which TF has the robot move, and where the odometry topic's frame lies in it.
    pub fn odom_on_tf(&self) -> (&str, Pose) {
        match self.tf_odom().zip(self.alignment.odom_from_tf_odom()) {
            Some(([name, _], odom_from_it)) => (name, convert::flatten(&odom_from_it.inverse())),
            None => (&self.odom, Pose::identity()),
        }
    }

    /// Where a frame that does not ride on the robot lies in the odometry topic's, as for a goal.
    pub fn odom_from(&self, frame: &str, now: f64) -> Option<Transform> {
        match supervisor::Frames::link(&FramesAt(self, now), frame)? {
            Link::Live(odom_from_frame, _) | Link::Static(odom_from_frame) => Some(odom_from_frame),
            _ => self.tree.lookup(&self.odom, frame),
        }
    }

    /// The frame in which TF has the robot move, and the one below it on the way to the base. A
    /// filter may call it otherwise than the odometry topic does.
    fn tf_odom(&self) -> Option<[&str; 2]> {
        let links = || self.tree.links_above(&self.base);
        let named = links().find(|[parent, _]| *parent == self.odom);
        named.or_else(|| links().find(|[parent, _]| parent.contains("odom")))
    }
}

/// The frames at one time.
pub struct FramesAt<'a>(pub &'a Frames, pub f64);

impl supervisor::Frames for FramesAt<'_> {
    fn odom(&self) -> &str {
        &self.0.odom
    }

    fn link(&self, frame: &str) -> Option<Link> {
        let Self(frames, now) = *self;
        if let Some(base_from_frame) = frames.on_robot(frame) {
            return Some(Link::OnRobot(base_from_frame));
        }
        let (tree, odom) = (&frames.tree, frames.odom.as_str());
        let link = |odom_from_frame, way_from: &str| match tree.overdue(way_from, frame, now) {
            Some(overdue) => Link::Live(odom_from_frame, overdue),
            None => Link::Static(odom_from_frame),
        };
        let Some([tf_odom, _]) = frames.tf_odom() else {
            return Some(link(tree.lookup(odom, frame)?, odom));
        };
        // Odometry that corrects TF's hangs its own frame from it. A goal that followed the frame
        // of the wheels would drift with them, so it is placed once.
        if tf_odom != odom && tree.lookup(tf_odom, odom).is_some() {
            return Some(match frame == tf_odom {
                true => Link::OnRobot(tree.lookup(&frames.base, frame)?),
                false => link(tree.lookup(odom, frame)?, odom),
            });
        }
        let tf_odom_from_frame = tree.lookup(tf_odom, frame)?;
        match frames.alignment.odom_from_tf_odom() {
            Some(odom_from_tf_odom) if odom_from_tf_odom != Transform::identity() => {
                Some(link(odom_from_tf_odom * tf_odom_from_frame, &frames.base))
            }
            // A frame by another name may lie anywhere until the two have been compared.
            None if tf_odom != odom => None,
            _ => Some(link(tf_odom_from_frame, tf_odom)),
        }
    }
}
