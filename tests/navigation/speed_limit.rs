//! A speed limit binds every stage, and is no reason to give up.

use rayon::prelude::*;
use reactive_nav::control::geometry::Point;
use reactive_nav::control::{Destination, SpeedLimit};
use reactive_nav::sim::Outcome;
use reactive_nav::strategies;

use crate::{episode, robot, u_shape};

#[test]
fn the_way_out_of_a_u_and_the_last_turn_keep_to_the_limit() {
    strategies::names().into_par_iter().for_each(|strategy| {
        let config = robot("jackal", &["sim.scan.rate=10"]);
        let mut episode = episode(strategy, &config, &u_shape(), [6.0, 0.0]);
        let navigator = &mut episode.navigator;
        navigator.set_destination(Destination::at(Point::new(6.0, 0.0)).facing(3.0));
        navigator.set_speed_limit(SpeedLimit::new(0.4, false));
        let run = episode.run();
        assert_eq!(run.outcome, Outcome::Reached, "{strategy}");
        for command in run.trace.iter().map(|at| at.command) {
            let is_within = command.linear.abs() <= 0.4 && command.angular.abs() <= 0.8;
            assert!(is_within, "{strategy}: {command:?}");
        }
    });
}

#[test]
fn a_robot_that_may_only_crawl_still_turns_round_and_arrives() {
    for strategy in strategies::names() {
        let mut episode = episode(strategy, &robot("turtlebot3", &[]), &[], [-0.5, 0.0]);
        let navigator = &mut episode.navigator;
        navigator.set_destination(Destination::at(Point::new(-0.5, 0.0)).facing(0.0));
        navigator.set_speed_limit(SpeedLimit::new(5.0, true));
        assert_eq!(episode.run().outcome, Outcome::Reached, "{strategy}");
    }
}
