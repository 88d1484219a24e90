//! Whole journeys in the built-in simulator.

#![allow(
    clippy::unwrap_used,
    reason = "a helper that fails should fail its test"
)]

mod arbitrary_input;
mod completeness;
mod flood_fill;
mod guard;
mod imperfect_hardware;
#[path = "../outside_data/mod.rs"]
mod outside_data;
mod random_world;
mod scenarios;

use reactive_nav::config::Config;
use reactive_nav::control::Navigator;
use reactive_nav::control::geometry::{Point, pose};
use reactive_nav::sim::{Episode, Run};
use reactive_nav::world::{LoadOptions, Shape, World};

const ROBOTS: [&str; 4] = ["tm4c", "tm4c_lidar", "turtlebot3", "jackal"];

/// A bundled robot, with `NAME=VALUE` overrides.
fn robot(name: &str, overrides: &[&str]) -> Config {
    let mut config = Config::robot(name).unwrap();
    overrides
        .iter()
        .for_each(|assignment| config.assign(assignment).unwrap());
    config
}

/// From the origin, facing along x, to `goal`.
fn episode(strategy: &str, config: &Config, shapes: &[Shape], goal: [f64; 2]) -> Episode {
    let world = World::from_shapes("test", shapes.to_vec());
    Episode::new(
        strategy,
        config,
        &world,
        pose(0.0, 0.0, 0.0),
        Point::from(goal),
    )
    .unwrap()
}

/// From a bundled world's start to its goal.
fn bundled(strategy: &str, config: &Config, world: &str) -> Run {
    let world = World::load(world, &LoadOptions::default()).unwrap();
    Episode::new(
        strategy,
        config,
        &world,
        world.start.unwrap(),
        world.goal.unwrap(),
    )
    .unwrap()
    .run()
}

fn navigator(strategy: &str, config: &Config) -> Navigator {
    episode(strategy, config, &[], [1.0, 0.0]).navigator
}

fn block([x0, y0]: [f64; 2], [x1, y1]: [f64; 2]) -> Shape {
    Shape::rectangle(Point::new(x0, y0), Point::new(x1, y1))
}

/// Every item of `first` with every item of `second`.
fn pairs<A: Copy, B: Copy>(first: &[A], second: &[B]) -> Vec<(A, B)> {
    first
        .iter()
        .flat_map(|&a| second.iter().map(move |&b| (a, b)))
        .collect()
}
