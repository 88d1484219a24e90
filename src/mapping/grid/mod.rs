//! An occupancy grid that grows with what is seen, and clears what has moved.

mod ray_tracing;
#[cfg(test)]
mod tests;

use self::ray_tracing::free_range;
use super::tiles::{Cell, Tiles};
use crate::control::geometry::{Point, Pose, Vector};
use crate::control::{Reading, Scan};

/// Beams closer together than this angle add nothing to the free space.
const FINEST_SPACING: f64 = 0.004;
/// Places further than this from the origin are not mapped, m.
const MAX_COORDINATE: f64 = 1e7;

/// What is known of one cell.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Occupancy {
    /// No beam has reached it.
    Unknown,
    /// Beams pass through it.
    Free,
    /// Beams end in it.
    Occupied,
}

/// Square cells in the odometry frame. An occupied cell also knows where in it the obstacle is.
#[derive(Debug, Clone)]
pub struct OccupancyGrid {
    resolution: f64,
    tiles: Tiles,
    cropped_at: Option<[i64; 2]>,
}

impl OccupancyGrid {
    /// What lies more cells than this from the sensor, along either axis, is forgotten.
    pub const REACH: i64 = 4096;

    /// An empty grid whose cells are `resolution` metres wide, and at least a millimetre.
    pub fn new(resolution: f64) -> Self {
        Self {
            resolution: resolution.max(1e-3),
            tiles: Tiles::default(),
            cropped_at: None,
        }
    }

    /// The width of a cell, m.
    pub fn resolution(&self) -> f64 {
        self.resolution
    }

    /// The lowest and highest corners of a rectangle of whole cells round all that is known.
    pub fn bounds(&self) -> Option<(Point, Point)> {
        let [lowest, highest] = self.tiles.bounds()?;
        let corner = |cell: Cell| Point::from(cell.map(|index| index as f64 * self.resolution));
        Some((corner(lowest), corner(highest.map(|index| index + 1))))
    }

    /// What is known of the cell at `point`.
    pub fn state(&self, point: Point) -> Occupancy {
        let cell = self.cell(point);
        match self.tiles.get(cell) {
            Some(tile) if tile.is_occupied(cell) => Occupancy::Occupied,
            Some(tile) if tile.is_free(cell) => Occupancy::Free,
            _ => Occupancy::Unknown,
        }
    }

    /// One point of the obstacle in each occupied cell.
    pub fn returns(&self) -> impl Iterator<Item = Point> {
        self.tiles.all().flat_map(|tile| tile.points())
    }

    /// The [`returns`](Self::returns) within `radius` of `centre`.
    pub fn returns_near(&self, centre: Point, radius: f64) -> impl Iterator<Item = Point> {
        let reach = Vector::repeat(radius.max(0.0));
        self.tiles
            .covering(self.cell(centre - reach), self.cell(centre + reach))
            .flat_map(|tile| tile.points())
            .filter(move |point| (point - centre).norm_squared() <= radius * radius)
    }

    /// Takes in what a scan shows within `max_range`. Says whether an occupied cell was cleared.
    pub fn insert_scan(&mut self, odom_from_robot: &Pose, scan: &Scan, max_range: f64) -> bool {
        let origin = odom_from_robot * scan.origin();
        if !is_mappable(origin) {
            return false;
        }
        let here = Tiles::key(self.cell(origin));
        if self.cropped_at.replace(here) != Some(here) {
            self.tiles.crop(self.cell(origin), Self::REACH);
        }
        let max_range = max_range.min(Self::REACH as f64 * self.resolution);
        let stride = (FINEST_SPACING / scan.spacing()).clamp(1.0, 1000.0) as usize;
        let mut has_cleared = false;
        for (index, beam) in scan.beams().iter().enumerate().step_by(stride.max(1)) {
            if let Some(range) = free_range(scan, index) {
                let heading = odom_from_robot * beam.direction;
                has_cleared |= self.trace(origin, heading, range.min(max_range), scan, index);
            }
        }
        for beam in scan.beams() {
            if let Reading::Hit(range) = beam.reading
                && range <= max_range
            {
                let point = origin + odom_from_robot * beam.direction * range;
                let cell = self.cell(point);
                (self.tiles.get_or_make(cell).occupy(cell, point)).hit(origin, point);
            }
        }
        has_cleared
    }

    /// Takes `points` for obstacles, in place of those assumed before, unless scans know better.
    pub fn assume(&mut self, points: impl IntoIterator<Item = Point>) {
        for tile in self.tiles.all_mut() {
            tile.drop_assumptions();
        }
        for point in points.into_iter().filter(|point| is_mappable(*point)) {
            let cell = self.cell(point);
            let tile = self.tiles.get_or_make(cell);
            if !tile.is_free(cell) {
                tile.occupy(cell, point);
            }
        }
    }

    /// Clears the cell at `point`, as when the robot stands on it.
    pub fn clear(&mut self, point: Point) {
        let cell = self.cell(point);
        let tile = self.tiles.get_or_make(cell);
        tile.vacate(cell);
        tile.mark_free(cell);
    }

    fn cell(&self, point: Point) -> Cell {
        let index = |x: f64| (x.clamp(-1e12, 1e12) / self.resolution).floor() as i64;
        [index(point.x), index(point.y)]
    }
}

fn is_mappable(point: Point) -> bool {
    point.iter().all(|x| x.abs() <= MAX_COORDINATE)
}
