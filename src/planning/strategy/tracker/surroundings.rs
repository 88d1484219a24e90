//! What the rollouts are played against: the path, what stands and what moves.

use std::f64::consts::PI;

use super::super::band::nearest_node;
use super::super::clearance::Clearance;
use super::super::plan::{Guidance, WINDOW};
use super::model::STEP;
use super::risk::Forecast;
use super::route::Route;
use crate::control::geometry::{Point, quick_bearing};
use crate::control::{Observation, Reading};

/// How far ahead to predict while nothing moves, s.
const STILL_HORIZON: f64 = 2.0;
/// The obstacles' grid has at most this many cells a side.
const CELLS: f64 = 160.0;
/// Gaps are measured at least this far beyond the guard's margin, since they limit the speed, m.
const LEAST_CLEARANCE: f64 = 0.08;
/// Obstacles are thinned: those in sight to this share of their distance, those on the map to this, m.
const SEEN_SPACING: f64 = 0.02;
const MAPPED_SPACING: f64 = 0.08;
/// A retreat that the guard has refused is not tried again for this long, s.
const RETREAT_PAUSE: f64 = 0.5;

#[derive(Debug, Default)]
pub(super) struct Surroundings {
    pub route: Route,
    pub clearance: Clearance,
    pub forecast: Forecast,
    /// How many steps to play.
    pub steps: usize,
    /// The speed that was last asked for, and for how much longer not to ask for a retreat.
    pub asked_speed: f64,
    retreat_barred_for: f64,
}

impl Surroundings {
    pub fn update(&mut self, seen: &Observation, guidance: &Guidance, clearance: f64) {
        let (robot, body, nodes) = (seen.robot, &seen.robot.footprint, &guidance.band.nodes);
        let was_refused = self.asked_speed < 0.0 && seen.last_command.linear >= 0.0;
        self.retreat_barred_for = if was_refused {
            RETREAT_PAUSE
        } else {
            self.retreat_barred_for - seen.period
        };
        let steps_in = |horizon: f64| (horizon / STEP).ceil() as usize;
        self.steps = steps_in(seen.dodge.horizon);
        let ends = (1..=self.steps).map(|step| seen.delay + step as f64 * STEP);
        self.forecast.update(seen, ends);
        if self.is_calm() {
            self.steps = steps_in(STILL_HORIZON);
        }
        let reach = robot.max_speed * (self.horizon() + seen.delay) + body.radius();

        let nearest = nearest_node(&nodes[..nodes.len().min(WINDOW)], seen.position());
        (self.route).read(
            seen,
            &nodes[nearest.saturating_sub(1)..],
            2.0 * reach + body.radius(),
        );
        let probe_spacing = 1.15 * body.half_width().max(0.3 * body.radius());
        (self.clearance).fit(
            body,
            seen.margin + clearance.max(LEAST_CLEARANCE),
            probe_spacing,
        );
        self.clearance.clear(reach, CELLS);
        for point in seen.obstacles {
            self.clearance
                .insert(*point, SEEN_SPACING * point.coords.norm());
        }
        let robot_from_odom = seen.odom_from_robot.inverse();
        for point in guidance.mapped.iter().map(|point| robot_from_odom * point) {
            if is_hidden(seen, point) && !body.contains(point) {
                self.clearance.insert(point, MAPPED_SPACING);
            }
        }
    }

    /// Whether nothing that moves could come near.
    pub fn is_calm(&self) -> bool {
        self.forecast.is_empty()
    }

    /// Whether to count on reversing unseen. The guard allows it over ground that was in view a
    /// moment ago.
    pub fn may_retreat(&self) -> bool {
        self.retreat_barred_for <= 0.0
    }

    pub fn horizon(&self) -> f64 {
        self.steps as f64 * STEP
    }
}

/// Whether the robot can look where it would reverse.
pub(in super::super) fn sees_behind(seen: &Observation) -> bool {
    let behind = seen.scan.beam_toward(PI);
    seen.scan.is_dense() && behind.is_some_and(|beam| beam.reading != Reading::Invalid)
}

/// Whether the scan says nothing of `point`. Where it does, it knows better than the map.
fn is_hidden(seen: &Observation, point: Point) -> bool {
    let offset = point - seen.scan.origin();
    let beam = seen.scan.beam_toward(quick_bearing(offset));
    let known_to = match beam
        .filter(|_| seen.scan.is_dense())
        .map(|beam| beam.reading)
    {
        Some(Reading::Hit(range)) => range + 0.1,
        Some(Reading::Clear) => seen.scan.range_max(),
        _ => 0.0,
    };
    known_to * known_to < offset.norm_squared()
}
