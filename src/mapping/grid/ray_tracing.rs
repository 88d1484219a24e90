//! Follows a beam through the grid, and clears what it passes.

use super::OccupancyGrid;
use crate::control::geometry::{Point, Vector};
use crate::control::{Reading, Scan};
use crate::mapping::evidence::Crossing;
use crate::mapping::tiles::{Cell, Tiles};

/// A beam must read this far beyond an obstacle to have seen through it, m.
const RANGE_TOLERANCE: f64 = 0.08;
/// A lone beam must pass this near a return to disprove it, m.
const BEAM_WIDTH: f64 = 0.015;

impl OccupancyGrid {
    /// Frees the cells along a beam, by Amanatides and Woo's traversal. Says whether an occupied
    /// cell was cleared.
    pub(super) fn trace(
        &mut self,
        origin: Point,
        heading: Vector,
        range: f64,
        scan: &Scan,
        beam: usize,
    ) -> bool {
        let (mut cell, resolution) = (self.cell(origin), self.resolution);
        let pitch = heading.map(|part| resolution / part.abs());
        let mut exits = [0, 1].map(|axis| {
            let wall = (cell[axis] + i64::from(heading[axis] > 0.0)) as f64 * resolution;
            // `min` turns the NaN of a beam along a cell's wall into "never".
            ((wall - origin[axis]) / heading[axis]).abs().min(f64::MAX)
        });
        let (mut key, mut tile) = (Tiles::key(cell), self.tiles.get_or_make(cell));
        let (mut has_cleared, range_min) = (false, scan.range_min());
        loop {
            let axis = usize::from(exits[1] < exits[0]);
            if exits[axis] >= range {
                return has_cleared;
            }
            // Some sensors see through what is inside their minimum range.
            if exits[axis] > range_min {
                if !tile.is_occupied(cell) {
                    tile.mark_free(cell);
                } else {
                    let known = tile.occupy(cell, origin);
                    if sees_past(scan, beam, heading, known.point - origin, resolution) {
                        let crossing = match scan.beams()[beam].reading {
                            Reading::Clear => known.silence(origin),
                            _ => known.miss(),
                        };
                        match crossing {
                            Crossing::Absorbed => return has_cleared,
                            Crossing::Doubted => {}
                            Crossing::Disproved => {
                                tile.vacate(cell);
                                tile.mark_free(cell);
                                has_cleared = true;
                            }
                        }
                    }
                }
            }
            cell[axis] += if heading[axis] > 0.0 { 1 } else { -1 };
            exits[axis] += pitch[axis];
            if Tiles::key(cell) != key {
                (key, tile) = (Tiles::key(cell), self.tiles.get_or_make(cell));
                // Most of what a beam crosses is known to be free, and is passed a tile at a time.
                if tile.is_all_free() {
                    skip_to_edge(&mut cell, &mut exits, heading, pitch);
                }
            }
        }
    }
}

/// Moves a traversal on to the last cell that it crosses in the present tile.
fn skip_to_edge(cell: &mut Cell, exits: &mut [f64; 2], heading: Vector, pitch: Vector) {
    // A beam along an axis never crosses the other, and must not make a NaN of that.
    let pitch = pitch.map(|pitch| pitch.min(1e12));
    let left = [0, 1].map(|axis| Tiles::cells_to_edge(cell[axis], heading[axis] > 0.0));
    let [across, along] = [0, 1].map(|axis| exits[axis] + left[axis] as f64 * pitch[axis]);
    for axis in [0, 1] {
        let crossed = ((across.min(along) - exits[axis]) / pitch[axis] + 1.0) as i64;
        let crossed = crossed.clamp(0, left[axis]);
        cell[axis] += if heading[axis] > 0.0 {
            crossed
        } else {
            -crossed
        };
        exits[axis] += crossed as f64 * pitch[axis];
    }
}

/// How far a beam shows free space, if it shows any.
pub(super) fn free_range(scan: &Scan, beam: usize) -> Option<f64> {
    match scan.beams()[beam].reading {
        Reading::Hit(range) => Some(range),
        Reading::Clear => Some(scan.range_max()),
        Reading::TooClose | Reading::Invalid => None,
    }
}

/// Whether a beam that crosses an occupied cell disproves the return at `offset` from the sensor.
/// A beam that grazes a wall crosses its cells too, but then a neighbouring beam ends short.
fn sees_past(scan: &Scan, beam: usize, heading: Vector, offset: Vector, width: f64) -> bool {
    let distance = offset.norm();
    let passes = |beam| free_range(scan, beam).is_none_or(|free| free > distance + RANGE_TOLERANCE);
    if !scan.is_dense() {
        return heading.perp(&offset).abs() < BEAM_WIDTH && passes(beam);
    }
    let either_side = (width / (distance * scan.spacing())).min(1e6) as usize + 2;
    (either_side..scan.beams().len().saturating_sub(either_side)).contains(&beam)
        && (beam - either_side..=beam + either_side).all(passes)
}
