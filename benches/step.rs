//! Compute and allocations in one control step: at 720 and at 7,200 beams, and among walkers.
//!
//!     cargo bench --bench step [-- WORLD]

mod arguments;
mod crowd;

use std::alloc::{GlobalAlloc, Layout, System};
use std::error::Error;
use std::hint::black_box;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Instant;

use reactive_nav::config::Config;
use reactive_nav::control::{Sensed, Status};
use reactive_nav::sim::Episode;
use reactive_nav::strategies;
use reactive_nav::world::World;

/// The same journey is repeated, and each step keeps its best time: other programs only add.
const REPEATS: usize = 5;
const MAX_STEPS: usize = 1500;

static ALLOCATIONS: AtomicUsize = AtomicUsize::new(0);

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

#[allow(unsafe_code, reason = "there is no safe way to count allocations")]
// SAFETY: every call goes unchanged to the system's allocator.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.fetch_add(1, Ordering::Relaxed);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[derive(Clone, Copy)]
struct Cost {
    microseconds: f64,
    allocates: bool,
    tracks: usize,
}

fn main() -> Result<(), Box<dyn Error>> {
    let world = arguments::world()?;
    println!(
        "The Jackal in {}. Steps that allocate are counted at 720 beams.\n",
        world.name
    );
    println!(
        "| Strategy | 720 beams, µs | Slowest | 7,200 beams, µs | Ratio | Steps that allocate: first journey | Repeated |"
    );
    println!("|---|---|---|---|---|---|---|");
    for strategy in strategies::names() {
        let [coarse, fine] = [
            measure(strategy, &world, 720, 0)?,
            measure(strategy, &world, 7200, 0)?,
        ];
        let [coarse_times, fine_times] = [&coarse, &fine].map(|journeys| best_times(journeys));
        let allocating = |journey: &[Cost]| {
            format!(
                "{} of {}",
                journey.iter().filter(|cost| cost.allocates).count(),
                journey.len()
            )
        };
        println!(
            "| `{strategy}` | {:.1} | {:.0} | {:.1} | {:.1} | {} | {} |",
            mean(&coarse_times),
            coarse_times.iter().copied().fold(0.0, f64::max),
            mean(&fine_times),
            mean(&fine_times) / mean(&coarse_times),
            allocating(&coarse[0]),
            allocating(&coarse[REPEATS]),
        );
    }
    among_walkers()
}

fn among_walkers() -> Result<(), Box<dyn Error>> {
    println!(
        "\n| Strategy | 24 walkers, µs (tracks) | Ten times the beams | 240 walkers (tracks) |"
    );
    println!("|---|---|---|---|");
    for strategy in strategies::names() {
        let cost = |beams, walkers| {
            let journeys = measure(strategy, &crowd::floor(), beams, walkers)?;
            let tracks = Vec::from_iter(journeys[0].iter().map(|cost| cost.tracks as f64));
            Ok::<_, Box<dyn Error>>((mean(&best_times(&journeys)), mean(&tracks)))
        };
        let [(usual, tracks), (finer, _), (fuller, more)] =
            [cost(720, 24)?, cost(7200, 24)?, cost(720, 240)?];
        let [finer, fuller] = [finer / usual, fuller / usual];
        println!(
            "| `{strategy}` | {usual:.0} ({tracks:.0}) | {finer:.1} × | {fuller:.1} × ({more:.0}) |"
        );
    }
    Ok(())
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

/// The same journey by new navigators, then once more by the last, whose buffers have grown.
fn measure(
    strategy: &str,
    world: &World,
    beams: u32,
    walkers: usize,
) -> Result<Vec<Vec<Cost>>, Box<dyn Error>> {
    let mut config = Config::robot("jackal")?;
    config.assign(&format!("sim.scan.beams={beams}"))?;
    let (start, goal) = world
        .start
        .zip(world.goal)
        .ok_or("the world needs a start and a goal")?;
    let mut journeys = Vec::new();
    for repeat in 1..=REPEATS {
        let mut episode = Episode::new(strategy, &config, world, start, goal)?;
        episode.simulator.set_actors(crowd::walkers(walkers), 0.0);
        let at_start = episode.simulator.clone();
        journeys.push(drive(&mut episode)?);
        if repeat == REPEATS {
            episode.simulator = at_start;
            episode.navigator.pause();
            episode.navigator.set_goal(goal);
            journeys.push(drive(&mut episode)?);
        }
    }
    Ok(journeys)
}

fn drive(
    Episode {
        simulator,
        navigator,
        ..
    }: &mut Episode,
) -> Result<Vec<Cost>, Box<dyn Error>> {
    let mut costs = Vec::new();
    while navigator.status() == Status::Navigating && costs.len() < MAX_STEPS {
        let (time, odom_from_robot, velocity) =
            (simulator.time(), simulator.pose(), simulator.velocity());
        let sensed = Sensed {
            time,
            age: 0.0,
            scan: simulator.scan(),
            mount: None,
            odom_from_robot,
            velocity,
        };
        let (allocations, began) = (ALLOCATIONS.load(Ordering::Relaxed), Instant::now());
        let command = navigator.step(black_box(&sensed))?;
        let microseconds = began.elapsed().as_secs_f64() * 1e6;
        let allocates = ALLOCATIONS.load(Ordering::Relaxed) > allocations;
        costs.push(Cost {
            microseconds,
            allocates,
            tracks: navigator.tracks().len(),
        });
        simulator.command(command.unwrap_or_default());
        simulator.advance(simulator.scan_period());
    }
    Ok(costs)
}

fn best_times(journeys: &[Vec<Cost>]) -> Vec<f64> {
    let best = |step: usize| {
        let costs = journeys[..REPEATS]
            .iter()
            .filter_map(|journey| journey.get(step));
        costs
            .map(|cost| cost.microseconds)
            .fold(f64::INFINITY, f64::min)
    };
    (0..journeys[0].len()).map(best).collect()
}
