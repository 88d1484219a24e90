use crate::Track;
use crate::geometry::{Point, Pose, Vector, direction, pose, position, ray_to_segment};
use crate::prelude::*;
use crate::testing::{Scene, range_to_post};
use crate::{RawScan, Sensed, Twist};

/// The tracks after each scan of `seconds`, while the robot drives an arc among `posts` and `walls`.
fn watch(
    timing: (u32, u32),
    velocity: Twist,
    walls: &[[[f64; 2]; 2]],
    posts: impl Fn(f64) -> Vec<[f64; 3]>,
) -> Vec<(Pose, Vec<Track>)> {
    watch_through(360, timing, velocity, walls, posts)
}

/// The same with a lidar that sees so many `degrees`, from straight ahead to the left.
fn watch_through(
    degrees: u32,
    (rate, seconds): (u32, u32),
    velocity: Twist,
    walls: &[[[f64; 2]; 2]],
    posts: impl Fn(f64) -> Vec<[f64; 3]>,
) -> Vec<(Pose, Vec<Track>)> {
    let (mut scene, spacing) = (Scene::default(), 1.0_f64.to_radians());
    let step = |index: u32| {
        let time = f64::from(index) / f64::from(rate);
        let (here, posts) = (
            pose(0.0, 0.0, 0.0) * velocity.displacement(time),
            posts(time),
        );
        let range = |beam: u32| {
            let bearing = f64::from(beam) * spacing;
            let along = here * direction(bearing);
            let to_wall = |[a, b]: &[[f64; 2]; 2]| {
                ray_to_segment(position(&here), along, (*a).into(), (*b).into())
            };
            let to_posts = posts.iter().map(|post| range_to_post(here, bearing, *post));
            let noise = 0.015 * f64::from(beam * 37 + index * 101).sin();
            (to_posts
                .chain(walls.iter().filter_map(to_wall))
                .fold(f64::INFINITY, f64::min)
                + noise) as f32
        };
        let ranges: Vec<_> = (0..degrees).map(range).collect();
        let scan = RawScan {
            angle_min: 0.0,
            angle_increment: spacing,
            range_min: 0.05,
            range_max: 12.0,
            ranges: &ranges,
        };
        let sensed = Sensed {
            time,
            age: 0.0,
            scan,
            mount: None,
            odom_from_robot: here,
            velocity,
        };
        scene.sense(&sensed).unwrap();
        (here, scene.observation().tracks.to_vec())
    };
    (0..=rate * seconds).map(step).collect()
}

/// The last tracks' positions and velocities in the odometry frame.
fn last(record: &[(Pose, Vec<Track>)]) -> Vec<(Point, Vector)> {
    let (pose, tracks) = record.last().unwrap();
    tracks
        .iter()
        .map(|track| (pose * track.position, pose * track.velocity))
        .collect()
}

#[test]
fn a_walker_is_tracked_from_a_turning_robot_at_any_scan_rate() {
    for rate in [5, 10, 50] {
        let record = watch((rate, 2), Twist::new(0.8, 0.7), &[], |time| {
            vec![[4.0, 1.3 * time - 2.0, 0.25]]
        });
        let [(position, velocity)] = last(&record)[..] else {
            panic!("{rate} Hz: {:?}", last(&record));
        };
        assert!((position - Point::new(4.0, 0.6)).norm() < 0.1, "{rate} Hz");
        assert!((velocity - Vector::new(0.0, 1.3)).norm() < 0.2, "{rate} Hz");
    }
}

#[test]
fn two_legs_are_one_walker_and_two_walkers_side_by_side_are_two() {
    let legs = |time: f64| {
        let leg = |side: f64| {
            [
                4.0 - time + 0.25 * side * (6.0 * time).sin(),
                1.0 + 0.1 * side,
                0.06,
            ]
        };
        vec![leg(1.0), leg(-1.0)]
    };
    assert_eq!(last(&watch((10, 2), Twist::ZERO, &[], legs)).len(), 1);
    let pair = |time: f64| vec![[4.0 - time, 0.26, 0.25], [4.0 - time, -0.26, 0.25]];
    assert_eq!(last(&watch((10, 2), Twist::ZERO, &[], pair)).len(), 2);
}

#[test]
fn a_walker_is_kept_while_it_passes_behind_a_pillar() {
    let record = watch((10, 4), Twist::ZERO, &[], |time| {
        vec![[2.0, 0.0, 0.3], [4.0, 1.2 * time - 2.5, 0.25]]
    });
    assert!(record[8..].iter().all(|(_, tracks)| tracks.len() == 1));
}

#[test]
fn neither_posts_nor_a_wall_that_comes_out_from_behind_a_corner_seem_to_move() {
    let walls = [
        [[-1.0, 0.6], [2.0, 0.6]],
        [[3.2, -1.0], [3.2, 9.0]],
        [[2.0, 0.6], [2.0, 9.0]],
    ];
    let posts = |_| {
        Vec::from_iter((0..12).map(|i| [0.4 * f64::from(i), -0.8 - 0.3 * f64::from(i % 4), 0.07]))
    };
    let record = watch((10, 3), Twist::new(0.9, 0.05), &walls, posts);
    assert!(record.iter().all(|(_, tracks)| tracks.is_empty()));
}

#[test]
fn a_walker_that_stops_is_first_pausing_and_then_a_mere_obstacle() {
    let record = watch((10, 10), Twist::ZERO, &[], |time| {
        vec![[2.0, time.min(2.0) - 2.0, 0.25]]
    });
    let pausing = |scan: usize| Vec::from_iter(record[scan].1.iter().map(Track::is_pausing));
    assert_eq!([20, 50, 99].map(pausing), [vec![false], vec![true], vec![]]);
}

#[test]
fn what_only_creeps_is_tracked_whichever_way_it_goes() {
    for bearing in [0.0, 0.8, 1.6, 2.4, 3.1] {
        let velocity = direction(bearing) * 0.16;
        let record = watch((10, 6), Twist::ZERO, &[], |time| {
            vec![[2.0 + velocity.x * time, 1.0 + velocity.y * time, 0.25]]
        });
        assert_eq!([25, 60].map(|at| record[at].1.len()), [1, 1], "{bearing}");
    }
}

#[test]
fn a_wall_at_the_edge_of_the_view_does_not_seem_to_move_as_the_robot_spins() {
    let corners = [[1.0, 0.7], [-1.4, 0.7], [-1.4, -0.9], [1.0, -0.9]];
    let walls = [0, 1, 2, 3].map(|side| [corners[side], corners[(side + 1) % 4]]);
    let posts = |_| vec![[0.6, 0.3, 0.12], [-0.7, -0.4, 0.2], [-0.3, 0.45, 0.1]];
    for turn_rate in [-2.0, -1.1, 0.7, 1.6] {
        let record = watch_through(270, (10, 8), Twist::new(0.0, turn_rate), &walls, posts);
        assert!(record.iter().all(|(_, tracks)| tracks.is_empty()));
    }
}

#[test]
fn two_that_overlap_as_they_cross_keep_their_sizes_and_velocities() {
    let record = watch((10, 4), Twist::ZERO, &[], |time| {
        vec![[3.0, time - 2.0, 0.5], [3.3, 2.0 - time, 0.5]]
    });
    for (_, tracks) in &record[12..] {
        assert_eq!(tracks.len(), 2);
        for track in tracks {
            let error = (track.velocity.abs() - Vector::y()).norm();
            assert!(
                (track.radius - 0.5).abs() < 0.05 && error < 0.35,
                "{track:?}"
            );
        }
        assert!(tracks[0].velocity.y * tracks[1].velocity.y < 0.0);
    }
}

#[test]
fn a_walker_who_brakes_is_expected_to_fall_short() {
    let along = |time: f64| 2.0 * time - 0.5 * time * time - 1.0;
    let record = watch((10, 2), Twist::ZERO, &[], |time| {
        vec![[2.5, along(time), 0.3]]
    });
    let track = record[15].1[0];
    let (truth, straight_on) = (along(2.3), track.position + track.velocity * 0.8);
    assert!((track.position_after(0.8).y - truth).abs() < 0.5 * (straight_on.y - truth).abs());
}
