//! The nodes' own parameters. They are declared apart from ROS, so that the command line can check
//! and document a parameter file without it.

mod inputs;
mod mapper;
mod odometry;
mod scan_odometry;
mod scene;
mod simulation;
mod strategy;
mod topics;

pub use inputs::{JumpLimits, LidarReading, MountSource};
pub use mapper::{MapperMount, MapperNodeSettings};
pub use odometry::OdometryNodeSettings;
pub use scan_odometry::ScanOdometryWiring;
pub use scene::{SCENE, SceneSettings};
pub use simulation::{GAZEBO_BRIDGE, GazeboSettings, SimNodeSettings};
pub use strategy::{StrategyNodeSettings, Timeouts};
pub use topics::TopicNames;
