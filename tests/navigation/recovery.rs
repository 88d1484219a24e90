//! Getting out of trouble, for the package's strategies and for one from outside.

use rayon::prelude::*;
use reactive_nav::control::geometry::{Point, bearing};
use reactive_nav::control::parameters::{Parameters, Value};
use reactive_nav::control::steering::pursue;
use reactive_nav::control::testing::FnStrategy;
use reactive_nav::control::{
    Decision, Ending, EscapeSettings, Hindrance, Navigator, Status, Twist, parameters,
};
use reactive_nav::sim::{Episode, Outcome};
use reactive_nav::strategies;

use crate::{ROBOTS, episode, meddled_step, pairs, robot, u_shape};

parameters! {
    struct Beeline {
        /// The way out of a local minimum.
        escape: EscapeSettings = EscapeSettings::default();
    }
}

fn beeline() -> FnStrategy<Beeline> {
    let strategy = FnStrategy::new("beeline", Beeline::default(), |_, seen, goal| {
        let to_goal = seen.in_robot(goal.position).coords;
        Decision::Drive(pursue(seen, bearing(to_goal), to_goal.norm()))
    });
    strategy.with_escape(|settings| Some(&settings.escape))
}

#[test]
fn an_outside_strategy_is_led_out_of_a_u_if_it_asks() {
    let ending = |asks: bool| {
        let model = episode("hybrid", &robot("jackal", &[]), &u_shape(), [6.0, 0.0]);
        let mut navigator = Navigator::new(Box::new(beeline()));
        for parameter in model.navigator.settings().list() {
            navigator.set(&parameter.name, &parameter.value).unwrap();
        }
        navigator.set("escape.enabled", &Value::Bool(asks)).unwrap();
        let episode = Episode::from_parts(model.simulator, navigator, Point::new(6.0, 0.0));
        episode.run().ending
    };
    assert_eq!(ending(true), Some(Ending::Reached));
    assert_eq!(
        ending(false),
        Some(Ending::Stalled(Hindrance::NoWayForward))
    );
}

#[test]
fn the_strategies_that_use_the_escape_have_it_on_equal_terms() {
    let terms = strategies::all().filter_map(|strategy| strategy.escape().cloned());
    assert_eq!(Vec::from_iter(terms), vec![EscapeSettings::default(); 3]);
}

#[test]
fn a_base_that_is_held_is_named_and_carries_on_as_if_it_had_not_been() {
    let cases = pairs(&strategies::names(), &ROBOTS).into_par_iter();
    cases.for_each(|(strategy, name)| {
        let mut episode = episode(
            strategy,
            &robot(name, &["sim.scan.rate=10"]),
            &[],
            [5.0, 0.0],
        );
        for tenth in 0..210 {
            let obey = |command| if tenth < 10 { command } else { Twist::ZERO };
            meddled_step(&mut episode, |_, _| {}, obey);
        }
        let state = (episode.navigator.status(), episode.navigator.long_wait());
        let held = (Status::Navigating, Some(Hindrance::BaseNotFollowing));
        assert_eq!(state, held, "{strategy} on {name}");
        let run = episode.run();
        assert_eq!(run.outcome, Outcome::Reached, "{strategy} on {name}");
        assert!(run.path_length < 5.3, "{strategy} on {name}");
    });
}
