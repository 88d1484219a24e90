//! The crowd that the speed benchmarks share: an open floor, with walkers all round the way.

use std::f64::consts::TAU;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use reactive_nav::control::geometry::{Point, direction, pose};
use reactive_nav::sim::{Actor, Script};
use reactive_nav::world::World;

/// Everybody keeps within this of the middle, m, so that the lidar has most of them in range.
const RADIUS: f64 = 7.0;
const CROSSINGS: usize = 200;

/// A journey of 8 m through the middle.
pub fn floor() -> World {
    let mut world = World::default();
    (world.start, world.goal) = (Some(pose(-4.0, 0.0, 0.0)), Some(Point::new(4.0, 0.0)));
    world
}

/// They cross the floor again and again, at 0.8 to 1.5 m/s. Together they cover as much of it
/// however many they are, so that more of them do not merely hide each other.
pub fn walkers(count: usize) -> Vec<Actor> {
    let (mut random, radius) = (ChaCha8Rng::seed_from_u64(1), (1.5 / count as f64).sqrt());
    let walker = |_| {
        let speed = random.random_range(0.8..1.5);
        let mut edge = || Point::from(direction(random.random_range(0.0..TAU)) * RADIUS);
        let mut waypoints = vec![(0.0, edge().lerp(&edge(), 0.3))];
        for index in 0..CROSSINGS {
            let ((time, last), next) = (waypoints[index], edge());
            waypoints.push((time + 0.1 + (next - last).norm() / speed, next));
        }
        Actor::new(radius, waypoints, Script::Stay)
    };
    (0..count).filter_map(walker).collect()
}
