//! The storage of a grid: square tiles, made where they are first needed.

use std::collections::BTreeMap;

use super::evidence::Return;
use crate::control::geometry::Point;

const SIDE: i64 = 16;

/// A column and a row. Cell (0, 0) has its lowest corner at the origin.
pub(super) type Cell = [i64; 2];

#[derive(Debug, Clone, Default)]
pub(super) struct Tile {
    /// One bit for each cell. A cell may be both, and then it is occupied.
    free: [u64; 4],
    occupied: [u64; 4],
    /// Each with the slot of its cell.
    returns: Vec<(u8, Return)>,
}

impl Tile {
    pub fn is_free(&self, cell: Cell) -> bool {
        let (word, bit) = bit(slot(cell));
        self.free[word] & bit != 0
    }

    pub fn is_all_free(&self) -> bool {
        self.free == [u64::MAX; 4] && self.returns.is_empty()
    }

    pub fn is_occupied(&self, cell: Cell) -> bool {
        let (word, bit) = bit(slot(cell));
        self.occupied[word] & bit != 0
    }

    pub fn mark_free(&mut self, cell: Cell) {
        let (word, bit) = bit(slot(cell));
        self.free[word] |= bit;
    }

    /// The cell's return. If it has none, a new one at `point`, with no evidence yet.
    pub fn occupy(&mut self, cell: Cell, point: Point) -> &mut Return {
        let slot = slot(cell);
        let known = self.returns.iter().position(|known| known.0 == slot);
        let index = known.unwrap_or_else(|| {
            let (word, bit) = bit(slot);
            self.occupied[word] |= bit;
            self.returns.push((slot, Return::at(point)));
            self.returns.len() - 1
        });
        &mut self.returns[index].1
    }

    pub fn vacate(&mut self, cell: Cell) {
        self.remove(|known| known.0 == slot(cell));
    }

    pub fn drop_assumptions(&mut self) {
        self.remove(|known| known.1.is_assumed());
    }

    fn remove(&mut self, is_gone: impl Fn(&(u8, Return)) -> bool) {
        for (slot, _) in self.returns.extract_if(.., |known| is_gone(known)) {
            let (word, bit) = bit(slot);
            self.occupied[word] &= !bit;
        }
    }

    pub fn points(&self) -> impl Iterator<Item = Point> {
        self.returns.iter().map(|known| known.1.point)
    }
}

/// Ordered, so that the same scans give the same points in the same order.
#[derive(Debug, Clone, Default)]
pub(super) struct Tiles(BTreeMap<[i64; 2], Tile>);

impl Tiles {
    /// Cells with the same key are in the same tile.
    pub fn key(cell: Cell) -> [i64; 2] {
        cell.map(|index| index.div_euclid(SIDE))
    }

    /// How many cells of its tile lie beyond the column or row `index`, upward or downward.
    pub fn cells_to_edge(index: i64, is_upward: bool) -> i64 {
        let below = index.rem_euclid(SIDE);
        if is_upward { SIDE - 1 - below } else { below }
    }

    pub fn get(&self, cell: Cell) -> Option<&Tile> {
        self.0.get(&Self::key(cell))
    }

    pub fn get_or_make(&mut self, cell: Cell) -> &mut Tile {
        self.0.entry(Self::key(cell)).or_default()
    }

    pub fn all(&self) -> impl Iterator<Item = &Tile> {
        self.0.values()
    }

    pub fn all_mut(&mut self) -> impl Iterator<Item = &mut Tile> {
        self.0.values_mut()
    }

    /// The tiles that hold any cell from `lowest` to `highest`.
    pub fn covering(&self, lowest: Cell, highest: Cell) -> impl Iterator<Item = &Tile> {
        let ([left, bottom], [right, top]) = (Self::key(lowest), Self::key(highest));
        (left..=right)
            .flat_map(move |x| self.0.range([x, bottom]..=[x, top]))
            .map(|(_, tile)| tile)
    }

    /// The lowest and the highest cell of the rectangle round all tiles.
    pub fn bounds(&self) -> Option<[Cell; 2]> {
        let along = |axis: usize| self.0.keys().map(move |key| key[axis] * SIDE);
        Some([
            [along(0).min()?, along(1).min()?],
            [along(0).max()? + SIDE - 1, along(1).max()? + SIDE - 1],
        ])
    }

    /// Drops the tiles more than `reach` cells from `centre` along either axis.
    pub fn crop(&mut self, centre: Cell, reach: i64) {
        let [x, y] = Self::key(centre);
        self.0
            .retain(|key, _| (key[0] - x).abs().max((key[1] - y).abs()) <= reach / SIDE);
    }
}

fn slot([x, y]: Cell) -> u8 {
    (y.rem_euclid(SIDE) * SIDE + x.rem_euclid(SIDE)) as u8
}

fn bit(slot: u8) -> (usize, u64) {
    (usize::from(slot / 64), 1 << (slot % 64))
}
