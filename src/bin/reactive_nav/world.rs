//! `reactive_nav world`: checks a world, and says what is in it.

use std::process::ExitCode;

use clap::Args;
use serde_json::json;

use crate::{Result, options, output};

#[derive(Args)]
pub struct Arguments {
    #[arg(help = options::world_help())]
    world: String,
    #[command(flatten)]
    reader: options::MovingWorldReader,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub fn main(arguments: &Arguments) -> Result<ExitCode> {
    let world = arguments.reader.load(&arguments.world)?;
    let obstacles = world.between(0.0, f64::INFINITY).len();
    let actors = world.actors().len();
    let start = world.start.as_ref().map(output::pose_numbers);
    let goal = world.goal.map(|goal| [goal.x, goal.y].map(output::rounded));
    if arguments.json {
        let mut summary =
            json!({"name": world.name, "obstacles": obstacles, "start": start, "goal": goal});
        if actors > 0 {
            summary["actors"] = actors.into();
        }
        output::print_json(&summary)?;
    } else {
        let start = start.map_or("none".into(), |[x, y, yaw]| format!("{x},{y},{yaw}"));
        let goal = goal.map_or("none".into(), |[x, y]| format!("{x},{y}"));
        let actors = if actors > 0 {
            format!(" and {actors} actors")
        } else {
            String::new()
        };
        output::print(format!(
            "{}: {obstacles} obstacles{actors}, start {start}, goal {goal}",
            world.name
        ))?;
    }
    Ok(ExitCode::SUCCESS)
}
