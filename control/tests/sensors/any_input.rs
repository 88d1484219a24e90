//! Whatever the messages hold, the commands are finite and within the limits.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use reactive_nav_control::fusion::{Kind, Measurement, RawCloud, RawRange, Sweep};
use reactive_nav_control::geometry::pose;
use reactive_nav_control::supervisor::{Limits, OdometrySample, Supervisor, Time, Topic};
use reactive_nav_control::{Mount, Navigator, RawScan, Twist, strategies};

use crate::devices::mount;

/// Mostly in `usual`, and otherwise what a broken driver sends.
fn number(usual: std::ops::Range<f32>) -> impl Strategy<Value = f32> {
    let odd = vec![
        0.0,
        -1.0,
        1e-30,
        65.535,
        1e30,
        f32::NAN,
        f32::INFINITY,
        f32::NEG_INFINITY,
    ];
    prop_oneof![12 => usual, 1 => prop::sample::select(odd)]
}

/// A topic, a frame, a mount, a header, and the numbers that serve as ranges or coordinates.
type Message = (usize, usize, [f64; 5], [f32; 5], Vec<f32>);

fn message() -> impl Strategy<Value = Message> {
    let header = [-3.2..3.2, -0.05..0.05, 0.0..0.3, 1.0..9.0, -0.001..0.001].map(number);
    let values = prop::collection::vec(number(-0.5..4.0), 0..90);
    (
        0..3usize,
        0..2usize,
        prop::array::uniform5(-1.0..1.0),
        header,
        values,
    )
}

fn deliver(
    supervisor: &mut Supervisor,
    topic: usize,
    kind: Kind,
    message: &Message,
) -> Option<Twist> {
    let (_, frame, [x, y, z, pitch, yaw], header, values) = message;
    let [
        angle_min,
        angle_increment,
        range_min,
        range_max,
        time_increment,
    ] = header.map(f64::from);
    let place = mount([*x, *y, *z], 3.0 * pitch, 3.0 * yaw);
    let data = Vec::from_iter(values.iter().flat_map(|value| value.to_le_bytes()));
    let measurement = match kind {
        Kind::Scan => {
            let ranges = values;
            let scan = RawScan {
                angle_min,
                angle_increment,
                range_min,
                range_max,
                ranges,
            };
            let mut sweep = Sweep::new(scan, time_increment);
            let (robot_from_sensor, upside_down) = (pose(*x, *y, 3.0 * yaw), *pitch < 0.0);
            sweep.mount = Some(Mount {
                robot_from_sensor,
                upside_down,
            });
            Measurement::Scan(sweep)
        }
        Kind::Cloud => {
            let mut cloud = RawCloud::default();
            (cloud.width, cloud.height, cloud.point_step) = (values.len() as u32 / 3, 1, 12);
            (cloud.fields, cloud.data) = ([0, 4, 8].map(|offset| Some((offset, 7))), &data);
            Measurement::Cloud(cloud, place)
        }
        _ => {
            let range = values.first().copied().unwrap_or(f32::NAN);
            Measurement::Range(
                RawRange::new(range, [header[2], header[3]], header[0].abs()),
                place,
            )
        }
    };
    supervisor.on_measurement(topic, ["a", "b"][*frame], supervisor.now(), Ok(measurement))
}

proptest! {
    #![proptest_config(Config {
        cases: 200,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn any_messages_give_sound_commands(
        kinds in prop::sample::subsequence(vec![Kind::Scan, Kind::Cloud, Kind::Range], 1..=3),
        strategy in prop::sample::select(crate::rig::STRATEGIES.to_vec()),
        messages in prop::collection::vec(message(), 30),
    ) {
        let navigator = Navigator::new(strategies::by_name(strategy).unwrap());
        let mut supervisor = Supervisor::new(navigator, Limits::default());
        supervisor.expect(kinds.iter().map(|kind| Topic::new(kind.name(), *kind)).collect());
        supervisor.navigator.set_goal([5.0, 0.0].into());
        let (mut time, velocity) = (Time::default(), Twist::new(0.3, 1.0));
        for message in &messages {
            time.now += 0.05;
            supervisor.on_time(time);
            supervisor.on_odometry(OdometrySample::new(time.now, velocity.displacement(time.now), velocity));
            let topic = message.0 % kinds.len();
            let command = deliver(&mut supervisor, topic, kinds[topic], message).unwrap_or_default();
            prop_assert!(command.linear.abs() <= 0.3 && command.angular.abs() <= 1.5);
        }
    }
}
