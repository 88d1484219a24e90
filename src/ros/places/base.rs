//! Finds the body when odometry is of another frame, as that of a lidar or a tracking camera is.

use super::Frames;
use crate::control::supervisor::{Fault, OdometrySample};
use crate::ros::convert;
use crate::ros::msg::nav_msgs::msg::Odometry;

/// REP 105's and REP 120's names for the body.
const BODIES: [&str; 2] = ["base_link", "base_footprint"];
/// A frame with one of these in its name is not the body.
const SENSORS: [&str; 9] = [
    "laser", "lidar", "scan", "camera", "imu", "sensor", "velodyne", "livox", "t265",
];

impl Frames {
    /// Takes the names from an odometry message, and gives what it says of the body. That is
    /// `base_frame` unless it is empty.
    pub fn follow(
        &mut self,
        message: &Odometry,
        base_frame: &str,
    ) -> Result<OdometrySample, Fault> {
        let (odom, child) = (&message.header.frame_id, &message.child_frame_id);
        self.name(convert::frame(odom), convert::frame(child));
        let base_frame = convert::frame(base_frame);
        let last_name = self.base.rsplit('/').next().unwrap_or_default();
        if base_frame == self.base || base_frame.is_empty() && BODIES.contains(&last_name) {
            return Ok(convert::odometry(message));
        }
        let candidates = match base_frame {
            "" => BODIES.map(|body| sibling(&self.base, body)).into(),
            given => vec![given.to_string()],
        };
        let found = (candidates.iter()).find_map(|base| Some((base, self.on_robot(base)?)));
        if let Some((base, child_from_base)) = found {
            base.clone_into(&mut self.base);
            return Ok(convert::odometry_of(message, &child_from_base));
        }
        let is_sensor = SENSORS
            .iter()
            .any(|word| last_name.to_lowercase().contains(word));
        if base_frame.is_empty() && !is_sensor {
            return Ok(convert::odometry(message));
        }
        let base = candidates[0].clone();
        let child = std::mem::replace(&mut self.base, base.clone());
        Err(Fault::NoBase { child, base })
    }
}

/// The frame called `name` with the prefix that `frame` has.
pub(super) fn sibling(frame: &str, name: &str) -> String {
    let prefix = frame.rfind('/').map_or("", |slash| &frame[..=slash]);
    format!("{prefix}{name}")
}
