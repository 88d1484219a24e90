//! A range scan in the robot's frame, whatever the sensor's conventions.

mod composed;
mod raw;
#[cfg(test)]
mod tests;

use core::f64::consts::TAU;
use core::ops::Range;

use composed::Extras;
pub(crate) use composed::Fan;
use raw::check_header;
pub(crate) use raw::classify;
pub use raw::{MAX_BEAMS, RawScan, Reading, ScanError};

use crate::geometry::{Point, Vector, direction, position, quick_bearing, wrap_angle};
use crate::prelude::*;
use crate::{Footprint, Mount, Sensor};

/// Stands in for a `range_max` of infinity.
const MAX_RANGE: f64 = 1000.0;
/// Beams further apart than this leave gaps that an obstacle can hide in.
const DENSE_SPACING: f64 = 0.06;
/// A range below the sensor's minimum and below this is an error code.
const LEAST_RANGE: f32 = 0.03;

/// One beam. All beams start at [`Scan::origin`].
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Beam {
    /// Its unit direction in the robot's frame.
    pub direction: Vector,
    /// What it says.
    pub reading: Reading,
}

/// Evenly spaced beams in counter-clockwise order. Reading into an old scan reuses its memory.
#[derive(Debug, Clone, Default)]
pub struct Scan {
    origin: Point,
    first_bearing: f64,
    spacing: f64,
    range_min: f64,
    range_max: f64,
    beams: Vec<Beam>,
    /// The index and the range of each return from inside the footprint, in the order of the beams.
    inside_body: Vec<(usize, f64)>,
    extras: Extras,
}

impl Scan {
    /// Replaces the contents with `raw`. After an error the scan has no valid beam.
    pub fn read(
        &mut self,
        raw: &RawScan,
        mount: &Mount,
        sensor: &Sensor,
        body: &Footprint,
    ) -> Result<(), ScanError> {
        self.inside_body.clear();
        self.extras.clear();
        check_header(raw).inspect_err(|_| self.beams.clear())?;
        let count = raw.ranges.len();
        let handedness = if mount.upside_down { -1.0 } else { 1.0 };
        let start = mount.robot_from_sensor.rotation.angle() + handedness * raw.angle_min;
        let step = handedness * raw.angle_increment;
        self.aim(
            wrap_angle(start + step.min(0.0) * (count - 1) as f64),
            step.abs(),
            count,
        );
        self.origin = position(&mount.robot_from_sensor);
        self.range_min = raw.range_min.max(0.0);
        self.range_max = raw.range_max.min(MAX_RANGE);

        let (origin, limits) = (self.origin, [self.range_min as f32, self.range_max as f32]);
        let body_reach = body.radius() + origin.coords.norm();
        let read = |((index, beam), &range): ((usize, &mut Beam), &f32)| {
            beam.reading = classify(range, limits, sensor);
            let is_return = match beam.reading {
                Reading::Hit(_) => true,
                Reading::Invalid => range >= LEAST_RANGE,
                Reading::Clear | Reading::TooClose => false,
            };
            let range = f64::from(range);
            if is_return && range <= body_reach && body.contains(origin + beam.direction * range) {
                beam.reading = Reading::Invalid;
                self.inside_body.push((index, range));
            }
        };
        let beams = self.beams.iter_mut().enumerate();
        if step < 0.0 {
            beams.zip(raw.ranges.iter().rev()).for_each(read);
        } else {
            beams.zip(raw.ranges).for_each(read);
        }
        let any_valid = self
            .beams
            .iter()
            .any(|beam| beam.reading != Reading::Invalid);
        if any_valid {
            Ok(())
        } else {
            Err(ScanError::NoValidBeam)
        }
    }

    /// Most sensors never change their angles, so the directions are kept between scans.
    fn aim(&mut self, first_bearing: f64, spacing: f64, count: usize) {
        if (first_bearing, spacing, count) != (self.first_bearing, self.spacing, self.beams.len()) {
            (self.first_bearing, self.spacing) = (first_bearing, spacing);
            self.beams.clear();
            self.beams.extend((0..count).map(|index| Beam {
                direction: direction(first_bearing + spacing * index as f64),
                reading: Reading::Invalid,
            }));
        }
    }

    /// Where the sensor is, in the robot's frame.
    pub fn origin(&self) -> Point {
        self.origin
    }

    /// The beams, counter-clockwise.
    pub fn beams(&self) -> &[Beam] {
        &self.beams
    }

    /// The angle between neighbouring beams.
    pub fn spacing(&self) -> f64 {
        self.spacing
    }

    /// The shortest range that the sensor measures.
    pub fn range_min(&self) -> f64 {
        self.range_min
    }

    /// How far a [`Reading::Clear`] beam is free.
    pub fn range_max(&self) -> f64 {
        self.range_max
    }

    /// Whether this is a lidar, as opposed to a few single sensors.
    pub fn is_dense(&self) -> bool {
        !cfg!(feature = "single-beams-only")
            && self.beams.len() > 1
            && self.spacing <= DENSE_SPACING
            && !self.extras.is_sparse
    }

    /// The beam nearest to `bearing`, if that is in the field of view.
    pub fn beam_toward(&self, bearing: f64) -> Option<&Beam> {
        self.beams.get(self.index_toward(bearing))
    }

    /// Whether `bearing` is in the field of view, and not masked.
    pub(crate) fn looks_toward(&self, bearing: f64) -> bool {
        let index = self.index_toward(bearing);
        index < self.beams.len() && !self.is_masked(index)
    }

    /// Past the last beam if `bearing` is out of the field of view.
    pub(crate) fn index_toward(&self, bearing: f64) -> usize {
        let spacing = self.spacing.max(1e-9);
        let turned = wrap_angle(bearing) - self.first_bearing + spacing / 2.0;
        let turned = if turned < 0.0 { turned + TAU } else { turned };
        let turned = if turned >= TAU { turned - TAU } else { turned };
        (turned / spacing) as u32 as usize
    }

    /// Where `beam` shows an obstacle. One too close to measure is put at the minimum range.
    pub fn obstacle_on(&self, beam: &Beam) -> Option<Point> {
        match beam.reading {
            Reading::Hit(range) => Some(self.origin + beam.direction * range),
            Reading::TooClose => Some(self.origin + beam.direction * self.range_min),
            Reading::Clear | Reading::Invalid => None,
        }
    }

    /// Whether the last beam is next to the first.
    pub(crate) fn is_full_circle(&self) -> bool {
        self.spacing * (self.beams.len() + 1) as f64 >= TAU
    }

    /// The indices of the beams that pass within `radius` of `centre`. In a full circle they may
    /// run past the last beam, and are to be wrapped round.
    pub(crate) fn beams_near(&self, centre: Point, radius: f64) -> Range<usize> {
        let offset = centre - self.origin;
        let tangent = (offset.norm_squared() - radius * radius).max(0.0).sqrt();
        let half_angle = quick_bearing(Vector::new(tangent, radius));
        let middle = self.first_bearing + self.spacing * self.beams.len() as f64 / 2.0;
        let mut first =
            wrap_angle(quick_bearing(offset) - middle) + middle - self.first_bearing - half_angle;
        if self.is_full_circle() && first < 0.0 {
            first += self.spacing * self.beams.len() as f64;
        }
        let [first, end] =
            [first, first + 2.0 * half_angle].map(|angle| (angle / self.spacing + 1.0) as usize);
        let last = if self.is_full_circle() {
            first + self.beams.len()
        } else {
            self.beams.len()
        };
        first.saturating_sub(1)..end.min(last)
    }

    /// Becomes `other`, in the memory that it has.
    pub(crate) fn copy_from(&mut self, other: &Self) {
        (self.origin, self.first_bearing) = (other.origin, other.first_bearing);
        (self.spacing, self.range_min, self.range_max) =
            (other.spacing, other.range_min, other.range_max);
        self.beams.clone_from(&other.beams);
        self.inside_body.clone_from(&other.inside_body);
        self.extras.copy_from(&other.extras);
    }

    /// Becomes `other` with the beams at `indices` invalid.
    pub(crate) fn copy_without(&mut self, other: &Self, indices: impl Iterator<Item = usize>) {
        self.copy_from(other);
        indices.for_each(|index| self.beams[index].reading = Reading::Invalid);
    }

    /// The returns from inside the footprint, whose beams read as invalid.
    pub(crate) fn inside_body(&self) -> impl ExactSizeIterator<Item = Point> {
        let point =
            |&(index, range): &(usize, f64)| self.origin + self.beams[index].direction * range;
        self.inside_body.iter().map(point)
    }

    /// Whether the beam with this index is invalid for no known reason.
    pub(crate) fn is_blind(&self, index: usize) -> bool {
        let find = || {
            self.inside_body
                .binary_search_by_key(&index, |found| found.0)
        };
        self.beams[index].reading == Reading::Invalid && !self.is_masked(index) && find().is_err()
    }

    /// Whether any valid beam points within about `tolerance` of `bearing`.
    pub fn sees(&self, bearing: f64, tolerance: f64) -> bool {
        let valid = |beam: &Beam| beam.reading != Reading::Invalid;
        let (toward, least_cosine) = (direction(bearing), tolerance.cos());
        self.beam_toward(bearing).is_some_and(valid)
            || self
                .beams
                .iter()
                .any(|beam| valid(beam) && beam.direction.dot(&toward) >= least_cosine)
    }
}
