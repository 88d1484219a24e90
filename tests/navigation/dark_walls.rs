//! A lidar that claims 12 m, but has no return from walls that are far off or at a slant.

use rayon::prelude::*;
use reactive_nav::control::geometry::{direction, pose};
use reactive_nav::control::{Footprint, RawScan, Scan, Sensor, Status};
use reactive_nav::mapping::OccupancyGrid;
use reactive_nav::strategies;

use crate::{block, episode, meddled_step, robot};

#[test]
fn a_deep_trap_whose_walls_fade_is_left_whatever_range_the_lidar_claims() {
    let walls = [
        block([2.0, 2.4], [7.1, 2.5]),
        block([2.0, -2.5], [7.1, -2.4]),
        block([7.0, -2.5], [7.1, 2.5]),
    ];
    strategies::names().into_par_iter().for_each(|strategy| {
        let time = |claimed: &str| {
            let config = robot("jackal", &[claimed, "sim.scan.rate=10"]);
            let mut episode = episode(strategy, &config, &walls, [9.0, 0.0]);
            while episode.navigator.status() == Status::Navigating {
                let fade = |ranges: &mut [f32], _: &_| {
                    let far = ranges.iter_mut().filter(|range| **range > 3.5);
                    far.for_each(|range| *range = f32::INFINITY);
                };
                meddled_step(&mut episode, fade, |command| command);
            }
            assert_eq!(episode.navigator.status(), Status::Reached, "{strategy}");
            episode.simulator.time()
        };
        let [honest, boastful] = ["sim.scan.range_max=3.5", "sim.scan.range_max=12"].map(time);
        assert!(
            boastful < 2.0 * honest,
            "{strategy}: {boastful} s for {honest} s"
        );
    });
}

#[test]
fn a_corridor_stays_on_the_map_as_the_robot_drives_along_it_and_back() {
    let (mut grid, mut scan) = (OccupancyGrid::new(0.05), Scan::default());
    let (sensor, body) = (Sensor::default(), Footprint::rectangle(0.3, 0.3));
    let spacing = 1.0_f64.to_radians();
    let there = (0..200).map(|step| [0.05 * f64::from(step), 0.0]);
    let back = (0..200).rev().map(|step| [0.05 * f64::from(step), 0.4]);
    for [x, y] in there.chain(back) {
        let ranges = Vec::from_iter((0..360).map(|beam| {
            let across = direction(spacing * f64::from(beam)).y;
            let range = (0.82 - y * across.signum()) / across.abs();
            let answers = range < 3.5 && across.abs() > 0.35;
            if answers { range as f32 } else { f32::INFINITY }
        }));
        let raw = RawScan {
            angle_min: 0.0,
            angle_increment: spacing,
            range_min: 0.1,
            range_max: 12.0,
            ranges: &ranges,
        };
        scan.read(&raw, &sensor.mount(), &sensor, &body).unwrap();
        grid.insert_scan(&pose(x, y, 0.0), &scan, 10.0);
    }
    let passed = grid.returns().filter(|at| (0.0..10.0).contains(&at.x));
    assert_eq!(passed.count(), 400);
}
