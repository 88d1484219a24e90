//! The simulator, the files that describe its robots and maps, and what is proved in it.

#![allow(clippy::unwrap_used, reason = "helpers of tests may fail as tests do")]

mod config;
mod drift;
mod episodes;
mod maps;
mod motion;
mod odometry;
#[path = "../outside_data/mod.rs"]
mod outside_data;
mod ranges;
mod robot_files;
mod skid;

use reactive_nav::config::{Config, Node};
use reactive_nav::control::geometry::Pose;
use reactive_nav::sim::{Settings, Simulator};
use reactive_nav::world::{Shape, World};

/// A bundled robot, with some parameters changed.
fn robot(name: &str, changes: &[&str]) -> Config {
    let mut config = Config::robot(name).unwrap();
    for change in changes {
        config.assign(change).unwrap();
    }
    config
}

fn settings(config: &Config) -> Settings {
    let mut settings = Settings::default();
    config.apply(&Node::new("/", "sim"), &mut settings).unwrap();
    settings
}

fn simulator(config: &Config, shapes: Vec<Shape>, start: Pose) -> Simulator {
    Simulator::new(&World::from_shapes("test", shapes), settings(config), start).unwrap()
}

/// A wall across the x axis, whose near face is at `x`.
fn wall(x: f64, thickness: f64) -> Shape {
    Shape::rectangle([x, -20.0].into(), [x + thickness, 20.0].into())
}
