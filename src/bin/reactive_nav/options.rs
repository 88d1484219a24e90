//! Options that several subcommands share.

use std::collections::BTreeSet;
use std::path::PathBuf;

use clap::Args;
use reactive_nav::config::Config;
use reactive_nav::control::Destination;
use reactive_nav::control::geometry::{Point, Pose};
use reactive_nav::sim::{self, Episode};
use reactive_nav::world::{LoadOptions, World, bundled_names};
use reactive_nav::{config, strategies};

use crate::{Result, output, parse};

pub const DEFAULT_ROBOT: &str = "turtlebot3";
const DRIFT: [&str; 3] = [
    "sim.odometry.distance_error=0.02",
    "sim.odometry.turn_error=0.03",
    "sim.scan.sweeps=true",
];

/// Where to start and where to go.
#[derive(Args)]
pub struct Route {
    /// Where to start, in metres and radians [default: the world's]
    #[arg(long, value_name = "X,Y,YAW", allow_hyphen_values = true, value_parser = parse::pose)]
    start: Option<Pose>,
    /// Where to go, and with YAW the way to face there [default: the world's]
    #[arg(long, value_name = "X,Y[,YAW]", allow_hyphen_values = true, value_parser = parse::destination)]
    goal: Option<Destination>,
}

impl Route {
    pub fn through(&self, world: &World) -> Result<(Pose, Destination)> {
        let missing = |what, option| {
            format!(
                "the world `{}` has no {what} of its own; give {option}",
                world.name
            )
        };
        Ok((
            self.start
                .or(world.start)
                .ok_or_else(|| missing("start", "--start X,Y,YAW"))?,
            self.goal
                .or(world.goal.map(Destination::at))
                .ok_or_else(|| missing("goal", "--goal X,Y"))?,
        ))
    }
}

/// How to read a world.
#[derive(Args)]
pub struct WorldReader {
    /// Go on without geometry that cannot be read, such as a missing mesh
    #[arg(long)]
    skip_unreadable: bool,
}

impl WorldReader {
    pub fn load(&self, name_or_path: &str) -> Result<World> {
        let options = LoadOptions::default().skipping_unreadable(self.skip_unreadable);
        let world = World::load(name_or_path, &options)?;
        output::warn(&world.skipped);
        Ok(world)
    }
}

/// How to read a world, and who walks through it.
#[derive(Args)]
pub struct MovingWorldReader {
    #[command(flatten)]
    reader: WorldReader,
    /// Add people who walk as a CSV file says, with the columns person, t, x and y
    #[arg(long, value_name = "FILE")]
    trajectories: Option<PathBuf>,
}

impl MovingWorldReader {
    pub fn load(&self, name_or_path: &str) -> Result<World> {
        let mut world = self.reader.load(name_or_path)?;
        if let Some(file) = &self.trajectories {
            world.skipped.clear();
            world.add_trajectories(file)?;
            output::warn(&world.skipped);
        }
        Ok(world)
    }
}

/// How long a run may take.
#[derive(Args)]
pub struct TimeLimit {
    /// Simulated time after which the outcome is `timeout`
    #[arg(long = "time-limit", default_value_t = Episode::DEFAULT_TIME_LIMIT, value_parser = parse::time_limit)]
    pub seconds: f64,
}

/// Changes to the robot, the strategy and the simulator.
#[derive(Args)]
#[command(next_help_heading = "Parameters")]
pub struct Tuning {
    /// A ROS parameter file, read after the robot's; may be repeated, and later files win
    #[arg(long, value_name = "FILE", alias = "params-file")]
    params: Vec<PathBuf>,
    /// One parameter, set after the files; may be repeated. STRATEGY:NAME=VALUE sets it for one
    #[arg(long, value_name = "NAME=VALUE")]
    set: Vec<String>,
    /// The seed of the noise, or of the first of several runs
    #[arg(long, value_name = "N")]
    seed: Option<u32>,
    /// Standard deviation of the ranges
    #[arg(long, value_name = "METRES")]
    noise: Option<f64>,
    /// Chance, per beam and scan, that a false echo begins
    #[arg(long, value_name = "CHANCE")]
    false_echoes: Option<f64>,
    /// The true delay of commands; the strategy is not told, and starts from robot.command_delay
    #[arg(long, value_name = "SECONDS")]
    delay: Option<f64>,
    /// Scans per second
    #[arg(long, value_name = "HZ")]
    scan_rate: Option<f64>,
    /// Wheels that are 2 % wrong in distance and 3 % in turning, and a lidar that sweeps
    #[arg(long)]
    drift: bool,
    /// Correct odometry by matching scans
    #[arg(long)]
    correct_drift: bool,
}

impl Tuning {
    pub fn config(&self, robot: &str) -> Result<Config> {
        let config = Config::robot(robot)?.followed_by(&self.overrides()?);
        output::tell_of_robot(&config, "/");
        Ok(config)
    }

    /// What the user has set, without the robot's own file.
    pub fn overrides(&self) -> Result<Config> {
        let mut config = Config::default();
        if self.drift {
            DRIFT.iter().try_for_each(|one| config.assign(one))?;
        }
        if self.correct_drift {
            config.assign("sim.odometry.corrected=true")?;
        }
        for file in &self.params {
            config.read_file(file)?;
        }
        for assignment in &self.set {
            config.assign(assignment)?;
        }
        let shorthands = [
            ("sim.seed", self.seed.map(f64::from)),
            ("sim.scan.noise", self.noise),
            ("sim.scan.false_echo_chance", self.false_echoes),
            ("sim.command_delay", self.delay),
            ("sim.scan.rate", self.scan_rate),
        ];
        for (name, value) in shorthands {
            if let Some(value) = value {
                config.assign(&format!("{name}={value}"))?;
            }
        }
        Ok(config)
    }
}

/// Checks `config` against each strategy before any long run. Gives the robot that it describes.
pub fn rehearse(strategies: &[String], config: &Config) -> Result<sim::Settings> {
    let (mut settings, mut warnings) = (sim::Settings::default(), BTreeSet::new());
    for strategy in strategies {
        let episode = Episode::new(
            strategy,
            config,
            &World::default(),
            Pose::identity(),
            Point::origin(),
        )?;
        settings = episode.simulator.settings().clone();
        warnings.extend(episode.warnings);
    }
    output::tell_of_robot(config, "/");
    output::warn(&Vec::from_iter(warnings));
    Ok(settings)
}

/// The body and sensor of a bundled robot, or of a robot file.
pub fn load_robot(name_or_path: &str) -> Result<sim::Settings> {
    let config = Config::robot(name_or_path)?;
    let (settings, warnings) = sim::Settings::read(&config)?;
    output::tell_of_robot(&config, "/");
    output::warn(&warnings);
    Ok(settings)
}

pub fn strategy_help() -> String {
    format!("One of {}", strategies::names().join(", "))
}

pub fn robot_help() -> String {
    format!(
        "A robot file, or one of {}",
        config::robot_names().join(", ")
    )
}

pub fn world_help() -> String {
    let names: Vec<_> = bundled_names().collect();
    format!(
        "An SDF file, a map_server YAML file, or one of {}",
        names.join(", ")
    )
}
