//! Seeded meetings with one walker, who would hit a robot that drove straight on.
//!
//!     cargo test --release --test navigation meetings -- --ignored --nocapture

use std::f64::consts::{FRAC_PI_2, PI};
use std::ops::Range;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;
use reactive_nav::control::geometry::{Point, Vector, direction};
use reactive_nav::sim::{Actor, Outcome, Run, Script};
use reactive_nav::strategies;

use crate::{DISC, block, episode, navigator, pairs, robot};

/// A robot, and its top speed.
type Body = (&'static str, f64);

const JACKAL: Body = ("jackal", 2.0);
const NIMBLE: [Body; 3] = [(DISC, 1.0), (DISC, 0.5), JACKAL];
const TURTLEBOT3: Body = ("turtlebot3", 0.22);
const KINDS: [Kind; 4] = [
    Kind::HeadOn,
    Kind::Corridor,
    Kind::Crossing,
    Kind::Overtaking,
];
/// The robot and the walker start at least this far apart, m.
const LEAST_DISTANCE: f64 = 3.0;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Kind {
    HeadOn,
    /// Head on, between walls that are 2.3 m apart.
    Corridor,
    Crossing,
    /// Whichever is faster comes from behind.
    Overtaking,
}

impl Kind {
    fn walker_velocity(self, rng: &mut impl Rng) -> Vector {
        let side = if rng.random() { 1.0 } else { -1.0 };
        let heading = match self {
            Self::HeadOn => PI + rng.random_range(-0.2..0.2),
            Self::Corridor => PI,
            Self::Crossing => side * (FRAC_PI_2 + rng.random_range(-0.6..0.9)),
            Self::Overtaking => 0.0,
        };
        direction(heading) * rng.random_range(1.2..1.7)
    }
}

fn meet(strategy: &str, (name, speed): Body, kind: Kind, seed: u64, dodge: bool) -> Run {
    let settings = [
        &format!("robot.max_speed={speed}"),
        &format!("dodge.enabled={dodge}"),
        &format!("sim.seed={seed}"),
        "sim.scan.rate=10",
        "sim.scan.noise=0.01",
    ];
    let config = robot(name, &settings);
    let acceleration = (navigator(strategy, &config).settings().robot).max_acceleration;
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let velocity = kind.walker_velocity(&mut rng);
    let closing_speed = (velocity - Vector::x() * speed).norm();
    let when = f64::max(rng.random_range(2.5..5.0), LEAST_DISTANCE / closing_speed);
    let ahead = speed * (when - speed / acceleration / 2.0);
    let place = Point::new(ahead, rng.random_range(-0.3..0.3));
    let walk = [0.0, 60.0].map(|time| (time, place + velocity * (time - when)));

    let walls = [[1.15, 1.3], [-1.3, -1.15]].map(|[low, high]| block([-10.0, low], [60.0, high]));
    let walls = if kind == Kind::Corridor {
        &walls[..]
    } else {
        &[]
    };
    let mut episode = episode(strategy, &config, walls, [ahead + 2.0 + 3.0 * speed, 0.0]);
    let walker = Actor::new(0.25, walk.into(), Script::Pass).unwrap();
    episode.simulator.set_actors(vec![walker], 0.0);
    episode.run()
}

/// The strategies and seeds with which the robot does not arrive untouched.
fn failures(body: Body, kind: Kind, seeds: Range<u64>, dodge: bool) -> Vec<(&'static str, u64)> {
    let cases = pairs(&strategies::names(), &Vec::from_iter(seeds));
    let fails = |&(strategy, seed): &(&str, u64)| {
        meet(strategy, body, kind, seed, dodge).outcome != Outcome::Reached
    };
    cases.into_par_iter().filter(fails).collect()
}

#[test]
fn every_strategy_passes_one_walker_head_on_in_a_corridor_crossing_and_overtaking() {
    for (body, kind) in pairs(&NIMBLE, &KINDS) {
        assert_eq!(failures(body, kind, 0..2, true), [], "{body:?} {kind:?}");
    }
}

#[test]
fn without_the_dodge_the_walker_runs_into_the_robot() {
    for kind in [Kind::HeadOn, Kind::Corridor, Kind::Overtaking] {
        assert!(failures(NIMBLE[1], kind, 0..2, false).len() > 5, "{kind:?}");
    }
}

#[test]
fn a_fast_robot_does_not_flee_from_a_walker_in_a_corridor() {
    let cases = pairs(&strategies::names(), &[2, 3, 4]);
    cases.into_par_iter().for_each(|(strategy, seed)| {
        let run = meet(strategy, JACKAL, Kind::Corridor, seed, true);
        let has_fled = run.trace.iter().any(|at| at.pose.translation.x < -0.5);
        let has_passed = run.outcome == Outcome::Reached && !has_fled;
        assert!(has_passed, "{strategy}, seed {seed}");
    });
}

#[test]
#[ignore = "takes minutes"]
fn hundreds_of_meetings_of_each_kind_are_passed() {
    let mut failed = 0;
    for (body, kind) in pairs(&[&NIMBLE[..], &[TURTLEBOT3]].concat(), &KINDS) {
        let failures = failures(body, kind, 1000..1100, true);
        let (count, first) = (failures.len(), failures.first());
        println!("{body:?} {kind:?}: {count} of 500 fail, first {first:?}");
        // A TurtleBot3 is often too slow to step aside, so it is only reported.
        failed += if body == TURTLEBOT3 { 0 } else { count };
    }
    assert_eq!(failed, 0);
}
