//! Random worlds: the complete strategies are right about each, and no strategy touches anything.

use rayon::prelude::*;
use reactive_nav::sim::{Episode, Outcome};
use reactive_nav::strategies;
use reactive_nav::world::World;

use crate::{ROBOTS, flood_fill, navigator, random_world, robot};

/// The strategies that promise an answer.
const COMPLETE: [&str; 2] = ["tangent_bug", "visibility_graph"];
/// A passage is clear if it leaves this much on each side of the disc that the body sweeps.
const CLEAR_GAP: f64 = 0.1;

/// The outcome that the flood fill demands, if the world is not borderline, and what went wrong.
fn judge(seed: u64) -> (Option<Outcome>, Vec<String>) {
    let robot_name = ROBOTS[seed as usize % ROBOTS.len()];
    // At 10 Hz the Jackal has less time to react than at its own 50, and the test is quicker.
    let config = robot(
        robot_name,
        if robot_name == "jackal" {
            &["sim.scan.rate=10"]
        } else {
            &[]
        },
    );
    let body = navigator("tangent_bug", &config)
        .settings()
        .robot
        .footprint
        .clone();
    let random = random_world::generate(seed, body.radius());
    let demanded = if flood_fill::connects(&random, body.radius(), body.radius() + CLEAR_GAP) {
        Some(Outcome::Reached)
    } else if !flood_fill::connects(&random, body.radius(), body.half_width() / 2.0) {
        Some(Outcome::Unreachable)
    } else {
        None
    };

    let world = World::from_shapes("random", random.shapes);
    let faults = strategies::names().into_iter().filter_map(|strategy| {
        let outcome = Episode::new(strategy, &config, &world, random.start, random.goal)
            .unwrap()
            .run()
            .outcome;
        // A base that skids can wedge itself against a wall before its lap is done.
        let is_wedged = robot_name == "jackal"
            && (outcome, demanded) == (Outcome::Stuck, Some(Outcome::Unreachable));
        let is_wrong = COMPLETE.contains(&strategy)
            && demanded.is_some_and(|demanded| outcome != demanded)
            && !is_wedged;
        (is_wrong || matches!(outcome, Outcome::Collision | Outcome::Timeout)).then(|| {
            format!("world {seed}, {strategy} on {robot_name}: {outcome:?}, not {demanded:?}")
        })
    });
    (demanded, faults.collect())
}

fn judge_all(worlds: usize) {
    let seeds = (0..worlds as u64).into_par_iter();
    let (demanded, faults): (Vec<_>, Vec<_>) = seeds.map(judge).unzip();
    assert_eq!(faults.concat(), [""; 0]);
    let share = |outcome| {
        let alike = demanded.iter().filter(|it| **it == Some(outcome));
        alike.count() as f64 / worlds as f64
    };
    assert!(share(Outcome::Reached) >= 0.5 && share(Outcome::Unreachable) >= 0.15);
}

#[test]
fn clear_goals_are_reached_sealed_ones_are_reported_and_nothing_is_touched() {
    judge_all(60);
}

#[test]
#[ignore = "takes a minute"]
fn the_same_holds_in_two_hundred_worlds() {
    judge_all(200);
}

#[test]
fn a_door_into_a_pocket_with_no_room_to_turn_is_not_taken() {
    let config = robot("turtlebot3", &[]);
    let navigator = navigator("tangent_bug", &config);
    let random = random_world::generate(198, navigator.settings().robot.footprint.radius());
    let world = World::from_shapes("random", random.shapes);
    let outcomes = (0..20).map(|millimetres| {
        let mut start = random.start;
        start.translation.x += f64::from(millimetres) / 1000.0;
        let episode = Episode::new("tangent_bug", &config, &world, start, random.goal);
        episode.unwrap().run().outcome
    });
    assert_eq!(Vec::from_iter(outcomes), [Outcome::Reached; 20]);
}
