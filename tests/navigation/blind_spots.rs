//! Obstacles that the lidar gives no range for or has never faced, and ones inside a generous footprint.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;
use reactive_nav::control::geometry::{Point, direction};
use reactive_nav::control::{Ending, Hindrance, Status};
use reactive_nav::sim::{Episode, Outcome, Simulator};
use reactive_nav::strategies;

use crate::{DISC, LIDAR_ROBOTS, block, episode, meddled_step, pairs, post, robot};

/// Drives to the end with every scan spoilt. Gives the ending, or none after a contact.
fn finish(episode: &mut Episode, mut spoil: impl FnMut(&mut [f32], &Simulator)) -> Option<Ending> {
    while episode.navigator.status() == Status::Navigating {
        meddled_step(episode, &mut spoil, |command| command);
        assert!(episode.simulator.time() < 600.0);
    }
    episode.simulator.advance(1.0);
    let ending = episode.navigator.last_result().unwrap().ending;
    episode.simulator.contact().is_none().then_some(ending)
}

fn for_all(test: impl Fn(&str, &str) + Sync + Send) {
    let cases = pairs(&strategies::names(), LIDAR_ROBOTS).into_par_iter();
    cases.for_each(|(strategy, name)| test(strategy, name));
}

fn blacken(ranges: &mut [f32], blank: f32) {
    let returns = ranges.iter_mut().filter(|range| **range != f32::INFINITY);
    returns.for_each(|range| *range = blank);
}

#[test]
fn a_post_that_gives_no_range_is_driven_round() {
    for_all(|strategy, name| {
        let mut config = robot(name, &["sim.scan.rate=10"]);
        if name == "jackal" {
            // The thinnest post fills a patch only within the way that it needs to stop from 2 m/s.
            config.assign("robot.max_speed=0.9").unwrap();
        }
        let posts = [
            (2.0, 0.2, 0.15),
            (3.0, -0.1, 0.15),
            (1.0, 0.0, 0.15),
            (2.0, 0.05, 0.04),
        ];
        for ((x, y, radius), blank) in posts.into_iter().zip([f32::NAN, 0.0].repeat(2)) {
            let mut episode = episode(strategy, &config, &[post(x, y, radius)], [5.0, 0.0]);
            let ending = finish(&mut episode, |ranges, _| blacken(ranges, blank));
            let case = format!("{strategy} on {name}, post at ({x}, {y})");
            assert_eq!(ending, Some(Ending::Reached), "{case}");
        }
    });
}

#[test]
fn such_a_post_at_the_very_nose_or_appearing_ahead_is_not_touched() {
    for_all(|strategy, name| {
        let config = robot(name, &["sim.scan.rate=10"]);
        for (steps, gap) in [(0, 0.1), (20, 0.9)] {
            let mut episode = episode(strategy, &config, &[], [8.0, 0.0]);
            (0..steps).for_each(|_| assert_eq!(episode.step(), None));
            let nose = episode
                .navigator
                .settings()
                .robot
                .footprint
                .extent(direction(0.0));
            let centre = episode.simulator.pose() * Point::new(nose + gap + 0.15, 0.05);
            episode
                .simulator
                .add_obstacle(post(centre.x, centre.y, 0.15));
            let ending = finish(&mut episode, |ranges, _| blacken(ranges, f32::NAN));
            assert!(ending.is_some(), "{strategy} on {name}, {gap} m off");
        }
    });
}

#[test]
fn scattered_bad_beams_cost_no_time() {
    for_all(|strategy, name| {
        let time = |share: f64| {
            let (config, mut rng) = (robot(name, &[]), ChaCha8Rng::seed_from_u64(2));
            let mut episode = episode(strategy, &config, &[post(2.0, 0.4, 0.2)], [4.0, 0.0]);
            let ending = finish(&mut episode, |ranges, _| {
                let bad = ranges.iter_mut().filter(|_| rng.random_bool(share));
                bad.for_each(|range| *range = f32::NAN);
            });
            assert_eq!(ending, Some(Ending::Reached), "{strategy} on {name}");
            episode.simulator.time()
        };
        assert!(time(0.3) < 1.1 * time(0.0), "{strategy} on {name}");
    });
}

/// The simulated body stays as it is, and the strategy's is padded by 15 cm.
fn padded(strategy: &str, name: &str, place: [f64; 2], radius: f64) -> Episode {
    let body = crate::navigator(strategy, &robot(name, &[]))
        .settings()
        .robot
        .footprint
        .clone();
    let extent = |angle: f64| body.extent(direction(angle.to_radians()));
    let [nose, side, tail] = [0.0, 90.0, 180.0].map(|angle| extent(angle) + 0.15);
    let corners = [nose, side, -tail, side, -tail, -side, nose, -side];
    let truth: Vec<_> = body.corners().iter().flat_map(|at| [at.x, at.y]).collect();
    let footprints = [
        &*format!("robot.footprint={corners:?}"),
        &*format!("sim:robot.footprint={truth:?}"),
        "sim.scan.range_min=0.05",
    ];
    let obstacle = post(extent(0.0) + place[0] + radius, place[1], radius);
    episode(strategy, &robot(name, &footprints), &[obstacle], [4.0, 0.0])
}

#[test]
fn a_post_inside_a_padded_footprint_is_avoided_or_named() {
    for_all(|strategy, name| {
        for (place, radius) in [
            ([0.07, 0.0], 0.02),
            ([0.07, 0.06], 0.03),
            ([0.07, 0.0], 0.15),
        ] {
            let mut episode = padded(strategy, name, place, radius);
            let ending = finish(&mut episode, |_, _| {});
            let is_named = ending == Some(Ending::Stalled(Hindrance::InsideFootprint))
                || ending.is_some() && episode.navigator.doubt().is_some();
            assert!(
                ending == Some(Ending::Reached) || is_named,
                "{strategy} on {name}, radius {radius}: {ending:?}"
            );
        }
    });
}

#[test]
fn the_robots_own_parts_cost_only_a_slow_start() {
    for_all(|strategy, name| {
        let time = |has_parts: bool| {
            let config = robot(name, &["sim.scan.range_min=0.04"]);
            let mut episode = episode(strategy, &config, &[post(2.0, 0.4, 0.2)], [4.0, 0.0]);
            let mut rng = ChaCha8Rng::seed_from_u64(3);
            let ending = finish(&mut episode, |ranges, _| {
                // Six struts round the lidar.
                let sector = ranges.len() / 6;
                for strut in ranges.chunks_exact_mut(sector).filter(|_| has_parts) {
                    strut[sector / 2..][..sector / 8].fill_with(|| rng.random_range(0.05..0.065));
                }
            });
            assert_eq!(ending, Some(Ending::Reached), "{strategy} on {name}");
            episode.simulator.time()
        };
        let cost = time(true) - time(false);
        assert!(cost < 1.5, "{strategy} on {name}: {cost} s");
    });
}

#[test]
fn a_thin_post_beside_the_body_is_not_touched_whichever_way_the_robot_turns() {
    let cases = pairs(
        &strategies::names(),
        &[[3.0, 0.0], [1.0, 3.0], [1.0, -3.0], [-3.0, 0.5]],
    );
    cases.into_par_iter().for_each(|(strategy, goal)| {
        for behind_nose in [0.05, 0.3] {
            let mut episode = padded(strategy, "jackal", [-behind_nose, 0.293], 0.015);
            episode.navigator.set_goal(goal.into());
            assert!(
                finish(&mut episode, |_, _| {}).is_some(),
                "{strategy} to {goal:?}"
            );
        }
    });
}

#[test]
fn a_robot_that_starts_in_an_aisle_does_not_swing_its_unseen_tail_into_the_wall() {
    let long_tail = [
        "robot.footprint=[0.25, 0.32, -0.75, 0.32, -0.75, -0.32, 0.25, -0.32]",
        "sensor.x=0.15",
        "sim.scan.angle_min=-2.35",
        "sim.scan.angle_max=2.35",
    ];
    let aisle = [0.42, -0.52].map(|y| block([-2.0, y], [1.5, y + 0.1]));
    let cases = pairs(&strategies::names(), &[[4.0, 3.0], [-1.0, -3.0]]);
    cases.into_par_iter().for_each(|(strategy, goal)| {
        let run = episode(strategy, &robot(DISC, &long_tail), &aisle, goal).run();
        assert_eq!(run.outcome, Outcome::Reached, "{strategy} to {goal:?}");
    });
}
