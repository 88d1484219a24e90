//! What the guard promises, whatever the strategy asks for.

use rayon::prelude::*;
use reactive_nav::config::Config;
use reactive_nav::control::geometry::{Point, Vector};
use reactive_nav::control::parameters::{Parameters, Value};
use reactive_nav::control::testing::FnStrategy;
use reactive_nav::control::{Decision, Navigator, Twist, parameters};
use reactive_nav::sim::{Episode, Outcome};
use reactive_nav::strategies;
use reactive_nav::world::Shape;

use crate::{LIDAR_ROBOTS, ROBOTS, block, episode, meddled_step, pairs, post, robot};

parameters! {
    struct Reckless {
        /// The speed and the turn rate to ask for, whatever is in the way.
        twist: [f64; 2] = [0.0; 2];
    }
}

fn reckless(twist: [f64; 2], config: &Config, shapes: &[Shape]) -> Episode {
    let model = episode("hybrid", config, shapes, [1.0, 0.0]);
    let strategy = FnStrategy::new("reckless", Reckless { twist }, |asked, _, _| {
        Decision::Drive(Twist::new(asked.twist[0], asked.twist[1]))
    });
    let mut navigator = Navigator::new(Box::new(strategy));
    for parameter in model.navigator.settings().list() {
        navigator.set(&parameter.name, &parameter.value).unwrap();
    }
    let mut episode = Episode::from_parts(model.simulator, navigator, Point::new(0.0, 100.0));
    episode.time_limit = 25.0;
    episode
}

#[test]
fn a_strategy_that_ignores_walls_touches_none() {
    let room = [
        block([2.0, -2.0], [2.2, 2.0]),
        block([-2.2, -2.0], [-2.0, 2.0]),
        block([-2.0, 1.2], [2.0, 1.4]),
        block([-2.0, -1.4], [2.0, -1.2]),
    ];
    let twists = [
        [9.0, 0.0],
        [9.0, 4.0],
        [1.0, -1.5],
        [-9.0, 0.0],
        [-9.0, 3.0],
    ];
    pairs(&ROBOTS, &twists)
        .into_par_iter()
        .for_each(|(name, twist)| {
            let run = reckless(twist, &robot(name, &[]), &room).run();
            assert_ne!(
                run.outcome,
                Outcome::Collision,
                "{name} asking for {twist:?}"
            );
            assert!(
                twist[0] < 0.0 || run.path_length > 1.0,
                "{name} never moved"
            );
        });
}

#[test]
fn a_turn_on_the_spot_stops_short_of_swinging_a_corner_into_a_post() {
    let beside = [post(0.0, 0.31, 0.03)];
    let spin = |guard| {
        reckless(
            [0.0, 4.0],
            &robot("jackal", &["guard.sidestep=false", guard]),
            &beside,
        )
        .run()
    };
    assert_eq!(spin("guard.enabled=false").outcome, Outcome::Collision);
    assert_eq!(spin("guard.enabled=true").outcome, Outcome::Stuck);
}

#[test]
fn a_skidding_base_stops_short_of_sliding_its_tail_into_a_post() {
    // Beyond the reach of a turn about the centre.
    let beside = [post(0.13, -0.43, 0.03)];
    let spin = |allowances: &[&str]| {
        let config = robot("jackal", &[&["guard.sidestep=false"], allowances].concat());
        reckless([0.0, 2.0], &config, &beside).run().outcome
    };
    assert_eq!(spin(&[]), Outcome::Stuck);
    let unwary = ["robot.skid_pivot=0", "guard.learn_turn_gain=false"];
    assert_eq!(spin(&unwary), Outcome::Collision);
}

#[test]
fn a_base_that_oversteers_comes_to_drive_the_arc_asked_for() {
    let run = reckless([0.5, 1.0], &robot("jackal", &[]), &[]).run();
    let Twist { linear, angular } = run.trace[150].velocity;
    assert!((angular / linear - 2.0).abs() < 0.05, "{linear}, {angular}");
}

#[test]
fn speed_and_acceleration_stay_within_the_limits() {
    let config = robot("turtlebot3", &["robot.max_acceleration=0.2"]);
    let run = reckless([9.0, 9.0], &config, &[]).run();
    let commands: Vec<_> = run
        .trace
        .iter()
        .map(|sample| sample.command)
        .take(30)
        .collect();
    assert!(commands.iter().all(|twist| twist.linear <= 0.22));
    assert!(
        commands
            .windows(2)
            .all(|pair| pair[1].linear - pair[0].linear <= 0.2 * 0.2 + 1e-9)
    );
    assert!(commands[29].linear > 0.19);
}

#[test]
fn the_robot_reverses_only_into_space_that_it_has_seen() {
    let distance = |name| {
        reckless([-0.2, 0.0], &robot(name, &[]), &[])
            .run()
            .path_length
    };
    assert!(distance("jackal") < 0.01 && distance("tm4c") < 0.01);
    assert!(distance("turtlebot3") > 1.0);
}

#[test]
fn a_robot_that_cannot_see_behind_backs_slowly_out_of_a_long_aisle_and_no_further() {
    let aisle = [
        block([1.0, 0.3], [11.0, 0.4]),
        block([1.0, -0.4], [11.0, -0.3]),
    ];
    let config = robot(
        "jackal",
        &[
            "sim.scan.rate=10",
            "sim.scan.noise=0.01",
            "guard.sidestep=false",
        ],
    );
    let mut episode = reckless([1.0, 0.0], &config, &aisle);
    episode.time_limit = 100.0;
    while episode.simulator.pose().translation.x < 10.0 {
        assert_eq!(episode.step(), None);
    }
    let backward = Value::Floats(vec![-1.0, 0.0]);
    episode.navigator.set("twist", &backward).unwrap();
    episode
        .navigator
        .set("stuck.wander_time", &Value::Float(100.0))
        .unwrap();
    let run = episode.run();
    assert_eq!(run.outcome, Outcome::Stuck);
    let end = run.trace.last().unwrap().pose.translation.x;
    assert!((-0.02..0.1).contains(&end), "{end}");
    let mut far_back = run.trace.iter().filter(|at| at.pose.translation.x < 5.0);
    assert!(far_back.all(|at| at.command.linear >= -0.3));
}

#[test]
fn a_robot_that_is_blind_ahead_does_not_drive_forward() {
    let config = robot("jackal", &["sensor.yaw=3.14159"]);
    assert_eq!(reckless([1.0, 0.0], &config, &[]).run().path_length, 0.0);
}

#[test]
fn an_obstacle_that_has_left_a_narrow_view_is_remembered() {
    let config = robot(
        "jackal",
        &[
            "sim.scan.angle_min=-0.2",
            "sim.scan.angle_max=0.2",
            "guard.sidestep=false",
        ],
    );
    let run = reckless([1.0, 0.0], &config, &[post(2.0, 0.2, 0.02)]).run();
    assert_eq!(run.outcome, Outcome::Stuck);
    assert!(run.path_length > 1.5);
}

#[test]
fn no_strategy_hits_a_thin_post() {
    for (strategy, name) in pairs(&strategies::names(), LIDAR_ROBOTS) {
        for y in [0.0, 0.04, -0.08] {
            let run = episode(
                strategy,
                &robot(name, &[]),
                &[post(1.5, y, 0.015)],
                [3.0, 0.0],
            )
            .run();
            assert_eq!(
                run.outcome,
                Outcome::Reached,
                "{strategy} on {name}, post at y = {y}"
            );
        }
    }
}

/// Drives until the robot is under way, then puts a box at `offset` from the place where it could
/// just stop, moves the box at `velocity`, and says whether the robot met it while moving.
fn hits_intruder(strategy: &str, name: &str, offset: Vector, velocity: Vector) -> bool {
    let mut episode = episode(strategy, &robot(name, &[]), &[], [12.0, 0.0]);
    while episode.simulator.pose().translation.x < 2.0 {
        assert_eq!(episode.step(), None);
    }
    let (robot, period) = (
        episode.navigator.settings().robot.clone(),
        episode.simulator.scan_period(),
    );
    let speed = episode.simulator.velocity().linear;
    let braking =
        speed * (robot.command_delay + period) + speed * speed / (2.0 * robot.max_acceleration);
    let face =
        episode.simulator.pose() * Point::new(robot.footprint.radius() + braking, 0.0) + offset;
    let intruder = episode
        .simulator
        .add_obstacle(block([face.x, face.y - 0.2], [face.x + 0.3, face.y + 0.2]));
    loop {
        let was_moving = episode.simulator.velocity() != Twist::ZERO;
        episode.simulator.move_obstacle(intruder, velocity * period);
        if let Some(outcome) = episode.step() {
            return outcome == Outcome::Collision && was_moving;
        }
    }
}

#[test]
fn an_obstacle_that_appears_beyond_the_braking_distance_is_not_touched() {
    pairs(&strategies::names(), &ROBOTS)
        .into_par_iter()
        .for_each(|(strategy, name)| {
            for (x, y) in pairs(&[0.03, 0.15, 0.5], &[0.0, 0.15]) {
                assert!(
                    !hits_intruder(strategy, name, Vector::new(x, y), Vector::zeros()),
                    "{strategy} on {name}, at ({x}, {y})"
                );
            }
        });
}

#[test]
fn an_obstacle_that_crosses_beyond_the_braking_distance_is_not_touched_while_moving() {
    pairs(&strategies::names(), LIDAR_ROBOTS)
        .into_par_iter()
        .for_each(|(strategy, name)| {
            for (x, speed) in pairs(&[0.15, 0.4, 1.0], &[0.15, 0.4, 1.0]) {
                let (offset, velocity) = (Vector::new(x, 0.35), Vector::new(0.0, -speed));
                assert!(
                    !hits_intruder(strategy, name, offset, velocity),
                    "{strategy} on {name}, {x} m further, crossing at {speed} m/s"
                );
            }
        });
}

#[test]
fn a_robot_that_brakes_when_its_command_lapses_survives_a_loss_of_scans() {
    let wall = [block([6.0, -3.0], [6.2, 3.0])];
    let hits_wall = |strategy: &str, gap: f64, brakes: bool| {
        let mut episode = episode(strategy, &robot("jackal", &[]), &wall, [9.0, 0.0]);
        while episode.simulator.clearance() > gap && episode.simulator.time() < 5.0 {
            meddled_step(&mut episode, |_, _| {}, |command| command);
        }
        let (robot, holds_for) = (
            &mut episode.simulator,
            episode.navigator.command_holds_for(),
        );
        if brakes {
            robot.advance(holds_for.unwrap_or(0.0) - robot.scan_period());
            robot.command(Twist::ZERO);
        }
        robot.advance(1.0);
        robot.contact().is_some()
    };
    let cases = pairs(&strategies::names(), &[1.2, 0.9, 0.7, 0.5, 0.3]);
    let hits = |brakes| {
        cases
            .par_iter()
            .filter(|(name, gap)| hits_wall(name, *gap, brakes))
            .count()
    };
    assert_eq!(hits(true), 0);
    assert!(hits(false) > 0);
}
