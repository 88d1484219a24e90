//! The deliberative half: keeps the map, and a path that is passable on it.

use std::sync::Arc;

use super::band::Band;
use super::drawing::Drawing;
use super::manoeuvre::Step;
use super::obstacle_map::ObstacleMap;
use super::plan::{Guidance, Plan, Request, WINDOW};
use super::prior::MapInlet;
use super::second_look::SecondLook;
use super::settings::Settings;
use super::tight_place;
use crate::control::Goal;
use crate::control::geometry::Point;
use crate::planning::polyline_length;

/// Nodes are this many body radii apart, and at least this many metres.
const SPACING_RADII: f64 = 0.3;
const LEAST_SPACING: f64 = 0.04;
/// A way with room to turn is taken unless it is this many times as long as a tight one, and this
/// many body radii more.
const DETOUR: f64 = 1.5;
const DETOUR_RADII: f64 = 10.0;
/// Seconds between checks of the whole path, and between searches while there is none.
const REVIEW_PERIOD: f64 = 1.0;
/// A passable path is given up only for one that is shorter than this share of it.
const SHORTCUT: f64 = 0.85;
/// A path stays while its goal has moved by less than this share of the distance to it. Planning
/// anew for every jitter would dither between ways that are about as long.
const DRIFT_SHARE: f64 = 0.15;

pub(super) struct Planner {
    inlet: MapInlet,
    map: ObstacleMap,
    path: Option<(Band, Arc<Drawing>)>,
    planned_goal: Point,
    /// Whether the map may hold obstacles that were seen only on the way to an earlier goal.
    has_old_obstacles: bool,
    has_scans: bool,
    has_cleared: bool,
    /// The first so many of the map's barriers are where a search over poses found no way.
    proven_barriers: usize,
    has_tried_heading: bool,
    second_look: SecondLook,
    since_review: f64,
    /// How long there has been no path.
    waited: Option<f64>,
}

impl Planner {
    pub fn new(inlet: MapInlet) -> Self {
        Self {
            inlet,
            map: ObstacleMap::new(Settings::default().map.resolution),
            path: None,
            planned_goal: Point::origin(),
            has_old_obstacles: false,
            has_scans: false,
            has_cleared: false,
            proven_barriers: 0,
            has_tried_heading: false,
            second_look: SecondLook::default(),
            since_review: 0.0,
            waited: None,
        }
    }

    pub fn update(&mut self, request: &Request) -> Plan {
        self.take_in(request);
        self.since_review += request.backlog.elapsed;
        let is_review = self.since_review >= REVIEW_PERIOD;
        if is_review {
            self.since_review = 0.0;
        }
        if !self.mend(request, is_review) {
            self.path = None;
        }
        if let Some((band, _)) = &self.path {
            if is_review
                && std::mem::take(&mut self.has_cleared)
                && let Some(shorter) = self.search(request, SHORTCUT * band.length())
            {
                (self.path, self.planned_goal) = (Some(shorter), request.goal.position);
            }
        } else if is_review || self.waited.is_none() {
            self.path = self.search_or_forget(request);
        }

        let manoeuvre = self.manoeuvre(request);

        if let Some((band, drawing)) = &self.path {
            self.waited = None;
            let reach = request.robot.max_speed * request.horizon + request.roomy();
            return Plan::Follow(Guidance {
                band: band.clone(),
                drawing: drawing.clone(),
                mapped: self.map.obstacles_near(request.position(), reach).collect(),
                manoeuvre,
                must_manoeuvre: !self.has_tried_heading
                    && tight_place::heading_to_arrive_with(request, band, &self.map).is_some(),
            });
        }
        let waited = self
            .waited
            .map_or(0.0, |before| before + request.backlog.elapsed);
        self.waited = Some(waited);
        let is_overdue = waited >= request.planner.patience;
        if self.second_look.doubt(&mut self.map, request, is_overdue) {
            self.since_review = REVIEW_PERIOD;
        } else if is_overdue {
            return Plan::Unreachable;
        }
        Plan::NoPath
    }

    fn take_in(&mut self, request: &Request) {
        let (backlog, resolution) = (&request.backlog, request.map.resolution);
        if backlog.has_jumped || resolution != self.map.resolution() {
            self.map.wipe(resolution);
            self.has_scans = false;
        }
        if backlog.has_new_goal {
            (self.path, self.waited) = (None, None);
            self.map.barriers.clear();
            (self.proven_barriers, self.has_tried_heading) = (0, false);
            self.second_look = SecondLook::default();
            self.has_old_obstacles = self.has_scans;
        }
        if let Some(prior) = self.inlet.take() {
            self.map.set_prior(prior);
            self.has_cleared = true;
        }
        self.insert_scans(request);
        self.second_look.advance(request);
        if backlog.is_stalled
            && let Some((band, _)) = self.path.take()
        {
            let (here, radius) = (request.position(), request.robot.footprint.radius());
            let mut ahead = band.nodes.iter().map(|node| node.at);
            let barrier = ahead.find(|at| (at - here).norm() > 1.5 * radius);
            self.map.barriers.extend(barrier);
        }
    }

    fn insert_scans(&mut self, request: &Request) {
        let range = self.second_look.range(request.map.range);
        let body = &request.robot.footprint;
        for (pose, scan, tracks) in &request.backlog.scans {
            for track in tracks.iter().filter(|track| !track.is_pausing()) {
                self.has_cleared |= self.map.erase_wake(pose, track);
            }
            self.has_cleared |= self.map.insert(pose, scan, range, body);
            self.has_scans = true;
        }
    }

    /// Fits the path to the robot's progress and the new scans. Says whether it is still of use.
    fn mend(&mut self, request: &Request, is_review: bool) -> bool {
        let Some((band, _)) = &mut self.path else {
            return false;
        };
        let Goal {
            position: goal,
            tolerance,
        } = request.goal;
        let drift = (self.planned_goal - goal).norm();
        let is_far_off =
            drift < DRIFT_SHARE * ((goal - request.position()).norm() - 2.0 * tolerance);
        let ends_well = |end: Point| match is_far_off {
            true => (end - self.planned_goal).norm() <= 0.95 * tolerance,
            false => (end - goal).norm() <= 0.95 * tolerance && drift <= 0.5 * tolerance,
        };
        let has_future = match band.nodes.last() {
            Some(end) if band.is_whole => ends_well(end.at),
            _ => band.nodes.len() > 2 * WINDOW && ends_well(self.planned_goal),
        };
        has_future
            && band.trim(request.position(), WINDOW) < request.wanted_clearance() + request.roomy()
            && !band.is_cut(&self.map, if is_review { usize::MAX } else { 2 * WINDOW })
            && band.relax(&self.map, WINDOW, request.wanted_clearance())
    }

    /// The manoeuvre that is called for. If there is none, the path is barred and planned anew.
    fn manoeuvre(&mut self, request: &Request) -> Option<Vec<Step>> {
        let (call, (band, _)) = request.manoeuvre.as_ref().zip(self.path.as_ref())?;
        let heading = tight_place::heading_to_arrive_with(request, band, &self.map);
        self.has_tried_heading |= heading.is_some();
        match tight_place::manoeuvre(request, call, band, &self.map, heading) {
            Ok(steps) => return Some(steps),
            Err(barrier) => self.map.barriers.insert(0, barrier),
        }
        self.proven_barriers += 1;
        self.path = self.search_or_forget(request);
        None
    }

    /// Before giving up, drops what may no longer be true.
    fn search_or_forget(&mut self, request: &Request) -> Option<(Band, Arc<Drawing>)> {
        self.has_cleared = false;
        loop {
            if let Some(path) = self.search(request, f64::INFINITY) {
                self.planned_goal = request.goal.position;
                return Some(path);
            } else if self.map.barriers.len() > self.proven_barriers {
                self.map.barriers.truncate(self.proven_barriers);
            } else if std::mem::take(&mut self.has_old_obstacles) {
                self.map.wipe(request.map.resolution);
                self.proven_barriers = 0;
                self.insert_scans(request);
            } else {
                return None;
            }
        }
    }

    /// A path with room to turn, unless a tight one is far shorter; if shorter than `limit`.
    fn search(&self, request: &Request, limit: f64) -> Option<(Band, Arc<Drawing>)> {
        let (here, roomy, tight) = (request.position(), request.roomy(), request.tight());
        let for_disc = |radius: f64| {
            let graph = self.map.graph(radius)?;
            let waypoints = self.map.path(&graph, here, request.goal, [tight, radius])?;
            Some((waypoints, graph, radius))
        };
        let easy = for_disc(roomy);
        let length = easy
            .as_ref()
            .map_or(f64::INFINITY, |(waypoints, ..)| polyline_length(waypoints));
        let is_worthwhile = |shorter: f64| DETOUR * shorter + DETOUR_RADII * roomy < length;
        let may_squeeze = request.planner.squeeze
            && tight < roomy
            && is_worthwhile((request.goal.position - here).norm());
        let squeezed = may_squeeze.then(|| for_disc(tight)).flatten();
        let squeezed = squeezed.filter(|(waypoints, ..)| is_worthwhile(polyline_length(waypoints)));
        let (waypoints, graph, radius) = squeezed.or(easy)?;
        (polyline_length(&waypoints) < limit).then(|| {
            let spacing = (SPACING_RADII * request.robot.footprint.radius()).max(LEAST_SPACING);
            let mut band = Band::new(&waypoints, spacing, radius, &self.map);
            band.relax(&self.map, WINDOW, request.wanted_clearance());
            (band, Arc::new(Drawing::of(&graph, here)))
        })
    }
}
