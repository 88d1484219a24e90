//! The time of one simulator step: motion, contact, and a scan of 720 beams with noise.
//!
//!     cargo bench --bench simulator -- BARN/world_0.world
//!
//! `benches/against_ir_sim.py` sets it beside ir-sim, and `tests/outside_data/README.md` says where
//! to get BARN's worlds.

mod arguments;

use std::error::Error;
use std::hint::black_box;
use std::time::Instant;

use reactive_nav::barn;
use reactive_nav::config::Config;
use reactive_nav::control::Twist;
use reactive_nav::sim::{Settings, Simulator};

const STEPS: usize = 50;
const REPEATS: usize = 200;

fn main() -> Result<(), Box<dyn Error>> {
    let world = arguments::world()?;
    let (settings, _) = Settings::read(&Config::robot("jackal")?)?;
    let at_start = Simulator::new(&world, settings, world.start.unwrap_or_else(barn::start))?;

    let mut times = Vec::new();
    for mut simulator in std::iter::repeat_n(at_start, REPEATS) {
        for _ in 0..STEPS {
            let began = Instant::now();
            simulator.command(Twist::new(1.0, 0.2));
            simulator.advance(simulator.scan_period());
            black_box(simulator.scan().ranges);
            times.push(began.elapsed().as_secs_f64() * 1e6);
        }
    }
    times.sort_by(f64::total_cmp);
    println!(
        "{:.2} µs, the median step in {}",
        times[times.len() / 2],
        world.name
    );
    Ok(())
}
