//! Boundaries that change as noise would change them, and ones that are long the wrong way round.
//!
//! The TurtleBot3's disc is 0.345 m wide, and its body with the guard's margin 0.24 m.

use reactive_nav::control::geometry::{Point, Vector, position};
use reactive_nav::sim::{Episode, Outcome, Run};
use reactive_nav::world::Shape;

use crate::{block, episode, robot};

fn drive_until(episode: &mut Episode, is_there: impl Fn(Point) -> bool) {
    while !is_there(position(&episode.simulator.pose())) {
        assert_eq!(episode.step(), None);
    }
}

/// The goal is behind a room whose door narrows from 0.4 m to `width` once the robot is inside.
fn through_a_narrowing_door(strategy: &str, overrides: &[&str], width: f64) -> Outcome {
    let room = [
        block([1.0, 0.2], [1.1, 1.0]),
        block([1.0, -1.0], [1.1, -0.2]),
        block([1.0, 1.0], [6.1, 1.1]),
        block([1.0, -1.1], [6.1, -1.0]),
        block([6.0, -1.0], [6.1, 1.0]),
    ];
    let mut episode = episode(strategy, &robot("turtlebot3", overrides), &room, [7.0, 0.0]);
    drive_until(&mut episode, |place| place.x > 2.0);
    for jamb in [
        block([1.0, width / 2.0], [1.1, 0.2]),
        block([1.0, -0.2], [1.1, -width / 2.0]),
    ] {
        episode.simulator.add_obstacle(jamb);
    }
    episode.run().outcome
}

#[test]
fn a_gap_that_let_the_robot_in_lets_it_out_though_it_now_reads_too_narrow() {
    let outcome = |overrides| through_a_narrowing_door("tangent_bug", overrides, 0.33);
    assert_eq!(outcome(&["boundary.doors=false"]), Outcome::Reached);
    let neither = ["boundary.doors=false", "boundary.recheck=false"];
    assert_eq!(outcome(&neither), Outcome::Unreachable);
}

#[test]
fn the_escape_knows_the_gaps_that_its_strategy_drove_through() {
    let outcome = through_a_narrowing_door("potential_field", &[], 0.33);
    assert_eq!(outcome, Outcome::Reached);
}

#[test]
fn a_door_that_has_shut_behind_the_robot_is_closed() {
    let outcome = through_a_narrowing_door("tangent_bug", &[], 0.1);
    assert_eq!(outcome, Outcome::Unreachable);
}

/// A wall from y = −`right` to y = `left`, between the robot and the goal.
fn wall(right: f64, left: f64) -> Shape {
    block([1.0, -right], [1.1, left])
}

#[test]
fn a_lap_round_a_crate_that_seemed_part_of_the_wall_is_no_proof_that_there_is_no_way() {
    let config = robot(
        "turtlebot3",
        &["boundary.turn_back_distance=0", "boundary.doors=false"],
    );
    let mut episode = episode("tangent_bug", &config, &[wall(7.0, 7.0)], [2.0, 0.0]);
    let crates = [
        block([-0.3, 3.0], [0.7, 4.0]),
        block([-0.3, -4.0], [0.7, -3.0]),
    ];
    let crates = crates.map(|shape| episode.simulator.add_obstacle(shape));
    // The gap is 0.3 m on the way out, and 0.4 m when the robot comes to its other end.
    drive_until(&mut episode, |place| place.y.abs() > 3.5);
    for id in crates {
        episode.simulator.move_obstacle(id, Vector::new(-0.1, 0.0));
    }
    let run = episode.run();
    assert_eq!(run.outcome, Outcome::Reached);
    // It takes up the wall where it strayed, and does not start again from before the goal.
    let later = run.trace.iter().map(|sample| position(&sample.pose));
    let mut later = later.skip_while(|place| place.y.abs() < 3.5);
    assert!(later.all(|place| place.x > 1.0 || place.y.abs() > 2.0));
}

#[test]
fn the_wrong_way_along_a_long_wall_is_given_up() {
    let longest = |overrides| {
        let config = robot("tm4c_lidar", overrides);
        let runs = [wall(4.0, 30.0), wall(30.0, 4.0)]
            .map(|wall| episode("tangent_bug", &config, &[wall], [2.0, 0.0]).run());
        assert!(runs.iter().all(|run| run.outcome == Outcome::Reached));
        let length = |run: &Run| run.path_length;
        runs.iter().map(length).fold(0.0, f64::max)
    };
    assert!(longest(&[]) < 35.0);
    assert!(longest(&["boundary.turn_back_distance=0"]) > 55.0);
}

#[test]
fn a_robot_that_has_turned_back_still_completes_its_lap() {
    let corridor = [
        wall(16.0, 16.0),
        block([-0.5, -16.0], [-0.4, 16.0]),
        block([-0.5, 16.0], [1.1, 16.1]),
        block([-0.5, -16.1], [1.1, -16.0]),
    ];
    let run = episode(
        "tangent_bug",
        &robot("turtlebot3", &[]),
        &corridor,
        [2.0, 0.0],
    )
    .run();
    assert_eq!(run.outcome, Outcome::Unreachable);
}
