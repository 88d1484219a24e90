//! Seeded doors, aisles and dead ends that are 0.2 m wider than a body 1 m long.

use std::f64::consts::PI;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;
use reactive_nav::config::Config;
use reactive_nav::control::Destination;
use reactive_nav::control::geometry::{Point, Pose, pose};
use reactive_nav::sim::{Episode, Outcome};
use reactive_nav::world::{Shape, World};

use crate::pose_search::{self, Block};

/// A case counts if the judge finds a way that keeps this gap, m.
const JUDGES_GAP: f64 = 0.06;
const KINDS: u64 = 6;

struct Case {
    kind: &'static str,
    body: Block,
    blocks: Vec<Block>,
    start: [f64; 3],
    /// One after the other.
    goals: Vec<[f64; 2]>,
    /// The whole world is turned by this, so that no wall lies along a grid.
    turn: f64,
    settings: Vec<String>,
}

fn case(seed: u64) -> Case {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let mut any = |low: f64, high: f64| rng.random_range(low..high);
    let is_usual = any(0.0, 1.0) < 0.5;
    let (width, offset) = if is_usual {
        (0.64, 0.25)
    } else {
        (any(0.5, 0.7), any(0.0, 0.3))
    };
    let (half, at, wall) = (width / 2.0 + 0.1, any(-1.0, 1.0), any(0.08, 0.3));
    let (length, corridor) = (any(2.0, 6.0), any(1.2, 1.5));
    let (anywhere, jitter) = ([-2.0, any(-1.5, 1.5), any(-PI, PI)], any(-0.03, 0.03));
    // A wall from x to x + depth, with an opening at y.
    let opening = |x: f64, depth: f64, y: f64| {
        vec![
            [x, -3.0, x + depth, y - half],
            [x, y + half, x + depth, 3.0],
        ]
    };
    let plug = vec![[length, -3.0, length + 0.1, 3.0]];
    let side_wall = vec![[-corridor - 0.1, -3.0, -corridor, 3.0]];
    let in_corridor = [-corridor / 2.0, -2.2, PI / 2.0 + jitter];
    let (kind, blocks, start, goals) = match seed % KINDS {
        0 => (
            "door",
            opening(0.0, wall, at),
            anywhere,
            vec![[2.0, any(-2.0, 2.0)]],
        ),
        1 => (
            "aisle",
            opening(0.0, length, at),
            anywhere,
            vec![[length + 1.5, any(-2.0, 2.0)]],
        ),
        2 => {
            let blocks = [opening(0.0, wall, at), side_wall].concat();
            (
                "door off a corridor",
                blocks,
                in_corridor,
                vec![[2.0, any(-2.0, 2.0)], [in_corridor[0], -2.0]],
            )
        }
        3 => {
            let blocks = [
                opening(0.0, length, at),
                vec![[-corridor - 0.3, -3.0, -corridor - 0.2, 3.0]],
            ]
            .concat();
            (
                "aisle off a corridor",
                blocks,
                in_corridor,
                vec![[length + 1.5, 0.0]],
            )
        }
        4 => {
            let blocks = [opening(0.0, length, at), plug].concat();
            (
                "into a dead end and out",
                blocks,
                anywhere,
                vec![[length - 1.0, at], [-2.0, any(-2.0, 2.0)]],
            )
        }
        _ => {
            let blocks = [
                opening(0.0, wall, at),
                opening(wall + corridor, wall, at + any(-1.2, 1.2)),
            ]
            .concat();
            ("two doors", blocks, anywhere, vec![[4.0, any(-2.0, 2.0)]])
        }
    };
    let room = [
        [-4.1, -3.1, 9.1, -3.0],
        [-4.1, 3.0, 9.1, 3.1],
        [-4.1, -3.0, -4.0, 3.0],
        [9.0, -3.0, 9.1, 3.0],
    ];
    let (nose, tail, side) = (0.5 + offset, offset - 0.5, width / 2.0);
    let view = if any(0.0, 1.0) < 0.5 { 3.13 } else { 2.35 };
    let settings = [
        format!(
            "robot.footprint=[{nose}, {side}, {tail}, {side}, {tail}, -{side}, {nose}, -{side}]"
        ),
        format!("robot.max_speed={}", any(0.4, 1.2)),
        format!("robot.max_turn_rate={}", any(0.8, 2.0)),
        format!("robot.max_acceleration={}", any(0.8, 2.5)),
        format!("sensor.x={}", any(0.0, nose - 0.05)),
        format!("sim.scan.angle_min=-{view}"),
        format!("sim.scan.angle_max={view}"),
        format!("sim.seed={seed}"),
    ];
    let lidar =
        ["rate=10", "noise=0.01", "beams=720", "range_max=12"].map(|key| format!("sim.scan.{key}"));
    Case {
        kind,
        body: [tail, -side, nose, side],
        blocks: [blocks, room.into()].concat(),
        start,
        goals,
        turn: any(-PI, PI),
        settings: settings.into_iter().chain(lidar).collect(),
    }
}

impl Case {
    fn seeing_all_round(mut self) -> Self {
        let view = ["sim.scan.angle_min=-3.13", "sim.scan.angle_max=3.13"];
        self.settings.extend(view.map(String::from));
        self
    }

    fn is_possible(&self) -> bool {
        pose_search::connects(
            &self.blocks,
            self.body,
            JUDGES_GAP,
            self.start,
            self.goals[0],
        )
    }

    fn place(&self, [x, y]: [f64; 2]) -> Point {
        Pose::rotation(self.turn) * Point::new(x, y)
    }

    fn episode(&self) -> Episode {
        let shape = |&[x0, y0, x1, y1]: &Block| {
            Shape::Polygon(
                [[x0, y0], [x1, y0], [x1, y1], [x0, y1]]
                    .map(|at| self.place(at))
                    .into(),
            )
        };
        let world = World::from_shapes("tight", self.blocks.iter().map(shape));
        let mut config = Config::default();
        for setting in &self.settings {
            config.assign(setting).unwrap();
        }
        let start = Pose::rotation(self.turn) * pose(self.start[0], self.start[1], self.start[2]);
        Episode::new(
            "visibility_graph",
            &config,
            &world,
            start,
            self.place(self.goals[0]),
        )
        .unwrap()
    }

    /// The first outcome that is no arrival, and the time that it all took.
    fn drive(&self) -> (Outcome, f64) {
        let (mut episode, mut outcome) = (self.episode(), Outcome::Reached);
        for goal in &self.goals {
            if outcome == Outcome::Reached {
                episode =
                    Episode::from_parts(episode.simulator, episode.navigator, self.place(*goal));
                episode.time_limit = 300.0;
                outcome = std::iter::repeat_with(|| episode.step())
                    .flatten()
                    .next()
                    .unwrap();
            }
        }
        (outcome, episode.simulator.time())
    }
}

fn assert_all_pass(seeds: std::ops::Range<u64>) {
    let cases = seeds.into_par_iter().map(|seed| (seed, case(seed)));
    let possible = cases.filter(|(_, case)| case.is_possible());
    let results: Vec<_> = possible
        .map(|(seed, case)| (seed, case.kind, case.drive()))
        .collect();
    let failures: Vec<_> = results
        .iter()
        .filter(|(.., (outcome, _))| *outcome != Outcome::Reached)
        .collect();
    let time = results.iter().map(|(.., (_, time))| time).sum::<f64>() / results.len() as f64;
    println!(
        "{} cases can be done; they took {time:.0} s on average",
        results.len()
    );
    assert!(failures.is_empty() && !results.is_empty(), "{failures:?}");
}

#[test]
fn a_long_body_gets_through_whatever_it_fits() {
    assert_all_pass(0..2 * KINDS);
}

#[test]
fn out_of_a_dead_end_it_turns_where_the_guard_will_not_reverse_blindly() {
    for seed in [1024, 1216, 1252] {
        assert_all_pass(seed..seed + 1);
    }
}

#[test]
fn a_corner_that_only_a_disc_as_wide_as_the_body_would_pass_is_unreachable() {
    let mut case = case(2).seeing_all_round();
    // An elbow whose legs are both 0.2 m wider than the body, in an otherwise closed wall.
    let width = 2.0 * case.body[3] + 0.2;
    case.blocks = vec![
        [-3.0, -0.1, width + 0.1, 0.0],
        [-3.0, width, 0.0, 3.0],
        [width, 0.0, width + 0.1, 3.0],
        [-3.1, -0.1, -3.0, 3.0],
        [-3.0, 3.0, width + 0.1, 3.1],
    ];
    (case.start, case.goals) = ([-2.0, width / 2.0, 0.0], vec![[width / 2.0, 2.0]]);
    assert!(!case.is_possible());
    assert_eq!(case.drive().0, Outcome::Unreachable);
}

#[test]
fn it_backs_into_a_bay_to_arrive_facing_out() {
    let case = case(4).seeing_all_round();
    let mut episode = case.episode();
    let goal = Destination::at(case.place(case.goals[0])).facing(case.turn + PI);
    episode.navigator.set_destination(goal);
    let run = episode.run();
    assert_eq!(run.outcome, Outcome::Reached);
    assert!(run.trace.iter().any(|sample| sample.mode == "back_out"));
}

#[test]
#[ignore = "takes minutes"]
fn a_long_body_gets_through_hundreds_of_tight_places() {
    assert_all_pass(1000..1000 + 50 * KINDS);
}
