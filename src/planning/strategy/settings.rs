//! The strategy's parameters.

use crate::control::parameters;

/// The value of `follower` that names the built-in tracker.
pub(super) const TRACKER: &str = "tracker";

parameters! {
    /// How to map, plan and follow.
    pub(super) struct Settings {
        /// What drives along the path: the tracker, or a reactive strategy that is handed one
        /// waypoint at a time. That strategy's parameters go under its name, as in
        /// `potential_field.gamma`.
        follower: String = TRACKER.into(), "",
            &[TRACKER, "potential_field", "tangent_bug", "hybrid", "fuzzy"];
        /// The map.
        map: MapSettings = MapSettings::default();
        /// The planner.
        planner: PlannerSettings = PlannerSettings::default();
        /// The tracker.
        tracker: TrackerSettings = TrackerSettings::default();
    }
}

parameters! {
    /// What goes on the map.
    pub(super) struct MapSettings {
        /// Width of a cell. Changing it starts a new map.
        resolution: f64 = 0.05, "m", 0.02..=0.2;
        /// Returns from further away are not mapped.
        range: f64 = 12.0, "m", 0.5..=50.0;
    }
}

parameters! {
    /// When and how to plan.
    pub(super) struct PlannerSettings {
        /// Least time between updates of the map and the path.
        period: f64 = 0.07, "s", 0.0..=2.0;
        /// How far to keep from obstacles where there is room, beyond what the body and the guard
        /// need. At 0 the robot follows the shortest path.
        clearance: f64 = 0.25, "m", 0.0..=2.0;
        /// When the ways with room to turn round in are closed or far longer, also take gaps that fit
        /// only the body's width.
        squeeze: bool = true;
        /// Where the tracker gets no further, search for a way with the body's real outline, to and
        /// fro if need be.
        manoeuvre: bool = true;
        /// How long there must be no path before the goal is `unreachable`.
        patience: f64 = 2.0, "s", 0.0..=600.0;
    }
}

parameters! {
    /// How boldly to drive.
    pub(super) struct TrackerSettings {
        /// Most acceleration to plan with, along the path and across it, unless something that
        /// moves is near. The robot's own limit always holds.
        acceleration: f64 = 2.5, "m/s²", 0.05..=20.0;
        /// How far ahead to aim, besides the robot's reaction time.
        lookahead_time: f64 = 0.25, "s", 0.05..=5.0;
        /// Beside an obstacle, the speed is the spare room divided by this and the reaction time.
        passing_time: f64 = 0.06, "s", 0.0..=5.0;
    }
}
