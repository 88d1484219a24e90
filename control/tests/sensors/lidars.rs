//! Several lidars, turns in several messages, sweeps, masks and drivers' habits.

use std::f64::consts::PI;

use reactive_nav_control::fusion::{Context, Fusion, FusionSettings};
use reactive_nav_control::geometry::pose;
use reactive_nav_control::parameters::Value;
use reactive_nav_control::{Footprint, Hindrance, Reading, Status, Twist};

use crate::devices::{Block, Device, Lidar, tall};
use crate::rig::{Rig, STRATEGIES, Sensor, sensor};

const POST: Block = [[1.3, 1.7], [-0.1, 0.3], [0.0, 2.0]];
const GOAL: [f64; 2] = [3.0, 0.0];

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

fn alone(lidar: Lidar, blocks: &[Block]) -> Rig {
    Rig::new("tangent_bug", vec![sensor(lidar, 0)], blocks)
}

fn reporting(report: fn(f64, f64) -> f64) -> Lidar {
    Lidar {
        report,
        ..Lidar::default()
    }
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

fn is_post(angle: f64) -> bool {
    ((angle.abs() - PI / 2.0).abs() - PI / 4.0).abs() < 0.08
}

#[test]
fn posts_inside_the_footprint_that_read_too_close_are_the_robots_own() {
    let lidar = reporting(|angle, range| {
        if is_post(angle) {
            f64::NEG_INFINITY
        } else {
            range
        }
    });
    for strategy in STRATEGIES {
        Rig::new(strategy, vec![sensor(lidar.clone(), 0)], &[POST]).assert_reaches(GOAL);
    }
}

#[test]
fn a_housing_that_may_be_outside_the_footprint_is_listed_and_that_list_masks_it() {
    let mut lidar = reporting(|angle, range| {
        if is_post(angle) || angle.abs() > 2.8 {
            f64::NEG_INFINITY
        } else {
            range
        }
    });
    lidar.range_min = 0.3;
    let mut rig = alone(lidar, &[POST]);
    rig.run(0.5);
    let (_, sectors) = rig.supervisor.dead_sectors().next().unwrap();
    assert!(sectors.len() == 5 && sectors.iter().all(|sector| sector.is_too_close));
    let angles = sectors.iter().flat_map(|sector| sector.angles).collect();
    rig.set("sensor.masked_sectors", Value::Floats(angles));
    rig.assert_reaches(GOAL);
    assert!(
        rig.supervisor
            .dead_sectors()
            .all(|(_, left)| left.is_empty())
    );
}

#[test]
fn what_comes_too_close_later_is_an_obstacle() {
    let mut rig = alone(Lidar::default(), &[]);
    rig.run(0.5);
    rig.sensors[0] = sensor(
        reporting(|angle, range| {
            if angle.abs() < 0.5 {
                f64::NEG_INFINITY
            } else {
                range
            }
        }),
        0,
    );
    rig.send_goal(GOAL);
    rig.run(3.0);
    assert!(rig.pose().translation.x < 0.01);
}

#[test]
fn zero_for_no_return_is_doubted_until_the_parameter_says_so() {
    let lidar = reporting(|_, range| if range > 12.0 { 0.0 } else { range });
    let mut rig = alone(lidar, &[tall([-1.1, -1.0], [-3.0, 3.0])]);
    rig.send_goal(GOAL);
    rig.run(1.0);
    assert_eq!(
        rig.supervisor.navigator.doubt(),
        Some(Hindrance::BlindPatch)
    );
    rig.set("sensor.zero_is_no_return", Value::Bool(true));
    rig.assert_reaches(GOAL);
}

#[test]
fn drivers_other_words_for_nothing_are_no_return_and_a_filters_mask_is_not() {
    let readings = |report: fn(f64, f64) -> f64| {
        let mut settings = FusionSettings::default();
        settings.sensor.no_return_ranges = vec![-1.0];
        let (body, sensor, pose_at) = (Footprint::rectangle(0.3, 0.3), Default::default(), |_| {
            pose(0.0, 0.0, 0.0)
        });
        let context = Context::new(&body, &sensor, &settings, &pose_at, 0.0);
        let (mut fusion, mut lidar) = (Fusion::default(), reporting(report));
        let (stamp, sweep) = lidar.measure(0.0, &|time| (pose_at(time), Vec::new()));
        fusion.take(0, stamp, &sweep, &context).unwrap();
        let scan = fusion.scan_at(0.0, &context);
        [0.0, PI].map(|bearing| scan.beam_toward(bearing).unwrap().reading)
    };
    let words: [fn(f64, f64) -> f64; 5] = [
        |_, _| 13.0,
        |_, _| 12.0,
        |_, _| 11.999,
        |_, _| 65.535,
        |_, _| -1.0,
    ];
    for word in words {
        assert_eq!(readings(word), [Reading::Clear; 2]);
    }
    let filtered = readings(|angle, range| if angle.abs() > 2.0 { 13.0 } else { range });
    assert_eq!(filtered, [Reading::Clear, Reading::Invalid]);
}

#[test]
fn a_dark_wall_that_fades_as_the_robot_leaves_is_remembered_and_one_that_goes_is_not() {
    let lidar = reporting(|_, range| if range > 2.0 { f64::INFINITY } else { range });
    let wall = tall([-1.6, -1.5], [-0.5, 0.5]);
    let mut rig = alone(lidar.clone(), &[wall]);
    rig.send_goal([9.0, 0.0]);
    rig.run(4.0);
    assert!(rig.pose().translation.x > 0.8 && rig.drawn("remembered").len() > 10);

    let mut rig = alone(lidar, &[wall]);
    rig.run(1.0);
    rig.blocks.clear();
    rig.run(0.2);
    rig.send_goal([9.0, 0.0]);
    rig.run(0.2);
    assert_eq!(rig.drawn("remembered"), []);
}
