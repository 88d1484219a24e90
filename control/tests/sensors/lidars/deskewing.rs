//! A lidar that takes its beams one after another, on a robot that moves meanwhile.

use reactive_nav_control::fusion::{Context, Fusion, FusionSettings};
use reactive_nav_control::geometry::pose;
use reactive_nav_control::parameters::Value;
use reactive_nav_control::{Footprint, Reading, Twist};

use super::{alone, reporting};
use crate::devices::{Device, Lidar, tall};

/// How far from a wall its returns are put, at worst, by a robot that drives and turns fast.
fn error_of_sweep(mut lidar: Lidar, settings: &FusionSettings) -> f64 {
    let pose_at = |time: f64| pose(0.0, 0.0, -1.0) * Twist::new(1.0, 2.0).displacement(time);
    let past = |time| (pose_at(time), vec![tall([2.0, 3.0], [-2.5, 2.5])]);
    let (body, sensor) = (Footprint::rectangle(0.3, 0.3), Default::default());
    let context = Context::new(&body, &sensor, settings, &pose_at, 0.5);
    let (mut fusion, (stamp, sweep)) = (Fusion::default(), lidar.measure(0.5, &past));
    let time = fusion.take(0, stamp, &sweep, &context).unwrap();
    let scan = fusion.scan_at(time, &context);
    assert!(
        scan.beams()
            .iter()
            .filter(|beam| matches!(beam.reading, Reading::Hit(_)))
            .count()
            > 100
    );
    let points = scan
        .beams()
        .iter()
        .filter_map(|beam| scan.obstacle_on(beam));
    points
        .map(|at| ((pose_at(time) * at).x - 2.0).abs())
        .fold(0.0, f64::max)
}

#[test]
fn each_beam_of_a_sweep_is_placed_by_its_own_time() {
    for (duration, stamps_the_end) in [(0.1, false), (0.1, true), (-0.1, false), (-0.1, true)] {
        let lidar = Lidar {
            place: [0.1, 0.05, 0.3],
            duration,
            stamps_the_end,
            ..Lidar::default()
        };
        let mut settings = FusionSettings::default();
        settings.sensor.sweep_order = if duration < 0.0 { "reversed" } else { "auto" }.into();
        assert!(error_of_sweep(lidar.clone(), &settings) < 0.025);
        settings.sensor.deskew = false;
        assert!(error_of_sweep(lidar, &settings) > 0.15);
    }
}

#[test]
fn the_order_of_a_sweep_is_learnt_from_a_few_swerves() {
    let pose_at = |time: f64| pose(0.3 * time, 0.0, 0.5 * (2.5 * time).sin());
    let walls =
        [[-3.0, -2.0], [4.0, 5.0]].map(|side| [tall(side, [-9.0, 9.0]), tall([-9.0, 9.0], side)]);
    let (body, sensor, settings) = (
        Footprint::rectangle(0.3, 0.3),
        Default::default(),
        Default::default(),
    );
    for duration in [0.1, -0.1] {
        let mut lidar = reporting(|angle, range| range + 0.02 * (1e4 * (angle + range)).sin());
        lidar.duration = duration;
        let mut fusion = Fusion::default();
        for tenth in 0..60 {
            let now = f64::from(tenth) / 10.0;
            let context = Context::new(&body, &sensor, &settings, &pose_at, now);
            let (stamp, sweep) = lidar.measure(now, &|time| (pose_at(time), walls.concat()));
            let time = fusion.take(0, stamp, &sweep, &context).unwrap();
            let scan = fusion.scan_at(time, &context);
            let points = scan
                .beams()
                .iter()
                .filter_map(|beam| Some(pose_at(time) * scan.obstacle_on(beam)?));
            let gaps = points.map(|at| {
                at.iter()
                    .map(|x| ((x - 1.0).abs() - 3.0).abs())
                    .fold(9.0, f64::min)
            });
            let worst = gaps.fold(0.0, f64::max);
            assert!(
                worst < 0.07 || duration < 0.0 && tenth < 25,
                "{worst} m at {now} s"
            );
        }
    }
}

#[test]
fn still_posts_are_not_tracked_from_a_robot_that_swings_a_sweeping_lidar() {
    let tracks = |deskew: bool| {
        let lidar = Lidar {
            duration: 0.1,
            ..Lidar::default()
        };
        let posts = [[3.0, 0.5], [-2.5, 1.0], [0.5, -3.0], [-3.0, -1.0]];
        let mut rig = alone(lidar, &posts.map(|[x, y]| tall([x, x + 0.3], [y, y + 0.3])));
        rig.set("sensor.deskew", Value::Bool(deskew));
        rig.run(1.0);
        let mut drawn = 0;
        for side in [1.0, -1.0, 1.0, -1.0] {
            rig.send_goal([-9.0 * side, 1.0]);
            for _ in 0..25 {
                rig.run(0.1);
                drawn += rig.drawn("predictions").len() / 2;
            }
        }
        drawn
    };
    assert_eq!(tracks(true), 0);
    assert!(tracks(false) > 0);
}
