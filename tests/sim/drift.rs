//! Drifting wheels and a sweeping lidar in the simulator, and scan odometry among them.

use std::f64::consts::PI;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use reactive_nav::control::fusion::Sweep;
use reactive_nav::control::geometry::{Point, Pose, Vector, direction, pose, position};
use reactive_nav::control::supervisor::OdometrySample;
use reactive_nav::control::{Mount, RawScan, Twist};
use reactive_nav::scan_odometry::{Rejection, ScanOdometry};
use reactive_nav::sim::{Actor, Episode, Outcome, Script, Simulator};
use reactive_nav::world::{LoadOptions, Shape, World};

use crate::{robot, simulator, wall};

const DRIFT: [&str; 8] = [
    "robot.max_speed=1",
    "sim.odometry.distance_error=0.02",
    "sim.odometry.turn_error=0.03",
    "sim.scan.sweeps=true",
    "sim.scan.noise=0.015",
    "sim.scan.rate=10",
    "sim.scan.range_max=12",
    "robot.max_wheel_speed=100",
];

/// Draws the velocity of a person.
type Gait = fn(&mut ChaCha8Rng) -> Vector;

/// A robot that is driven blindly, and scan odometry beside it.
struct Rig {
    simulator: Simulator,
    corrector: ScanOdometry,
    corrected: Pose,
    /// What a driver's restart has done to the wheels' frame.
    reset: Pose,
    /// The longest step of the corrected pose, m.
    longest_step: f64,
}

/// A scan as it would come in a message.
struct Message {
    stamp: f64,
    header: Sweep<'static>,
    ranges: Vec<f32>,
}

impl Rig {
    fn new(shapes: Vec<Shape>, changes: &[&str]) -> Self {
        let config = robot("turtlebot3", &[&DRIFT, changes].concat());
        let simulator = simulator(&config, shapes, Pose::identity());
        let mut corrector = ScanOdometry::default();
        corrector.settings.robot = simulator.settings().robot.clone();
        corrector.settings.sensor = simulator.settings().sensor.clone();
        let mut rig = Self {
            simulator,
            corrector,
            corrected: Pose::identity(),
            reset: Pose::identity(),
            longest_step: 0.0,
        };
        rig.tick(0.0);
        rig
    }

    fn tick(&mut self, duration: f64) {
        self.simulator.advance(duration);
        let (wheels, velocity) = self.simulator.odometry();
        let sample = OdometrySample::new(self.simulator.time(), self.reset * wheels, velocity);
        let corrected = self.corrector.add_odometry(sample).unwrap().pose;
        let step = (position(&corrected) - position(&self.corrected)).norm();
        (self.corrected, self.longest_step) = (corrected, self.longest_step.max(step));
    }

    fn drive(&mut self, seconds: f64, command: fn(f64) -> Twist) {
        self.drive_and(seconds, command, |corrector, scan| scan.send(corrector, ""));
    }

    fn drive_and(
        &mut self,
        seconds: f64,
        command: fn(f64) -> Twist,
        mut deliver: impl FnMut(&mut ScanOdometry, Message),
    ) {
        for _ in 0..(seconds * 10.0) as usize {
            let (time, model) = (self.simulator.time(), &self.simulator.settings().sim.scan);
            let (stamp, time_increment) = (time - model.duration(), model.time_increment());
            let scan = self.simulator.scan();
            let message = Message {
                stamp,
                header: Sweep::new(
                    RawScan {
                        ranges: &[],
                        ..scan
                    },
                    time_increment,
                ),
                ranges: scan.ranges.into(),
            };
            deliver(&mut self.corrector, message);
            self.simulator.command(command(time));
            (0..5).for_each(|_| self.tick(0.02));
        }
        assert_eq!(self.simulator.contact(), None);
    }

    /// How far the corrected pose is from the truth, and how far the wheels' is, m.
    fn errors(&self) -> [f64; 2] {
        let error = |pose: Pose| (position(&pose) - position(&self.simulator.pose())).norm();
        [self.corrected, self.simulator.odometry().0].map(error)
    }

    #[track_caller]
    fn assert_corrected(&self) {
        let [corrected, wheels] = self.errors();
        assert!(corrected < 0.03 && wheels > 0.1, "{corrected} {wheels}");
    }

    /// Fills the floor along the robot's way with people, whom it happens to miss.
    fn add_crowd(&mut self, half_width: f64, velocity: Gait) {
        let (mut ghost, mut way) = (self.simulator.clone(), Vec::new());
        while ghost.time() < 21.0 {
            ghost.command(weave(ghost.time()));
            ghost.advance(0.1);
            way.push((ghost.time(), position(&ghost.pose())));
        }
        let mut rng = ChaCha8Rng::seed_from_u64(3);
        let people = std::iter::repeat_with(|| {
            let [x, y] = [-3.0..17.0, -half_width..half_width].map(|span| rng.random_range(span));
            let (half_way, velocity) = (Point::new(x, y), velocity(&mut rng));
            let ends = [0.0, 22.0].map(|time| (time, half_way + velocity * (time - 10.0)));
            Actor::new(0.25, ends.into(), Script::Stay).unwrap()
        });
        let misses = |one: &Actor| {
            (way.iter()).all(|(time, at)| (one.position(*time).unwrap() - at).norm() > 0.5)
        };
        let crowd = people.filter(misses).take(10 * half_width as usize + 10);
        self.simulator.set_actors(crowd.collect(), 0.0);
    }
}

impl Message {
    fn send(&self, corrector: &mut ScanOdometry, lidar: &str) {
        let mut sweep: Sweep = self.header;
        sweep.scan.ranges = &self.ranges;
        corrector.add_scan(lidar, self.stamp, &sweep, None).unwrap();
    }

    /// One of `count` equal sectors.
    fn sector(&self, index: usize, count: usize) -> Self {
        let (mut header, size) = (self.header, self.ranges.len() / count);
        header.scan.angle_min += header.scan.angle_increment * (index * size) as f64;
        Self {
            stamp: self.stamp + header.time_increment * (index * size) as f64,
            header,
            ranges: self.ranges[index * size..][..size].into(),
        }
    }
}

fn block([x0, y0]: [f64; 2], [x1, y1]: [f64; 2]) -> Shape {
    Shape::rectangle(Point::new(x0, y0), Point::new(x1, y1))
}

fn corridor(half_width: f64, ends: [f64; 2]) -> Vec<Shape> {
    let sides = [half_width, -half_width - 0.1];
    (sides.map(|y| block([ends[0], y], [ends[1], y + 0.1]))).into()
}

fn hall(half_width: f64, [back, front]: [f64; 2]) -> Vec<Shape> {
    let ends = vec![wall(back, 0.1), wall(front, 0.1)];
    [corridor(half_width, [back, front]), ends].concat()
}

fn room() -> Vec<Shape> {
    hall(5.0, [-4.0, 5.0])
}

fn circle(_: f64) -> Twist {
    Twist::new(0.7, 0.5)
}

fn weave(time: f64) -> Twist {
    Twist::new(0.7, 0.3 * (1.5 * time).cos())
}

#[test]
fn the_wheels_overstate_distance_and_turn_by_their_errors() {
    let mut rig = Rig::new(Vec::new(), &[]);
    rig.drive(2.0, |_| Twist::new(0.5, 0.0));
    let ratio = rig.simulator.odometry().0.translation.x / rig.simulator.pose().translation.x;
    assert!((ratio - 1.02).abs() < 1e-9, "{ratio}");
    rig.drive(2.0, |_| Twist::new(0.0, 1.0));
    let [wheels, truth] = [rig.simulator.odometry().0, rig.simulator.pose()];
    assert!((wheels.rotation.angle() / truth.rotation.angle() - 1.03).abs() < 1e-9);
}

#[test]
fn each_beam_of_a_sweep_is_cast_from_where_the_robot_was_then() {
    for upside_down in ["sensor.upside_down=false", "sensor.upside_down=true"] {
        let mut rig = Rig::new(vec![wall(5.0, 0.1)], &["sim.scan.noise=0", upside_down]);
        rig.drive(2.0, |_| Twist::new(1.0, 0.0));
        let gap = 5.0 + 0.032 - rig.simulator.pose().translation.x;
        let ranges = rig.simulator.scan().ranges;
        // The first beam and the last both look ahead, a turn of the lidar apart.
        assert!((f64::from(ranges[0]) - (gap + 0.1)).abs() < 1e-3);
        assert!((f64::from(ranges[359]) - gap).abs() < 1e-3);
    }
}

#[test]
fn in_a_room_the_drift_goes_smoothly_and_the_wheels_errors_are_learnt() {
    let mut rig = Rig::new(room(), &[]);
    rig.drive(20.0, circle);
    rig.assert_corrected();
    rig.drive(4.0, |time| Twist::new(0.4 * (1.6 * time).cos(), 0.0));
    rig.drive(4.0, |_| Twist::new(0.0, -1.0));
    let [distance, turn] = rig.corrector.wheel_scales();
    assert!((distance * 1.02 - 1.0).abs() < 0.005, "{distance}");
    assert!((turn * 1.03 - 1.0).abs() < 0.005, "{turn}");
    assert!(
        rig.longest_step < 0.7 * 0.02 + 0.002,
        "{}",
        rig.longest_step
    );
}

#[test]
fn other_faults_of_the_base_and_other_lidars_are_corrected_too() {
    let cases: [&[&str]; 4] = [
        &["sim.odometry.veer=0.03"],
        &["sim.skid.pivot=0.13", "sim.skid.turn_gain=1.35"],
        &["sim.slip.rate=1"],
        &["sensor.upside_down=true", "sensor.yaw=2", "sensor.y=0.05"],
    ];
    for changes in cases {
        let mut rig = Rig::new(hall(8.0, [-8.0, 8.0]), changes);
        rig.drive(12.0, circle);
        let [corrected, wheels] = rig.errors();
        assert!(
            corrected < wheels / 5.0,
            "{changes:?}: {corrected} {wheels}"
        );
    }
}

#[test]
fn along_a_bare_corridor_the_wheels_decide_and_across_it_the_walls() {
    let mut rig = Rig::new(corridor(1.2, [-50.0, 99.0]), &["sim.odometry.veer=0.01"]);
    rig.drive(20.0, |_| Twist::new(0.7, 0.0));
    let (truth, corrected) = (rig.simulator.pose().translation, rig.corrected.translation);
    assert!((corrected.x - 1.02 * truth.x).abs() < 0.005, "{corrected}");
    assert!(corrected.y.abs() < 0.03 && rig.simulator.odometry().0.translation.y > 0.9);
    assert_eq!(rig.corrector.last_match().unwrap().constrained, 2);
}

#[test]
fn with_nothing_in_view_the_output_is_the_wheels() {
    let mut rig = Rig::new(Vec::new(), &[]);
    rig.drive(10.0, circle);
    let difference = rig.corrected.inv_mul(&rig.simulator.odometry().0);
    assert!(difference.translation.vector.norm() < 1e-6);
}

#[test]
fn no_crowd_makes_it_worse_than_the_wheels() {
    let crowds: [(&str, Gait); 4] = [
        ("nobody", |_| Vector::new(0.0, 1e4)),
        ("a throng", |rng| {
            direction(rng.random_range(-PI..PI)) * rng.random_range(0.3..1.4)
        }),
        ("an escort", |rng| {
            Vector::x() * rng.random_range(0.65..0.75)
        }),
        ("a queue", |rng| Vector::x() * rng.random_range(0.15..0.3)),
    ];
    let places = [
        ("a corridor", corridor(1.5, [-50.0, 99.0]), 1.2),
        ("a hall", hall(11.0, [-8.0, 38.0]), 4.0),
        ("the open", Vec::new(), 4.0),
    ];
    for (place, shapes, half_width) in places {
        for (crowd, velocity) in crowds {
            let mut rig = Rig::new(shapes.clone(), &[]);
            rig.add_crowd(half_width, velocity);
            rig.drive(20.0, weave);
            let [corrected, wheels] = rig.errors();
            println!("{crowd} in {place}: {corrected:.3} m, and {wheels:.3} m by the wheels");
            assert!(corrected < wheels + 0.03, "{crowd} in {place}");
        }
    }
}

#[test]
fn a_reset_of_odometry_does_not_show_in_the_output() {
    let mut rig = Rig::new(room(), &[]);
    rig.drive(6.0, circle);
    rig.reset = rig.simulator.odometry().0.inverse();
    rig.drive(6.0, circle);
    rig.assert_corrected();
    assert!(rig.corrector.resets() == 1 && rig.longest_step < 0.02);
}

#[test]
fn when_stamps_and_pose_both_start_again_so_does_the_output() {
    let mut rig = Rig::new(room(), &[]);
    rig.drive(6.0, circle);
    let start = OdometrySample::new(0.0, pose(0.1, 0.0, 0.0), Twist::ZERO);
    let output = rig.corrector.add_odometry(start).unwrap();
    assert!((output.pose.translation.x - 0.1).abs() < 1e-9 && rig.corrector.map_size() == 0);
}

#[test]
fn scans_that_come_late_are_matched_at_their_own_time() {
    let (mut rig, mut on_the_way) = (Rig::new(room(), &[]), Vec::new());
    rig.drive_and(12.0, circle, |corrector, scan| {
        on_the_way.push(scan);
        if on_the_way.len() > 4 {
            on_the_way.remove(0).send(corrector, "");
        }
    });
    rig.assert_corrected();
}

#[test]
fn sectors_of_a_turn_and_lidars_with_their_own_mounts_are_matched_together() {
    let mut sectors = Rig::new(room(), &[]);
    sectors.drive_and(12.0, circle, |corrector, scan| {
        (0..6).for_each(|index| scan.sector(index, 6).send(corrector, ""));
    });
    sectors.assert_corrected();

    let mut pair = Rig::new(room(), &[]);
    pair.drive_and(12.0, circle, |corrector, scan| {
        let mut second = scan.sector(1, 2);
        second.header.scan.angle_min -= PI;
        second.header.mount = Some(Mount {
            robot_from_sensor: pose(-0.032, 0.0, PI),
            upside_down: false,
        });
        scan.sector(0, 2).send(corrector, "left");
        second.send(corrector, "right");
    });
    pair.assert_corrected();
}

#[test]
fn a_scan_by_another_clock_is_refused() {
    let mut rig = Rig::new(room(), &[]);
    let sweep = Sweep::new(rig.simulator.scan(), 0.0);
    let refusal = rig.corrector.add_scan("", 1e9, &sweep, None);
    assert_eq!(refusal, Err(Rejection::OutOfStep(1e9)));
}

#[test]
fn a_journey_ends_at_the_true_goal_only_if_the_drift_is_corrected() {
    let world = World::load("clutter", &LoadOptions::default()).unwrap();
    let run = |corrected| {
        let config = robot("turtlebot3", &[&DRIFT[1..], &[corrected]].concat());
        let (start, goal) = (world.start.unwrap(), world.goal.unwrap());
        let episode = Episode::new("tangent_bug", &config, &world, start, goal);
        let run = episode.unwrap().run();
        assert_eq!(run.outcome, Outcome::Reached);
        run.goal_error()
    };
    assert!(run("sim.odometry.corrected=false") > 0.25);
    assert!(run("sim.odometry.corrected=true") < 0.18);
}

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
