//! Goals that are sent again, that creep, and that jitter.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;
use reactive_nav::control::Navigator;
use reactive_nav::control::geometry::{Point, Vector, pose};
use reactive_nav::sim::Outcome;
use reactive_nav::strategies;

use crate::{episode, pairs, robot, u_shape};

/// The time to `goal` behind a U, while `meddle` has the navigator, the time and the place.
fn time_behind_u(
    (strategy, name): (&str, &str),
    goal: [f64; 2],
    mut meddle: impl FnMut(&mut Navigator, f64, Point),
) -> f64 {
    let config = robot(name, &["sim.scan.rate=10"]);
    let mut episode = episode(strategy, &config, &u_shape(), goal);
    episode.time_limit = 400.0;
    while episode.step().is_none() {
        let (time, here) = (episode.simulator.time(), episode.simulator.pose());
        meddle(&mut episode.navigator, time, here * Point::origin());
    }
    let run = episode.run();
    assert_eq!(run.outcome, Outcome::Reached, "{strategy} on {name}");
    run.time
}

fn for_all(test: impl Fn((&str, &str)) + Sync + Send) {
    let cases = pairs(&strategies::names(), &["turtlebot3", "jackal"]);
    cases.into_par_iter().for_each(test);
}

fn is_whole_second(time: f64) -> bool {
    (time - time.round()).abs() < 0.01
}

#[test]
fn the_same_goal_once_a_second_changes_nothing() {
    for_all(|case| {
        let repeated = time_behind_u(case, [6.0, 0.0], |navigator, time, _| {
            if is_whole_second(time) {
                navigator.set_goal(Point::new(6.0, 0.0));
            }
        });
        assert_eq!(repeated, time_behind_u(case, [6.0, 0.0], |_, _, _| {}));
    });
}

#[test]
fn a_goal_that_creeps_in_any_direction_is_reached_behind_a_u() {
    for_all(|case| {
        for creep in [[0.0, 0.04], [0.04, 0.0], [-0.02, -0.03]] {
            time_behind_u(case, [8.0, 0.0], |navigator, time, _| {
                if is_whole_second(time) {
                    navigator
                        .set_goal(Point::new(8.0, 0.0) + Vector::from(creep) * time.min(150.0));
                }
            });
        }
    });
}

#[test]
fn a_localiser_whose_heading_jitters_costs_little_time() {
    for_all(|case| {
        let goal = Point::new(15.0, 0.0);
        let steady = time_behind_u(case, goal.into(), |_, _, _| {});
        for turns_about_robot in [true, false] {
            let mut rng = ChaCha8Rng::seed_from_u64(1);
            let time = time_behind_u(case, goal.into(), |navigator, _, here| {
                let pivot = if turns_about_robot {
                    here
                } else {
                    Point::origin()
                };
                let jitter = pose(0.0, 0.0, rng.random_range(-0.02..0.02));
                navigator.move_goal(pivot + jitter * (goal - pivot));
            });
            assert!(
                time < 1.25 * steady + 2.0,
                "{case:?}: {time} s, not {steady}"
            );
        }
    });
}

#[test]
fn a_goal_just_behind_a_u_may_swing_to_and_fro_at_every_scan() {
    for_all(|case| {
        let mut side = 0.3;
        time_behind_u(case, [5.0, 0.0], |navigator, _, here| {
            // Once round the U it must settle, or no place would be within the tolerance.
            side = if here.x > 4.4 && here.y.abs() < 1.0 {
                0.0
            } else {
                -side
            };
            navigator.move_goal(Point::new(5.0, side));
        });
    });
}

#[test]
fn a_goal_that_replaces_another_further_on_costs_no_stop() {
    for_all(|(strategy, name)| {
        let mut episode = episode(strategy, &robot(name, &[]), &[], [2.0, 0.0]);
        while episode.simulator.pose().translation.x < 1.5 {
            assert_eq!(episode.step(), None);
        }
        let speed = episode.simulator.velocity().linear;
        episode.navigator.set_goal(Point::new(6.0, 0.5));
        for _ in 0..10 {
            episode.step();
            let now = episode.simulator.velocity().linear;
            assert!(
                now > 0.4 * speed,
                "{strategy} on {name}: {now} after {speed}"
            );
        }
    });
}
