//! The final approach: goals that have a heading, and tight tolerances.

use rayon::prelude::*;
use reactive_nav::config::Config;
use reactive_nav::control::geometry::{Point, position, wrap_angle};
use reactive_nav::control::{Destination, Ending};
use reactive_nav::sim::{Outcome, Run};
use reactive_nav::strategies;
use reactive_nav::world::Shape;

use crate::{LIDAR_ROBOTS, ROBOTS, episode, pairs, post, robot};

const TIGHT: [&str; 2] = ["goal_tolerance=0.03", "goal_heading_tolerance=0.03"];
/// Ahead, aside, behind and on the spot, with large last turns and small.
const POSES: [[f64; 3]; 6] = [
    [1.0, 0.0, 2.5],
    [1.3, 0.0, 0.07],
    [0.9, 0.8, -1.0],
    [-1.1, 0.3, 0.0],
    [0.05, -0.1, 0.4],
    [0.0, 0.0, -3.0],
];

fn run_to(strategy: &str, config: &Config, shapes: &[Shape], goal: Destination) -> Run {
    let mut episode = episode(strategy, config, shapes, goal.position.into());
    episode.navigator.set_destination(goal);
    episode.run()
}

fn facing([x, y, yaw]: [f64; 3]) -> Destination {
    Destination::at(Point::new(x, y)).facing(yaw)
}

/// The distance and the angle from `goal` at which the robot came to rest.
fn errors(run: &Run, goal: Destination) -> [f64; 2] {
    let last = run.trace.last().unwrap().pose;
    let angle = goal.heading.map(|yaw| yaw - last.rotation.angle());
    let distance = (position(&last) - goal.position).norm();
    [distance, angle.map_or(0.0, wrap_angle).abs()]
}

/// How often the robot changed its sense of turning in the final approach.
fn reversals(run: &Run) -> usize {
    let arriving = run.trace.iter().filter(|at| at.mode == "final_approach");
    let rates = arriving.map(|at| at.command.angular);
    let rates = Vec::from_iter(rates.filter(|rate| rate.abs() > 0.03));
    rates.windows(2).filter(|two| two[0] * two[1] < 0.0).count()
}

fn assert_arrives(case: (&str, &str), overrides: &[&str], goal: Destination, within: [f64; 2]) {
    let run = run_to(case.0, &robot(case.1, overrides), &[], goal);
    let ([distance, angle], reversals) = (errors(&run, goal), reversals(&run));
    let story = format!("{case:?} to {goal:?}: {distance} m, {angle} rad, {reversals} reversals");
    assert_eq!(run.ending, Some(Ending::Reached), "{story}");
    assert!(distance <= within[0] && angle <= within[1], "{story}");
    assert!(reversals <= 4, "{story}");
}

#[test]
fn a_goal_with_a_heading_is_reached_facing_that_way() {
    let cases = pairs(&pairs(&strategies::names(), &ROBOTS), &POSES[..3]);
    (cases.into_par_iter())
        .for_each(|(case, at)| assert_arrives(case, &[], facing(at), [0.15, 0.25]));
}

#[test]
fn three_centimetres_and_three_hundredths_of_a_radian_are_met_without_hunting() {
    let cases = pairs(&pairs(&strategies::names(), LIDAR_ROBOTS), &POSES);
    (cases.into_par_iter())
        .for_each(|(case, at)| assert_arrives(case, &TIGHT, facing(at), [0.03; 2]));
}

#[test]
fn three_centimetres_are_met_with_no_heading_too() {
    let goal = Destination::at(Point::new(0.9, 0.8));
    let cases = pairs(&strategies::names(), LIDAR_ROBOTS);
    (cases.into_par_iter()).for_each(|case| assert_arrives(case, &TIGHT, goal, [0.03; 2]));
}

#[test]
fn a_base_that_oversteers_and_pivots_ahead_of_its_origin_meets_them_too() {
    let skidding = [
        &TIGHT[..],
        &["sim.skid.turn_gain=1.35", "sim.skid.pivot=0.13"],
    ]
    .concat();
    for at in POSES {
        assert_arrives(("tangent_bug", "jackal"), &skidding, facing(at), [0.03; 2]);
    }
}

#[test]
fn a_slide_that_the_scans_show_and_odometry_misses_does_not_keep_the_robot_circling() {
    let sliding = ["sim.skid.pivot=0.13", "sim.odometry.misses_slip=true"];
    let config = robot("jackal", &[TIGHT, sliding].concat());
    for at in POSES {
        let run = run_to("hybrid", &config, &crate::u_shape(), facing(at));
        assert_eq!(run.ending, Some(Ending::Reached), "{at:?}");
    }
}

#[test]
fn where_the_short_way_round_is_blocked_the_robot_turns_the_long_way() {
    // The TM4C's long nose would sweep the post on its left, but its short tail clears it.
    let (beside, goal) = ([post(0.05, 0.21, 0.02)], facing([0.0, 0.0, 2.8]));
    let run = run_to("hybrid", &robot("tm4c_lidar", &[]), &beside, goal);
    assert_eq!(run.outcome, Outcome::Reached);
    assert!(errors(&run, goal)[1] <= 0.25);
    assert!(run.trace.iter().any(|at| at.pose.rotation.angle() < -1.5));
}

#[test]
fn a_heading_that_there_is_no_room_to_turn_to_ends_stuck_with_the_reason() {
    let beside = [post(0.0, 0.29, 0.03), post(0.0, -0.29, 0.03)];
    let run = run_to(
        "hybrid",
        &robot("jackal", &[]),
        &beside,
        facing([0.0, 0.0, 1.5]),
    );
    assert_eq!(run.ending, Some(Ending::NoRoomToTurn));
    assert_eq!(run.outcome, Outcome::Stuck);
}

#[test]
fn a_tolerance_that_the_motors_cannot_meet_ends_stuck_with_the_reason() {
    let coarse = [
        "goal_tolerance=0.01",
        "goal_heading_tolerance=0.01",
        "sim.scan.rate=3",
    ];
    let goal = facing([1.0, 0.2, 2.0]);
    let run = run_to("hybrid", &robot("tm4c_lidar", &coarse), &[], goal);
    assert_eq!(run.ending, Some(Ending::NotSettled));
}
