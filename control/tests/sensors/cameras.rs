//! Depth cameras, beside a lidar and alone.

use std::f64::consts::FRAC_PI_2;

use nalgebra::{Isometry3, Vector3};
use reactive_nav_control::parameters::Value;
use reactive_nav_control::{Status, Twist};

use crate::devices::{Block, Camera, Lidar};
use crate::rig::{Rig, STRATEGIES, sensor};

/// Under the lidar's plane, and over it.
const STEP: Block = [[1.4, 1.7], [-0.3, 0.5], [0.0, 0.12]];
const SHELF: Block = [[1.4, 1.9], [-0.3, 0.5], [0.4, 0.44]];
const GOAL: [f64; 2] = [3.0, 0.0];

fn beside_lidar(strategy: &str, camera: Camera, block: Block) -> Rig {
    let sensors = vec![sensor(Lidar::default(), 0), sensor(camera, 2)];
    Rig::new(strategy, sensors, &[block])
}

#[test]
fn what_only_the_camera_sees_is_driven_round_and_remembered_out_of_its_view() {
    for strategy in STRATEGIES {
        for (camera, block) in [
            (Camera::new(0.0, false), STEP),
            (Camera::new(0.2, true), SHELF),
        ] {
            let mut rig = beside_lidar(strategy, camera, block);
            rig.assert_reaches(GOAL);
            rig.send_goal([9.0, 0.0]);
            rig.run(1.0);
            assert!(
                rig.drawn("remembered")
                    .iter()
                    .any(|at| (1.35..1.95).contains(&at.x))
            );
        }
    }
}

#[test]
fn a_camera_alone_will_do() {
    for strategy in STRATEGIES {
        for is_filtered in [false, true] {
            let sensors = vec![sensor(Camera::new(0.2, is_filtered), 0)];
            Rig::new(strategy, sensors, &[STEP]).assert_reaches(GOAL);
        }
    }
}

#[test]
fn a_camera_on_its_side_will_do() {
    let mut camera = Camera::new(0.2, false);
    camera.mount *= Isometry3::rotation(Vector3::x() * FRAC_PI_2);
    Rig::new("tangent_bug", vec![sensor(camera, 0)], &[STEP]).assert_reaches(GOAL);
}

#[test]
fn the_floor_and_what_is_above_the_band_are_no_obstacles() {
    let mut rig = beside_lidar(
        "tangent_bug",
        Camera::new(0.1, false),
        [[1.4, 1.9], [-5.0, 5.0], [0.6, 0.7]],
    );
    rig.set("max_obstacle_height", Value::Float(0.55));
    rig.assert_reaches(GOAL);
    assert!(rig.elapsed() < 11.0);
}

#[test]
fn what_the_camera_sees_to_be_gone_is_forgotten() {
    for is_filtered in [false, true] {
        let mut rig = beside_lidar(
            "tangent_bug",
            Camera::new(0.2, is_filtered),
            [STEP[0], [-0.3, 0.3], STEP[2]],
        );
        rig.run(1.0);
        rig.blocks.clear();
        rig.run(1.5);
        rig.send_goal(GOAL);
        rig.run(0.2);
        assert_eq!(rig.drawn("remembered"), []);
    }
}

#[test]
fn a_camera_that_falls_silent_stops_the_robot() {
    let mut rig = beside_lidar("fuzzy", Camera::new(0.2, false), SHELF);
    rig.send_goal(GOAL);
    rig.run(1.0);
    rig.sensors[1].first = usize::MAX;
    rig.run(1.2);
    assert_eq!(
        (rig.supervisor.status(), rig.velocity),
        (Status::Paused, Twist::ZERO)
    );
    assert!(
        rig.supervisor
            .fault()
            .unwrap()
            .to_string()
            .contains("timeout.cloud")
    );
}

#[test]
fn a_covered_camera_alone_is_not_driven_on() {
    for (seconds_uncovered, has_fault) in [(0.0, true), (1.0, false)] {
        let mut rig = Rig::new("fuzzy", vec![sensor(Camera::new(0.2, false), 0)], &[]);
        rig.run(seconds_uncovered);
        rig.blocks.push([[0.0, 0.5], [-1.0, 1.0], [0.0, 1.0]]);
        rig.send_goal(GOAL);
        rig.run(1.0);
        assert!(rig.pose().translation.x <= 0.0);
        assert_eq!(rig.supervisor.fault().is_some(), has_fault);
    }
}
