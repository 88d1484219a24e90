//! The fine shape of the surfaces round the robot: a grid of the sums of returns, as in NDT.
//!
//! One scan shows a rough wall too thinly for its normals to be right, and what it shows depends on
//! where it is seen from. That would bend a long journey. Many scans together show the true shape.

use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};

use super::moments::{Line, Moments};
use crate::control::geometry::{Point, Vector};

/// The width of a cell, m. A line is fitted to three by three.
const CELL: f64 = 0.06;
/// A cell takes this many points. The first tie it to the oldest poses, which have drifted least.
const FULL: f64 = 12.0;
const FEWEST_POINTS: f64 = 6.0;
/// Points are a line if their variance along it is this many times that across.
const ELONGATED: f64 = 2.0;
/// With this many cells the grid starts again. It would take 3 km of wall in view.
const MOST_CELLS: usize = 100_000;

#[derive(Debug, Clone, Copy, Default)]
struct Cell {
    points: Moments,
    /// The sum of their normals, which tells the two sides of a thin wall apart.
    facing: Vector,
    /// How far the robot had driven when it last saw the cell.
    seen: f64,
}

#[derive(Debug, Clone, Default)]
pub struct Outline {
    cells: HashMap<u64, Cell, BuildHasherDefault<CellHasher>>,
    /// Points are measured from the first, or the squares of large coordinates would drown them.
    origin: Point,
}

impl Outline {
    pub fn insert(&mut self, point: Point, normal: Vector, driven: f64) {
        if self.cells.len() >= MOST_CELLS || self.cells.is_empty() {
            self.cells.clear();
            self.origin = point;
        }
        let offset = point - self.origin;
        let cell = self.cells.entry(key(offset, [0, 0])).or_default();
        cell.seen = driven;
        if cell.points.count < FULL {
            cell.points = cell.points + Moments::of(offset);
            cell.facing += normal;
        }
    }

    /// Drops what has not been seen since the robot had driven this far.
    pub fn forget_before(&mut self, driven: f64) {
        self.cells.retain(|_, cell| cell.seen >= driven);
    }

    /// The line of the surface at `point`, if there is one on the side of `normal`, and a point of it.
    pub fn line_at(&self, point: Point, normal: Vector) -> Option<(Point, Line)> {
        let offset = point - self.origin;
        let steps = [-1, 0, 1].into_iter();
        let steps = steps.flat_map(|x| [[x, -1], [x, 0], [x, 1]]);
        let points = steps
            .filter_map(|step| self.cells.get(&key(offset, step)))
            .filter(|cell| cell.facing.dot(&normal) >= 0.0)
            .fold(Moments::default(), |all, cell| all + cell.points);
        let line = (points.count >= FEWEST_POINTS).then(|| points.line())?;
        (line.along >= ELONGATED * line.across).then(|| (self.origin + points.mean(), line))
    }
}

/// The cell that is `step` away from that of `offset`.
fn key(offset: Vector, step: [i32; 2]) -> u64 {
    let [x, y] = [0, 1].map(|axis| ((offset[axis] / CELL).floor() as i32).wrapping_add(step[axis]));
    u64::from(x as u32) << 32 | u64::from(y as u32)
}

/// Fibonacci hashing. The standard hasher would take a third of a match's time.
#[derive(Default)]
struct CellHasher(u64);

impl Hasher for CellHasher {
    fn write(&mut self, bytes: &[u8]) {
        (bytes.iter()).for_each(|&byte| self.write_u64(byte.into()));
    }

    fn write_u64(&mut self, key: u64) {
        self.0 = (self.0 ^ key).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    }

    fn finish(&self) -> u64 {
        self.0.rotate_left(24)
    }
}
