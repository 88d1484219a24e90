//! Whatever the messages hold, scan odometry gives numbers.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use reactive_nav::control::Twist;
use reactive_nav::control::fusion::Sweep;
use reactive_nav::control::geometry::pose;
use reactive_nav::control::supervisor::OdometrySample;

use super::rig::Rig;
use super::{circle, room};

fn any_number() -> impl Strategy<Value = f64> {
    prop_oneof![8 => -3.0..3.0, 1 => prop::num::f64::ANY, 1 => Just(f64::NAN)]
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 64,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn no_input_makes_the_output_anything_but_numbers(
        odometry in prop::collection::vec(prop::array::uniform6(any_number()), 8),
        header in prop::array::uniform3(any_number()),
        spoilt in prop::collection::vec((0..360_usize, prop::num::f32::ANY), 0..300),
    ) {
        let mut rig = Rig::new(room(), &[]);
        rig.drive(0.3, circle);
        let mut sweep = Sweep::new(rig.simulator.scan(), header[0] / 1000.0);
        let mut ranges = sweep.scan.ranges.to_vec();
        spoilt.into_iter().for_each(|(beam, range)| ranges[beam] = range);
        (sweep.scan.ranges, sweep.scan.angle_min) = (&ranges, header[1]);
        for [stamp, x, y, yaw, speed, turn_rate] in odometry {
            let sample = OdometrySample::new(stamp, pose(x, y, yaw), Twist::new(speed, turn_rate));
            rig.corrector.add_scan("", stamp + header[2] / 10.0, &sweep, None).ok();
            let output = rig.corrector.add_odometry(sample);
            prop_assert!(output.is_none_or(|output| output.is_finite()), "{output:?}");
        }
    }
}
