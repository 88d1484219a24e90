//! The parameters of scan odometry.

use crate::control::{Robot, Sensor, parameters};
use crate::node_settings::JumpLimits;

/// The name under which a parameter file addresses scan odometry.
pub const NODE_NAME: &str = "scan_odometry";

parameters! {
    /// Everything that scan odometry reads.
    pub struct Settings {
        /// The body, whose own returns are left out, and the speeds that are no jump.
        robot: Robot = Robot::default();
        /// The lidar.
        sensor: Sensor = Sensor::default();
        /// What counts as a jump of odometry.
        jump: JumpLimits = JumpLimits::default();
        /// How scans are matched.
        matcher: MatcherSettings = MatcherSettings::default();
    }
}

parameters! {
    /// How scans are matched.
    pub struct MatcherSettings {
        /// Standard deviation of a range, with the roughness of walls. Too much does less harm than
        /// too little.
        range_noise: f64 = 0.02, "m", 0.005..=0.1;
        /// Returns further than this are not used.
        max_range: f64 = 30.0, "m", 0.5..=100.0;
        /// A surface must stay in its place for this long before scans are matched to it. A wall
        /// needs three tenths of it.
        probation: f64 = 1.5, "s", 0.0..=10.0;
        /// A surface is forgotten once the robot has driven this far without seeing it.
        memory: f64 = 100.0, "m", 1.0..=1000.0;
        /// Learn the wheels' errors of distance and turn, and take them out where scans cannot.
        calibrate: bool = true;
        /// The time constant with which a correction enters the output.
        smoothing: f64 = 0.2, "s", 0.001..=10.0;
    }
}
