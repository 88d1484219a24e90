//! `reactive_nav run`: one strategy, one robot, one goal.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Args;
use reactive_nav::picture::{Animation, Picture};
use reactive_nav::sim::{Episode, Outcome};

use crate::options::{self, Route, Tuning};
use crate::output::{self, Summary};
use crate::{Result, parse, trace};

#[derive(Args)]
pub struct Arguments {
    #[arg(long, default_value = "tangent_bug", help = options::strategy_help())]
    strategy: String,
    #[arg(long, default_value = "thesis", help = options::world_help())]
    world: String,
    #[arg(long, default_value = options::DEFAULT_ROBOT, help = options::robot_help())]
    robot: String,
    #[command(flatten)]
    route: Route,
    #[command(flatten)]
    time_limit: options::TimeLimit,
    #[command(flatten)]
    reader: options::MovingWorldReader,
    /// Draw the run in a .png or .svg file
    #[arg(long, value_name = "FILE", value_parser = parse::picture)]
    picture: Option<PathBuf>,
    /// Play the run in a short .gif file
    #[arg(long, value_name = "FILE", value_parser = parse::animation)]
    animation: Option<PathBuf>,
    /// Write the pose, velocity, command and mode at every scan to a CSV file
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    tuning: Tuning,
}

pub fn main(arguments: &Arguments) -> Result<ExitCode> {
    let config = arguments.tuning.config(&arguments.robot)?;
    let world = arguments.reader.load(&arguments.world)?;
    let (start, goal) = arguments.route.through(&world)?;
    let mut episode = Episode::new(&arguments.strategy, &config, &world, start, goal.position)?;
    episode.navigator.set_destination(goal);
    episode.time_limit = arguments.time_limit.seconds;
    output::warn(&episode.warnings);
    let settings = episode.simulator.settings().clone();
    let (run, animation) = match &arguments.animation {
        Some(file) => {
            let (run, animation) = Animation::record(episode, &world);
            (run, Some((animation, file)))
        }
        None => (episode.run(), None),
    };

    if arguments.json {
        output::print_json(&Summary::from(&run))?;
    } else {
        let nearest = run
            .closest
            .map(|(_, gap)| format!(", {:.3} m from the nearest obstacle", gap.distance));
        let (outcome, nearest) = (run.outcome, nearest.unwrap_or_default());
        let reason = run.failure().map(|ending| format!(", because {ending}"));
        let reason = reason.unwrap_or_default();
        let error = (!settings.sim.odometry.is_exact())
            .then(|| format!("; it ended {:.2} m from the true goal", run.goal_error()));
        let error = error.unwrap_or_default();
        output::print(format!(
            "{outcome} after {:.1} s and {:.2} m{nearest}{reason}{error}",
            run.time, run.path_length
        ))?;
    }
    if let Some(file) = &arguments.picture {
        Picture::of_run(&run, &world, &settings).save(file)?;
    }
    if let Some((animation, file)) = animation {
        animation.save(&run, file)?;
    }
    if let Some(file) = &arguments.trace {
        trace::write(file, &run.trace)?;
    }
    Ok(output::exit_code(run.outcome == Outcome::Reached))
}
