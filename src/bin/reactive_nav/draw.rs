//! `reactive_nav draw`: the picture of a path recorded elsewhere, such as over ROS.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Args;
use reactive_nav::control::geometry::Point;
use reactive_nav::picture::Picture;
use reactive_nav::sim;

use crate::{Result, options, parse, trace};

#[derive(Args)]
pub struct Arguments {
    #[arg(long, help = options::world_help())]
    world: String,
    #[arg(long, default_value = options::DEFAULT_ROBOT, help = options::robot_help())]
    robot: String,
    /// A CSV file with the columns x, y and, if known, yaw and mode [default: the world alone]
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,
    /// The goal to mark [default: the world's]
    #[arg(long, value_name = "X,Y", allow_hyphen_values = true, value_parser = parse::point)]
    goal: Option<Point>,
    /// The heading [default: the world's name]
    #[arg(long)]
    title: Option<String>,
    /// The line under the heading
    #[arg(long)]
    caption: Option<String>,
    #[command(flatten)]
    reader: options::MovingWorldReader,
    /// The .png or .svg file to write
    #[arg(long, value_name = "FILE", value_parser = parse::picture)]
    picture: PathBuf,
}

pub fn main(arguments: &Arguments) -> Result<ExitCode> {
    let world = arguments.reader.load(&arguments.world)?;
    let settings = options::load_robot(&arguments.robot)?;
    let rows = arguments
        .trace
        .as_deref()
        .map(trace::read)
        .transpose()?
        .unwrap_or_default();
    let track: Vec<_> = rows
        .iter()
        .map(|(pose, mode)| (*pose, mode.as_str()))
        .collect();
    let closest = sim::closest_approach(&world, &settings, track.iter().map(|(pose, _)| *pose));

    let mut picture = Picture::new(arguments.title.as_ref().unwrap_or(&world.name));
    picture.caption(arguments.caption.clone().unwrap_or_default());
    picture.obstacles(&world.between(0.0, settings.sim.height));
    let actors = world.moving_between(0.0, settings.sim.height);
    picture.actors(&actors, 0.0, f64::INFINITY);
    picture.journey(&track, &settings.robot.footprint, closest);
    if let Some(goal) = arguments.goal.or(world.goal) {
        picture.goal(goal);
    }
    picture.save(&arguments.picture)?;
    Ok(ExitCode::SUCCESS)
}
