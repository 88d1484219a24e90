//! One scan, and what goes with it.

use super::super::motion::Motion;
use super::segments::Segment;
use crate::geometry::{Point, Pose, Vector};
use crate::{Reading, Scan};

/// Beams have seen through a place if they read this far beyond it, m. All must do so that pass
/// within this distance of it, m, and this share of its range.
const SEEN_THROUGH: f64 = 0.12;
const SIGHT_RADIUS: f64 = 0.04;
const SIGHT_SHARE: f64 = 0.01;

/// Beams are named by their indices. In a full circle, those may run past the last and wrap round.
pub struct View<'a> {
    pub scan: &'a Scan,
    pub pose: &'a Pose,
    pub period: f64,
    pub motion: &'a Motion,
}

impl View<'_> {
    /// `index` within the scan. It is seldom beyond, and a division is slow.
    pub fn wrapped(&self, index: usize) -> usize {
        let count = self.scan.beams().len();
        if index < count { index } else { index % count }
    }

    pub fn range(&self, index: usize) -> Option<f64> {
        match self.scan.beams()[self.wrapped(index)].reading {
            Reading::Hit(range) => Some(range),
            _ => None,
        }
    }

    pub fn direction(&self, index: usize) -> Vector {
        self.scan.beams()[self.wrapped(index)].direction
    }

    /// From the sensor to a return, along the robot's axes.
    pub fn offset(&self, index: usize) -> Vector {
        self.direction(index) * self.range(index).unwrap_or_default()
    }

    /// The place at `offset` from the sensor, in the odometry frame.
    pub fn place(&self, offset: Vector) -> Point {
        self.pose * (self.scan.origin() + offset)
    }

    /// Whether a beam found nothing within `range`.
    pub fn reaches(&self, index: usize, range: f64) -> bool {
        match self.scan.beams()[self.wrapped(index)].reading {
            Reading::Hit(hit) => hit > range,
            Reading::Clear => self.scan.range_max() > range,
            Reading::TooClose | Reading::Invalid => false,
        }
    }

    /// Whether the beams pass a point of the odometry frame.
    pub fn sees_through(&self, point: Point) -> bool {
        self.holds_toward(point, |index, range| {
            self.reaches(index, range + SEEN_THROUGH)
        })
    }

    /// Whether `segment` stands well before a point of the odometry frame.
    pub fn is_hidden_by(&self, point: Point, segment: &Segment) -> bool {
        self.holds_toward(point, |index, range| {
            let is_own = |own: usize| self.wrapped(own) == self.wrapped(index);
            segment.indices().any(is_own) && !self.reaches(index, range - SEEN_THROUGH)
        })
    }

    /// Whether `test` holds for the index of every beam that passes near `point`, and its range.
    fn holds_toward(&self, point: Point, test: impl Fn(usize, f64) -> bool) -> bool {
        let point = self.pose.inverse_transform_point(&point);
        let range = (point - self.scan.origin()).norm();
        let mut beams = (self.scan).beams_near(point, SIGHT_RADIUS + SIGHT_SHARE * range);
        let is_in_view =
            self.scan.is_full_circle() || beams.start > 0 && beams.end < self.scan.beams().len();
        is_in_view && beams.len() >= 2 && beams.all(|index| test(index, range))
    }
}
