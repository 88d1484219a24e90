//! `reactive_nav bench barn`: runs scored by BARN's rules.

mod report;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Args;
use rayon::prelude::*;
use reactive_nav::barn::{self, Course};
use reactive_nav::picture::Picture;

use self::report::{Report, Row};
use crate::Result;
use crate::experiment::{Conditions, Experiment, Trial, Variation};
use crate::options::{self, Tuning};
use crate::output::{self, Summary, rounded};

#[derive(Args)]
pub struct Arguments {
    /// The folder that holds world_N.world and path_files/
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    #[arg(long, help = options::strategy_help())]
    strategy: String,
    /// `all` in the folder, `test` (0, 6, …, 294), `tuning` (1, 2, 7, 8, …) or numbers such as 3,17
    #[arg(long, default_value = "all")]
    worlds: String,
    /// Runs in each world. Without --vary they differ only in the seed of the noise
    #[arg(long, default_value_t = 10, value_parser = clap::value_parser!(u32).range(1..=1000))]
    runs: u32,
    /// Vary the start, the delay and the range noise after the first run, which BARN's rules do not
    #[arg(long)]
    vary: bool,
    /// Switch off the escape, the sidestep and the doors, and keep the guard
    #[arg(long)]
    law_alone: bool,
    #[arg(long, default_value = "jackal", help = options::robot_help())]
    robot: String,
    /// Draw each run that scores less than 0.5 in this folder
    #[arg(long, value_name = "DIR")]
    pictures: Option<PathBuf>,
    /// Print the totals and every run as JSON
    #[arg(long, conflicts_with = "csv")]
    json: bool,
    /// Print every run as CSV
    #[arg(long)]
    csv: bool,
    #[command(flatten)]
    tuning: Tuning,
}

impl Arguments {
    fn variation(&self) -> Variation {
        if self.vary {
            Variation::HardwareAndStart
        } else {
            Variation::Nothing
        }
    }
}

pub fn main(arguments: &Arguments) -> Result<ExitCode> {
    let Arguments {
        folder,
        strategy,
        runs,
        ..
    } = arguments;
    let strategies = std::slice::from_ref(strategy);
    let mut experiment = Experiment::new(&arguments.robot, &arguments.tuning, strategies)?;
    if arguments.law_alone {
        experiment = experiment.law_alone(strategy)?;
    }
    let settings = &experiment.settings;
    let courses = (choose(&arguments.worlds, Course::list(folder)?)?.into_par_iter())
        .map(|index| Ok(Course::load(folder, index)?))
        .collect::<Result<Vec<_>>>()?;

    let trials_in = |course: &Course| {
        let world = (course.index, &course.world);
        (arguments.variation()).trials(*runs, settings, world, barn::start())
    };
    let trials: Vec<_> = courses
        .iter()
        .flat_map(|course| std::iter::repeat(course).zip(trials_in(course)))
        .collect();
    let progress = output::progress_bar(trials.len())?;
    let drive = |(course, trial): &(&Course, Trial)| {
        let episode = experiment.episode(strategy, trial, &course.world, barn::GOAL)?;
        let conditions = Conditions::of(&episode);
        let run = Course::judge(episode);
        let score = rounded(course.score(run.outcome, run.time));
        if let Some(folder) = arguments.pictures.as_ref().filter(|_| score < 0.5) {
            let name = format!("{}_{}_{}.png", run.outcome, course.index, trial.seed);
            Picture::of_run(&run, &course.world, settings).save(&folder.join(name))?;
        }
        progress.inc(1);
        let (summary, optimal_time_s) = (Summary::from(&run), rounded(course.optimal_time));
        Ok(Row {
            world: course.index,
            conditions,
            summary,
            optimal_time_s,
            score,
        })
    };
    let rows = trials
        .par_iter()
        .with_max_len(1)
        .map(drive)
        .collect::<Result<Vec<_>>>()?;
    progress.finish_and_clear();

    let report = Report::of(arguments, courses.len(), rows);
    match (arguments.json, arguments.csv) {
        (true, _) => output::print_json(&report)?,
        (_, true) => output::print(report.csv()?)?,
        _ => output::print(report.text()?)?,
    }
    Ok(ExitCode::SUCCESS)
}

fn choose(choice: &str, mut present: Vec<u32>) -> Result<Vec<u32>> {
    match choice {
        "all" => {}
        "test" => present.retain(|&index| Course::is_for_testing(index)),
        "tuning" => present.retain(|index| matches!(index % 6, 1 | 2)),
        numbers => {
            let number = |text: &str| {
                let index = text
                    .trim()
                    .parse()
                    .ok()
                    .filter(|index| present.contains(index));
                index.ok_or_else(|| {
                    format!("--worlds: `{text}` is not all, test, tuning or a world in the folder")
                })
            };
            present = numbers
                .split(',')
                .map(number)
                .collect::<std::result::Result<_, _>>()?;
        }
    }
    if present.is_empty() {
        return Err(format!("--worlds: the folder holds none of the {choice} worlds").into());
    }
    Ok(present)
}
