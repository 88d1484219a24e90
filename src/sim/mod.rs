//! A deterministic 2D simulator of one differential robot, and runs of a strategy in it.
//!
//! ```
//! use reactive_nav::control::geometry::{Point, pose};
//! use reactive_nav::sim::{Episode, Outcome};
//! use reactive_nav::{config::Config, world::World};
//!
//! let (robot, world) = (Config::robot("turtlebot3")?, World::default());
//! let (start, goal) = (pose(0.0, 0.0, 0.0), Point::new(2.0, 1.0));
//! let run = Episode::new("potential_field", &robot, &world, start, goal)?.run();
//! assert_eq!(run.outcome, Outcome::Reached);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod base;
mod bvh;
pub(crate) mod commands;
mod episode;
mod noise;
mod obstacles;
mod preprocessing;
mod primitive;
mod ray_caster;
mod run;
mod scanner;
mod simulator;
mod skid;
mod sweep;

pub use base::Imu;
pub use episode::Episode;
pub use obstacles::{ObstacleId, closest_approach};
pub use primitive::Approach;
pub use run::{Outcome, Run, Sample};
pub use simulator::{Contact, Simulator};

use crate::config::ConfigError;
pub use crate::settings::sim::{
    ImuModel, Model, NODE_NAME, OdometryModel, ScanModel, Settings, SkidModel, SlipModel,
};
use crate::strategies::UnknownStrategy;
pub use crate::world::{Actor, Script};

/// How far from the origin a start or a goal may be, m.
pub const MAX_COORDINATE: f64 = 1e7;

/// A simulation cannot start.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages describe the fields")]
pub enum SimError {
    #[error(transparent)]
    Config(#[from] ConfigError),
    #[error(transparent)]
    Strategy(#[from] UnknownStrategy),
    #[error("at the start ({x}, {y}) the robot's body is in an obstacle; choose a free place")]
    StartInObstacle { x: f64, y: f64 },
    #[error("the {0} must be finite, and within {MAX_COORDINATE} m of the origin")]
    OutOfBounds(&'static str),
    #[error("`sim.scan.{0}_min` must be below `sim.scan.{0}_max`")]
    EmptyScan(&'static str),
    #[error("`sim.scan.angle_min` and `sim.scan.angle_max` must be at most one turn apart")]
    WideScan,
}
