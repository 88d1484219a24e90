//! The bundled worlds, and what each strategy is known for in them.

use std::path::Path;

use rayon::prelude::*;
use reactive_nav::config::Config;
use reactive_nav::sim::{Episode, Outcome, Run};
use reactive_nav::strategies;
use reactive_nav::world::{LoadOptions, World};

use crate::{ROBOTS, block, bundled, episode, pairs, robot};

fn classic(robot_name: &str) -> Config {
    let mut config = robot(robot_name, &[]);
    config
        .read_file(&Path::new(env!("CARGO_MANIFEST_DIR")).join("config/classic.yaml"))
        .unwrap();
    config
}

fn used(run: &Run, mode: &str) -> bool {
    run.trace.iter().any(|sample| sample.mode == mode)
}

#[test]
fn every_strategy_takes_every_robot_through_the_worlds_without_retuning() {
    pairs(&strategies::names(), &ROBOTS)
        .into_par_iter()
        .for_each(|(strategy, robot_name)| {
            for world in ["thesis", "corridors", "clutter", "maze"] {
                let outcome = bundled(strategy, &robot(robot_name, &[]), world).outcome;
                assert_eq!(
                    outcome,
                    Outcome::Reached,
                    "{strategy} on {robot_name} in {world}"
                );
            }
        });
}

#[test]
fn hybrid_and_fuzzy_solve_the_thesis_on_infrared_with_no_escape() {
    for (strategy, seed) in pairs(&["hybrid", "fuzzy"], &[0, 1, 2, 3, 4]) {
        let config = robot(
            "tm4c",
            &["escape.enabled=false", &format!("sim.seed={seed}")],
        );
        assert_eq!(
            bundled(strategy, &config, "thesis").outcome,
            Outcome::Reached,
            "{strategy}, seed {seed}"
        );
    }
}

#[test]
fn classic_hybrid_leaves_the_thesis_corner_with_the_wall_on_its_right() {
    let run = bundled("hybrid", &classic("tm4c"), "thesis");
    assert!(used(&run, "wall_on_right") && !used(&run, "wall_on_left"));
}

#[test]
fn hybrid_does_not_chatter_under_noise() {
    let quick_switches = |steady: &str| {
        // A base that answers at once shows every change of mind.
        let changes = [
            "robot.max_acceleration=20",
            "robot.max_turn_acceleration=25",
            "robot.skid_pivot=0",
            "sim.skid.turn_gain=1",
            "sim.skid.pivot=0",
            "sim.skid.traction=0",
            "sim.scan.noise=0.02",
            steady,
        ];
        let run = bundled("hybrid", &robot("jackal", &changes), "thesis");
        let flips = |three: &&[_]| matches!(three, [a, b, c] if a == c && a != b);
        run.trace
            .iter()
            .map(|sample| sample.mode)
            .collect::<Vec<_>>()
            .windows(3)
            .filter(flips)
            .count()
    };
    assert_eq!(quick_switches("steady.enabled=true"), 0);
    assert!(quick_switches("steady.enabled=false") > 0);
}

#[test]
fn classic_potential_fields_are_stuck_in_the_u_and_the_default_escapes() {
    ROBOTS.into_par_iter().for_each(|name| {
        assert_eq!(
            bundled("potential_field", &classic(name), "u_trap").outcome,
            Outcome::Stuck,
            "{name}"
        );
        let escaped = bundled("potential_field", &robot(name, &[]), "u_trap");
        assert!(
            escaped.outcome == Outcome::Reached && used(&escaped, "escape"),
            "{name}"
        );
    });
}

#[test]
fn the_classic_laws_reach_goals_by_themselves() {
    let cases = [
        ("tangent_bug", "jackal", "pillars"),
        ("hybrid", "tm4c", "thesis"),
        ("fuzzy", "turtlebot3", "two_bars"),
    ];
    for (strategy, robot_name, world) in cases {
        assert_eq!(
            bundled(strategy, &classic(robot_name), world).outcome,
            Outcome::Reached,
            "{strategy}"
        );
    }
}

#[test]
fn tangent_bug_reports_sealed_goals_on_every_robot() {
    pairs(&ROBOTS, &["sealed", "goal_inside"])
        .into_par_iter()
        .for_each(|(name, world)| {
            assert_eq!(
                bundled("tangent_bug", &robot(name, &[]), world).outcome,
                Outcome::Unreachable,
                "{name} in {world}"
            );
        });
}

#[test]
fn tangent_bug_is_complete_with_a_short_narrow_lidar() {
    let narrow = [
        "sim.scan.angle_min=-0.5",
        "sim.scan.angle_max=0.5",
        "sim.scan.beams=60",
        "sim.scan.range_max=1.2",
    ];
    let config = robot("tm4c_lidar", &narrow);
    assert_eq!(
        bundled("tangent_bug", &config, "maze").outcome,
        Outcome::Reached
    );
    assert_eq!(
        bundled("tangent_bug", &config, "sealed").outcome,
        Outcome::Unreachable
    );
}

#[test]
fn tangent_bug_does_not_turn_back_at_a_corner_that_hides_the_long_way_round() {
    // Without the memory, the noise decides whether it turns back.
    let longest = |setting| {
        let length = |seed| {
            let config = robot("tm4c_lidar", &[setting, &format!("sim.seed={seed}")]);
            bundled("tangent_bug", &config, "thesis").path_length
        };
        (0..10).map(length).fold(0.0, f64::max)
    };
    assert!(longest("remember_ends=true") < 0.7 * longest("remember_ends=false"));
}

#[test]
fn a_near_goal_in_any_direction_is_reached_without_a_detour() {
    let goals = [[-0.3, 0.02], [0.0, 0.3], [-0.4, -0.4], [0.3, -0.2]];
    for (strategy, name) in pairs(&strategies::names(), &ROBOTS) {
        for goal in goals {
            let run = episode(strategy, &robot(name, &[]), &[], goal).run();
            assert!(
                run.outcome == Outcome::Reached && run.path_length < 1.5,
                "{strategy} on {name} to {goal:?}"
            );
        }
    }
}

#[test]
fn a_goal_close_to_a_wall_is_reached() {
    for (strategy, name) in pairs(&strategies::names(), &ROBOTS) {
        let run = episode(
            strategy,
            &robot(name, &[]),
            &[block([2.25, -2.0], [2.5, 2.0])],
            [2.0, 0.0],
        )
        .run();
        assert_eq!(run.outcome, Outcome::Reached, "{strategy} on {name}");
    }
}

#[test]
fn tangent_bug_goes_from_room_to_room_in_the_turtlebot3_house() {
    let Some(path) = crate::outside_data::find("sdf/turtlebot3_house.world") else {
        return;
    };
    let world = World::load(path, &LoadOptions::default().skipping_unreadable(true)).unwrap();
    let (start, goal) = (
        reactive_nav::control::geometry::pose(-3.0, 1.0, 0.0),
        [6.0, -2.0].into(),
    );
    let run = Episode::new(
        "tangent_bug",
        &robot("turtlebot3", &[]),
        &world,
        start,
        goal,
    )
    .unwrap()
    .run();
    assert_eq!(run.outcome, Outcome::Reached);
}
