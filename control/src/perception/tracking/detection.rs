//! Finds the things in one scan that may be moving.

use super::View;
use super::candidate::Candidate;
use super::disc_fit::Disc;
use super::segments::Segment;
use crate::geometry::Point;
use crate::prelude::*;

/// On a long surface only every so many returns are tested. All would cost more than the rest.
const STRIDE: usize = 4;

#[derive(Debug, Clone)]
pub struct Detection {
    pub segment: Segment,
    pub disc: Disc,
    /// Its middle return, in the odometry frame.
    pub surface: Point,
    /// The index of the candidate that it shows.
    pub owner: Option<usize>,
}

/// Replaces `detections` with one for each compact segment, and one for each part of a long segment
/// that stands where there was free space, or where a track is expected.
pub fn detect(
    view: &View,
    segments: &[Segment],
    candidates: &[Candidate],
    detections: &mut Vec<Detection>,
) {
    detections.clear();
    let mut add = |segment: Segment| {
        if segment.count() >= 2 {
            detections.push(Detection {
                disc: Disc::fit(&segment, view),
                surface: view.place(segment.middle(view)),
                segment,
                owner: None,
            });
        }
    };
    let is_calm = !candidates.iter().any(|one| one.is_moving());
    let stands_out = |index: &usize| {
        let point = view.place(view.offset(*index));
        view.motion.was_free(point)
            || !is_calm && candidates.iter().any(|one| one.is_expected_at(point))
    };
    for segment in segments {
        if segment.is_compact() {
            add(segment.clone());
            continue;
        }
        let (mut from, end) = (segment.beams.start, segment.beams.end);
        while let Some(found) = (from..end).step_by(STRIDE).find(stands_out) {
            let first = (from..found).rev().take_while(stands_out).last();
            from = (found..end).find(|it| !stands_out(it)).unwrap_or(end);
            add(Segment::new(view, first.unwrap_or(found)..from));
        }
    }
}
