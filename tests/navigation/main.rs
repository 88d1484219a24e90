//! Whole journeys in the built-in simulator.

#![allow(
    clippy::unwrap_used,
    reason = "a helper that fails should fail its test"
)]

mod arbitrary_input;
mod arriving;
mod blind_spots;
mod boundary_following;
mod buildings;
mod classic;
mod completeness;
mod dark_walls;
mod door_world;
mod doors;
mod flood_fill;
mod goals;
mod guard;
mod imperfect_hardware;
mod meetings;
#[path = "../outside_data/mod.rs"]
mod outside_data;
mod random_world;
mod recovery;
mod scenarios;
mod speed_limit;
mod walkers;

use reactive_nav::config::Config;
use reactive_nav::control::geometry::{Point, pose};
use reactive_nav::control::{Navigator, RawScan, Sensed, Twist};
use reactive_nav::sim::{Episode, Run, Simulator};
use reactive_nav::world::{LoadOptions, Shape, World};

const DISC: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/config/examples/disc.yaml");
const ROBOTS: [&str; 4] = ["tm4c", "tm4c_lidar", "turtlebot3", "jackal"];
/// Five beams cannot see a post or a crossing obstacle that stays between them.
const LIDAR_ROBOTS: &[&str] = ROBOTS.split_at(1).1;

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

/// One scan and the time until the next, as [`Episode::step`] has it, but with the ranges and the
/// command that a test makes of them.
fn meddled_step(
    episode: &mut Episode,
    spoil: impl FnOnce(&mut [f32], &Simulator),
    obey: impl FnOnce(Twist) -> Twist,
) {
    let robot = &mut episode.simulator;
    let scan = robot.scan();
    let (mut ranges, header) = (
        scan.ranges.to_vec(),
        RawScan {
            ranges: &[],
            ..scan
        },
    );
    spoil(&mut ranges, robot);
    let sensed = Sensed {
        time: robot.time(),
        age: 0.0,
        scan: RawScan {
            ranges: &ranges,
            ..header
        },
        mount: None,
        odom_from_robot: robot.pose(),
        velocity: robot.velocity(),
    };
    let command = episode.navigator.step(&sensed).unwrap();
    robot.command(obey(command.unwrap_or_default()));
    robot.advance(robot.scan_period());
}

fn post(x: f64, y: f64, radius: f64) -> Shape {
    let centre = Point::new(x, y);
    Shape::Circle { centre, radius }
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

/// A U that opens toward the origin, and has its back at x = 4.
fn u_shape() -> [Shape; 3] {
    [
        block([2.0, 1.4], [4.1, 1.5]),
        block([2.0, -1.5], [4.1, -1.4]),
        block([4.0, -1.5], [4.1, 1.5]),
    ]
}
