use std::sync::mpsc;

use super::*;
use crate::config::Config;
use crate::control::{Ending, Navigator};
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
                assert!(!request.backlog.is_stalled);
                outbox.send(planner.update(&request)).unwrap();
            }
        }
        let is_moving = episode.simulator.velocity() != Twist::ZERO;
        (episode.navigator.mode(), is_moving)
    };
    assert_eq!(run_until(3.0, true), ("track", true));
    assert_eq!(run_until(3.3, false), ("track", true));
    assert_eq!(run_until(5.0, false), ("plan", false));
    assert_eq!(run_until(20.0, false), ("plan", false));
    run_until(80.0, true);
    assert_eq!(episode.step(), Some(Outcome::Reached));
}

#[test]
fn a_planner_that_hangs_or_dies_ends_the_journey_and_is_named() {
    for (is_alive, ending) in [
        (true, Ending::Stalled(Hindrance::Planning)),
        (false, Ending::GaveUp(Hindrance::PlannerDied)),
    ] {
        let ((requests, _inbox), (outbox, plans)) = (mpsc::channel(), mpsc::channel());
        let _thread = is_alive.then_some(outbox);
        let mut episode = episode(Navigation {
            worker: Worker::Thread(requests, plans),
            ..Navigation::default()
        });
        let navigator = &mut episode.navigator;
        navigator
            .set("stuck.planning_time", &Value::Float(1.0))
            .unwrap();
        let run = episode.run();
        assert_eq!((run.outcome, run.ending), (Outcome::Stuck, Some(ending)));
    }
}
