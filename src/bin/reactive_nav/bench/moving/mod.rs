//! The benchmarks among moving obstacles. Any contact is a failure, even while the robot stands.

mod courses;
mod grouping;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Args;
use rayon::prelude::*;
use reactive_nav::config::Config;
use reactive_nav::control::Twist;
use reactive_nav::control::geometry::position;
use reactive_nav::sim::{Episode, Outcome, Simulator};
use serde::Serialize;

use self::courses::{Benchmark, Course};
pub use self::courses::{circle, crowd, dynabarn};
use crate::Result;
use crate::options::{self, Tuning};
use crate::output::{self, rounded};

/// The baseline, which needs no strategy. One lends it the robot's settings.
const BLIND: &str = "blind";
const LENDER: &str = "tangent_bug";
/// The robot moves toward what it touches if it closes at more than this, m/s.
const CLOSING_SPEED: f64 = 0.05;

#[derive(Args)]
pub struct Arguments {
    /// The trajectories
    path: PathBuf,
    #[arg(long, help = format!("{}, or {BLIND} to drive straight at top speed", options::strategy_help()))]
    strategy: String,
    /// A robot file or a bundled robot, in place of the benchmark's own
    #[arg(long)]
    robot: Option<String>,
    /// Make only every Nth run
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..))]
    every: u32,
    /// Print the totals and every run as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    tuning: Tuning,
}

#[derive(Serialize)]
struct Report<'a> {
    strategy: &'a str,
    success_rate: f64,
    collision_rate: f64,
    /// The share of runs that ended in a contact while the robot moved toward the other.
    driven_into_rate: f64,
    /// The mean over the runs that arrived.
    time_s: Option<f64>,
    runs: Vec<Row>,
}

#[derive(Serialize)]
struct Row {
    name: String,
    outcome: &'static str,
    time_s: f64,
    is_driven_into: bool,
}

pub fn main(arguments: &Arguments, load: fn(&Path) -> Result<Benchmark>) -> Result<ExitCode> {
    let (benchmark, strategy) = (load(&arguments.path)?, &arguments.strategy);
    let robot = match &arguments.robot {
        Some(robot) => Config::robot(robot)?,
        None => benchmark.robot.clone(),
    };
    let config = robot.followed_by(&arguments.tuning.overrides()?);
    let is_blind = strategy == BLIND;
    let driver = if is_blind { LENDER } else { strategy };
    options::rehearse(&[driver.into()], &config)?;
    let courses: Vec<_> = benchmark
        .courses
        .iter()
        .step_by(arguments.every as usize)
        .collect();
    if courses.is_empty() {
        return Err(format!("{} has too little for one run", arguments.path.display()).into());
    }
    let progress = output::progress_bar(courses.len())?;
    let drive = |course: &&Course| {
        let episode = Episode::new(driver, &config, &benchmark.world, course.start, course.goal)?;
        progress.inc(1);
        Ok(judge(episode, course, &benchmark, is_blind))
    };
    let rows = courses
        .par_iter()
        .with_max_len(1)
        .map(drive)
        .collect::<Result<_>>()?;
    progress.finish_and_clear();

    let report = Report::of(strategy, rows);
    if arguments.json {
        output::print_json(&report)?;
    } else {
        output::print(report.text())?;
    }
    Ok(ExitCode::SUCCESS)
}

fn judge(mut episode: Episode, course: &Course, benchmark: &Benchmark, is_blind: bool) -> Row {
    episode
        .simulator
        .set_actors(course.actors.clone(), course.start_time);
    episode.time_limit = benchmark.time_limit;
    let outcome = loop {
        let ending = if is_blind {
            step_blindly(&mut episode)
        } else {
            episode.step()
        };
        let robot = &episode.simulator;
        let has_arrived = (course.goal - position(&robot.pose())).norm() <= benchmark.goal_radius;
        match ending {
            Some(outcome) => break outcome,
            None if has_arrived => break Outcome::Reached,
            None => {}
        }
    };
    Row {
        name: course.name.clone(),
        outcome: outcome.as_str(),
        time_s: rounded(episode.simulator.time()),
        is_driven_into: is_driven_into(&episode.simulator),
    }
}

/// Every course starts facing its goal.
fn step_blindly(episode: &mut Episode) -> Option<Outcome> {
    let robot = &mut episode.simulator;
    robot.command(Twist::new(robot.settings().robot.max_speed, 0.0));
    robot.advance(robot.scan_period());
    let is_late = robot.time() >= episode.time_limit;
    (robot.contact().map(|_| Outcome::Collision)).or(is_late.then_some(Outcome::Timeout))
}

fn is_driven_into(robot: &Simulator) -> bool {
    let touch = robot.contact().zip(robot.closest_approach());
    touch.is_some_and(|(contact, (pose, approach))| {
        let toward = pose.inverse_transform_point(&approach.on_obstacle).coords;
        contact.velocity.linear * toward.x > CLOSING_SPEED * toward.norm()
    })
}

impl<'a> Report<'a> {
    fn of(strategy: &'a str, runs: Vec<Row>) -> Self {
        let rate = |count: usize| rounded(count as f64 / runs.len() as f64);
        let ended = |outcome: Outcome| {
            runs.iter()
                .filter(move |row| row.outcome == outcome.as_str())
        };
        let (arrivals, time) = (
            ended(Outcome::Reached).count(),
            ended(Outcome::Reached).map(|row| row.time_s),
        );
        Self {
            strategy,
            success_rate: rate(arrivals),
            collision_rate: rate(ended(Outcome::Collision).count()),
            driven_into_rate: rate(runs.iter().filter(|row| row.is_driven_into).count()),
            time_s: (arrivals > 0).then(|| rounded(time.sum::<f64>() / arrivals as f64)),
            runs,
        }
    }

    fn text(&self) -> String {
        format!(
            "{}, {} runs: success {:.1} %{}, contact {:.1} %, while moving toward the other {:.1} %",
            self.strategy,
            self.runs.len(),
            100.0 * self.success_rate,
            self.time_s
                .map_or(String::new(), |time| format!(" in {time:.1} s")),
            100.0 * self.collision_rate,
            100.0 * self.driven_into_rate,
        )
    }
}
