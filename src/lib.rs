//! Mapless navigation for differential robots.

pub use reactive_nav_control as control;

pub mod barn;
pub mod config;
#[cfg(feature = "ros")]
mod gazebo;
pub mod mapping;
pub mod node_settings;
pub mod picture;
pub mod planning;
#[cfg(feature = "ros")]
pub mod ros;
pub mod scan_odometry;
pub mod serial;
mod settings;
mod shape;
pub mod sim;
mod spelling;
pub mod strategies;
pub mod table;
pub mod text;
pub mod world;
mod yaml;
