//! Wheel odometry, corrected by matching scans.

use std::process::ExitCode;

use reactive_nav::ros::{self, scan_odometry};
use reactive_nav::scan_odometry::NODE_NAME;

fn main() -> ExitCode {
    ros::run(NODE_NAME, scan_odometry::serve)
}
