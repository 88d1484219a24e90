//! `reactive_nav compare`: every strategy in the same worlds, under the same conditions.

mod measures;
mod page;
mod study;
mod table;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Args;
use reactive_nav::{strategies, text};

use self::study::{Scene, Study};
use crate::experiment::{Experiment, Variation};
use crate::options::{self, Route, Tuning};
use crate::{Result, output};

#[derive(Args)]
pub struct Arguments {
    #[arg(long, default_value = "thesis", help = options::world_help() + "; may be repeated")]
    world: Vec<String>,
    #[arg(long, default_value = options::DEFAULT_ROBOT, help = options::robot_help())]
    robot: String,
    #[command(flatten)]
    route: Route,
    /// The strategies to compare, with commas between [default: all]
    #[arg(long, value_delimiter = ',')]
    strategy: Vec<String>,
    /// Runs in each world. Those after the first vary the start, the delay and the range noise
    #[arg(long, default_value_t = 5, value_parser = clap::value_parser!(u32).range(1..=1000))]
    runs: u32,
    /// Keep the start exactly the same in every run
    #[arg(long)]
    fixed_start: bool,
    /// Repeat every run under rising range noise, and under more and more false echoes
    #[arg(long)]
    sweep: bool,
    #[command(flatten)]
    time_limit: options::TimeLimit,
    #[command(flatten)]
    reader: options::MovingWorldReader,
    /// Write a page with the table, the paths, a replay and charts
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
    /// Print one object for each strategy
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    tuning: Tuning,
}

pub fn main(arguments: &Arguments) -> Result<ExitCode> {
    let mut names = arguments.strategy.clone();
    if names.is_empty() {
        names.extend(strategies::names().into_iter().map(String::from));
    }
    let experiment = Experiment::new(&arguments.robot, &arguments.tuning, &names)?;
    let variation = if arguments.fixed_start {
        Variation::Hardware
    } else {
        Variation::HardwareAndStart
    };
    let settings = &experiment.settings;
    let scene = |name: &String| {
        let world = arguments.reader.load(name)?;
        let (start, goal) = arguments.route.through(&world)?;
        let trials = variation.trials(arguments.runs, settings, (0, &world), start);
        Ok(Scene::new(world, start, goal, trials, settings))
    };
    let scenes = arguments.world.iter().map(scene).collect::<Result<_>>()?;
    let study = Study {
        experiment,
        variation,
        scenes,
        runs: arguments.runs,
        time_limit: arguments.time_limit.seconds,
    };
    let findings = study.conduct(&names, arguments.sweep)?;

    if arguments.json {
        output::print_json(&findings)?;
    } else {
        output::print(table::write(&study, &findings)?)?;
    }
    if let Some(file) = &arguments.report {
        text::write_atomically(file, page::write(&study, &findings, &arguments.robot)?)?;
    }
    Ok(ExitCode::SUCCESS)
}
