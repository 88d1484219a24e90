//! Has the sensor seen the space that a command drives into?

use alloc::collections::VecDeque;
use core::f64::consts::FRAC_PI_2;

use crate::geometry::single::{Point32, Pose32, narrow, narrow_pose};
use crate::geometry::{Point, Pose, Vector, bearing, edges};
use crate::prelude::*;
use crate::{Observation, Reading};

/// A direction counts as seen if a valid beam is within this angle of it.
const TOLERANCE: f64 = 0.17;
/// With single beams, this many poses are kept, about this share of the body's radius apart.
const SPARSE_POSES: usize = 32;
const SPARSE_SPACING_RADII: f64 = 0.1;
/// With a lidar, this many are kept, between which no part of the body has moved much over this, m.
const LIDAR_POSES: usize = 512;
const LIDAR_SPACING: f64 = 0.05;
/// The view from this many of the latest poses counts, while they are this near, m. Perception
/// then still remembers the obstacles that were in it.
const RECENT_POSES: usize = 64;
const RECENT_REACH: f32 = 2.5;
/// A corner this near an earlier outline counts as on ground already driven over.
const TRACK_TOLERANCE: f32 = 0.005;
/// A cross-section reaches at most this far along the way, m, and this many body radii aside.
const SECTION_LENGTH: f64 = 0.3;
const SECTION_RADII: f64 = 2.0;
/// The fastest that the robot backs over ground that it has not seen lately, m/s.
pub const RETRACING_SPEED: f64 = 0.3;

/// Where the robot has been, and the free floor that the lidar saw to either side.
#[derive(Debug, Clone, Copy)]
struct Visit {
    odom_from_robot: Pose,
    /// The lowest and the highest corner of that cross-section, in the robot's frame.
    section: [Point; 2],
}

#[derive(Debug, Clone, Default)]
pub(super) struct Sight {
    /// Oldest first.
    trail: VecDeque<Visit>,
    /// From the robot's frame to that of each recent pose, newest first.
    recent: Vec<Pose32>,
}

impl Sight {
    pub fn update(&mut self, seen: &Observation) {
        let radius = seen.robot.footprint.radius();
        let last = self.trail.back();
        let back = last.map(|last| seen.odom_from_robot.inv_mul(&last.odom_from_robot));
        // Poses added while backing would let the robot creep on, one tolerance at a time.
        let (capacity, is_due) = if seen.scan.is_dense() {
            // A turn brings what is behind into view. For a small angle, the sine will do.
            let moved =
                |back: Pose| back.translation.vector.norm() + back.rotation.im.abs() * radius;
            let has_moved = back.is_none_or(|back| moved(back) > LIDAR_SPACING);
            (LIDAR_POSES, has_moved && seen.last_command.linear >= 0.0)
        } else {
            let is_behind = |back: Pose| back.translation.x < -SPARSE_SPACING_RADII * radius;
            (SPARSE_POSES, back.is_none_or(is_behind))
        };
        if is_due {
            self.trail
                .drain(..(self.trail.len() + 1).saturating_sub(capacity));
            self.trail.reserve(capacity - self.trail.len());
            let stride = back.map_or(0.0, |back| -back.translation.x);
            self.trail.push_back(Visit {
                odom_from_robot: seen.odom_from_robot,
                section: cross_section(seen, stride.clamp(LIDAR_SPACING, SECTION_LENGTH)),
            });
        }
        let poses = self.trail.iter().rev().take(RECENT_POSES);
        let poses = poses.map(|it| narrow_pose(&it.odom_from_robot.inv_mul(&seen.odom_from_robot)));
        let is_near = |pose: &Pose32| pose.translation.vector.norm_squared() < RECENT_REACH.powi(2);
        self.recent.clear();
        self.recent.reserve(capacity.min(RECENT_POSES));
        self.recent.extend(poses.take_while(is_near));
    }

    /// Whether the way to `end` is known, for a robot moving at the signed `speed`.
    pub fn covers(&self, seen: &Observation, speed: f64, end: &Pose) -> bool {
        let (scan, body) = (seen.scan, &seen.robot.footprint);
        if speed >= 0.0 {
            let nose = end * Point::new(body.extent(Vector::x()), 0.0);
            return speed == 0.0
                || scan.sees(0.0, TOLERANCE) && (nose - scan.origin()).norm() < scan.range_max();
        }
        let is_known = |point: Point| body.contains(point) || self.was_seen_lately(seen, point);
        let tail = Point::new(-body.extent(-Vector::x()), 0.0);
        let mut corners = body.corners().iter().chain([&tail]);
        if corners.all(|corner| is_known(end * corner)) {
            return true;
        }
        // The obstacles there may have been forgotten, so the corners alone could straddle one.
        let mut outline = edges(body.corners()).flat_map(|(from, to)| {
            let steps = ((to - from).norm() / LIDAR_SPACING).ceil();
            (0..steps as u32).map(move |step| end * (from + (to - from) * f64::from(step) / steps))
        });
        scan.is_dense()
            && speed >= -RETRACING_SPEED
            && outline.all(|point| is_known(point) || self.was_free(seen, point))
    }

    fn was_seen_lately(&self, seen: &Observation, point: Point) -> bool {
        let (scan, rounded) = (seen.scan, narrow(point));
        // From an earlier pose, the field of view is taken to have been what it is now.
        let in_view = |point: Point| {
            let offset = point - scan.origin();
            let is_valid = || {
                let beam = scan.beam_toward(bearing(offset));
                beam.is_some_and(|beam| beam.reading != Reading::Invalid)
            };
            scan.is_dense() && is_valid() && offset.norm() < scan.range_max()
        };
        let mut earlier = self.recent.iter().map(|pose| pose * rounded);
        in_view(point) || earlier.any(|point| in_view(point.cast()) || is_under_body(seen, point))
    }

    /// Whether the body has covered `point`, or passed it and seen it to be free.
    fn was_free(&self, seen: &Observation, point: Point) -> bool {
        let point_in_odom = seen.odom_from_robot * point;
        self.trail.iter().any(|visit| {
            let point = (visit.odom_from_robot).inverse_transform_point(&point_in_odom);
            let [low, high] = visit.section;
            low < point && point < high || is_under_body(seen, narrow(point))
        })
    }
}

fn is_under_body(seen: &Observation, point: Point32) -> bool {
    let body = seen.robot.footprint.outline();
    !body.is_beyond(point, TRACK_TOLERANCE) && body.distance(point) < TRACK_TOLERANCE
}

/// The free rectangle that reaches `length` before and behind the lidar, less half the margin.
fn cross_section(seen: &Observation, length: f64) -> [Point; 2] {
    let (scan, gap) = (seen.scan, seen.margin / 2.0);
    let lidar = scan.origin();
    if !scan.is_dense() {
        return [lidar; 2];
    }
    let reach = SECTION_RADII * seen.robot.footprint.radius();
    let [mut right, mut left] = [-1.0, 1.0].map(|side| {
        let beam = scan.beam_toward(side * FRAC_PI_2 * (1.0 - TOLERANCE / 2.0));
        let is_seen = beam.is_some_and(|beam| beam.reading != Reading::Invalid);
        lidar.y + if is_seen { side * reach } else { 0.0 }
    });
    let is_abeam = |point: &&Point| (point.x - lidar.x).abs() < length + gap;
    for point in seen.obstacles.iter().filter(is_abeam) {
        if point.y > lidar.y {
            left = left.min(point.y - gap);
        } else {
            right = right.max(point.y + gap);
        }
    }
    [
        Point::new(lidar.x - length, right),
        Point::new(lidar.x + length, left),
    ]
}
