//! What a scan gains when it is corrected, or made of several sensors' reports.

use super::{Reading, Scan};
use crate::geometry::Point;
use crate::prelude::*;

/// Where a scan's beams start and point, and between which ranges they measure.
pub(crate) struct Fan {
    pub origin: Point,
    pub first_bearing: f64,
    pub spacing: f64,
    pub limits: [f64; 2],
}

/// A scan that is read from one message has none of this.
#[derive(Debug, Clone, Default)]
pub(super) struct Extras {
    /// For each beam, whether no sensor looks that way. Empty if none is so.
    pub masked: Vec<bool>,
    off_plane: Vec<Point>,
    /// However many beams it has, they are drawn from a few single sensors.
    pub is_sparse: bool,
    lacks_lidar: bool,
}

impl Extras {
    pub fn clear(&mut self) {
        self.masked.clear();
        self.off_plane.clear();
        (self.is_sparse, self.lacks_lidar) = (false, false);
    }

    pub fn copy_from(&mut self, other: &Self) {
        self.masked.clone_from(&other.masked);
        self.off_plane.clone_from(&other.off_plane);
        (self.is_sparse, self.lacks_lidar) = (other.is_sparse, other.lacks_lidar);
    }
}

impl Scan {
    /// Obstacle points in the robot's frame that no beam can disprove: all that cameras and Range
    /// sensors have shown, and what one lidar has shown where no other can see it. Each scan has
    /// all that are still believed.
    pub fn off_plane(&self) -> &[Point] {
        &self.extras.off_plane
    }

    /// Whether the beams are a lidar's. If not, they show only what is among the points
    /// [off the plane](Self::off_plane) too, and say nothing of what is out of the sensors' sight.
    pub fn has_lidar(&self) -> bool {
        !self.extras.lacks_lidar
    }

    pub(crate) fn off_plane_mut(&mut self) -> &mut Vec<Point> {
        &mut self.extras.off_plane
    }

    pub(crate) fn set_makers(&mut self, is_dense: bool, has_lidar: bool) {
        (self.extras.is_sparse, self.extras.lacks_lidar) = (!is_dense, !has_lidar);
    }

    /// Replaces the contents. A reading of `None` is masked.
    pub(crate) fn compose(
        &mut self,
        fan: &Fan,
        readings: impl ExactSizeIterator<Item = Option<Reading>>,
        inside_body: impl Iterator<Item = (usize, f64)>,
    ) {
        self.extras.clear();
        self.aim(fan.first_bearing, fan.spacing, readings.len());
        (self.origin, [self.range_min, self.range_max]) = (fan.origin, fan.limits);
        for (beam, reading) in self.beams.iter_mut().zip(readings) {
            beam.reading = reading.unwrap_or(Reading::Invalid);
            self.extras.masked.push(reading.is_none());
        }
        self.inside_body.clear();
        self.inside_body.extend(inside_body);
        self.inside_body.sort_unstable_by_key(|found| found.0);
    }

    /// Takes it that the sensor does not look along the beam with this index.
    pub(crate) fn mask(&mut self, index: usize) {
        self.overrule(index, Reading::Invalid);
        self.extras.masked.resize(self.beams.len(), false);
        self.extras.masked[index] = true;
    }

    pub(crate) fn overrule(&mut self, index: usize, reading: Reading) {
        self.beams[index].reading = reading;
        if let Ok(at) = (self.inside_body).binary_search_by_key(&index, |found| found.0) {
            self.inside_body.remove(at);
        }
    }

    /// Whether the beam with this index is invalid because no sensor looks that way.
    pub(crate) fn is_masked(&self, index: usize) -> bool {
        self.extras.masked.get(index) == Some(&true)
    }

    /// Whether the two scans' beams point the same ways.
    pub(crate) fn has_the_beams_of(&self, other: &Self) -> bool {
        let fan = |scan: &Self| (scan.first_bearing, scan.spacing, scan.beams.len());
        fan(self) == fan(other)
    }
}
