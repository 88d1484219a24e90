//! Doors that the body fits, though it could not turn in them.

use rayon::prelude::*;
use reactive_nav::config::Config;
use reactive_nav::sim::{Episode, Outcome, Sample};
use reactive_nav::world::World;

use crate::{block, door_world, episode, navigator, robot};

const REACTIVE: [&str; 4] = ["potential_field", "tangent_bug", "hybrid", "fuzzy"];
/// Seven robots, each with a lidar of 270° and of 360°, under each strategy.
const KINDS: u64 = 56;

/// A body 0.64 m wide, with its nose, its tail and its lidar this far from the axle.
fn cart(nose: f64, tail: f64, lidar: f64) -> Config {
    let changes = [
        &format!("robot.footprint=[{nose},0.32,-{tail},0.32,-{tail},-0.32,{nose},-0.32]"),
        &format!("sensor.x={lidar}"),
        "robot.max_speed=0.8",
        "robot.max_turn_rate=1.2",
        "robot.max_wheel_speed=1000",
        "robot.wheel_separation=0.5",
        "sim.scan.range_max=12",
        "sim.scan.rate=10",
    ];
    robot("turtlebot3", &changes)
}

/// The strategy of a seeded case, and how it fares among doors `spare` wider than its body.
fn drive(seed: u64, spare: f64) -> (&'static str, Outcome) {
    let mut config = match seed % 7 {
        0 => cart(0.75, 0.25, 0.6),
        1 => cart(0.5, 0.5, 0.0),
        2 => cart(0.32, 0.32, 0.2),
        3 => cart(0.75, 0.25, 0.0),
        4 => robot("jackal", &[]),
        5 => robot("tm4c_lidar", &[]),
        _ => robot("turtlebot3", &[]),
    };
    let half_view = [2.356, 3.133][seed as usize / 7 % 2];
    for setting in [
        &format!("sim.scan.angle_min=-{half_view}"),
        &format!("sim.scan.angle_max={half_view}"),
        &format!("sim.seed={seed}"),
        "sim.scan.beams=360",
        "sim.scan.rate=10",
        "sim.scan.noise=0.01",
    ] {
        config.assign(setting).unwrap();
    }
    let strategy = REACTIVE[seed as usize / 14 % 4];
    let model = navigator(strategy, &config);
    let rooms = door_world::generate(seed, &model.settings().robot.footprint, spare);
    let world = World::from_shapes("rooms", rooms.shapes);
    let episode = Episode::new(strategy, &config, &world, rooms.start, rooms.goal);
    (strategy, episode.unwrap().run().outcome)
}

/// The seeds with which the goal is not reached, and what happened instead.
fn failures(seeds: impl IntoParallelIterator<Item = u64>) -> Vec<(u64, Outcome)> {
    let outcomes = seeds.into_par_iter().map(|seed| (seed, drive(seed, 0.2).1));
    outcomes
        .filter(|(_, outcome)| *outcome != Outcome::Reached)
        .collect()
}

#[test]
fn every_strategy_takes_every_body_through_doors_a_fifth_of_a_metre_wider() {
    assert_eq!(failures(0..KINDS), []);
}

#[test]
fn a_door_is_found_behind_the_lidar_aslant_past_a_false_one_and_on_the_way_out() {
    assert_eq!(failures([1792, 1928, 1998, 4043]), []);
}

#[test]
#[ignore = "takes a minute"]
fn hardly_any_of_many_such_journeys_fails_and_none_touches_anything() {
    // The failures among lower seeds have been studied, so those would flatter the result.
    let (first, count) = (80 * KINDS, 40 * KINDS);
    let failures = failures(first..first + count);
    println!("{} of {count} failed: {failures:?}", failures.len());
    assert!(
        failures
            .iter()
            .all(|(_, outcome)| *outcome != Outcome::Collision)
    );
    assert!(failures.len() as u64 <= count / 100);
}

#[test]
fn a_door_no_wider_than_the_body_is_given_up() {
    let endings: Vec<_> = (14..42)
        .into_par_iter()
        .map(|seed| drive(seed, 0.0))
        .collect();
    let count = |outcome| endings.iter().filter(|ending| ending.1 == outcome).count();
    assert_eq!(count(Outcome::Unreachable) + count(Outcome::Stuck), 28);
    // Only TangentBug, which drives half of them, can tell. A large robot may circle in the middle
    // of a room that just fills its horizon, and end `stuck` before it has finished a lap.
    assert!(count(Outcome::Unreachable) >= 13, "{endings:?}");
}

#[test]
fn a_dead_end_is_backed_out_of_and_the_other_door_taken_unless_doors_are_off() {
    // A room with a blind aisle toward the goal, and a door behind.
    let walls = [
        block([2.0, 0.42], [6.0, 2.0]),
        block([2.0, -2.0], [6.0, -0.42]),
        block([6.0, -2.0], [6.1, 2.0]),
        block([-2.1, 2.0], [6.1, 2.1]),
        block([-2.1, -2.1], [6.1, -2.0]),
        block([-2.1, 0.42], [-2.0, 2.0]),
        block([-2.1, -2.0], [-2.0, -0.42]),
    ];
    let run = |switch: &str| {
        let mut config = cart(0.75, 0.25, 0.6);
        for setting in [
            "sim.scan.angle_min=-2.356",
            "sim.scan.angle_max=2.356",
            switch,
        ] {
            config.assign(setting).unwrap();
        }
        episode("tangent_bug", &config, &walls, [8.0, 0.0]).run()
    };
    let with_doors = run("boundary.doors=true");
    assert_eq!(with_doors.outcome, Outcome::Reached);
    let is_in_aisle = |at: &Sample| {
        (4.0..6.0).contains(&at.pose.translation.x) && at.pose.translation.y.abs() < 0.4
    };
    assert!(with_doors.trace.iter().any(is_in_aisle));
    assert_eq!(run("boundary.doors=false").outcome, Outcome::Unreachable);
}
