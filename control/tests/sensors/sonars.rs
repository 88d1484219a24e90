//! Range sensors, beside a lidar and alone.

use reactive_nav_control::parameters::Value;

use crate::devices::{Block, Lidar, Sonar, mount, tall};
use crate::rig::{Rig, STRATEGIES, Sensor, sensor};

const STEP: Block = [[1.4, 1.7], [-0.2, 0.4], [0.0, 0.15]];
const GOAL: [f64; 2] = [3.0, 0.0];

fn ring(yaws: &[f64]) -> Vec<Sensor> {
    let sonar = |yaw: &f64| Sonar {
        mount: mount([0.14 * yaw.cos(), 0.14 * yaw.sin(), 0.1], 0.0, *yaw),
        silence: 2.0,
    };
    yaws.iter().map(|yaw| sensor(sonar(yaw), 1)).collect()
}

#[test]
fn what_only_sonars_hear_is_driven_round() {
    for strategy in STRATEGIES {
        let mut sensors = vec![sensor(Lidar::default(), 0)];
        sensors.extend(ring(&[-0.6, 0.0, 0.6]));
        Rig::new(strategy, sensors, &[STEP]).assert_reaches(GOAL);
    }
}

#[test]
fn sonars_alone_will_do_and_one_of_them_sets_the_pace() {
    for strategy in STRATEGIES {
        let mut rig = Rig::new(strategy, ring(&[-1.5, -0.7, 0.0, 0.7, 1.5]), &[STEP]);
        rig.assert_reaches(GOAL);
        assert!(rig.answers as f64 <= 10.0 * rig.elapsed());
    }
}

#[test]
fn a_lone_sonar_that_says_zero_for_no_echo_is_not_driven_on_until_the_parameter_says_so() {
    let (mount, silence) = (mount([0.15, 0.0, 0.1], 0.0, 0.0), 0.0);
    let mut rig = Rig::new(
        "tangent_bug",
        vec![sensor(Sonar { mount, silence }, 0)],
        &[],
    );
    rig.send_goal(GOAL);
    rig.run(2.0);
    assert!(rig.pose().translation.x <= 0.0 && rig.supervisor.failing_sensors().eq(["frame_0"]));
    rig.set("sensor.zero_is_no_return", Value::Bool(true));
    rig.assert_reaches(GOAL);
}

#[test]
fn their_wide_cones_do_not_close_a_door_that_the_lidar_sees_open() {
    let door = [tall([2.0, 2.1], [0.4, 9.0]), tall([2.0, 2.1], [-9.0, -0.4])];
    let mut sensors = vec![sensor(Lidar::default(), 0)];
    sensors.extend(ring(&[-0.6, 0.0, 0.6]));
    Rig::new("tangent_bug", sensors, &door).assert_reaches([4.0, 0.0]);
}

#[test]
fn a_sensor_that_looks_at_the_floor_shows_no_obstacle() {
    let cliff = Sonar {
        mount: mount([0.15, 0.0, 0.1], 0.8, 0.0),
        silence: f64::INFINITY,
    };
    let mut rig = Rig::new(
        "tangent_bug",
        vec![sensor(Lidar::default(), 0), sensor(cliff, 1)],
        &[],
    );
    rig.assert_reaches(GOAL);
    assert!(rig.elapsed() < 11.0);
}
