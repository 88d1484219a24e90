//! Results go to standard output, and everything else to standard error.

use std::fmt::Display;
use std::io::{self, ErrorKind, Write};
use std::process::ExitCode;

use indicatif::{ProgressBar, ProgressStyle};
use reactive_nav::config::{Config, Node};
use reactive_nav::control::geometry::Pose;
use reactive_nav::sim::{NODE_NAME, Run};
use reactive_nav::strategies;
use serde::Serialize;

use crate::{GOAL_NOT_REACHED, Result};

/// A run, as `--json` gives it.
#[derive(Serialize)]
pub struct Summary {
    pub strategy: &'static str,
    pub outcome: &'static str,
    /// Why the navigator ended the run short of its goal.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    pub time_s: f64,
    pub path_length_m: f64,
    /// How far from the goal the robot truly ended.
    pub goal_error_m: f64,
    /// Infinite in an empty world, which JSON shows as null.
    pub min_clearance_m: f64,
    pub mode_switches: usize,
    pub turn_roughness_rad_s2: f64,
}

impl From<&Run> for Summary {
    fn from(run: &Run) -> Self {
        Self {
            strategy: run.strategy,
            outcome: run.outcome.as_str(),
            reason: run.failure().map(|ending| ending.to_string()),
            time_s: rounded(run.time),
            path_length_m: rounded(run.path_length),
            goal_error_m: rounded(run.goal_error()),
            min_clearance_m: rounded(run.min_clearance()),
            mode_switches: run.mode_switches(),
            turn_roughness_rad_s2: rounded(run.turn_roughness()),
        }
    }
}

/// To six decimals, which hides the dust of summed time steps.
pub fn rounded(number: f64) -> f64 {
    (number * 1e6).round() / 1e6
}

/// x, y and yaw.
pub fn pose_numbers(pose: &Pose) -> [f64; 3] {
    [
        pose.translation.x,
        pose.translation.y,
        pose.rotation.angle(),
    ]
    .map(rounded)
}

/// A reader that has seen enough, such as `head`, is no error.
pub fn print(text: impl Display) -> Result<()> {
    match writeln!(io::stdout(), "{text}") {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(()),
    }
}

pub fn print_json(value: &impl Serialize) -> Result<()> {
    print(serde_json::to_string_pretty(value)?)
}

pub fn warn(warnings: &[String]) {
    for warning in warnings {
        eprintln!("warning: {warning}");
    }
}

/// Says what is taken from Nav2's parameters, and warns if nothing gives the robot a body.
pub fn tell_of_robot(config: &Config, namespace: &str) {
    let node = |name| Node::new(namespace, name);
    for note in config.notes(&node(NODE_NAME)) {
        eprintln!("note: {note}");
    }
    // The simulated body is the strategy's, unless it has its own.
    let names = strategies::names().into_iter().chain([NODE_NAME]);
    let warnings: Option<Vec<_>> = names.map(|name| config.missing_body(&node(name))).collect();
    if let Some([warning, ..]) = warnings.as_deref() {
        eprintln!("warning: {warning}");
    }
}

pub fn exit_code(is_reached: bool) -> ExitCode {
    ExitCode::from(if is_reached { 0 } else { GOAL_NOT_REACHED })
}

/// It shows only on a terminal, and clears itself.
pub fn progress_bar(runs: usize) -> Result<ProgressBar> {
    let style = ProgressStyle::with_template("{bar:40} {pos}/{len} runs, {eta} left")?;
    Ok(ProgressBar::new(runs as u64).with_style(style))
}
