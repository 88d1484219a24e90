//! Of the obstacles that a scan's beams do not show, those that face the robot.

use super::bins::bin_at;
use crate::geometry::{Point, quick_bearing};
use crate::prelude::*;
use crate::{Reading, Scan};

const BINS: usize = 360;
/// A point that is less than this before a beam's return is of the same thing, m.
const SAME_THING: f64 = 0.02;

/// The nearest in each direction, counter-clockwise, so that later work does not grow with their number.
pub fn outline(scan: &Scan) -> impl Iterator<Item = Point> {
    let mut nearest = vec![None; BINS];
    for point in scan.off_plane() {
        let known: &mut Option<Point> = &mut nearest[bin_at::<BINS>(quick_bearing(point.coords))];
        if known.is_none_or(|known| point.coords.norm_squared() < known.coords.norm_squared()) {
            *known = Some(*point);
        }
    }
    nearest.into_iter().flatten().filter(|point| {
        let offset = point - scan.origin();
        let reading = scan
            .beam_toward(quick_bearing(offset))
            .map(|beam| beam.reading);
        !matches!(reading, Some(Reading::Hit(range)) if (offset.norm() - range).abs() < SAME_THING)
    })
}
