//! The parameters that scan odometry has only as a node.

use super::{MountSource, TopicNames};
use crate::control::parameters;

parameters! {
    /// How `scan_odometry_node` is wired to the robot.
    pub struct ScanOdometryWiring {
        /// The frame of the corrected pose. Empty is `odom_corrected`, with any prefix that
        /// odometry's own frame has before `odom`.
        corrected_frame: String = String::new();
        /// Hang that frame from odometry's on TF.
        publish_tf: bool = true;
        /// The robot's frame, as for a strategy.
        base_frame: String = String::new();
        /// The LaserScan topics, as a list.
        scan_topics: TopicNames = TopicNames::of("scan");
        /// Where the sensor's mount comes from.
        sensor: MountSource = MountSource::default();
    }
}
