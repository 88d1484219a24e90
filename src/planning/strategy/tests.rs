use std::sync::mpsc;

use super::*;
use crate::config::Config;
use crate::control::Navigator;
use crate::sim::{Episode, Outcome};
use crate::world::World;

/// A Jackal on an empty floor, 30 m from its goal.
fn episode(strategy: Navigation) -> Episode {
    let (config, goal) = (Config::robot("jackal").unwrap(), Point::new(30.0, 0.0));
    let (world, start) = (World::default(), Pose::identity());
    let model = Episode::new(strategy.name(), &config, &world, start, goal).unwrap();
    let mut navigator = Navigator::new(Box::new(strategy));
    for parameter in model.navigator.list() {
        navigator.set(&parameter.name, &parameter.value).unwrap();
    }
    Episode::from_parts(model.simulator, navigator, goal)
}

#[test]
fn the_robot_waits_for_an_overdue_plan_and_is_neither_stalled_nor_stuck() {
    // The test is the planner's thread, so it decides when an answer comes.
    let ((requests, inbox), (outbox, plans)) = (mpsc::channel(), mpsc::channel());
    let mut planner = Planner::new(MapInlet::default());
    let mut episode = episode(Navigation {
        worker: Worker::Thread(requests, plans),
        ..Navigation::default()
    });
    let mut run_until = |time: f64, is_answering: bool| {
        while episode.simulator.time() < time && episode.step().is_none() {
            if is_answering && let Ok(request) = inbox.try_recv() {
                assert!(!request.news.is_stalled);
                outbox.send(planner.update(&request)).unwrap();
            }
        }
        let is_moving = episode.simulator.velocity() != Twist::ZERO;
        (episode.navigator.mode(), is_moving)
    };
    assert_eq!(run_until(3.0, true), ("track", true));
    assert_eq!(run_until(3.3, false), ("track", true));
    assert_eq!(run_until(4.0, false), ("plan", false));
    assert_eq!(run_until(100.0, false), ("plan", false));
    run_until(150.0, true);
    assert_eq!(episode.step(), Some(Outcome::Reached));
}
