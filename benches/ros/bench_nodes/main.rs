//! Latency, memory and idle CPU of the strategy nodes. Run it through `scripts/bench-nodes`.

mod child;
#[path = "../../crowd/mod.rs"]
mod crowd;
mod driver;
mod feedback;

use std::process::ExitCode;
use std::time::{Duration, Instant};

use reactive_nav::control::parameters;
use reactive_nav::ros::{self, Node, Result};
use reactive_nav::strategies;

use child::Child;
use driver::{CROWD_SCAN_RATE, Driver, Link};

const WARM_UP: u32 = 200;
const WALKERS: usize = 24;
const SOAK_BASELINE: u32 = 10_000;
const IDLE_TIME: Duration = Duration::from_secs(20);
/// Lets the last message be digested, though the planner's thread may take longer.
const REST: Duration = Duration::from_millis(1);

parameters! {
    struct Options {
        /// What to measure.
        measure: String = "latency".into(), "", &["latency", "crowd", "share", "feedback", "soak", "idle"];
        /// One strategy, or empty for all.
        strategy: String = String::new();
        /// How many scans. Zero is 3,000 for latency, 600 for the share and 1,000,000 for a soak.
        scans: u32 = 0;
        /// Scans a second for `latency` and `crowd`. With zero they follow each other at once.
        rate: u32 = 0;
    }
}

fn main() -> ExitCode {
    ros::run("bench", |node| {
        let mut options = Options::default();
        node.configure(&mut options)?;
        let scans = |default| Some(options.scans).filter(|&n| n > 0).unwrap_or(default);
        // The node and the relay each get half of a period.
        let rest = Duration::from_millis(500).checked_div(options.rate);
        let rest = rest.unwrap_or(REST);
        for name in strategies::names() {
            match options.measure.as_str() {
                _ if !["", name].contains(&options.strategy.as_str()) => {}
                "latency" => latency(node, name, 0, rest, scans(3_000), &mut || {})?,
                "crowd" => latency(node, name, WALKERS, rest, scans(3_000), &mut || {})?,
                "share" => share(node, name, scans(600))?,
                "feedback" => latency_with_feedback(node, name, scans(3_000))?,
                "soak" => soak(node, name, scans(1_000_000))?,
                _ => idle(node, name)?,
            }
        }
        Ok(())
    })
}

/// The node and the relay answer the same scans in turn, so that they bear the same load.
fn latency(
    node: &mut Node,
    strategy: &str,
    walkers: usize,
    rest: Duration,
    scans: u32,
    each_scan: &mut dyn FnMut(),
) -> Result {
    let mut driver = Driver::new(node, strategy, walkers)?;
    let namespace = format!("/{strategy}/relay");
    let relay = Child::start("examples/relay_node", &namespace, &[])?;
    let mut relay_link = Link::new(node, &namespace)?;
    let (mut ours, mut floor) = (Vec::new(), Vec::new());
    while ours.len() < (WARM_UP + scans) as usize {
        let (scan, took) = driver.step(node, rest)?;
        std::thread::sleep(rest);
        each_scan();
        if let Some((_, relay_took)) = relay_link.exchange(node, &scan)? {
            ours.push(took);
            floor.push(relay_took);
        }
    }
    let [ours, floor] = [ours, floor].map(|mut all| {
        let mut timed = all.split_off(WARM_UP as usize);
        timed.sort();
        [50, 99].map(|percent| timed[timed.len() * percent / 100].as_secs_f64() * 1e6)
    });
    let ratio = |ours: f64, floor: f64| format!("{ours:.0} / {floor:.0} = {:.2}", ours / floor);
    println!(
        "{strategy} / relay: median µs {}, 99th percentile µs {}, resident KiB {}",
        ratio(ours[0], floor[0]),
        ratio(ours[1], floor[1]),
        ratio(driver.child.resident_kib()?, relay.resident_kib()?),
    );
    Ok(())
}

/// A goal on `goal_pose` is one of `navigate_to_pose`, with the same feedback.
fn latency_with_feedback(node: &mut Node, strategy: &str, scans: u32) -> Result {
    let (mut take_feedback, mut messages) = (feedback::listen(node, strategy)?, 0);
    latency(node, strategy, 0, REST, scans, &mut || {
        messages += take_feedback()
    })?;
    println!("{strategy}: {messages} messages of feedback meanwhile");
    Ok(())
}

/// Among the walkers, in real time.
fn share(node: &mut Node, strategy: &str, scans: u32) -> Result {
    let mut driver = Driver::new(node, strategy, WALKERS)?;
    driver.step(node, REST)?;
    let (start, before) = (Instant::now(), driver.child.cpu_seconds()?);
    for scan in 1..=scans {
        let due = start + Duration::from_secs_f64(f64::from(scan) / CROWD_SCAN_RATE);
        driver.step(node, due.saturating_duration_since(Instant::now()))?;
    }
    let share = (driver.child.cpu_seconds()? - before) / start.elapsed().as_secs_f64();
    println!(
        "{strategy}: {:.1} % of a core at {CROWD_SCAN_RATE} Hz",
        100.0 * share
    );
    Ok(())
}

fn soak(node: &mut Node, strategy: &str, scans: u32) -> Result {
    let mut driver = Driver::new(node, strategy, 0)?;
    for answered in 1..=scans {
        driver.step(node, Duration::ZERO)?;
        if answered == SOAK_BASELINE || answered % 100_000 == 0 || answered == scans {
            let resident = driver.child.resident_kib()?;
            println!("{strategy}: {resident} KiB resident after {answered} scans");
        }
    }
    Ok(())
}

/// From its start, with no robot: the case in which the node does most to find out what is wrong.
fn idle(node: &mut Node, strategy: &str) -> Result {
    let child = Child::start(&format!("{strategy}_node"), "/idle", &[])?;
    let mut wait = |duration| {
        let start = Instant::now();
        while start.elapsed() < duration && node.spin(duration, &mut Options::default()) {}
        child.cpu_seconds()
    };
    let before = wait(Duration::from_secs(2))?;
    let share = (wait(IDLE_TIME)? - before) / IDLE_TIME.as_secs_f64();
    println!("{strategy}: {:.2} % of a core while idle", 100.0 * share);
    Ok(())
}
