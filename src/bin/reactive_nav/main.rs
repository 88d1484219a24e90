//! The `reactive_nav` command line.

mod bench;
mod compare;
mod draw;
mod experiment;
mod export;
mod options;
mod output;
mod parameters;
mod parse;
mod plan;
mod run;
mod trace;
mod virtual_robot;
mod world;

use std::process::ExitCode;

use clap::Parser;

/// Any error is bad input, and its message is for the user.
type Result<T> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;

const GOAL_NOT_REACHED: u8 = 1;
const BAD_INPUT: u8 = 2;

/// Try mapless navigation strategies in the built-in simulator.
#[derive(Parser)]
#[command(
    version,
    after_help = "Exit status: 0 done, 1 goal not reached, 2 bad input."
)]
enum Command {
    /// Drive one strategy to a goal
    Run(run::Arguments),
    /// Find the shortest path through a known world
    Plan(plan::Arguments),
    /// Run every strategy in the same worlds, and tabulate
    Compare(compare::Arguments),
    /// Score a strategy on a benchmark
    #[command(subcommand)]
    Bench(bench::Benchmark),
    /// Draw a path that was recorded elsewhere
    Draw(draw::Arguments),
    /// Check a world, and show its start and goal
    World(world::Arguments),
    /// Write a world or a map as a file that Gazebo can run a robot in
    Export(export::Arguments),
    /// Show every parameter, with its default, unit and range
    Parameters(parameters::Arguments),
    /// Offer a TM4C robot without hardware on a pseudo-terminal
    VirtualRobot(virtual_robot::Arguments),
}

fn main() -> ExitCode {
    let outcome = match Command::parse() {
        Command::Run(arguments) => run::main(&arguments),
        Command::Plan(arguments) => plan::main(&arguments),
        Command::Compare(arguments) => compare::main(&arguments),
        Command::Bench(benchmark) => bench::main(&benchmark),
        Command::Draw(arguments) => draw::main(&arguments),
        Command::World(arguments) => world::main(&arguments),
        Command::Export(arguments) => export::main(&arguments),
        Command::Parameters(arguments) => parameters::main(&arguments),
        Command::VirtualRobot(arguments) => virtual_robot::main(&arguments),
    };
    outcome.unwrap_or_else(|error| {
        eprintln!("error: {error}");
        ExitCode::from(BAD_INPUT)
    })
}
