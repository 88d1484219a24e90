//! Several lidars, and one turn in several messages.

use std::f64::consts::PI;

use reactive_nav_control::{Status, Twist};

use super::{GOAL, POST};
use crate::devices::{Lidar, tall};
use crate::rig::{Rig, STRATEGIES, Sensor, sensor};

fn front_and_rear(span: f64, rear_first: usize) -> Vec<Sensor> {
    let lidar = |x: f64, yaw: f64| Lidar {
        place: [x, x / 2.0, 0.3],
        yaw,
        span,
        ..Lidar::default()
    };
    vec![
        sensor(lidar(0.15, 0.0), 0),
        sensor(lidar(-0.15, PI), rear_first),
    ]
}

#[test]
fn front_and_rear_lidars_or_a_turn_in_parts_drive_nearly_as_one_lidar_does() {
    for strategy in STRATEGIES {
        let time = |sensors| {
            let mut rig = Rig::new(strategy, sensors, &[POST]);
            rig.assert_reaches(GOAL);
            rig.assert_reaches([0.0, 0.0]);
            rig.elapsed()
        };
        let in_parts = |parts: usize, period: usize| {
            let lidar = Lidar {
                parts,
                duration: 0.02 * period as f64,
                ..Lidar::default()
            };
            vec![Sensor {
                period,
                ..sensor(lidar, 0)
            }]
        };
        let clean = time(vec![sensor(Lidar::default(), 0)]);
        let cases = [
            front_and_rear(PI, 0),
            front_and_rear(1.5 * PI, 2),
            in_parts(2, 3),
            in_parts(6, 1),
            vec![Sensor {
                period: 1,
                ..sensor(
                    Lidar {
                        parts: 4,
                        is_padded: true,
                        ..Lidar::default()
                    },
                    0,
                )
            }],
        ];
        for (case, sensors) in cases.into_iter().enumerate() {
            let time = time(sensors);
            // Two half views leave a strip between them, and what enters it can seem to move.
            let allowance = if case == 0 { 1.5 } else { 1.3 };
            assert!(
                time < allowance * clean,
                "{strategy}, case {case}: {time} s for {clean} s"
            );
        }
    }
}

#[test]
fn each_scan_gets_one_command_and_a_silent_lidar_is_named() {
    let mut rig = Rig::new("fuzzy", front_and_rear(PI, 2), &[]);
    rig.send_goal([9.0, 0.0]);
    rig.run(1.0);
    rig.answers = 0;
    rig.run(1.0);
    assert!(rig.answers == 20 && rig.velocity.linear > 0.2);
    rig.sensors[1].first = 150;
    rig.run(0.7);
    let fault = rig.supervisor.fault().unwrap().to_string();
    assert_eq!(
        fault,
        "`frame_1` on scan: scan is silent for longer than timeout.scan"
    );
    assert_eq!(
        (rig.supervisor.status(), rig.velocity),
        (Status::Paused, Twist::ZERO)
    );
    rig.run(1.0);
    assert!(rig.velocity.linear > 0.2);
}

#[test]
fn one_stray_frame_does_not_hold_the_robot() {
    let mut rig = Rig::new("fuzzy", front_and_rear(PI, 2), &[]);
    rig.sensors[1].period = usize::MAX;
    rig.assert_reaches([1.0, 0.0]);
}

#[test]
fn what_is_between_two_lidars_views_is_remembered() {
    let thin = tall([1.0, 1.04], [0.3, 0.34]);
    let mut rig = Rig::new("tangent_bug", front_and_rear(PI, 2), &[thin]);
    rig.send_goal([5.0, 0.0]);
    while rig.pose().translation.x < 1.02 {
        rig.run(0.02);
    }
    let remembered = rig.drawn("remembered");
    assert!(
        remembered
            .iter()
            .any(|at| (at.x - 1.02).hypot(at.y - 0.32) < 0.04)
    );
}

#[test]
fn a_lidar_does_not_clear_what_a_lower_one_has_seen() {
    let low = Lidar {
        place: [0.15, 0.0, 0.08],
        span: 1.0,
        ..Lidar::default()
    };
    for strategy in STRATEGIES {
        let sensors = vec![sensor(Lidar::default(), 0), sensor(low.clone(), 1)];
        Rig::new(strategy, sensors, &[[POST[0], POST[1], [0.0, 0.15]]]).assert_reaches(GOAL);
    }
}
