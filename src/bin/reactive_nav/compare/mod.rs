//! `reactive_nav compare`: every strategy in the same worlds, with the same seeds.

mod measures;
mod page;
mod study;
mod table;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Args;
use reactive_nav::{strategies, text};

use self::study::{Scene, Study};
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
    /// Runs in each world, with seeds that count up
    #[arg(long, default_value_t = 5, value_parser = clap::value_parser!(u32).range(1..=1000))]
    runs: u32,
    /// Repeat every run under rising range noise, and under more and more false echoes
    #[arg(long)]
    sweep: bool,
    #[command(flatten)]
    time_limit: options::TimeLimit,
    #[command(flatten)]
    reader: options::WorldReader,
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
    let config = arguments.tuning.config(&arguments.robot)?;
    let mut names = arguments.strategy.clone();
    if names.is_empty() {
        names.extend(strategies::names().into_iter().map(String::from));
    }
    let settings = options::rehearse(&names, &config)?;
    let scene = |name: &String| {
        let world = arguments.reader.load(name)?;
        let (start, goal) = arguments.route.through(&world)?;
        Ok(Scene::new(world, start, goal, &settings))
    };
    let scenes = arguments.world.iter().map(scene).collect::<Result<_>>()?;
    let study = Study {
        config,
        settings,
        scenes,
        runs: arguments.runs,
        time_limit: arguments.time_limit.seconds,
    };
    let findings = study.conduct(&names, arguments.sweep)?;

    if arguments.json {
        output::print_json(&findings)?;
    } else {
        output::print(table::write(&findings)?)?;
    }
    if let Some(file) = &arguments.report {
        text::write_atomically(file, page::write(&study, &findings, &arguments.robot)?)?;
    }
    Ok(ExitCode::SUCCESS)
}
