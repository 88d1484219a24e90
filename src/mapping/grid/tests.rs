use super::*;
use crate::control::geometry::{direction, pose, ray_to_segment};
use crate::control::{Footprint, RawScan, Sensor};

/// A lidar at the origin, and a wall from `start` to `end`.
fn scan_of(start: [f64; 2], end: [f64; 2]) -> Scan {
    let (angle_min, angle_increment) = (-3.0, 0.01);
    let range = |beam: u32| {
        let heading = direction(angle_min + angle_increment * f64::from(beam));
        ray_to_segment(Point::origin(), heading, start.into(), end.into())
    };
    let ranges: Vec<_> = (0..600).map(|i| range(i).unwrap_or(99.0) as f32).collect();
    let raw = RawScan {
        angle_min,
        angle_increment,
        range_min: 0.1,
        range_max: 8.0,
        ranges: &ranges,
    };
    let (mut scan, sensor) = (Scan::default(), Sensor::default());
    let body = Footprint::rectangle(0.1, 0.1);
    scan.read(&raw, &sensor.mount(), &sensor, &body).unwrap();
    scan
}

#[test]
fn a_wall_is_placed_more_finely_than_a_cell_with_free_space_before_it() {
    let mut grid = OccupancyGrid::new(0.05);
    let scan = scan_of([2.01, -1.0], [2.01, 1.0]);
    grid.insert_scan(&pose(-900.0, 0.0, 0.0), &scan, 5.0);
    let states = [-899.0, -897.99, -897.0].map(|x| grid.state(Point::new(x, 0.01)));
    let expected = [Occupancy::Free, Occupancy::Occupied, Occupancy::Unknown];
    assert_eq!(states, expected);
    assert_eq!(grid.returns().count(), 40);
    assert!(grid.returns().all(|at| (at.x + 897.99).abs() < 1e-6));
    assert_eq!(grid.returns_near(Point::new(-898.0, 0.0), 0.5).count(), 20);
    let (lowest, highest) = grid.bounds().unwrap();
    assert!(lowest.y < -4.9 && highest.y > 4.9 && highest.x < -894.0);
}

#[test]
fn an_obstacle_that_has_moved_is_cleared() {
    let (mut grid, here) = (OccupancyGrid::new(0.05), Pose::identity());
    for x in [2.0, 2.0, 3.0, 3.0, 3.0, 3.0] {
        grid.insert_scan(&here, &scan_of([x, -0.5], [x, 0.5]), 5.0);
    }
    assert!(grid.returns().all(|at| at.x > 2.9));
}

#[test]
fn no_return_spares_a_wall_from_further_off_and_clears_it_from_where_it_was_seen() {
    let (mut grid, nothing) = (OccupancyGrid::new(0.05), scan_of([50.0, 0.0], [50.0, 1.0]));
    for _ in 0..5 {
        grid.insert_scan(&Pose::identity(), &scan_of([3.0, -1.0], [3.0, 1.0]), 8.0);
    }
    let wall = grid.returns().count();
    for place in [
        pose(-0.5, 0.0, 0.0),
        pose(-3.0, 1.0, 0.0),
        pose(2.5, -2.5, 0.0),
    ] {
        (0..100).for_each(|_| assert!(!grid.insert_scan(&place, &nothing, 8.0)));
    }
    assert!(
        !grid.insert_scan(&Pose::identity(), &nothing, 8.0),
        "one lost scan"
    );
    assert_eq!(grid.returns().count(), wall);
    for _ in 0..12 {
        grid.insert_scan(&Pose::identity(), &nothing, 8.0);
    }
    assert_eq!(grid.returns().count(), 0);
}

#[test]
fn beams_that_graze_a_wall_leave_it_whole() {
    let mut grid = OccupancyGrid::new(0.05);
    let wall = (0..150).map(|k| Point::new(0.025 + 0.05 * f64::from(k), 0.24));
    grid.assume(wall);
    let scan = scan_of([0.0, 0.24], [7.5, 0.24]);
    assert!(!grid.insert_scan(&Pose::identity(), &scan, 7.0));
    assert_eq!(grid.returns().count(), 150);
}

#[test]
fn assumptions_give_way_to_scans_and_to_later_assumptions() {
    let mut grid = OccupancyGrid::new(0.05);
    let [seen_through, hidden, later] = [1.0, 3.0, 4.0].map(|x| Point::new(x, 0.0));
    grid.assume([seen_through, hidden]);
    assert!(grid.insert_scan(&Pose::identity(), &scan_of([2.0, -1.0], [2.0, 1.0]), 5.0));
    assert_eq!(grid.state(hidden), Occupancy::Occupied);
    grid.assume([seen_through, later]);
    let states = [seen_through, hidden, later].map(|point| grid.state(point));
    let expected = [Occupancy::Free, Occupancy::Unknown, Occupancy::Occupied];
    assert_eq!(states, expected);
}

#[test]
fn places_left_far_behind_are_forgotten() {
    let (mut grid, scan) = (OccupancyGrid::new(0.05), scan_of([2.0, -1.0], [2.0, 1.0]));
    for x in [0.0, 300.0, f64::NAN, 1e300] {
        grid.insert_scan(&pose(x, 0.0, 0.0), &scan, 5.0);
    }
    assert!(grid.bounds().is_some_and(|(lowest, _)| lowest.x > 290.0));
}
