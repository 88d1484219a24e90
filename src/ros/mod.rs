//! ROS 2: the kit that every node is built from, and the runtime that all strategies share.
//!
//! A node is one loop on one thread. [`Node::spin`] sleeps until something arrives, and the loop
//! then takes its messages in the order that it wants them.
//!
//! ```no_run
//! use reactive_nav::control::parameters;
//! use reactive_nav::ros::{self, msg::std_msgs::msg::Float64, qos};
//! use std::time::Duration;
//!
//! parameters! {
//!     struct Settings {
//!         /// What to multiply by.
//!         gain: f64 = 2.0;
//!     }
//! }
//!
//! ros::run("amplifier", |node| {
//!     let mut settings = Settings::default();
//!     node.configure(&mut settings)?;
//!     let mut input = node.subscribe::<Float64>("input", qos::SENSOR)?;
//!     let output = node.advertise("output", qos::RELIABLE)?;
//!     while node.spin(Duration::MAX, &mut settings) {
//!         if let Some(Float64 { data }) = input.take() {
//!             output.publish(&Float64 { data: settings.gain * data });
//!         }
//!     }
//!     Ok(())
//! });
//! ```

pub mod convert;
pub mod mapper;
pub mod markers;
pub mod odometry;
pub mod planning;
pub mod scan_odometry;
pub mod serial;
pub mod simulation;
pub mod strategy;

mod arguments;
mod clock;
mod diagnostics;
mod frames;
mod graph;
mod logging;
mod node;
mod parameters;
mod places;
mod process;
mod sensors;
mod teardown;
mod tf;
mod throttle;
mod topics;
mod velocity;

use diagnostics::Finding;
pub use diagnostics::{Diagnostics, Level};
pub use frames::{FrameTree, Transform};
pub use node::Node;
pub use parameters::Both;
pub use process::run;
pub use tf::{TfBroadcaster, TfListener};
pub use throttle::Throttle;
use topics::Word;
pub use topics::{Publisher, Service, Subscription, qos};
use velocity::CommandPublisher;
pub use velocity::CommandSubscription;

/// The message packages.
pub mod msg {
    pub use r2r::{
        builtin_interfaces, diagnostic_msgs, geometry_msgs, nav_msgs, rosgraph_msgs, sensor_msgs,
        std_msgs, std_srvs, tf2_msgs, visualization_msgs,
    };
}

/// What ends a node. [`run`] logs its message and exits with status 2.
pub type Error = Box<dyn std::error::Error + Send + Sync>;
/// The result of something that can end a node.
pub type Result<T = ()> = std::result::Result<T, Error>;
