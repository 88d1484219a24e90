//! An occupancy grid that grows with what is seen, and clears what has moved.

use super::evidence::Crossing;
use super::tiles::{Cell, Tiles};
use crate::control::geometry::{Point, Pose, Vector};
use crate::control::{Reading, Scan};

/// A beam must read this far beyond an obstacle to have seen through it, m.
const RANGE_TOLERANCE: f64 = 0.08;
/// A lone beam must pass this near a return to disprove it, m.
const BEAM_WIDTH: f64 = 0.015;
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

    /// Frees the cells along a beam, by Amanatides and Woo's traversal.
    fn trace(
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

fn is_mappable(point: Point) -> bool {
    point.iter().all(|x| x.abs() <= MAX_COORDINATE)
}

fn free_range(scan: &Scan, beam: usize) -> Option<f64> {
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::control::geometry::{direction, pose, ray_to_segment};
    use crate::control::{Footprint, RawScan, Sensor};

    /// A lidar at the origin, and a wall from `start` to `end`.
    fn scan_of(start: [f64; 2], end: [f64; 2]) -> Scan {
        let (angle_min, angle_increment) = (-3.0, 0.01);
        let range = |beam: u32| {
            let heading = direction(angle_min + angle_increment * f64::from(beam));
            ray_to_segment(Point::origin(), heading, start.into(), end.into())
        };
        let ranges: Vec<_> = (0..600).map(|i| range(i).unwrap_or(99.0) as f32).collect();
        let raw = RawScan {
            angle_min,
            angle_increment,
            range_min: 0.1,
            range_max: 8.0,
            ranges: &ranges,
        };
        let (mut scan, sensor) = (Scan::default(), Sensor::default());
        let body = Footprint::rectangle(0.1, 0.1);
        scan.read(&raw, &sensor.mount(), &sensor, &body).unwrap();
        scan
    }

    #[test]
    fn a_wall_is_placed_more_finely_than_a_cell_with_free_space_before_it() {
        let mut grid = OccupancyGrid::new(0.05);
        let scan = scan_of([2.01, -1.0], [2.01, 1.0]);
        grid.insert_scan(&pose(-900.0, 0.0, 0.0), &scan, 5.0);
        let states = [-899.0, -897.99, -897.0].map(|x| grid.state(Point::new(x, 0.01)));
        let expected = [Occupancy::Free, Occupancy::Occupied, Occupancy::Unknown];
        assert_eq!(states, expected);
        assert_eq!(grid.returns().count(), 40);
        assert!(grid.returns().all(|at| (at.x + 897.99).abs() < 1e-6));
        assert_eq!(grid.returns_near(Point::new(-898.0, 0.0), 0.5).count(), 20);
        let (lowest, highest) = grid.bounds().unwrap();
        assert!(lowest.y < -4.9 && highest.y > 4.9 && highest.x < -894.0);
    }

    #[test]
    fn an_obstacle_that_has_moved_is_cleared() {
        let (mut grid, here) = (OccupancyGrid::new(0.05), Pose::identity());
        for x in [2.0, 2.0, 3.0, 3.0, 3.0, 3.0] {
            grid.insert_scan(&here, &scan_of([x, -0.5], [x, 0.5]), 5.0);
        }
        assert!(grid.returns().all(|at| at.x > 2.9));
    }

    #[test]
    fn no_return_spares_a_wall_from_further_off_and_clears_it_from_where_it_was_seen() {
        let (mut grid, nothing) = (OccupancyGrid::new(0.05), scan_of([50.0, 0.0], [50.0, 1.0]));
        for _ in 0..5 {
            grid.insert_scan(&Pose::identity(), &scan_of([3.0, -1.0], [3.0, 1.0]), 8.0);
        }
        let wall = grid.returns().count();
        for place in [
            pose(-0.5, 0.0, 0.0),
            pose(-3.0, 1.0, 0.0),
            pose(2.5, -2.5, 0.0),
        ] {
            (0..100).for_each(|_| assert!(!grid.insert_scan(&place, &nothing, 8.0)));
        }
        assert!(
            !grid.insert_scan(&Pose::identity(), &nothing, 8.0),
            "one lost scan"
        );
        assert_eq!(grid.returns().count(), wall);
        for _ in 0..12 {
            grid.insert_scan(&Pose::identity(), &nothing, 8.0);
        }
        assert_eq!(grid.returns().count(), 0);
    }

    #[test]
    fn beams_that_graze_a_wall_leave_it_whole() {
        let mut grid = OccupancyGrid::new(0.05);
        let wall = (0..150).map(|k| Point::new(0.025 + 0.05 * f64::from(k), 0.24));
        grid.assume(wall);
        let scan = scan_of([0.0, 0.24], [7.5, 0.24]);
        assert!(!grid.insert_scan(&Pose::identity(), &scan, 7.0));
        assert_eq!(grid.returns().count(), 150);
    }

    #[test]
    fn assumptions_give_way_to_scans_and_to_later_assumptions() {
        let mut grid = OccupancyGrid::new(0.05);
        let [seen_through, hidden, later] = [1.0, 3.0, 4.0].map(|x| Point::new(x, 0.0));
        grid.assume([seen_through, hidden]);
        assert!(grid.insert_scan(&Pose::identity(), &scan_of([2.0, -1.0], [2.0, 1.0]), 5.0));
        assert_eq!(grid.state(hidden), Occupancy::Occupied);
        grid.assume([seen_through, later]);
        let states = [seen_through, hidden, later].map(|point| grid.state(point));
        let expected = [Occupancy::Free, Occupancy::Unknown, Occupancy::Occupied];
        assert_eq!(states, expected);
    }

    #[test]
    fn places_left_far_behind_are_forgotten() {
        let (mut grid, scan) = (OccupancyGrid::new(0.05), scan_of([2.0, -1.0], [2.0, 1.0]));
        for x in [0.0, 300.0, f64::NAN, 1e300] {
            grid.insert_scan(&pose(x, 0.0, 0.0), &scan, 5.0);
        }
        assert!(grid.bounds().is_some_and(|(lowest, _)| lowest.x > 290.0));
    }
}
