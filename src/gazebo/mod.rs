//! Runs a robot in Gazebo Classic 11 over Gazebo's own transport, with no plugin of ours.
//!
//! Classic is past its end of life, so nothing else depends on this module. Modern Gazebo is
//! reached through `ros_gz`: see `launch/reactive_nav_launch/gazebo.py`.

mod base;
mod description;
mod link;
mod messages;
mod server;
mod simulation;
mod stand_in;
mod transport;

use std::io;
use std::path::PathBuf;

pub use description::{BASE, IMU, Joint};
pub use messages::Imu;
pub use simulation::Simulation;

use crate::text::FileError;
use crate::world::WorldError;

#[derive(Debug, thiserror::Error)]
pub enum GazeboError {
    #[error(
        "Gazebo Classic is not installed: there is no `{0}` on the PATH. \
         Install the package `gazebo`, or run this through scripts/gazebo"
    )]
    NotInstalled(&'static str),
    #[error("Gazebo Classic cannot load {}; it takes an SDF <world> up to version 1.7. {cause}", path.display())]
    World { path: PathBuf, cause: String },
    #[error("gzserver stopped {0}")]
    Died(String),
    #[error("gzserver does not answer: {0}")]
    Silent(String),
    #[error(
        "the robot fell; its wheels need <collision> shapes, and the floor must be at height 0"
    )]
    Fell,
    #[error("set the parameter `urdf` to the robot's description, such as urdf/tm4c.urdf.xacro")]
    NoDescription,
    #[error("{}: {problem}", path.display())]
    Description { path: PathBuf, problem: String },
    #[error("cannot start Gazebo: {0}")]
    Start(#[from] io::Error),
    #[error(transparent)]
    File(#[from] FileError),
    #[error(transparent)]
    Export(#[from] WorldError),
}
