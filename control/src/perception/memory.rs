//! Obstacle points that have passed out of view, until the sensor knows better.

use super::sweeps::Sweeps;
use crate::geometry::single::{Point32, Vector32, cheapest, narrow, narrow_pose, quick_bearing};
use crate::geometry::{Point, Pose};
use crate::prelude::*;
use crate::{Beam, Footprint, Reading, Scan, Track};

/// The most points remembered. Past it, the farthest gives way.
pub const CAPACITY: usize = 600;
/// Remembered points are at least this far apart.
pub const SPACING: f64 = 0.02;
/// Points are forgotten this far from the body, which also bounds the harm of odometry drift.
const REACH: f64 = 3.5;
/// A point is forgotten once a real obstacle would have been missed with less than this chance.
const LEAST_CREDENCE: f32 = 0.1;
/// Within this range even a dark surface gives a return, m.
const SURE_RANGE: f32 = 1.2;
/// What moves has come no further than this since the last scan, m.
const WAKE: f64 = 0.2;

#[derive(Debug, Clone, Copy)]
struct Remembered {
    in_odom: Point,
    /// Where that was at the last scan.
    in_robot: Point32,
    /// The chance that single beams would have missed it since it was last seen, if it is there.
    credence: f32,
    /// How far off it was then.
    seen_range: f32,
}

#[derive(Debug, Clone, Default)]
pub struct Memory {
    points: Vec<Remembered>,
    last_seen_in_odom: Vec<Point>,
    last_origin_in_odom: Point,
    sweeps: Sweeps,
}

impl Memory {
    /// The points that no beam has swept over, or else the others, in the odometry frame.
    pub fn points(&self, doubted: bool) -> impl Iterator<Item = Point> {
        let chosen = self
            .points
            .iter()
            .filter(move |point| (point.credence < 1.0) == doubted);
        chosen.map(|point| point.in_odom)
    }

    /// Whether a point is remembered on a beam of the last scan, inside its minimum range.
    pub fn is_too_close_on(&self, scan: &Scan, beam: &Beam) -> bool {
        let (origin, along) = (narrow(scan.origin()), beam.direction.cast::<f32>());
        let (width, reach) = (SPACING as f32, (scan.range_min() + SPACING) as f32);
        self.points.iter().any(|known| {
            let offset = known.in_robot - origin;
            along.perp(&offset).abs() < width && (0.0..reach).contains(&along.dot(&offset))
        })
    }

    /// Takes in a scan without what moves, the points that it shows, and the tracks.
    pub fn update(
        &mut self,
        scan: &Scan,
        in_view: &[Point],
        tracks: &[Track],
        pose: &Pose,
        body: &Footprint,
    ) {
        self.sweeps.advance(scan, pose);
        let reach_squared = (REACH + body.radius()).powi(2);
        let (reach, rotation) = (reach_squared as f32, narrow_pose(pose).rotation);
        let (sweeps, origin, is_dense) = (&self.sweeps, narrow(scan.origin()), scan.is_dense());
        // Some sensors see through what is inside their minimum range.
        let in_range = scan.range_min().powi(2) as f32..scan.range_max().powi(2) as f32;
        let weigh = |known: &mut Remembered| {
            let from_robot = narrow(known.in_odom - pose.translation.vector);
            let point = rotation.inverse_transform_point(&from_robot);
            known.in_robot = point;
            if in_range.contains(&(point - origin).norm_squared()) {
                known.credence *= if is_dense {
                    f32::from(!is_in_view(scan, point - origin, known.seen_range))
                } else {
                    sweeps.chance_of_missing(point)
                };
            }
            known.credence >= LEAST_CREDENCE
                && point.coords.norm_squared() < reach
                && !body.outline().contains(point)
        };
        self.points.retain_mut(weigh);
        self.points.reserve(CAPACITY - self.points.len());
        for &in_odom in &self.last_seen_in_odom {
            let mut new = Remembered {
                in_odom,
                in_robot: Point32::origin(),
                credence: 1.0,
                seen_range: (in_odom - self.last_origin_in_odom).norm() as f32,
            };
            if weigh(&mut new) && !tracks.iter().any(|it| was_on(it, new.in_robot)) {
                insert(&mut self.points, new);
            }
        }

        let near = in_view
            .iter()
            .filter(|point| point.coords.norm_squared() < reach_squared);
        self.last_origin_in_odom = pose * scan.origin();
        self.last_seen_in_odom.clear();
        self.last_seen_in_odom.reserve(scan.beams().len());
        self.last_seen_in_odom
            .extend(near.map(|point| pose * point));
    }

    /// Takes `points`, in the robot's frame, as seen in the last scan too.
    pub fn suppose(&mut self, points: &[Point], pose: &Pose) {
        let in_odom = points.iter().map(|point| pose * point);
        self.last_seen_in_odom.extend(in_odom);
    }
}

/// Whether a point of the last scan was on `track`, which did not count as moving yet. Its beams say
/// nothing now, so the point would stay for as long as the robot follows it.
fn was_on(track: &Track, point: Point32) -> bool {
    let reach = (track.radius + WAKE) as f32;
    (narrow(track.position) - point).norm_squared() < reach * reach && !track.is_pausing()
}

fn insert(points: &mut Vec<Remembered>, new: Remembered) {
    let distance_squared = |point: &Remembered| point.in_robot.coords.norm_squared();
    // Far points matter less, and near ones are what the body can touch.
    let spacing_squared = (SPACING.powi(2) as f32).max(0.001 * distance_squared(&new));
    let is_same =
        |known: &&mut Remembered| (known.in_robot - new.in_robot).norm_squared() < spacing_squared;
    if let Some(known) = points.iter_mut().rev().find(is_same) {
        known.credence = known.credence.max(new.credence);
    } else if points.len() < CAPACITY {
        points.push(new);
    } else if let Some(farthest) = cheapest(points.iter_mut(), |point| -distance_squared(point))
        && distance_squared(farthest) > distance_squared(&new)
    {
        *farthest = new;
    }
}

/// Whether the scan would show the point at `offset` from the sensor, were it still there. A dark
/// surface fades with range, so no return says nothing of one that is further off than when it was seen.
fn is_in_view(scan: &Scan, offset: Vector32, seen_range: f32) -> bool {
    match scan
        .beam_toward(quick_bearing(offset).into())
        .map(|beam| beam.reading)
    {
        Some(Reading::Hit(_)) => true,
        Some(Reading::Clear) => {
            offset.norm_squared() <= (seen_range + 1e-4).max(SURE_RANGE).powi(2)
        }
        _ => false,
    }
}
