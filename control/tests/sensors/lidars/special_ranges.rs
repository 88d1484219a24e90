//! What drivers send for too close, for no return and for a masked sector.

use std::f64::consts::PI;

use reactive_nav_control::fusion::{Context, Fusion, FusionSettings};
use reactive_nav_control::geometry::pose;
use reactive_nav_control::parameters::Value;
use reactive_nav_control::{Footprint, Hindrance, Reading};

use super::{GOAL, POST, alone, reporting};
use crate::devices::{Device, Lidar, tall};
use crate::rig::{Rig, STRATEGIES, sensor};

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
