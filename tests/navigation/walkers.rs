//! People who do not give way.

use rayon::prelude::*;
use reactive_nav::control::geometry::Point;
use reactive_nav::control::{Ending, Hindrance};
use reactive_nav::sim::{Actor, Episode, Outcome, Script};
use reactive_nav::strategies;
use reactive_nav::world::Shape;

use crate::{DISC, block, bundled, episode, pairs, robot};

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

/// A room about the origin, with a door of this width at x = 2.
fn room(door: f64) -> [Shape; 5] {
    [
        block([-1.1, -1.6], [-1.0, 1.6]),
        block([-1.0, 1.5], [2.0, 1.6]),
        block([-1.0, -1.6], [2.0, -1.5]),
        block([2.0, door / 2.0], [2.1, 1.6]),
        block([2.0, -1.6], [2.1, -door / 2.0]),
    ]
}

/// To (5, 0), with somebody who is at each `[time, x, y]` of `walk`.
fn with_walker(strategy: &str, walls: &[Shape], walk: &[[f64; 3]]) -> Episode {
    let walk = walk.iter().map(|&[time, x, y]| (time, Point::new(x, y)));
    let walker = Actor::new(0.25, walk.collect(), Script::Pass).unwrap();
    let mut episode = episode(strategy, &robot(DISC, &[]), walls, [5.0, 0.0]);
    episode.simulator.set_actors(vec![walker], 0.0);
    episode
}

/// Somebody walks into the door, stands there until `time`, and leaves.
fn stand_in_door(time: f64) -> [[f64; 3]; 5] {
    [
        [0.0, 3.2, 0.0],
        [1.0, 2.1, 0.0],
        [time, 2.1, 0.0],
        [time + 1.0, 3.0, 0.0],
        [time + 5.0, 3.0, -4.0],
    ]
}

#[test]
fn somebody_who_paces_in_the_only_door_does_not_make_the_goal_unreachable() {
    let place = |second: u8| Point::new(2.45, if second.is_multiple_of(2) { 0.3 } else { -0.3 });
    let mut pacing: Vec<_> = (0..10)
        .map(|second| (second.into(), place(second)))
        .collect();
    pacing.push((14.0, Point::new(2.45, -4.0)));
    let pacer = Actor::new(0.25, pacing, Script::Pass).unwrap();
    for strategy in ["tangent_bug", "visibility_graph"] {
        let mut episode = episode(strategy, &robot(DISC, &[]), &room(1.2), [5.0, 0.0]);
        episode.simulator.set_actors(vec![pacer.clone()], 0.0);
        assert_eq!(episode.run().outcome, Outcome::Reached, "{strategy}");
    }
}

#[test]
fn every_strategy_waits_for_somebody_who_stands_in_the_only_door() {
    strategies::names().into_par_iter().for_each(|strategy| {
        let run = with_walker(strategy, &room(1.0), &stand_in_door(45.0)).run();
        assert_eq!(run.outcome, Outcome::Reached, "{strategy}");
    });
}

#[test]
fn somebody_who_never_leaves_the_door_is_named_as_the_cause() {
    for strategy in ["tangent_bug", "visibility_graph"] {
        let run = with_walker(strategy, &room(1.0), &stand_in_door(1000.0)).run();
        let blocked = Ending::GaveUp(Hindrance::WayBlocked);
        assert_eq!(run.ending, Some(blocked), "{strategy}");
    }
}

#[test]
fn the_planner_says_why_it_waits() {
    let mut episode = with_walker("visibility_graph", &room(1.0), &stand_in_door(45.0));
    while episode.simulator.time() < 15.0 {
        assert_eq!(episode.step(), None);
    }
    assert_eq!(episode.navigator.long_wait(), Some(Hindrance::WayBlocked));
}

#[test]
fn a_passer_by_does_not_hide_that_the_robot_is_walled_in() {
    for strategy in ["tangent_bug", "visibility_graph"] {
        let walk = [[0.0, 1.6, -1.1], [2.0, 1.6, 1.1]];
        let run = with_walker(strategy, &room(0.1), &walk).run();
        assert_eq!(run.outcome, Outcome::Unreachable, "{strategy}");
    }
}

#[test]
fn somebody_who_creeps_through_the_only_door_is_waited_for() {
    let walk = [[0.0, 1.9, 0.0], [10.0, 3.1, 0.0], [14.0, 3.1, -4.0]];
    let run = with_walker("visibility_graph", &room(1.0), &walk).run();
    assert_eq!(run.outcome, Outcome::Reached);
}

#[test]
fn somebody_on_the_goal_who_is_too_far_off_to_track_does_not_make_it_unreachable() {
    let mut episode = with_walker(
        "visibility_graph",
        &[],
        &[[0.0, 11.0, 0.0], [9.0, 11.0, 1.8]],
    );
    episode.navigator.set_goal(Point::new(11.0, 0.0));
    assert_eq!(episode.run().outcome, Outcome::Reached);
}

#[test]
fn somebody_who_is_followed_down_a_corridor_leaves_no_obstacle_behind() {
    let walls = [0.55, -0.65].map(|y| block([-1.0, y], [20.0, y + 0.1]));
    let walk = [[0.0, 2.0, 0.0], [25.0, 17.0, 0.0]];
    for strategy in strategies::names() {
        let mut episode = with_walker(strategy, &walls, &walk);
        while episode.step().is_none() {
            assert!(episode.simulator.time() < 10.0, "{strategy}");
        }
        assert_eq!(episode.run().outcome, Outcome::Reached, "{strategy}");
    }
}

#[test]
fn somebody_who_has_just_stopped_is_passed_at_a_comfortable_distance() {
    let walk = [[0.0, 3.0, 1.2], [1.0, 3.0, 0.1], [100.0, 3.0, 0.1]];
    for strategy in strategies::names() {
        let run = with_walker(strategy, &[], &walk).run();
        assert_eq!(run.outcome, Outcome::Reached, "{strategy}");
        assert!(
            run.min_clearance() > 0.3,
            "{strategy}: {}",
            run.min_clearance()
        );
    }
}

#[test]
fn the_planner_waits_for_somebody_who_has_stopped_on_the_goal() {
    let walk = [(0.0, 2.5), (2.0, 0.0), (12.0, 0.0), (15.0, -4.0)].map(|(time, y)| [time, 5.0, y]);
    let run = with_walker("visibility_graph", &[], &walk).run();
    assert_eq!(run.outcome, Outcome::Reached);
    assert!(run.time > 12.0);
}
