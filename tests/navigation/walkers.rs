//! People who do not give way.

use rayon::prelude::*;
use reactive_nav::control::geometry::{Point, direction};
use reactive_nav::sim::{Actor, Outcome, Script};
use reactive_nav::strategies;

use crate::{block, bundled, episode, pairs, robot};

const DISC: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/config/examples/disc.yaml");

/// A walker who is at x = 3 on the robot's way when the robot would be, or who sets off 2 m behind it.
fn walker(heading: f64, speed: f64) -> Actor {
    let meeting = if heading == 0.0 { 5.0 / speed } else { 3.3 };
    let at = |time: f64| {
        (
            time,
            Point::new(3.0, 0.05) + direction(heading) * speed * (time - meeting),
        )
    };
    Actor::new(0.25, vec![at(0.0), at(30.0)], Script::Pass).unwrap()
}

#[test]
fn every_strategy_passes_one_walker_head_on_in_a_corridor_crossing_and_overtaking() {
    let corridor = [
        block([-4.0, 1.15], [12.0, 1.3]),
        block([-4.0, -1.3], [12.0, -1.15]),
    ];
    let cases = [
        (3.13, &[][..]),
        (3.13, &corridor),
        (1.57, &[]),
        (-2.2, &[]),
        (0.0, &[]),
    ];
    let cases = pairs(&strategies::names(), &pairs(&cases, &[1.2, 1.7]));
    let failures = |switch: &str| {
        let fails = |&&(strategy, ((heading, walls), speed)): &&(&str, ((f64, &[_]), f64))| {
            let mut episode = episode(strategy, &robot(DISC, &[switch]), walls, [8.0, 0.0]);
            episode
                .simulator
                .set_actors(vec![walker(heading, speed)], 0.0);
            episode.run().outcome != Outcome::Reached
        };
        let failed = cases.par_iter().filter(fails);
        failed
            .map(|(strategy, ((heading, walls), speed))| {
                format!("{strategy} {heading} {} {speed}", walls.len())
            })
            .collect::<Vec<_>>()
    };
    assert_eq!(failures("dodge.enabled=true"), [""; 0]);
    assert!(failures("dodge.enabled=false").len() > cases.len() / 3);
}

#[test]
fn a_fast_robot_passes_a_walker_in_a_corridor_and_does_not_flee() {
    let corridor = [
        block([-6.0, 1.15], [14.0, 1.3]),
        block([-6.0, -1.3], [14.0, -1.15]),
    ];
    let config = robot("jackal", &["sim.scan.rate=10", "sim.scan.noise=0.01"]);
    let cases = pairs(&strategies::names(), &[1.2, 1.45, 1.7]);
    cases.into_par_iter().for_each(|(strategy, speed)| {
        let mut episode = episode(strategy, &config, &corridor, [10.0, 0.0]);
        (episode.simulator).set_actors(vec![walker(3.13, speed)], 0.0);
        let run = episode.run();
        let has_fled = run.trace.iter().any(|at| at.pose.translation.x < -0.5);
        assert!(
            run.outcome == Outcome::Reached && !has_fled,
            "{strategy} at {speed} m/s"
        );
    });
}

#[test]
fn the_dodge_changes_nothing_while_nothing_moves() {
    let cases = pairs(&["tangent_bug", "visibility_graph"], &["clutter", "maze"]);
    cases.into_par_iter().for_each(|(strategy, world)| {
        let run = |switch| bundled(strategy, &robot("turtlebot3", &[switch]), world);
        assert!(
            run("dodge.enabled=true") == run("dodge.enabled=false"),
            "{strategy} in {world}"
        );
    });
}

#[test]
fn somebody_who_paces_in_the_only_door_does_not_make_the_goal_unreachable() {
    let room = [
        block([-1.1, -1.6], [-1.0, 1.6]),
        block([-1.0, 1.5], [2.0, 1.6]),
        block([-1.0, -1.6], [2.0, -1.5]),
        block([2.0, 0.6], [2.1, 1.6]),
        block([2.0, -1.6], [2.1, -0.6]),
    ];
    let place = |second: u8| Point::new(2.45, if second.is_multiple_of(2) { 0.3 } else { -0.3 });
    let mut pacing: Vec<_> = (0..10)
        .map(|second| (second.into(), place(second)))
        .collect();
    pacing.push((14.0, Point::new(2.45, -4.0)));
    let pacer = Actor::new(0.25, pacing, Script::Pass).unwrap();
    for strategy in ["tangent_bug", "visibility_graph"] {
        let mut episode = episode(strategy, &robot(DISC, &[]), &room, [5.0, 0.0]);
        episode.simulator.set_actors(vec![pacer.clone()], 0.0);
        assert_eq!(episode.run().outcome, Outcome::Reached, "{strategy}");
    }
}

#[test]
fn the_planner_waits_for_somebody_who_has_stopped_on_the_goal() {
    let walk = [(0.0, 2.5), (2.0, 0.0), (12.0, 0.0), (15.0, -4.0)];
    let walk = walk.map(|(time, y)| (time, Point::new(5.0, y)));
    let mut episode = episode("visibility_graph", &robot(DISC, &[]), &[], [5.0, 0.0]);
    let lingerer = Actor::new(0.25, walk.into(), Script::Pass).unwrap();
    episode.simulator.set_actors(vec![lingerer], 0.0);
    let run = episode.run();
    assert_eq!(run.outcome, Outcome::Reached);
    assert!(run.time > 12.0);
}
