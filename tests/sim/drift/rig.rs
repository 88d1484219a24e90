//! A simulated robot with drifting wheels, and scan odometry beside it.

use reactive_nav::control::fusion::Sweep;
use reactive_nav::control::geometry::{Pose, position};
use reactive_nav::control::supervisor::OdometrySample;
use reactive_nav::control::{RawScan, Twist};
use reactive_nav::scan_odometry::ScanOdometry;
use reactive_nav::sim::Simulator;
use reactive_nav::world::Shape;

use crate::{robot, simulator};

pub const DRIFT: [&str; 8] = [
    "robot.max_speed=1",
    "sim.odometry.distance_error=0.02",
    "sim.odometry.turn_error=0.03",
    "sim.scan.sweeps=true",
    "sim.scan.noise=0.015",
    "sim.scan.rate=10",
    "sim.scan.range_max=12",
    "robot.max_wheel_speed=100",
];

/// A robot that is driven blindly, and scan odometry beside it.
pub struct Rig {
    pub simulator: Simulator,
    pub corrector: ScanOdometry,
    pub corrected: Pose,
    /// What a driver's restart has done to the wheels' frame.
    pub reset: Pose,
    /// The longest step of the corrected pose, m.
    pub longest_step: f64,
}

/// A scan as it would come in a message.
pub struct Message {
    stamp: f64,
    pub header: Sweep<'static>,
    ranges: Vec<f32>,
}

impl Rig {
    pub fn new(shapes: Vec<Shape>, changes: &[&str]) -> Self {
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

    pub fn drive(&mut self, seconds: f64, command: fn(f64) -> Twist) {
        self.drive_and(seconds, command, |corrector, scan| scan.send(corrector, ""));
    }

    pub fn drive_and(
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
    pub fn errors(&self) -> [f64; 2] {
        let error = |pose: Pose| (position(&pose) - position(&self.simulator.pose())).norm();
        [self.corrected, self.simulator.odometry().0].map(error)
    }

    #[track_caller]
    pub fn assert_corrected(&self) {
        let [corrected, wheels] = self.errors();
        assert!(corrected < 0.03 && wheels > 0.1, "{corrected} {wheels}");
    }
}

impl Message {
    pub fn send(&self, corrector: &mut ScanOdometry, lidar: &str) {
        let mut sweep: Sweep = self.header;
        sweep.scan.ranges = &self.ranges;
        corrector.add_scan(lidar, self.stamp, &sweep, None).unwrap();
    }

    /// One of `count` equal sectors.
    pub fn sector(&self, index: usize, count: usize) -> Self {
        let (mut header, size) = (self.header, self.ranges.len() / count);
        header.scan.angle_min += header.scan.angle_increment * (index * size) as f64;
        Self {
            stamp: self.stamp + header.time_increment * (index * size) as f64,
            header,
            ranges: self.ranges[index * size..][..size].into(),
        }
    }
}
