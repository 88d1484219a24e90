//! Scan odometry's map stays small, however far the robot drives.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use reactive_nav::control::Twist;
use reactive_nav::world::Shape;

use super::block;
use super::rig::Rig;

/// A way of 2.6 km between recessed walls, so that it never sees anything twice.
fn endless_corridor() -> Vec<Shape> {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let bay = |x: f64| {
        let [left, right] = [0; 2].map(|_| rng.random_range(1.5..3.5));
        [[left, 4.0], [-4.0, -right]].map(|[y0, y1]| block([x, y0], [x + 2.0, y1]))
    };
    let places = (-10..1300).map(|index| 2.0 * f64::from(index));
    places.flat_map(bay).collect()
}

#[test]
fn what_is_left_behind_is_forgotten() {
    let mut rig = Rig::new(endless_corridor(), &[]);
    rig.corrector.settings.matcher.memory = 5.0;
    let [early, late] = [20.0, 40.0].map(|seconds| {
        rig.drive(seconds, |_| Twist::new(0.7, 0.0));
        rig.corrector.map_size()
    });
    assert!(early > 100 && late < early * 4 / 3, "{early} {late}");
}

/// Alone, so that the process's memory is its own:
///
///     cargo test --release --test sim an_hour -- --ignored --nocapture
#[test]
#[ignore = "takes a minute or two"]
fn memory_stays_flat_over_an_hour_of_new_ground() {
    let mut rig = Rig::new(endless_corridor(), &[]);
    let resident = [10, 20, 30, 40, 50, 60].map(|minute| {
        rig.drive(600.0, |_| Twist::new(0.7, 0.0));
        let status = std::fs::read_to_string("/proc/self/status").unwrap();
        let line = status.lines().find(|line| line.starts_with("RssAnon"));
        let kilobytes = line.unwrap().split_whitespace().nth(1).unwrap();
        let (surfels, errors) = (rig.corrector.map_size(), rig.errors());
        println!("minute {minute}: {kilobytes} kB, {surfels} surfels, errors {errors:.2?} m");
        kilobytes.parse::<u32>().unwrap()
    });
    assert!(resident[5] < resident[1] + 500);
}
