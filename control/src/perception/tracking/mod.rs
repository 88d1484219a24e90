//! Tracks what moves, from the lidar alone.
//!
//! A disc is fitted to every compact thing in the scan. Each goes to the Kalman filter that explains
//! it best, one to one, and those that are left over start new filters. A filter gives a [`Track`]
//! once free space proves that its thing has moved, and until a little after it has stopped.

mod candidate;
mod detection;
mod disc_fit;
mod filter;
mod motion_proof;
mod segments;
mod stops;
#[cfg(test)]
mod tests;
mod trend;
mod view;

use candidate::{Candidate, Explanation};
use detection::Detection;
use segments::Segment;
use stops::Stops;
pub use view::View;

use crate::Track;
use crate::geometry::Vector;
use crate::prelude::*;

/// Nothing is followed beyond this range, m, and no more than this many things are.
const REACH: f64 = 10.0;
const CAPACITY: usize = 256;
/// While nothing moves, scans are examined at most this often, s.
const CALM_PERIOD: f64 = 0.045;
/// A detection that costs more than this to explain is something new.
const UNLIKELY: f64 = 35.0;
/// So is one that is left over, unless it is within this of a disc that was seen, m.
const FRAGMENT_GATE: f64 = 0.04;

/// Whether there is anybody about.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Traffic {
    None,
    Passing,
    /// Something has moved and stopped, and has not been seen to leave.
    Standing,
}

/// A detection that may show a candidate, by their indices.
#[derive(Debug, Clone, Copy)]
struct Pairing {
    candidate: usize,
    detection: usize,
    explanation: Explanation,
}

#[derive(Debug, Clone, Default)]
pub struct Tracker {
    candidates: Vec<Candidate>,
    segments: Vec<Segment>,
    detections: Vec<Detection>,
    pairings: Vec<Pairing>,
    tracks: Vec<Track>,
    stops: Stops,
    moving_beams: Vec<(usize, Vector)>,
    /// The time of the scans that have been passed over since the last that was examined.
    passed_over: f64,
}

impl Tracker {
    pub fn tracks(&self) -> &[Track] {
        &self.tracks
    }

    /// The indices of the beams that hit something moving, each with its velocity along the
    /// robot's axes.
    pub fn moving_beams(&self) -> &[(usize, Vector)] {
        &self.moving_beams
    }

    pub fn traffic(&self) -> Traffic {
        if !self.stops.is_empty() {
            Traffic::Standing
        } else if self.tracks.is_empty() {
            Traffic::None
        } else {
            Traffic::Passing
        }
    }

    pub fn clear(&mut self) {
        self.stops = Stops::default();
        self.candidates.clear();
        self.tracks.clear();
        self.moving_beams.clear();
    }

    pub fn update(&mut self, view: &View) {
        let period = core::mem::take(&mut self.passed_over) + view.period;
        if self.tracks.is_empty() && period < CALM_PERIOD {
            self.passed_over = period;
            return;
        }
        let view = &View { period, ..*view };
        self.candidates.reserve(CAPACITY - self.candidates.len());
        (self.candidates.iter_mut()).for_each(|candidate| candidate.predict(period));
        self.drop_twins();
        segments::cut(view, REACH, &mut self.segments);
        detection::detect(view, &self.segments, &self.candidates, &mut self.detections);
        self.associate(view);
        self.place_leftovers(view);
        self.note_moving_beams(view);
        (self.candidates).retain_mut(|one| one.is_seen() || one.miss(view));

        let tracked = self.candidates.iter().filter(|one| one.is_tracked());
        self.tracks.clear();
        (self.tracks).extend(tracked.clone().map(|one| one.track(view)));
        let standing = tracked.filter(|one| !one.is_moving());
        self.stops.update(view, standing.map(Candidate::position));
    }

    /// Of two discs on one thing the older stays, unless only the younger moves.
    fn drop_twins(&mut self) {
        let mut index = 0;
        while let Some(one) = self.candidates.get(index) {
            let rank = |one: &Candidate| (one.is_moving(), one.age);
            let mut earlier = self.candidates[..index].iter();
            match earlier.position(|other| one.is_twin_of(other)) {
                Some(twin) => {
                    if rank(one) > rank(&self.candidates[twin]) {
                        self.candidates.swap(twin, index);
                    }
                    self.candidates.remove(index);
                }
                None => index += 1,
            }
        }
    }

    /// Greedy nearest neighbours: the likeliest pairing first, and each of its two only once.
    fn associate(&mut self, view: &View) {
        self.pairings.clear();
        for (candidate, one) in self.candidates.iter().enumerate() {
            let (centre, gate) = (one.position(), one.gate());
            let detections = self.detections.iter().enumerate();
            let near =
                detections.filter(|(_, it)| (it.surface - centre).norm_squared() < gate * gate);
            let pairings = near.map(|(detection, it)| Pairing {
                candidate,
                detection,
                explanation: one.explain(&it.disc, view.period),
            });
            (self.pairings).extend(pairings.filter(|it| it.explanation.cost < UNLIKELY));
        }
        (self.pairings).sort_unstable_by(|a, b| a.explanation.cost.total_cmp(&b.explanation.cost));
        for pairing in &self.pairings {
            let candidate = &mut self.candidates[pairing.candidate];
            let detection = &mut self.detections[pairing.detection];
            if detection.owner.is_none() && !candidate.is_seen() {
                detection.owner = Some(pairing.candidate);
                candidate.correct(detection, &pairing.explanation, view);
            }
        }
    }

    /// A detection that no candidate has taken is a fragment of one, or starts a new one.
    fn place_leftovers(&mut self, view: &View) {
        let known = self.candidates.len();
        for detection in self.detections.iter_mut().filter(|it| it.owner.is_none()) {
            let covers =
                |one: &Candidate| one.is_seen() && one.covers(detection.surface, FRAGMENT_GATE);
            detection.owner = self.candidates[..known].iter().position(covers);
            if detection.owner.is_none() && self.candidates.len() < CAPACITY {
                self.candidates.push(Candidate::new(detection, view));
            }
        }
    }

    fn note_moving_beams(&mut self, view: &View) {
        self.moving_beams.clear();
        for Detection { segment, owner, .. } in &self.detections {
            let owner = owner.map(|owner| &self.candidates[owner]);
            if let Some(owner) = owner.filter(|owner| owner.is_moving()) {
                let velocity = owner.velocity(view);
                let beams = segment.indices().map(|index| view.wrapped(index));
                (self.moving_beams).extend(beams.map(|index| (index, velocity)));
            }
        }
    }
}
