//! The built-in simulator as a ROS 2 robot.

use std::process::ExitCode;

use reactive_nav::ros::{self, simulation};
use reactive_nav::sim::{NODE_NAME, Settings, Simulator};

fn main() -> ExitCode {
    ros::run(NODE_NAME, |node| {
        simulation::serve(node, |scene, settings: &Settings| {
            if settings.sim.odometry.corrected {
                Err("sim.odometry.corrected is for the command line; start scan_odometry_node")?;
            }
            Ok(Simulator::new(&scene.world, settings.clone(), scene.start)?)
        })
    })
}
