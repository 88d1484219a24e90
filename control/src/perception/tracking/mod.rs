//! Tracks what moves, from the lidar alone.
//!
//! Every compact thing in sight is followed as a disc by a Kalman filter. Each run of returns goes to
//! the disc that it fits best, and those that are left over start new discs. A disc becomes a [`Track`] once free space proves that it has moved.

mod candidate;
mod disc_fit;
mod filter;
mod segments;
#[cfg(test)]
mod tests;

use candidate::Candidate;
use disc_fit::{Returns, offset_at, wrapped};
use segments::Segment;

use super::motion::Motion;
use crate::geometry::{Point, Pose, Vector, quick_bearing};
use crate::prelude::*;
use crate::{Reading, Scan, Track};

/// Nothing is followed beyond this range, m, and no more than this many things are.
const REACH: f64 = 10.0;
const CAPACITY: usize = 256;
/// A return belongs to a disc if it is outside it by no more than this, m, and three standard
/// deviations, up to the limit. On a long surface, which is mostly a wall, the least holds.
const GATE: f64 = 0.15;
const WIDEST_GATE: f64 = 0.45;
/// While nothing moves, scans are examined at most this often, s.
const CALM_PERIOD: f64 = 0.045;
/// Two things this thin and this close together are one person's legs, m.
const LEG_RADIUS: f64 = 0.13;
const STRIDE: f64 = 0.5;
/// Something wider than this is a body, and not one of a pair of legs, m.
const BODY_RADIUS: f64 = 0.2;
/// A beam has seen through a place if it reads this far beyond, m.
const SEEN_THROUGH: f64 = 0.12;

/// One scan, and what goes with it.
pub struct View<'a> {
    pub scan: &'a Scan,
    pub pose: &'a Pose,
    pub period: f64,
    pub motion: &'a Motion,
}

impl View<'_> {
    /// Whether the beam toward a point of the odometry frame, and those beside it, pass it.
    fn sees_through(&self, point: Point) -> bool {
        let offset = self.pose.inverse_transform_point(&point) - self.scan.origin();
        let (bearing, needed) = (quick_bearing(offset), offset.norm() + SEEN_THROUGH);
        let spread = self.scan.spacing().max(0.015);
        [-spread, 0.0, spread].into_iter().all(|turn| {
            match self.scan.beam_toward(bearing + turn).map(|b| b.reading) {
                Some(Reading::Hit(range)) => range > needed,
                Some(Reading::Clear) => self.scan.range_max() > needed,
                _ => false,
            }
        })
    }
}

/// Who a beam's return belongs to, and how badly it fits.
#[derive(Debug, Clone, Copy)]
struct Claim {
    owner: Option<u16>,
    misfit: f32,
    is_on_compact: bool,
}

#[derive(Debug, Clone, Default)]
pub struct Tracker {
    candidates: Vec<Candidate>,
    segments: Vec<Segment>,
    claims: Vec<Claim>,
    /// The beams of one thing.
    indices: Vec<usize>,
    tracks: Vec<Track>,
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

    pub fn clear(&mut self) {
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
        self.indices.clear();
        self.indices.reserve(view.scan.beams().len());
        segments::cut(view.scan, REACH, &mut self.segments);
        (self.candidates.iter_mut()).for_each(|candidate| candidate.predict(view.period));
        self.drop_duplicates();
        self.assign_returns(view);
        self.unite_segments(view.scan);
        self.correct(view);
        self.start_candidates(view);

        let moving = self.candidates.iter().filter(|one| one.is_moving);
        self.tracks.clear();
        self.tracks.extend(moving.map(|one| one.track(view)));
    }

    /// Of two discs on one thing the older stays, unless only the younger moves.
    fn drop_duplicates(&mut self) {
        let mut index = 0;
        while let Some(one) = self.candidates.get(index).copied() {
            let is_twin = |other: &Candidate| {
                let radius = one.radius.max(other.radius);
                let apart = if radius < LEG_RADIUS {
                    0.8 * STRIDE
                } else {
                    0.8 * radius
                };
                (other.position() - one.position()).norm_squared() < apart * apart
                    && !one.is_passing(other)
            };
            let rank = |one: &Candidate| (one.is_moving, one.age);
            match self.candidates[..index].iter().position(is_twin) {
                Some(twin) => {
                    if rank(&one) > rank(&self.candidates[twin]) {
                        self.candidates[twin] = one;
                    }
                    self.candidates.remove(index);
                }
                None => index += 1,
            }
        }
    }

    fn assign_returns(&mut self, view: &View) {
        let (scan, count) = (view.scan, view.scan.beams().len());
        let unclaimed = Claim {
            owner: None,
            misfit: f32::INFINITY,
            is_on_compact: false,
        };
        self.claims.clear();
        self.claims.resize(count, unclaimed);
        let compact = || self.segments.iter().filter(|segment| segment.is_compact);
        for index in compact().flat_map(|segment| segment.beams.clone()) {
            self.claims[index % count].is_on_compact = true;
        }
        for (owner, candidate) in (0..).zip(&self.candidates) {
            let (centre, gate) = sighting(candidate, view);
            for index in scan.beams_near(centre, candidate.radius + gate) {
                let (claim, beam) = (&mut self.claims[index % count], scan.beams()[index % count]);
                let (Reading::Hit(range), true) =
                    (beam.reading, claim.is_on_compact || candidate.is_moving)
                else {
                    continue;
                };
                let outside =
                    (scan.origin() + beam.direction * range - centre).norm() - candidate.radius;
                let misfit = outside.abs() as f32;
                if outside < if claim.is_on_compact { gate } else { GATE } && misfit < claim.misfit
                {
                    (claim.owner, claim.misfit) = (Some(owner), misfit);
                }
            }
        }
    }

    /// A compact segment is one thing, however many discs it has touched while it was half hidden.
    /// Only what is well known keeps to its own returns, since another may be passing it.
    fn unite_segments(&mut self, scan: &Scan) {
        for segment in self.segments.iter().filter(|segment| segment.is_compact) {
            let beams = || segment.beams.clone().map(|index| wrapped(scan, index));
            let owners = beams().map(|index| self.claims[index].owner);
            let (mut run, mut longest) = ((None, 0), (None, 0));
            for owner in owners {
                run = (owner, if owner == run.0 { run.1 + 1 } else { 1 });
                if owner.is_some() && run.1 > longest.1 {
                    longest = run;
                }
            }
            let owner = longest.0.filter(|_| 4 * longest.1 >= segment.beams.len());
            let candidate = |owner: Option<u16>| Some(&self.candidates[usize::from(owner?)]);
            for index in beams() {
                let claim = &mut self.claims[index];
                let rivals = candidate(claim.owner).zip(candidate(owner));
                let is_stranger = claim.owner.is_none()
                    && candidate(owner)
                        .is_some_and(|one| one.is_known() && one.radius > BODY_RADIUS);
                if !is_stranger && !rivals.is_some_and(|(one, other)| one.is_passing(other)) {
                    claim.owner = owner;
                }
            }
        }
    }

    fn correct(&mut self, view: &View) {
        let (scan, count, mut owner) = (view.scan, self.claims.len(), 0);
        self.moving_beams.clear();
        self.candidates.retain_mut(|candidate| {
            let (centre, gate) = sighting(candidate, view);
            let near = scan.beams_near(centre, 2.0 * candidate.radius + gate);
            let indices = &mut self.indices;
            indices.clear();
            indices.extend(near.filter(|index| self.claims[index % count].owner == Some(owner)));
            owner += 1;
            if indices.is_empty() {
                return candidate.miss(view);
            }
            candidate.correct(&Returns { scan, indices }, view);
            if candidate.is_moving {
                let velocity = candidate.track(view).velocity;
                (self.moving_beams).extend(indices.iter().map(|index| (index % count, velocity)));
            }
            true
        });
    }

    /// Each unclaimed run of returns on a compact segment starts a disc, and so does
    /// a part of a long segment that stands where there was free space.
    fn start_candidates(&mut self, view: &View) {
        let (scan, count) = (view.scan, self.claims.len());
        for segment in &self.segments {
            let is_new = |index: &usize| {
                let point = || scan.origin() + offset_at(scan, *index);
                self.claims[index % count].owner.is_none()
                    && (segment.is_compact || view.motion.was_free(view.pose * point()))
            };
            // Testing every return of every wall would cost more than all the rest.
            let stride = if segment.is_compact { 1 } else { 4 };
            let Some(first) = segment.beams.clone().step_by(stride).find(is_new) else {
                continue;
            };
            self.indices.clear();
            self.indices
                .extend((first..segment.beams.end).take_while(is_new));
            let indices = &self.indices;
            if indices.len() >= 2 && self.candidates.len() < CAPACITY {
                self.candidates
                    .push(Candidate::new(&Returns { scan, indices }, view));
            }
        }
    }
}

/// Where a disc is expected in the robot's frame, and how far outside it a return may lie.
fn sighting(candidate: &Candidate, view: &View) -> (Point, f64) {
    let centre = view.pose.inverse_transform_point(&candidate.position());
    let gate = GATE + 3.0 * candidate.position_error();
    (centre, gate.min(WIDEST_GATE))
}
