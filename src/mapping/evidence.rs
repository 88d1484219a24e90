//! What makes a cell occupied, and what beams say for and against it.

use nalgebra::Vector2;

use crate::control::geometry::{Point, Vector, quick_bearing, wrap_angle};

/// The most hits that count, and so the most misses needed to clear a cell.
const MAX_EVIDENCE: u8 = 4;
/// It takes this many beams with no return to count as one miss.
const SILENCES_PER_MISS: u8 = 3;
/// Within this range even a dark or slanting surface gives a return, m.
const SURE_RANGE: f64 = 1.2;
/// What no scan has shown yet is taken to give one within this range, m.
const ASSUMED_RANGE: f64 = 3.0;
/// A surface is seen as before from this much further off, m, and within the angle of this cosine.
const RANGE_SLACK: f64 = 0.03;
const SAME_SIDE: f64 = 0.8;
/// After this many hits it is known from which directions a surface answers, to within this angle, rad.
const WELL_SEEN: u8 = 12;
const ANGLE_SLACK: f64 = 0.02;
/// If they span this angle, then up to this much beyond them a beam may only graze it, rad.
const WIDELY_SEEN: f64 = 0.6;
const GRAZING: f64 = 0.5;

#[derive(Debug, Clone, Copy)]
pub(super) struct Return {
    /// Where in the cell the obstacle is.
    pub point: Point,
    /// Hits less misses. Zero for a return that was only assumed.
    evidence: u8,
    silences: u8,
    hits: u8,
    /// The middle and the half-width of the directions of the beams that have hit it.
    directions: [f32; 2],
    /// Its offset from the sensor when it was seen from furthest away.
    furthest_sight: Vector2<f32>,
}

/// What came of a beam that crossed a return.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Crossing {
    /// The beam may have ended there, unanswered.
    Absorbed,
    Doubted,
    Disproved,
}

impl Return {
    /// With no evidence yet.
    pub fn at(point: Point) -> Self {
        Self {
            point,
            evidence: 0,
            silences: 0,
            hits: 0,
            directions: [0.0; 2],
            furthest_sight: Vector2::zeros(),
        }
    }

    pub fn is_assumed(&self) -> bool {
        self.evidence == 0
    }

    /// Takes a beam from `origin` that ended at `point`.
    pub fn hit(&mut self, origin: Point, point: Point) {
        (self.evidence, self.silences) = ((self.evidence + 1).min(MAX_EVIDENCE), 0);
        self.point += (point - self.point) / f64::from(self.evidence);
        self.widen_directions(point - origin);
        self.hits = self.hits.saturating_add(1);
        let sight = (point - origin).cast();
        if sight.norm_squared() > self.furthest_sight.norm_squared() {
            self.furthest_sight = sight;
        }
    }

    /// Takes a beam that ended behind it.
    pub fn miss(&mut self) -> Crossing {
        (self.evidence, self.silences) = (self.evidence.saturating_sub(1), 0);
        match self.evidence {
            0 => Crossing::Disproved,
            _ => Crossing::Doubted,
        }
    }

    /// Takes a beam from `origin` that had no return. A lidar's reach depends on the surface and its slant, so
    /// that counts only from where this one has been known to answer, and then weakly.
    pub fn silence(&mut self, origin: Point) -> Crossing {
        let offset = self.point - origin;
        let beyond = match self.hits >= WELL_SEEN {
            true => self.turn_to(offset).abs() - f64::from(self.directions[1]) - ANGLE_SLACK,
            false => 0.0,
        };
        if offset.norm() <= SURE_RANGE {
            let is_wall = 2.0 * f64::from(self.directions[1]) >= WIDELY_SEEN;
            let may_graze = is_wall && beyond > 0.0 && beyond < GRAZING;
            return if may_graze {
                Crossing::Absorbed
            } else {
                self.miss()
            };
        } else if beyond > 0.0 || !self.would_answer(offset) {
            return Crossing::Absorbed;
        }
        self.silences += 1;
        match self.silences {
            SILENCES_PER_MISS => self.miss(),
            _ => Crossing::Doubted,
        }
    }

    /// The angle from the middle of its directions to `offset`.
    fn turn_to(&self, offset: Vector) -> f64 {
        wrap_angle(quick_bearing(offset) - f64::from(self.directions[0]))
    }

    fn widen_directions(&mut self, offset: Vector) {
        let ([middle, half], turn) = (self.directions, self.turn_to(offset) as f32);
        let growth = (turn.abs() - half).max(0.0) / 2.0;
        self.directions = match self.hits {
            0 => [middle + turn, 0.0],
            _ => [middle + growth.copysign(turn), half + growth],
        };
    }

    fn would_answer(&self, offset: Vector) -> bool {
        let (sight, range) = (self.furthest_sight.cast::<f64>(), offset.norm());
        match self.is_assumed() {
            true => range <= ASSUMED_RANGE,
            false => {
                range <= sight.norm() + RANGE_SLACK
                    && sight.dot(&offset) >= SAME_SIDE * sight.norm() * range
            }
        }
    }
}
