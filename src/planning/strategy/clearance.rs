//! The gap between the body's outline and the nearest obstacle, for eight poses at once.
//!
//! One grid holds the obstacle point that is nearest to each cell. It is read at probes along the
//! outline, and a second grid gives those points' distances from the body. So the cells choose
//! only which points are measured, and do not blur the answer.

use super::lanes::{LANES, Lanes, Pair, each, gather, index, splat};
use crate::control::Footprint;
use crate::control::geometry::{Point, edges};

/// A cell's low bits number its point, and the rest are the square of the distance to it. So the
/// least value is the nearest point.
const POINT_BITS: u32 = (1 << 15) - 1;
/// Point 0, which stands for none, is this far away, m.
const NOWHERE: f32 = 1e4;
/// Cells are no smaller than these: for obstacles, and for the distance from the body, m.
const FINEST_CELL: f64 = 0.04;
const FINEST_BODY_CELL: f64 = 0.005;
/// The body's grid has at most this many cells a side.
const BODY_CELLS: f64 = 256.0;

/// A square of cells round the origin.
#[derive(Debug, Clone, Copy, Default)]
struct Grid {
    side: usize,
    cell: f64,
}

impl Grid {
    fn new(extent: f64, cell: f64) -> Self {
        let side = ((2.0 * extent / cell) as usize + 1).next_multiple_of(LANES);
        Self { side, cell }
    }

    fn centre(&self, index: usize) -> f64 {
        (index as f64 + 0.5 - self.side as f64 / 2.0) * self.cell
    }

    /// The rows or columns that lie within `reach` of `at`.
    fn span(&self, at: f64, reach: f64) -> std::ops::Range<usize> {
        let edge = |x: f64| ((x / self.cell + self.side as f64 / 2.0) as usize).min(self.side);
        edge(at - reach)..edge(at + reach + self.cell)
    }

    /// The nearest cell.
    #[inline(always)]
    fn cell_at(&self, point: Pair) -> Lanes {
        let side = self.side as f32;
        let (scale, last) = (self.cell.recip() as f32, Lanes::splat(side - 1.0));
        let along = |x: Lanes| index(x * scale + side / 2.0, last);
        along(point.y) * side + along(point.x)
    }
}

/// The body, prepared for measuring gaps of up to `reach`.
#[derive(Debug, Clone, Default)]
struct Outline {
    corners: Vec<Point>,
    reach: f64,
    spacing: f64,
    probes: Vec<Pair>,
    grid: Grid,
    distances: Vec<f32>,
}

impl Outline {
    fn new(footprint: &Footprint, reach: f64, spacing: f64) -> Self {
        let mut probes: Vec<Point> = Vec::new();
        for (start, end) in edges(footprint.corners()) {
            let parts = ((end - start).norm() / spacing).ceil().max(1.0);
            for probe in (0..parts as u32).map(|part| start.lerp(&end, f64::from(part) / parts)) {
                if (probes.last()).is_none_or(|last| (probe - last).norm() > spacing / 2.0) {
                    probes.push(probe);
                }
            }
        }
        let extent = footprint.radius() + reach;
        let grid = Grid::new(extent, FINEST_BODY_CELL.max(2.0 * extent / BODY_CELLS));
        let distance = |cell: usize| {
            let centre = Point::new(grid.centre(cell % grid.side), grid.centre(cell / grid.side));
            footprint.distance(centre).min(reach) as f32
        };
        Self {
            corners: footprint.corners().into(),
            reach,
            spacing,
            probes: probes.iter().map(|at| Pair::splat(at.coords)).collect(),
            distances: (0..grid.side * grid.side).map(distance).collect(),
            grid,
        }
    }

    /// The distance of a point of the body's frame, up to the reach. Negative inside.
    #[inline(always)]
    fn distance(&self, point: Pair) -> Lanes {
        Lanes::new(gather(self.grid.cell_at(point), |cell| {
            self.distances[cell]
        }))
    }
}

/// A body, and obstacle points round the origin.
#[derive(Debug, Clone, Default)]
pub(super) struct Clearance {
    outline: Outline,
    grid: Grid,
    /// How far each point is entered round itself.
    spread: f64,
    cells: Vec<Lanes>,
    points: Vec<[f32; 2]>,
}

impl Clearance {
    /// Takes the body, for gaps of up to `reach`, with probes about `spacing` apart.
    pub fn fit(&mut self, body: &Footprint, reach: f64, spacing: f64) {
        if self.outline.corners != body.corners() || self.outline.reach != reach {
            self.outline = Outline::new(body, reach, spacing);
        }
    }

    pub fn reach(&self) -> f64 {
        self.outline.reach
    }

    /// Drops the obstacles, to reach `extent` each way in at most `cells` cells a side.
    pub fn clear(&mut self, extent: f64, cells: f64) {
        self.grid = Grid::new(extent, FINEST_CELL.max(2.0 * extent / cells));
        self.spread = self.outline.reach.hypot(self.outline.spacing / 2.0);
        let empty = f32::from_bits(NOWHERE.to_bits() & !POINT_BITS);
        self.cells.clear();
        (self.cells).resize(self.grid.side.pow(2) / LANES, Lanes::splat(empty));
        self.points.clear();
        self.points.push([NOWHERE; 2]);
    }

    /// Adds an obstacle, unless there is one within `spacing` of it already.
    pub fn insert(&mut self, point: Point, spacing: f64) {
        let (grid, number) = (self.grid, self.points.len() as u32);
        let (rows, columns) = (
            grid.span(point.y, self.spread),
            grid.span(point.x, self.spread),
        );
        if rows.is_empty()
            || columns.is_empty()
            || number > POINT_BITS
            || self.distance(point) < spacing
        {
            return;
        }
        self.points.push([point.x as f32, point.y as f32]);
        let [kept, number] = [!POINT_BITS, number].map(|bits| Lanes::splat(f32::from_bits(bits)));
        let within_block = each(|lane| lane as f32 * grid.cell as f32);
        for block in columns.start / LANES..columns.end.div_ceil(LANES) {
            let across = within_block + splat(grid.centre(block * LANES) - point.x);
            // Never quite zero, which would be slow to compare.
            let across = across * across + 1e-9;
            let mut up = splat(grid.centre(rows.start) - point.y);
            for row in rows.clone() {
                let cell = &mut self.cells[row * (grid.side / LANES) + block];
                *cell = cell.fast_min((across + up * up) & kept | number);
                up += splat(grid.cell);
            }
        }
    }

    /// The gap round a body at `position` that faces `heading`, up to the reach.
    #[inline(always)]
    pub fn gap(&self, position: Pair, heading: Pair) -> Lanes {
        let outline = &self.outline;
        let mut least = splat(outline.reach);
        if self.points.len() == 1 {
            return least;
        }
        for probe in &outline.probes {
            let cells = self.grid.cell_at(position + probe.turned(heading));
            let numbers = gather(cells, |cell| self.number_at(cell));
            if numbers.iter().fold(0, |any, number| any | number) != 0 {
                let nearest = Pair::each(|lane| self.points[numbers[lane]]);
                least = least.fast_min(outline.distance((nearest - position).seen_along(heading)));
            }
        }
        least
    }

    /// The distance from `point` to the nearest obstacle, if that is within the reach.
    pub fn distance(&self, point: Point) -> f64 {
        let own = |at: f64| self.grid.span(at, 0.0).start.min(self.grid.side - 1);
        let nearest = self.points[self.number_at(own(point.y) * self.grid.side + own(point.x))];
        (Point::from(nearest.map(f64::from)) - point).norm()
    }

    #[inline(always)]
    fn number_at(&self, cell: usize) -> usize {
        (self.cells[cell / LANES].as_array_ref()[cell % LANES].to_bits() & POINT_BITS) as usize
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;
    use crate::control::geometry::{Vector, pose};
    use crate::control::parameters::{Setting, Value};

    #[test]
    fn the_gap_is_the_exact_one_to_a_centimetre_even_round_a_concave_body() {
        let corners = [0.7, 0.3, -0.3, 0.3, -0.3, -0.3, 0.7, -0.3, 0.2, 0.0];
        let body = Footprint::from_value(&Value::Floats(corners.into())).unwrap();
        let (mut random, mut clearance) = (ChaCha8Rng::seed_from_u64(3), Clearance::default());
        let mut any = |size: f64| random.random_range(-size..size);
        let posts: Vec<_> = (0..25).map(|_| Point::new(any(3.0), any(3.0))).collect();
        clearance.fit(&body, 0.3, 0.08);
        clearance.clear(3.5, 200.0);
        posts.iter().for_each(|post| clearance.insert(*post, 0.0));
        let mut near = 0;
        for at in (0..2000).map(|_| pose(any(2.0), any(2.0), any(3.2))) {
            let gaps = posts
                .iter()
                .map(|post| body.distance(at.inverse_transform_point(post)));
            let exact = gaps.fold(0.3, f64::min);
            let gap = clearance.gap(
                Pair::splat(at.translation.vector),
                Pair::splat(at * Vector::x()),
            );
            if exact > 0.02 {
                assert!(
                    (f64::from(gap.to_array()[0]) - exact).abs() < 0.01,
                    "{exact} at {at}"
                );
                near += usize::from(exact < 0.3);
            }
        }
        assert!(near > 300);
    }
}
