//! The surfaces round the robot, as surfels: points with a normal, averaged over many scans.
//!
//! A new surfel is on probation. It is established once it has been seen in its place, without a
//! break, for longer than anything that moves would stay there. Only then are scans matched to it.

use super::patches::Patch;
use crate::control::geometry::{Point, Vector, unit};

/// The width of a cell of the search grid, m.
const CELL: f64 = 0.5;
/// The grid wraps round after this many cells, so it needs no keys and never grows.
const SIDE: usize = 128;
const MOST_PER_CELL: usize = 32;
/// How far from a patch its surfel can be found, m.
const SEARCH_RADIUS: f64 = CELL / 2.0;
/// The cosine of the greatest angle between two normals of one surface.
const ALIKE: f64 = 0.7;
/// A surfel on probation is dropped when it is missed for longer than both of these.
const BREAK_TIME: f64 = 0.25;
const BREAK_SCANS: u64 = 2;
/// A surfel stops changing after this many sightings, so that the map cannot creep.
const SETTLED: f64 = 30.0;
/// A wall's share of the time of probation.
const WALL_PROBATION: f64 = 0.3;
/// A surfel that has moved this far starts its probation again, m.
const STILL: f64 = 0.02;

/// A surfel that a patch may be matched to.
#[derive(Debug, Clone, Copy)]
pub struct Landmark {
    pub centre: Point,
    pub normal: Vector,
    pub is_wall: bool,
    /// Whether it is known to keep still.
    pub is_proven: bool,
}

#[derive(Debug, Clone, Copy)]
struct Surfel {
    centre: Point,
    normal: Vector,
    is_wall: bool,
    is_established: bool,
    sightings: f64,
    /// When and where its probation began.
    born: (f64, Point),
    seen: Age,
}

/// How far the map has come.
#[derive(Debug, Clone, Copy, Default)]
struct Age {
    time: f64,
    scans: u64,
    driven: f64,
}

#[derive(Debug, Clone)]
pub struct LocalMap {
    cells: Vec<Vec<Surfel>>,
    age: Age,
    probation: f64,
}

impl Default for LocalMap {
    fn default() -> Self {
        Self {
            cells: vec![Vec::new(); SIDE * SIDE],
            age: Age::default(),
            probation: 0.0,
        }
    }
}

impl LocalMap {
    /// The number of surfels.
    pub fn size(&self) -> usize {
        self.cells.iter().map(Vec::len).sum()
    }

    /// Moves on to the next scan.
    pub fn advance(&mut self, duration: f64, driven: f64, probation: f64) {
        self.age.time += duration;
        self.age.scans += 1;
        (self.age.driven, self.probation) = (driven, probation);
    }

    /// Drops what has not been seen since the robot had driven this far.
    pub fn forget_before(&mut self, driven: f64) {
        for cell in self.cells.iter_mut().filter(|cell| !cell.is_empty()) {
            cell.retain(|surfel| surfel.is_alive(&self.age) && surfel.seen.driven >= driven);
            cell.shrink_to_fit();
        }
    }

    /// The nearest surfel that can be trusted to be of the same fixed surface as `patch`.
    pub fn landmark(&self, patch: &Patch) -> Option<Landmark> {
        let is_proven =
            |surfel: &Surfel| surfel.is_established || surfel.has_served(&self.age, self.probation);
        // At the start there is nothing better than what was seen first.
        let is_trusted = |surfel: &Surfel| {
            surfel.is_alive(&self.age) && (is_proven(surfel) || surfel.born.0 == 0.0)
        };
        let patch = Some(patch).filter(|patch| patch.has_normal())?;
        let (cell, index) = self.nearest(patch, SEARCH_RADIUS, is_trusted)?;
        let surfel = &self.cells[cell][index];
        Some(Landmark {
            centre: surfel.centre,
            normal: surfel.normal,
            is_wall: surfel.is_wall,
            is_proven: surfel.is_wall || is_proven(surfel),
        })
    }

    /// Refines the surfel that lies within `tolerance` of `patch`, or starts a new one.
    pub fn insert(&mut self, patch: &Patch, tolerance: f64) {
        if !patch.has_normal() {
            return;
        }
        let age = self.age;
        let found = self.nearest(patch, tolerance, |surfel| surfel.is_alive(&age));
        if let Some((cell, index)) = found {
            let surfel = &mut self.cells[cell][index];
            surfel.refine(patch);
            surfel.seen = age;
            if (surfel.centre - surfel.born.1).norm() > STILL {
                surfel.born = (age.time, surfel.centre);
            }
            surfel.is_established |= surfel.has_served(&age, self.probation);
            return;
        }
        let [column, row] = [patch.centre.x, patch.centre.y].map(grid_line);
        let cell = &mut self.cells[row * SIDE + column];
        cell.retain(|surfel| surfel.is_alive(&age));
        if cell.len() == MOST_PER_CELL {
            cell.sort_by_key(|surfel| std::cmp::Reverse(surfel.seen.scans));
            cell.pop();
        }
        cell.push(Surfel {
            centre: patch.centre,
            normal: patch.normal,
            sightings: 1.0,
            born: (age.time, patch.centre),
            is_wall: patch.is_wall,
            seen: age,
            is_established: false,
        });
    }

    /// The cell and index of the nearest surfel that faces as `patch` does, within its reach along
    /// the surface and within `tolerance` across it.
    fn nearest(
        &self,
        patch: &Patch,
        tolerance: f64,
        is_eligible: impl Fn(&Surfel) -> bool,
    ) -> Option<(usize, usize)> {
        let [left, bottom] = [patch.centre.x, patch.centre.y].map(|x| grid_line(x - CELL / 2.0));
        let (mut best, mut least) = (None, f64::INFINITY);
        for row in [bottom, (bottom + 1) % SIDE] {
            for cell in [left, (left + 1) % SIDE].map(|column| row * SIDE + column) {
                for (index, surfel) in self.cells[cell].iter().enumerate() {
                    let offset = patch.centre - surfel.centre;
                    if offset.norm_squared() < least
                        && offset.perp(&patch.normal).abs() <= patch.reach
                        && offset.dot(&patch.normal).abs() <= tolerance
                        && surfel.normal.dot(&patch.normal) >= ALIKE
                        && is_eligible(surfel)
                    {
                        (best, least) = (Some((cell, index)), offset.norm_squared());
                    }
                }
            }
        }
        best
    }
}

impl Surfel {
    fn is_alive(&self, now: &Age) -> bool {
        self.is_established
            || now.time - self.seen.time <= BREAK_TIME
            || now.scans - self.seen.scans <= BREAK_SCANS
    }

    fn has_served(&self, now: &Age, probation: f64) -> bool {
        now.time - self.born.0 >= probation * if self.is_wall { WALL_PROBATION } else { 1.0 }
    }

    fn refine(&mut self, patch: &Patch) {
        self.is_wall |= patch.is_wall;
        if self.sightings < SETTLED {
            self.sightings += 1.0;
            let normal = unit(self.normal + patch.normal);
            self.centre += normal * normal.dot(&(patch.centre - self.centre)) / self.sightings;
            self.normal = unit(self.normal.lerp(&patch.normal, 1.0 / self.sightings));
        }
    }
}

fn grid_line(coordinate: f64) -> usize {
    ((coordinate / CELL).floor() as i64).rem_euclid(SIDE as i64) as usize
}
