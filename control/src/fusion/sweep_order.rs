//! Finds out whether a lidar measures its ranges in the order in which it lists them.
//!
//! The commonest ones turn clockwise, and their drivers list the ranges counter-clockwise with a
//! positive `time_increment`. Believing that would double the skew. While the robot's turn rate
//! changes, one scan fits the next only in the true order.

use super::segment::Segment;
use crate::Reading;
use crate::geometry::quick_bearing;

/// So many beams of a scan are compared.
const SAMPLES: usize = 60;
/// A greater difference of range is another surface, or something that has moved, m.
const OUTLIER: f64 = 0.15;
/// Two sweeps tell something if the robot turned this much further in one than in the other, rad.
const TELLING_CHANGE: f64 = 0.01;
/// The other order is taken once its misfit is this share of the present one's, and this much less, m.
const CONVINCING_SHARE: f64 = 0.8;
const CONVINCING_GAIN: f64 = 1.0;
/// The share of the misfits that is kept with each comparison.
const RETENTION: f64 = 0.97;

#[derive(Debug, Clone, Default)]
pub struct SweepOrder {
    pub is_reversed: bool,
    /// Of the present order, and of the other.
    misfits: [f64; 2],
}

impl SweepOrder {
    /// Compares two sweeps that were placed in the present order, and says whether that has changed.
    pub fn learn(&mut self, old: &Segment, new: &Segment) -> bool {
        if (new.turn() - old.turn()).abs() < TELLING_CHANGE {
            return false;
        }
        let count = new.scan.beams().len();
        self.misfits = self.misfits.map(|misfit| RETENTION * misfit);
        for index in (0..count).step_by(count.div_ceil(SAMPLES).max(1)) {
            if let [Some(present), Some(other)] =
                [false, true].map(|flip| misfit(old, new, index, flip))
            {
                self.misfits = [self.misfits[0] + present, self.misfits[1] + other];
            }
        }
        let [present, other] = self.misfits;
        let is_wrong = other < (CONVINCING_SHARE * present).min(present - CONVINCING_GAIN);
        if is_wrong {
            (self.is_reversed, self.misfits) = (!self.is_reversed, [other, present]);
        }
        is_wrong
    }
}

/// How far a return of `new` is from what `old` saw there, in the other order if `flip` says so.
fn misfit(old: &Segment, new: &Segment, index: usize, flip: bool) -> Option<f64> {
    let pose_of = |segment: &Segment, index: usize| {
        segment.pose_of(if flip {
            segment.scan.beams().len() - 1 - index
        } else {
            index
        })
    };
    let point = pose_of(new, index) * new.scan.obstacle_on(&new.scan.beams()[index])?;
    let seen_with = |beam: usize| {
        let offset = pose_of(old, beam).inverse_transform_point(&point) - old.scan.origin();
        let beam = old.scan.index_toward(quick_bearing(offset));
        (beam < old.scan.beams().len()).then_some((beam, offset.norm()))
    };
    // The beam that met it depends on the pose, and the pose on the beam.
    let (roughly, _) = seen_with(old.scan.beams().len() / 2)?;
    let (beam, distance) = seen_with(roughly)?;
    let Reading::Hit(range) = old.scan.beams()[beam].reading else {
        return None;
    };
    Some((range - distance).abs().min(OUTLIER))
}
