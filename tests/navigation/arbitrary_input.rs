//! Whatever comes in, what goes out is a finite command within the limits.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use reactive_nav::control::geometry::{Point, pose};
use reactive_nav::control::parameters::{Allowed, Parameters, Value};
use reactive_nav::control::{RawScan, Sensed, Status, Twist};
use reactive_nav::strategies;

use crate::{ROBOTS, navigator, robot};

/// Mostly within ±`usual`, so that most steps get past the input checks.
fn number(usual: f64) -> impl Strategy<Value = f64> {
    let special = prop::sample::select(vec![
        0.0,
        f64::NAN,
        f64::INFINITY,
        f64::NEG_INFINITY,
        1e300,
        -1e300,
        1e-300,
        1e9,
    ]);
    prop_oneof![60 => -usual..usual, 1 => special]
}

fn range() -> impl Strategy<Value = f32> {
    let special = prop::sample::select(vec![
        0.0,
        -1.0,
        f32::NAN,
        f32::INFINITY,
        f32::NEG_INFINITY,
        f32::MAX,
        1e-30,
    ]);
    prop_oneof![1 => 0.0..0.5_f32, 20 => 0.5..12.0_f32, 2 => special]
}

#[derive(Debug, Clone)]
struct Tick {
    ranges: Vec<f32>,
    angles: [f64; 2],
    range_limits: [f64; 2],
    pose: [f64; 3],
    velocity: [f64; 2],
    times: [f64; 2],
}

prop_compose! {
    fn tick()(
        ranges in prop_oneof![prop::collection::vec(range(), 0..8), prop::collection::vec(range(), 100..200)],
        angles in [number(3.2), number(6.3)],
        range_limits in [number(0.3), number(20.0)],
        pose in [number(2.0), number(2.0), number(7.0)],
        velocity in [number(3.0), number(5.0)],
        times in [number(0.3), number(0.1)],
    ) -> Tick {
        Tick { ranges, angles, range_limits, pose, velocity, times }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, max_shrink_iters: 200, ..ProptestConfig::default() })]

    #[test]
    fn no_input_and_no_allowed_parameter_gives_a_panic_a_nan_or_an_excess(
        robot_name in prop::sample::select(ROBOTS.to_vec()),
        goal in [number(10.0), number(10.0)],
        extremes in prop::collection::vec((any::<prop::sample::Index>(), any::<bool>()), 0..4),
        ticks in prop::collection::vec(tick(), 1..30),
    ) {
        for strategy in strategies::names() {
            let mut navigator = navigator(strategy, &robot(robot_name, &[]));
            let parameters = navigator.list();
            for (index, high) in &extremes {
                let parameter = index.get(&parameters);
                let extreme = match (&parameter.value, parameter.allowed) {
                    (Value::Bool(on), _) => Value::Bool(!on),
                    (Value::Float(_), Allowed::Between(least, most)) => Value::Float(if *high { most } else { least }),
                    _ => continue,
                };
                navigator.set(&parameter.name, &extreme).unwrap();
            }
            navigator.set_goal(Point::from(goal));
            let limits = navigator.settings().robot.clone();

            // Each tick adds speckle to the planner's map, and planning on that is slow.
            let most = if strategy == "visibility_graph" { 5 } else { ticks.len() };
            for (count, tick) in ticks.iter().take(most).enumerate() {
                let scan = RawScan {
                    angle_min: tick.angles[0],
                    angle_increment: tick.angles[1] / tick.ranges.len() as f64,
                    range_min: tick.range_limits[0],
                    range_max: tick.range_limits[1].abs(),
                    ranges: &tick.ranges,
                };
                let sensed = Sensed {
                    time: 0.2 * count as f64 + tick.times[0],
                    age: tick.times[1],
                    scan,
                    mount: None,
                    odom_from_robot: pose(tick.pose[0], tick.pose[1], tick.pose[2]),
                    velocity: Twist::new(tick.velocity[0], tick.velocity[1]),
                };
                match navigator.step(&sensed) {
                    Ok(Some(twist)) => prop_assert!(
                        twist.linear.abs() <= limits.max_speed && twist.angular.abs() <= limits.max_turn_rate,
                        "{strategy} commanded {twist:?}"
                    ),
                    Ok(None) | Err(_) => prop_assert_ne!(navigator.status(), Status::Navigating),
                }
                prop_assert!(!navigator.explain().is_empty());
            }
        }
    }
}
