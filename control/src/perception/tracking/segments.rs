//! Cuts a scan into runs of returns that each lie on one thing.

use core::ops::Range;

use super::View;
use crate::geometry::{Vector, unit};
use crate::prelude::*;

/// Neighbouring returns are on one surface if their ranges differ by less than this, m, and this
/// many times the gap between their beams.
const STEP: f64 = 0.12;
const STEP_PER_GAP: f64 = 3.0;
/// A run of up to this length may be one moving thing, m.
const LONGEST: f64 = 1.3;
/// One of up to this length may be a group, m. It is cut where a return lies this deep behind the
/// line between those that are this far to each side, m.
const LONGEST_GROUP: f64 = 3.5;
const NOTCH_DEPTH: f64 = 0.04;
const NOTCH_SPAN: f64 = 0.15;
/// Two runs this thin and this close together are one person's legs, m. So many others may show
/// between them.
const LEG_WIDTH: f64 = 0.2;
const STRIDE: f64 = 0.6;
const BETWEEN_LEGS: usize = 2;

#[derive(Debug, Clone)]
pub struct Segment {
    pub beams: Range<usize>,
    /// Those of the second leg, if there is one.
    pub other_leg: Range<usize>,
    length: f64,
}

impl Segment {
    pub fn new(view: &View, beams: Range<usize>) -> Self {
        Self {
            length: length(view, beams.start, beams.end - 1),
            beams,
            other_leg: 0..0,
        }
    }

    pub fn is_compact(&self) -> bool {
        self.length < LONGEST
    }

    pub fn is_thin(&self) -> bool {
        self.length < LEG_WIDTH
    }

    pub fn count(&self) -> usize {
        self.beams.len() + self.other_leg.len()
    }

    pub fn indices(&self) -> impl Iterator<Item = usize> {
        self.beams.clone().chain(self.other_leg.clone())
    }

    /// From the sensor to the middle return.
    pub fn middle(&self, view: &View) -> Vector {
        view.offset(self.beams.start.midpoint(self.beams.end))
    }

    /// Whether the right and the left edge are the thing's own, and not those of something nearer
    /// or of the view.
    pub fn open_edges(&self, view: &View) -> [bool; 2] {
        let (count, first, last) = (
            view.scan.beams().len(),
            self.beams.start,
            self.beams.end - 1,
        );
        let is_open = |edge: usize, beyond: usize| {
            view.reaches(beyond, view.range(edge).unwrap_or_default() + STEP)
        };
        let is_all_round = view.scan.is_full_circle();
        [
            (is_all_round || first > 0) && is_open(first, first + count - 1),
            (is_all_round || last + 1 < count) && is_open(last, last + 1),
        ]
    }
}

/// Replaces `segments` with those of the returns within `reach`.
pub fn cut(view: &View, reach: f64, segments: &mut Vec<Segment>) {
    let (scan, count) = (view.scan, view.scan.beams().len());
    let range = |index: usize| view.range(index).filter(|range| *range < reach);
    let is_joined = |index: usize| {
        let step = |(a, b): (f64, f64)| (a - b).abs() < STEP + STEP_PER_GAP * a * scan.spacing();
        range(index).zip(range(index + 1)).is_some_and(step)
    };
    let seam = (0..count).find(|&index| !is_joined(index + count - 1));
    let start = seam.filter(|_| scan.is_full_circle()).unwrap_or(0);

    segments.clear();
    let (mut first, end) = (start, start + count);
    while first < end {
        let last = (first..end - 1).find(|&i| !is_joined(i)).unwrap_or(end - 1);
        let is_group = range(first).is_some() && length(view, first, last) < LONGEST_GROUP;
        while first <= last && range(first).is_some() {
            let notch = is_group.then(|| notch(view, first, last)).flatten();
            let piece_end = notch.unwrap_or(last) + 1;
            segments.push(Segment::new(view, first..piece_end));
            first = piece_end;
        }
        first = last + 1;
    }
    pair_legs(view, segments);
}

fn pair_legs(view: &View, segments: &mut Vec<Segment>) {
    // A second leg is left with no beams.
    let is_left = |segment: &Segment| !segment.beams.is_empty();
    let mut rest = &mut segments[..];
    while let Some((one, later)) = rest.split_first_mut() {
        if is_left(one) && one.is_thin() {
            let middle = one.middle(view);
            let mut next = (later.iter_mut().filter(|it| is_left(it))).take(BETWEEN_LEGS + 1);
            let is_near =
                |it: &Segment| (it.middle(view) - middle).norm_squared() < STRIDE * STRIDE;
            if let Some(other) = next.find(|it| it.is_thin() && is_near(it)) {
                one.other_leg = core::mem::take(&mut other.beams);
            }
        }
        rest = later;
    }
    segments.retain(is_left);
}

/// From end to end, or twice from the middle to an end if the run is bent right round.
fn length(view: &View, first: usize, last: usize) -> f64 {
    let [a, middle, b] = [first, first.midpoint(last), last].map(|index| view.offset(index));
    let half = (a - middle).norm().max((b - middle).norm());
    (a - b).norm().max(1.6 * half)
}

/// The first place where the surface is hollow, as it is between two people.
fn notch(view: &View, first: usize, last: usize) -> Option<usize> {
    let gap = view.scan.spacing() * view.offset(first).norm();
    let span = ((NOTCH_SPAN / gap) as usize).max(2);
    let depth = |index: usize| {
        let [a, middle, b] = [index - span, index, index + span].map(|i| view.offset(i));
        (middle - a).perp(&unit(b - a))
    };
    let inner = first.saturating_add(span)..(last + 1).saturating_sub(span);
    let hollow = inner.skip_while(|&index| depth(index) < NOTCH_DEPTH);
    let hollow = hollow.take_while(|&index| depth(index) >= NOTCH_DEPTH);
    hollow.max_by(|a, b| depth(*a).total_cmp(&depth(*b)))
}
