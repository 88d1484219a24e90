//! Bases that are slower than their files say, and sensors that see what is not there.

use rayon::prelude::*;
use reactive_nav::control::geometry::{Point, Pose, pose};
use reactive_nav::control::{Sensed, Twist};
use reactive_nav::sim::{Episode, Outcome};
use reactive_nav::strategies;
use reactive_nav::world::{Shape, World};

use crate::{bundled, episode, navigator, pairs, random_world, robot};

#[test]
fn the_true_delay_is_learnt_and_outlasts_a_long_straight_run() {
    for (true_delay, learnt) in [(0.0, 0.05), (0.05, 0.05), (0.15, 0.15), (0.3, 0.3)] {
        let delay = format!("sim.command_delay={true_delay}");
        let config = robot("jackal", &[&delay, "sim.skid.turn_gain=1"]);
        let mut episode = episode("tangent_bug", &config, &[], [0.0, 100.0]);
        while episode.step().is_none() && episode.simulator.time() < 40.0 {}
        let error = episode.navigator.command_delay() - learnt;
        assert!(error.abs() < 1e-6, "{true_delay} s: off by {error}");
    }
}

/// The turn gain that is believed after each step of a turn toward a goal behind the Jackal, with
/// this much noise on every heading that it is told.
fn turn_gains(overrides: &[&str], noise: f64) -> Vec<f64> {
    let config = robot("jackal", overrides);
    let mut episode = episode("tangent_bug", &config, &[], [-100.0, 10.0]);
    let gain_after = |step: i32| {
        let base = &mut episode.simulator;
        let (time, (true_pose, velocity)) = (base.time(), base.odometry());
        let sensed = Sensed {
            time,
            age: 0.0,
            scan: base.scan(),
            mount: None,
            odom_from_robot: true_pose * pose(0.0, 0.0, noise * f64::from(step * step).sin()),
            velocity,
        };
        let command = episode.navigator.step(&sensed).unwrap().unwrap();
        base.command(command);
        base.advance(base.scan_period());
        episode.navigator.turn_gain()
    };
    (0..250).map(gain_after).collect()
}

#[test]
fn most_oversteer_is_learnt_in_the_first_turn_and_outlasts_a_straight_run() {
    for (gain, delay) in [(1.35, 0.05), (1.6, 0.05), (1.6, 0.2)] {
        let base = [
            format!("sim.skid.turn_gain={gain}"),
            format!("sim.command_delay={delay}"),
        ];
        let learnt = turn_gains(&[&base[0], &base[1]], 0.0)[249];
        assert!(
            (0.4..1.1).contains(&((learnt - 1.0) / (gain - 1.0))),
            "{base:?}: {learnt}"
        );
    }
    assert_eq!(turn_gains(&["guard.learn_turn_gain=false"], 0.0)[249], 1.0);
}

#[test]
fn a_base_that_is_prompt_noisy_or_slow_to_turn_is_not_taken_to_oversteer() {
    let bases: [&[&str]; 4] = [
        &["robot.command_delay=0.3", "sim.command_delay=0"],
        &["sim:robot.max_turn_acceleration=200", "sim.scan.rate=5"],
        &["sim.command_delay=0.25"],
        &["sim.skid.turn_gain=0.7"],
    ];
    for (base, noise) in pairs(&bases, &[0.0, 0.01]) {
        let gains = turn_gains(&[&["sim.skid.turn_gain=1"], base].concat(), noise);
        assert!(gains.iter().all(|gain| *gain == 1.0), "{base:?}, {noise}");
    }
}

#[test]
fn a_base_that_does_not_move_is_not_taken_for_a_late_one() {
    let config = robot("jackal", &[]);
    let (mut navigator, mut still) = (
        navigator("tangent_bug", &config),
        episode("tangent_bug", &config, &[], [1.0, 0.0]).simulator,
    );
    for step in 0..100 {
        let sensed = Sensed {
            time: 0.02 * f64::from(step),
            age: 0.0,
            scan: still.scan(),
            mount: None,
            odom_from_robot: Pose::identity(),
            velocity: Twist::ZERO,
        };
        assert!(navigator.step(&sensed).unwrap().unwrap().linear > 0.0);
        assert_eq!(navigator.command_delay(), 0.05);
    }
}

#[test]
fn a_base_that_is_later_or_weaker_than_declared_touches_nothing() {
    let flaws: [&[&str]; 2] = [
        &["sim.command_delay=0.25"],
        &[
            "sim:robot.max_acceleration=2",
            "sim:robot.max_turn_acceleration=5",
        ],
    ];
    let collisions = |allowances: &[&str]| {
        let collides = |&(flaw, (strategy, seed)): &(&[&str], (&str, u64))| {
            let config = robot(
                "jackal",
                &[&["sim.scan.rate=20"], flaw, allowances].concat(),
            );
            let random = random_world::generate(seed, 0.31);
            let world = World::from_shapes("random", random.shapes);
            let mut episode =
                Episode::new(strategy, &config, &world, random.start, random.goal).unwrap();
            episode.time_limit = 30.0;
            episode.run().outcome == Outcome::Collision
        };
        let journeys = pairs(
            &["potential_field", "hybrid", "fuzzy"],
            &Vec::from_iter(0..8),
        );
        pairs(&flaws, &journeys)
            .into_par_iter()
            .filter(collides)
            .count()
    };
    assert_eq!(collisions(&[]), 0);
    assert!(collisions(&["guard.learn_delay=false", "guard.spare_time=0"]) > 0);
}

#[test]
fn false_infrared_echoes_do_not_wall_the_robot_in() {
    pairs(&strategies::names(), &[0, 1, 2])
        .into_par_iter()
        .for_each(|(strategy, seed)| {
            // One echo a second.
            let echoes = [
                "sim.scan.false_echo_chance=0.02",
                &format!("sim.seed={seed}"),
            ];
            let outcome = bundled(strategy, &robot("tm4c", &echoes), "thesis").outcome;
            assert_eq!(outcome, Outcome::Reached, "{strategy}, seed {seed}");
        });
}

#[test]
fn a_thin_post_that_infrared_has_met_is_not_dismissed_as_an_echo() {
    for strategy in strategies::names() {
        let post = Shape::Circle {
            centre: Point::new(0.7, 0.0),
            radius: 0.02,
        };
        let run = episode(strategy, &robot("tm4c", &[]), &[post], [2.5, 0.0]).run();
        assert_eq!(run.outcome, Outcome::Reached, "{strategy}");
    }
}
