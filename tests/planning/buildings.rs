//! Crossings of two real buildings, with no prior map. Their maps are not part of the project.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;
use reactive_nav::config::Config;
use reactive_nav::control::geometry::{Point, pose};
use reactive_nav::planning::{Body, VisibilityGraph};
use reactive_nav::sim::{Episode, Outcome, Run};
use reactive_nav::world::{LoadOptions, World};

const MAPS: [&str; 2] = ["willow-2010-02-18-0.10.yaml", "stata_basement.yaml"];
const PAIRS: usize = 20;
/// Start and goal are this far apart as the crow flies, and joined by a way for this disc.
const LEAST_DISTANCE: f64 = 25.0;
const DISC: f64 = 0.41;

fn load(map: &str) -> World {
    let path = crate::outside_data::find(&format!("maps/{map}")).unwrap();
    World::load(path, &LoadOptions::default()).unwrap()
}

fn cross(config: &Config, world: &World, start: Point, goal: Point) -> Run {
    let facing = pose(start.x, start.y, 0.0);
    let episode = Episode::new("visibility_graph", config, world, facing, goal);
    episode.unwrap().run()
}

/// Start, goal, and the length of the shortest way between them.
fn pairs(world: &World) -> Vec<(Point, Point, f64)> {
    let shapes = world.slice(0.1);
    let graph = VisibilityGraph::new(&shapes, &Body::Disc(DISC)).unwrap();
    let bounds = shapes.iter().map(|shape| shape.bounds());
    let (min, max) = bounds
        .reduce(|a, b| (a.0.inf(&b.0), a.1.sup(&b.1)))
        .unwrap();
    let mut rng = ChaCha8Rng::seed_from_u64(6);
    let mut place = || {
        Point::new(
            rng.random_range(min.x..max.x),
            rng.random_range(min.y..max.y),
        )
    };
    std::iter::repeat_with(|| (place(), place()))
        .filter(|(start, goal)| (goal - start).norm() > LEAST_DISTANCE)
        .filter_map(|(a, b)| Some((a, b, graph.shortest_path(a, b).ok()?.length())))
        .take(PAIRS)
        .collect()
}

#[test]
#[ignore = "takes minutes, and needs the maps in tests/outside_data/README.md"]
fn a_jackal_crosses_both_buildings_without_contact() {
    let mut config = Config::robot("jackal").unwrap();
    config.assign("sim.scan.rate=10").unwrap();
    let mut failures = 0;
    for map in MAPS {
        let world = load(map);
        for (start, goal, shortest) in pairs(&world) {
            let run = cross(&config, &world, start, goal);
            let (outcome, time, length, gap) =
                (run.outcome, run.time, run.path_length, run.min_clearance());
            println!(
                "{map} {start:.3} to {goal:.3}: {outcome} in {time:.0} s, {length:.1} m \
                 ({shortest:.1} m for the disc), clearance {gap:.3} m"
            );
            failures += usize::from(outcome != Outcome::Reached);
        }
    }
    assert_eq!(failures, 0);
}

#[test]
#[ignore = "takes minutes, and needs the maps in tests/outside_data/README.md"]
fn with_drifting_wheels_scan_odometry_brings_it_to_each_true_goal() {
    let mut config = Config::robot("jackal").unwrap();
    let drift = "/**: {ros__parameters: {sim: {scan: {rate: 10, noise: 0.015, sweeps: true},
        odometry: {distance_error: 0.02, turn_error: 0.03, corrected: true}}}}";
    config.read_text("drift", drift).unwrap();
    let mut failures = 0;
    for map in MAPS {
        let world = load(map);
        let fails = |&(start, goal, _): &(Point, Point, f64)| {
            let run = cross(&config, &world, start, goal);
            let (outcome, length, error) = (run.outcome, run.path_length, run.goal_error());
            println!("{map} {start:.3} to {goal:.3}: {outcome}, {length:.0} m, {error:.3} m off");
            outcome != Outcome::Reached || error > 0.3
        };
        failures += pairs(&world).into_par_iter().filter(fails).count();
    }
    assert_eq!(failures, 0);
}
