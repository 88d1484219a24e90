//! One message of a lidar, with the poses from which its beams were sent.

use core::ops::Range;

use crate::geometry::{Point, Pose, Vector, quick_bearing};
use crate::{Reading, Scan};

/// A sweep is placed by this many poses, with straight lines between them.
const KNOTS: usize = 5;
/// A robot that has moved less than this, m, and turned less than this, rad, has stood still.
const STILL: f64 = 0.002;
/// A single beam sees a place that it passes this near, m.
const BEAM_WIDTH: f64 = 0.01;

#[derive(Debug, Clone, Default)]
pub struct Segment {
    pub scan: Scan,
    /// The beams in whose directions the lidar has not looked since.
    pub current: Range<usize>,
    /// `odom_from_robot` at evenly spaced beams, from the first to the last.
    poses: [Pose; KNOTS],
    /// When its first and its last beam were sent, counter-clockwise.
    pub times: [f64; 2],
    /// When its latest beam was sent.
    pub time: f64,
}

impl Segment {
    /// Places it by the times of its first and its last beam, counter-clockwise.
    pub fn place(&mut self, [first, last]: [f64; 2], pose_at: &dyn Fn(f64) -> Pose) {
        let time_of = |knot: usize| first + (last - first) * knot as f64 / (KNOTS - 1) as f64;
        self.poses = match first == last {
            true => [pose_at(first); KNOTS],
            false => core::array::from_fn(|knot| pose_at(time_of(knot))),
        };
        (self.times, self.time) = ([first, last], first.max(last));
    }

    /// How far the robot turned from its first beam to its last.
    pub fn turn(&self) -> f64 {
        self.poses[0]
            .rotation
            .angle_to(&self.poses[KNOTS - 1].rotation)
    }

    /// `odom_from_robot` when the beam with this index was sent.
    pub fn pose_of(&self, index: usize) -> Pose {
        let along = (index * (KNOTS - 1)) as f64 / (self.scan.beams().len() - 1).max(1) as f64;
        let knot = (along as usize).min(KNOTS - 2);
        let ([from, to], share) = (
            [self.poses[knot], self.poses[knot + 1]],
            along - knot as f64,
        );
        let turn = from.rotation.complex() * (1.0 - share) + to.rotation.complex() * share;
        let place = from.translation.vector.lerp(&to.translation.vector, share);
        Pose::from_parts(place.into(), nalgebra::UnitComplex::new_normalize(turn))
    }

    pub fn is_whole(&self) -> bool {
        self.current.len() == self.scan.beams().len()
    }

    /// Whether all of it was seen from `pose`.
    pub fn is_from(&self, pose: &Pose) -> bool {
        self.poses.iter().all(|knot| {
            let moved = pose.inv_mul(knot);
            moved.translation.vector.norm() < STILL
                && (moved.rotation.complex() - 1.0).norm_sqr() < STILL * STILL
        })
    }

    /// In the odometry frame.
    pub fn returns(&self, beams: Range<usize>) -> impl Iterator<Item = Point> {
        beams.filter_map(|index| {
            let beam = self.scan.beams()[index];
            let Reading::Hit(range) = beam.reading else {
                return None;
            };
            Some(self.pose_of(index) * (self.scan.origin() + beam.direction * range))
        })
    }

    /// Gives up the beams at either end that `newer` has sent again.
    pub fn give_way_to(&mut self, newer: &Self) {
        if newer.is_whole()
            && (newer.scan.is_full_circle() || newer.scan.has_the_beams_of(&self.scan))
        {
            self.current.end = self.current.start;
            return;
        }
        let is_repeated = |index: usize| {
            let bearing = quick_bearing(self.scan.beams()[index].direction);
            newer.current.contains(&newer.scan.index_toward(bearing))
        };
        let Range { mut start, mut end } = self.current;
        while start < end && is_repeated(start) {
            start += 1;
        }
        while start < end && is_repeated(end - 1) {
            end -= 1;
        }
        // A driver's angles wander a little from one scan to the next.
        let is_sliver = end - start < self.current.len() && end - start <= 2;
        self.current = start..if is_sliver { start } else { end };
    }

    pub fn sees(&self, point_in_odom: Point) -> bool {
        let (scan, pose) = (&self.scan, self.poses[KNOTS / 2]);
        let offset: Vector = pose.inverse_transform_point(&point_in_odom) - scan.origin();
        let index = scan.index_toward(quick_bearing(offset));
        let beam = scan
            .beams()
            .get(index)
            .filter(|_| self.current.contains(&index));
        (scan.range_min()..scan.range_max()).contains(&offset.norm())
            && beam.is_some_and(|beam| {
                matches!(beam.reading, Reading::Hit(_) | Reading::Clear)
                    && (scan.is_dense() || beam.direction.perp(&offset).abs() < BEAM_WIDTH)
            })
    }
}
