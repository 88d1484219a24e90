//! The search's estimate: how far a disc as wide as the body has to go, round the obstacles.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::super::clearance::Clearance;
use crate::control::geometry::{Point, Vector};

const SIDE: usize = 200;
/// The lengths of a step to a neighbouring cell, in tenths of a cell.
const STRAIGHT: u32 = 10;
const DIAGONAL: u32 = 14;

/// A square of cells round the origin.
pub(super) struct CostToGo {
    cell: f64,
    costs: Vec<u32>,
}

impl CostToGo {
    /// By Dijkstra's search from `targets`, for a disc of `radius`, out to `extent`.
    pub fn new(clearance: &Clearance, extent: f64, radius: f64, targets: &[Point]) -> Self {
        let mut grid = Self {
            cell: 2.0 * extent / SIDE as f64,
            costs: vec![u32::MAX; SIDE * SIDE],
        };
        let starts = targets.iter().filter_map(|target| grid.index(*target));
        let mut open: BinaryHeap<_> = starts.map(|index| Reverse((0, index))).collect();
        while let Some(Reverse((cost, index))) = open.pop() {
            if grid.costs[index] <= cost {
                continue;
            }
            grid.costs[index] = cost;
            // A cell counts as open if any part of it may be.
            if cost > 0 && clearance.distance(grid.centre(index)) < radius - 0.75 * grid.cell {
                continue;
            }
            for (x, y) in (-1..=1).flat_map(|x| (-1..=1).map(move |y| (x, y))) {
                let offset = Vector::new(f64::from(x), f64::from(y)) * grid.cell;
                let cost = cost + if x * y == 0 { STRAIGHT } else { DIAGONAL };
                let next = grid.index(grid.centre(index) + offset);
                open.extend(
                    (next.filter(|&next| grid.costs[next] > cost))
                        .map(|next| Reverse((cost, next))),
                );
            }
        }
        grid
    }

    /// None where there is no way.
    pub fn at(&self, point: Point) -> Option<f64> {
        let cost = self.costs[self.index(point)?];
        (cost < u32::MAX).then(|| f64::from(cost) * self.cell / f64::from(STRAIGHT))
    }

    fn index(&self, point: Point) -> Option<usize> {
        let along = |x: f64| {
            let index = x / self.cell + SIDE as f64 / 2.0;
            (0.0..SIDE as f64)
                .contains(&index)
                .then_some(index as usize)
        };
        Some(along(point.y)? * SIDE + along(point.x)?)
    }

    fn centre(&self, index: usize) -> Point {
        let along = |index: usize| (index as f64 + 0.5 - SIDE as f64 / 2.0) * self.cell;
        Point::new(along(index % SIDE), along(index / SIDE))
    }
}
