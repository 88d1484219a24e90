//! People who do not give way.

use rayon::prelude::*;
use reactive_nav::control::geometry::Point;
use reactive_nav::sim::{Actor, Outcome, Script};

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
