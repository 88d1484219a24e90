//! Scan odometry takes the drift out, however its messages come.

use std::f64::consts::PI;

use reactive_nav::control::fusion::Sweep;
use reactive_nav::control::geometry::pose;
use reactive_nav::control::supervisor::OdometrySample;
use reactive_nav::control::{Mount, Twist};
use reactive_nav::scan_odometry::Rejection;
use reactive_nav::sim::{Episode, Outcome};
use reactive_nav::world::{LoadOptions, World};

use super::rig::{DRIFT, Rig};
use super::{circle, corridor, hall, room};
use crate::robot;

#[test]
fn in_a_room_the_drift_goes_smoothly_and_the_wheels_errors_are_learnt() {
    let mut rig = Rig::new(room(), &[]);
    rig.drive(20.0, circle);
    rig.assert_corrected();
    rig.drive(4.0, |time| Twist::new(0.4 * (1.6 * time).cos(), 0.0));
    rig.drive(4.0, |_| Twist::new(0.0, -1.0));
    let [distance, turn] = rig.corrector.wheel_scales();
    assert!((distance * 1.02 - 1.0).abs() < 0.005, "{distance}");
    assert!((turn * 1.03 - 1.0).abs() < 0.005, "{turn}");
    assert!(
        rig.longest_step < 0.7 * 0.02 + 0.002,
        "{}",
        rig.longest_step
    );
}

#[test]
fn other_faults_of_the_base_and_other_lidars_are_corrected_too() {
    let cases: [&[&str]; 4] = [
        &["sim.odometry.veer=0.03"],
        &["sim.skid.pivot=0.13", "sim.skid.turn_gain=1.35"],
        &["sim.slip.rate=1"],
        &["sensor.upside_down=true", "sensor.yaw=2", "sensor.y=0.05"],
    ];
    for changes in cases {
        let mut rig = Rig::new(hall(8.0, [-8.0, 8.0]), changes);
        rig.drive(12.0, circle);
        let [corrected, wheels] = rig.errors();
        assert!(
            corrected < wheels / 5.0,
            "{changes:?}: {corrected} {wheels}"
        );
    }
}

#[test]
fn along_a_bare_corridor_the_wheels_decide_and_across_it_the_walls() {
    let mut rig = Rig::new(corridor(1.2, [-50.0, 99.0]), &["sim.odometry.veer=0.01"]);
    rig.drive(20.0, |_| Twist::new(0.7, 0.0));
    let (truth, corrected) = (rig.simulator.pose().translation, rig.corrected.translation);
    assert!((corrected.x - 1.02 * truth.x).abs() < 0.005, "{corrected}");
    assert!(corrected.y.abs() < 0.03 && rig.simulator.odometry().0.translation.y > 0.9);
    assert_eq!(rig.corrector.last_match().unwrap().constrained, 2);
}

#[test]
fn with_nothing_in_view_the_output_is_the_wheels() {
    let mut rig = Rig::new(Vec::new(), &[]);
    rig.drive(10.0, circle);
    let difference = rig.corrected.inv_mul(&rig.simulator.odometry().0);
    assert!(difference.translation.vector.norm() < 1e-6);
}

#[test]
fn a_reset_of_odometry_does_not_show_in_the_output() {
    let mut rig = Rig::new(room(), &[]);
    rig.drive(6.0, circle);
    rig.reset = rig.simulator.odometry().0.inverse();
    rig.drive(6.0, circle);
    rig.assert_corrected();
    assert!(rig.corrector.resets() == 1 && rig.longest_step < 0.02);
}

#[test]
fn when_stamps_and_pose_both_start_again_so_does_the_output() {
    let mut rig = Rig::new(room(), &[]);
    rig.drive(6.0, circle);
    let start = OdometrySample::new(0.0, pose(0.1, 0.0, 0.0), Twist::ZERO);
    let output = rig.corrector.add_odometry(start).unwrap();
    assert!((output.pose.translation.x - 0.1).abs() < 1e-9 && rig.corrector.map_size() == 0);
}

#[test]
fn scans_that_come_late_are_matched_at_their_own_time() {
    let (mut rig, mut on_the_way) = (Rig::new(room(), &[]), Vec::new());
    rig.drive_and(12.0, circle, |corrector, scan| {
        on_the_way.push(scan);
        if on_the_way.len() > 4 {
            on_the_way.remove(0).send(corrector, "");
        }
    });
    rig.assert_corrected();
}

#[test]
fn sectors_of_a_turn_and_lidars_with_their_own_mounts_are_matched_together() {
    let mut sectors = Rig::new(room(), &[]);
    sectors.drive_and(12.0, circle, |corrector, scan| {
        (0..6).for_each(|index| scan.sector(index, 6).send(corrector, ""));
    });
    sectors.assert_corrected();

    let mut pair = Rig::new(room(), &[]);
    pair.drive_and(12.0, circle, |corrector, scan| {
        let mut second = scan.sector(1, 2);
        second.header.scan.angle_min -= PI;
        second.header.mount = Some(Mount {
            robot_from_sensor: pose(-0.032, 0.0, PI),
            upside_down: false,
        });
        scan.sector(0, 2).send(corrector, "left");
        second.send(corrector, "right");
    });
    pair.assert_corrected();
}

#[test]
fn a_scan_by_another_clock_is_refused() {
    let mut rig = Rig::new(room(), &[]);
    let sweep = Sweep::new(rig.simulator.scan(), 0.0);
    let refusal = rig.corrector.add_scan("", 1e9, &sweep, None);
    assert_eq!(refusal, Err(Rejection::OutOfStep(1e9)));
}

#[test]
fn a_journey_ends_at_the_true_goal_only_if_the_drift_is_corrected() {
    let world = World::load("clutter", &LoadOptions::default()).unwrap();
    let run = |corrected| {
        let config = robot("turtlebot3", &[&DRIFT[1..], &[corrected]].concat());
        let (start, goal) = (world.start.unwrap(), world.goal.unwrap());
        let episode = Episode::new("tangent_bug", &config, &world, start, goal);
        let run = episode.unwrap().run();
        assert_eq!(run.outcome, Outcome::Reached);
        run.goal_error()
    };
    assert!(run("sim.odometry.corrected=false") > 0.25);
    assert!(run("sim.odometry.corrected=true") < 0.18);
}
