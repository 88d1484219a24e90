//! `reactive_nav virtual-robot`: a TM4C robot on a pseudo-terminal, in real time.

use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use clap::Args;
use reactive_nav::config::Config;
use reactive_nav::control::geometry::{Point, Pose};
use reactive_nav::serial::{Image, Radio, Terminal, VirtualRobot};
use serde_json::json;
use signal_hook::consts::{SIGINT, SIGTERM, SIGUSR1, SIGUSR2};

use crate::output::{self, rounded};
use crate::{Result, options, parse};

const NAP: Duration = Duration::from_millis(4);
const REPORT_MS: u64 = 50;

#[derive(Args)]
#[command(
    after_help = "It runs until interrupted. SIGUSR1 presses the board's reset button, and SIGUSR2 stalls the radio."
)]
pub struct Arguments {
    /// Where to put the serial port, for the bridge's `port`
    #[arg(long, value_name = "PATH")]
    port: PathBuf,
    /// What is flashed on it
    #[arg(long, default_value = "reactive_nav")]
    firmware: Image,
    #[arg(long, default_value = "thesis", help = options::world_help())]
    world: String,
    /// Where it is switched on, in metres and radians [default: the world's start]
    #[arg(long, value_name = "X,Y,YAW", allow_hyphen_values = true, value_parser = parse::pose)]
    start: Option<Pose>,
    /// The chance that a byte is damaged on the wire
    #[arg(long, value_name = "CHANCE", default_value_t = 0.0, value_parser = parse::chance)]
    corruption: f64,
    /// The time that the radio takes, each way
    #[arg(long, value_name = "SECONDS", default_value_t = 0.0, value_parser = parse::lag)]
    delay: f64,
    /// How long SIGUSR2 stalls the radio. It keeps every byte, and then delivers them all
    #[arg(long, value_name = "SECONDS", default_value_t = 3.0, value_parser = parse::lag)]
    stall: f64,
    #[command(flatten)]
    reader: options::WorldReader,
    /// Print the start and the world's goal, then the true state 20 times a second, as lines of JSON
    #[arg(long)]
    json: bool,
}

pub fn main(arguments: &Arguments) -> Result<ExitCode> {
    let world = arguments.reader.load(&arguments.world)?;
    let start = arguments.start.or(world.start).unwrap_or_default();
    let mut robot = VirtualRobot::new(arguments.firmware, &Config::robot("tm4c")?, &world, start)?;
    (robot.corruption, robot.radio_delay) = (arguments.corruption, arguments.delay);
    let (must_end, must_reset) = (on_signals(&[SIGINT, SIGTERM])?, on_signals(&[SIGUSR1])?);
    let (must_stall, mut stalled_until) = (on_signals(&[SIGUSR2])?, 0.0);
    let terminal = Terminal::open(&arguments.port)?;
    introduce(arguments, &start, world.goal)?;

    let (started, mut has_touched) = (Instant::now(), false);
    for millisecond in 1.. {
        // After a stall it catches up before it listens, so that late bytes arrive late.
        while robot.time() > started.elapsed().as_secs_f64() {
            terminal.exchange(&mut robot);
            std::thread::sleep(NAP);
        }
        if must_end.load(Ordering::Relaxed) {
            break;
        }
        if must_reset.swap(false, Ordering::Relaxed) {
            robot.reset();
        }
        if must_stall.swap(false, Ordering::Relaxed) {
            stalled_until = robot.time() + arguments.stall;
        }
        let is_stalled = robot.time() < stalled_until;
        robot.radio = [if is_stalled {
            Radio::Stalled
        } else {
            Radio::Working
        }; 2];
        robot.advance();
        if !has_touched && robot.simulator().contact().is_some() {
            has_touched = true;
            output::warn(&["the robot has touched an obstacle".into()]);
        }
        if arguments.json && millisecond % REPORT_MS == 0 {
            report(&robot, has_touched)?;
        }
    }
    Ok(ExitCode::SUCCESS)
}

fn introduce(arguments: &Arguments, start: &Pose, goal: Option<Point>) -> Result<()> {
    let goal = goal.map(|goal| start.inverse_transform_point(&goal));
    if arguments.json {
        let goal = goal.map(|goal| [goal.x, goal.y].map(rounded));
        return output::print(
            json!({ "start": output::pose_numbers(start), "goal_in_odom": goal }),
        );
    }
    let (firmware, port) = (arguments.firmware.name(), arguments.port.display());
    output::print(format!(
        "A virtual robot with the {firmware} firmware is on {port}."
    ))?;
    goal.map_or(Ok(()), |goal| {
        output::print(format!(
            "In its odometry frame, the world's goal is at ({:.2}, {:.2}).",
            goal.x, goal.y
        ))
    })
}

fn report(robot: &VirtualRobot, has_touched: bool) -> Result<()> {
    let (pose, velocity) = (robot.simulator().pose(), robot.simulator().velocity());
    output::print(json!({
        "time_s": robot.time(),
        "pose": output::pose_numbers(&pose),
        "velocity": ([velocity.linear, velocity.angular].map(rounded)),
        "duties": robot.duties().map(rounded),
        "contact": has_touched,
    }))
}

/// A flag that any of `signals` raises.
fn on_signals(signals: &[i32]) -> Result<Arc<AtomicBool>> {
    let flag = Arc::new(AtomicBool::new(false));
    for &signal in signals {
        signal_hook::flag::register(signal, flag.clone())?;
    }
    Ok(flag)
}
