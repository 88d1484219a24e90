//! What a comparison finds, as `--json` gives it.

use reactive_nav::sim::{Outcome, Run};
use serde::Serialize;

use crate::experiment::Conditions;
use crate::output::{Summary, rounded};

/// One strategy's results.
#[derive(Serialize)]
pub struct Findings {
    #[serde(flatten)]
    pub full: Results,
    /// The same runs with no recovery.
    pub law_alone: Results,
}

impl Findings {
    pub fn both(&self) -> [&Results; 2] {
        [&self.full, &self.law_alone]
    }
}

#[derive(Serialize)]
pub struct Results {
    /// The run that `reactive_nav run` would make: the first in the first world.
    #[serde(flatten)]
    pub first_run: Summary,
    pub totals: Totals,
    /// World by world, and within each seed by seed.
    pub runs: Vec<Row>,
    pub sweeps: Vec<Sweep>,
    /// The first run in each world.
    #[serde(skip)]
    pub replays: Vec<Run>,
}

#[derive(Serialize)]
pub struct Row {
    pub world: String,
    #[serde(flatten)]
    pub conditions: Conditions,
    #[serde(flatten)]
    pub summary: Summary,
    /// The path, and the last stretch to the goal itself, over the shortest possible.
    pub path_ratio: Option<f64>,
}

#[derive(Serialize)]
pub struct Sweep {
    pub title: &'static str,
    pub points: Vec<SweepPoint>,
}

#[derive(Serialize)]
pub struct SweepPoint {
    pub level: f64,
    #[serde(flatten)]
    pub totals: Totals,
}

/// The rates and the clearance are over all runs. The rest are means over those that arrived.
#[derive(Serialize)]
pub struct Totals {
    pub success_rate: f64,
    pub collision_rate: f64,
    pub min_clearance_m: Option<f64>,
    pub time_s: Option<f64>,
    pub path_length_m: Option<f64>,
    pub goal_error_m: Option<f64>,
    pub path_ratio: Option<f64>,
    pub turn_roughness_rad_s2: Option<f64>,
    pub mode_switches: Option<f64>,
}

impl Totals {
    pub fn of(rows: &[Row]) -> Self {
        let ended = |outcome: Outcome| {
            rows.iter()
                .filter(move |row| row.summary.outcome == outcome.as_str())
        };
        let rate = |outcome| rounded(ended(outcome).count() as f64 / rows.len() as f64);
        let mean = |measure: fn(&Row) -> Option<f64>| {
            let values: Vec<_> = ended(Outcome::Reached).filter_map(measure).collect();
            (!values.is_empty()).then(|| rounded(values.iter().sum::<f64>() / values.len() as f64))
        };
        let clearances = rows.iter().map(|row| row.summary.min_clearance_m);
        Self {
            success_rate: rate(Outcome::Reached),
            collision_rate: rate(Outcome::Collision),
            min_clearance_m: clearances.filter(|gap| gap.is_finite()).reduce(f64::min),
            time_s: mean(|row| Some(row.summary.time_s)),
            path_length_m: mean(|row| Some(row.summary.path_length_m)),
            goal_error_m: mean(|row| Some(row.summary.goal_error_m)),
            path_ratio: mean(|row| row.path_ratio),
            turn_roughness_rad_s2: mean(|row| Some(row.summary.turn_roughness_rad_s2)),
            mode_switches: mean(|row| Some(row.summary.mode_switches as f64)),
        }
    }
}
