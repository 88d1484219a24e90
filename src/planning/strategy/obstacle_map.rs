//! The map, and shortest paths on it for a disc.

use std::f64::consts::TAU;

use super::prior::PlacedMap;
use crate::control::geometry::{Point, Pose, direction, position};
use crate::control::{Footprint, Goal, Scan, Track};
use crate::mapping::{Occupancy, OccupancyGrid};
use crate::planning::VisibilityGraph;

/// The share of the goal's tolerance within which a path may end.
const TOLERANCE_SHARE: f64 = 0.9;
/// Straight legs are checked at steps of this, m.
const STRIDE: f64 = 0.01;
/// A track's wake is where it was this long ago, s, and this much wider than it is, m.
const WAKE_TIMES: [f64; 4] = [0.0, 0.2, 0.4, 0.6];
const WAKE_MARGIN: f64 = 0.1;

/// All that the planner knows of obstacles. Unknown space is free.
pub(super) struct ObstacleMap {
    grid: OccupancyGrid,
    /// What no lidar could disprove. Each scan brings all of it anew.
    off_plane: OccupancyGrid,
    prior: Option<PlacedMap>,
    /// Places that looked passable, but where the robot got no further.
    pub barriers: Vec<Point>,
}

impl ObstacleMap {
    pub fn new(resolution: f64) -> Self {
        Self {
            grid: OccupancyGrid::new(resolution),
            off_plane: OccupancyGrid::new(resolution),
            prior: None,
            barriers: Vec::new(),
        }
    }

    pub fn resolution(&self) -> f64 {
        self.grid.resolution()
    }

    /// Forgets all but the prior map.
    pub fn wipe(&mut self, resolution: f64) {
        let prior = self.prior.take();
        *self = Self::new(resolution);
        if let Some(prior) = prior {
            self.set_prior(prior);
        }
    }

    pub fn set_prior(&mut self, prior: PlacedMap) {
        self.grid.assume(prior.points_in_odom());
        self.prior = Some(prior);
    }

    /// Says whether an obstacle was cleared.
    pub fn insert(&mut self, pose: &Pose, scan: &Scan, range: f64, body: &Footprint) -> bool {
        let near = self.grid.returns_near(position(pose), body.radius());
        let under_body: Vec<_> = near
            .filter(|point| body.contains(pose.inverse_transform_point(point)))
            .collect();
        for point in under_body {
            self.grid.clear(point);
        }
        let before = self.off_plane.returns().count();
        self.off_plane = OccupancyGrid::new(self.resolution());
        (self.off_plane).assume(scan.off_plane().iter().map(|point| pose * point));
        let has_cleared = scan.has_lidar() && self.grid.insert_scan(pose, scan, range);
        has_cleared || self.off_plane.returns().count() < before
    }

    /// Erases the points within `radius` of `centre` that are doubtful, and says whether there were any.
    pub fn erase(
        &mut self,
        centre: Point,
        radius: f64,
        is_doubtful: impl Fn(Point) -> bool,
    ) -> bool {
        let near = self.grid.returns_near(centre, radius);
        let doubtful = Vec::from_iter(near.filter(|point| is_doubtful(*point)));
        for point in &doubtful {
            self.grid.clear(*point);
        }
        !doubtful.is_empty()
    }

    /// Erases what was mapped of a track before it was seen to move, and says whether there was any.
    /// If it comes toward the robot, it hides those places from every beam that would clear them.
    pub fn erase_wake(&mut self, pose: &Pose, track: &Track) -> bool {
        let radius = track.radius + WAKE_MARGIN;
        let erase = |ago: f64| self.erase(pose * track.position_after(-ago), radius, |_| true);
        WAKE_TIMES.map(erase).contains(&true)
    }

    pub fn obstacles_near(&self, centre: Point, radius: f64) -> impl Iterator<Item = Point> {
        let barriers = self.barriers.iter().copied();
        self.grid
            .returns_near(centre, radius)
            .chain(self.off_plane.returns_near(centre, radius))
            .chain(barriers.filter(move |point| (point - centre).norm() <= radius))
    }

    /// Whether a beam has reached `point`.
    pub fn is_known(&self, point: Point) -> bool {
        self.grid.state(point) != Occupancy::Unknown
    }

    /// The distance to the nearest obstacle, or `limit` if that is less.
    pub fn clearance(&self, point: Point, limit: f64) -> f64 {
        self.obstacles_near(point, limit)
            .map(|obstacle| (obstacle - point).norm_squared())
            .fold(limit * limit, f64::min)
            .sqrt()
    }

    pub fn graph(&self, radius: f64) -> Option<VisibilityGraph> {
        let obstacles = self.grid.returns().chain(self.off_plane.returns());
        let obstacles = obstacles.chain(self.barriers.iter().copied());
        VisibilityGraph::round_points(obstacles, radius).ok()
    }

    /// The waypoints from `start` into the goal's tolerance, on the graph for `radius`.
    ///
    /// Either end may be nearer than that to an obstacle. A straight leg then joins it to the
    /// graph, and needs only the clearance `least`.
    pub fn path(
        &self,
        graph: &VisibilityGraph,
        start: Point,
        goal: Goal,
        [least, radius]: [f64; 2],
    ) -> Option<Vec<Point>> {
        let tolerance = TOLERANCE_SHARE * goal.tolerance;
        let leaving = self.clearance(start, least) - STRIDE;
        let mut regions_tried = Vec::new();
        spiral(start, 2.0 * radius).find_map(|first| {
            let region = graph.region(first)?;
            if regions_tried.contains(&region) || self.advance(start, first, leaving) != first {
                return None;
            }
            regions_tried.push(region);
            let (last, end) = spiral(goal.position, tolerance + 2.0 * (radius - least))
                .filter(|&last| graph.region(last) == Some(region))
                .map(|last| (last, self.advance(last, goal.position, least)))
                .find(|(_, end)| (end - goal.position).norm() <= tolerance)?;
            let mut waypoints = graph.shortest_path(first, last).ok()?.waypoints;
            waypoints.insert(0, start);
            waypoints.push(end);
            waypoints.dedup();
            Some(waypoints)
        })
    }

    /// How far toward `to` a disc gets in a straight line.
    fn advance(&self, from: Point, to: Point, radius: f64) -> Point {
        let strides = ((to - from).norm() / STRIDE).ceil();
        let after = |stride: u32| from.lerp(&to, f64::from(stride) / strides);
        let is_blocked =
            |&stride: &u32| self.obstacles_near(after(stride), radius).next().is_some();
        (1..=strides as u32)
            .find(is_blocked)
            .map_or(to, |stride| after(stride - 1))
    }
}

/// `centre`, then rings round it out to `reach`.
fn spiral(centre: Point, reach: f64) -> impl Iterator<Item = Point> {
    const RINGS: u32 = 20;
    const SPOKES: u32 = 32;
    let rings = (SPOKES..(RINGS + 1) * SPOKES).map(move |index| {
        let share = f64::from(index / SPOKES) / f64::from(RINGS);
        centre + direction(TAU * f64::from(index) / f64::from(SPOKES)) * reach * share
    });
    std::iter::once(centre).chain(rings)
}
