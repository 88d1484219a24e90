//! The simulator's parameters.

use std::f64::consts::PI;

use crate::control::{Robot, Sensor, Twist, parameters};

/// The name under which a parameter file addresses the simulator.
pub const NODE_NAME: &str = "sim";

parameters! {
    /// Everything that the simulator reads from a robot file.
    pub struct Settings {
        /// The body and its limits.
        robot: Robot = Robot::default();
        /// Where the range sensor sits.
        sensor: Sensor = Sensor::default();
        /// What only a simulator needs to know.
        sim: Model = Model::default();
    }
}

parameters! {
    /// The simulated hardware.
    pub struct Model {
        /// The same seed gives the same noise, and so the same run.
        seed: u32 = 0;
        /// Height of the body. It passes under anything higher.
        height: f64 = 0.3, "m", 0.001..=10.0;
        /// The true delay of a command. Strategies assume `robot.command_delay`.
        command_delay: f64 = 0.05, "s", 0.0..=2.0;
        /// The lidar, or the infrared sensors.
        scan: ScanModel = ScanModel::default();
        /// The gyroscope and the accelerometer.
        imu: ImuModel = ImuModel::default();
        /// Wheel slip.
        slip: SlipModel = SlipModel::default();
        /// Skid steering.
        skid: SkidModel = SkidModel::default();
        /// The pose and the velocity that strategies are given.
        odometry: OdometryModel = OdometryModel::default();
    }
}

parameters! {
    /// A fan of range beams.
    pub struct ScanModel {
        /// Height of the beams above the floor.
        height: f64 = 0.15, "m", 0.001..=10.0;
        /// Number of beams.
        beams: u32 = 360, "", 2.0..=100_000.0;
        /// Angle of the first beam.
        angle_min: f64 = -PI, "rad", -6.3..=6.3;
        /// Angle of the last beam.
        angle_max: f64 = PI * 179.0 / 180.0, "rad", -6.3..=6.3;
        /// Anything nearer reads −inf.
        range_min: f64 = 0.05, "m", 0.0..=10.0;
        /// Anything further reads +inf.
        range_max: f64 = 8.0, "m", 0.05..=1000.0;
        /// Scans per second.
        rate: f64 = 10.0, "Hz", 1.0..=1000.0;
        /// Take the beams one after another, in one turn for each scan, as a spinning lidar does.
        sweeps: bool = false;
        /// Standard deviation of a range.
        noise: f64 = 0.0, "m", 0.0..=1.0;
        /// Chance, per beam and scan, that a false echo begins. It lasts one to four scans.
        false_echo_chance: f64 = 0.0, "", 0.0..=1.0;
        /// Where a false echo appears, give or take a tenth.
        false_echo_range: f64 = 0.48, "m", 0.0..=1000.0;
    }
}

parameters! {
    /// The errors of an inertial sensor.
    pub struct ImuModel {
        /// Constant error of the turn rate.
        gyro_bias: f64 = 0.01, "rad/s", -1.0..=1.0;
        /// Standard deviation of a turn rate.
        gyro_noise: f64 = 0.002, "rad/s", 0.0..=1.0;
        /// Constant error of the forward acceleration.
        accelerometer_bias: f64 = 0.05, "m/s²", -5.0..=5.0;
        /// Standard deviation of an acceleration.
        accelerometer_noise: f64 = 0.03, "m/s²", 0.0..=5.0;
    }
}

parameters! {
    /// Spells in which one wheel turns faster than the floor passes under it.
    pub struct SlipModel {
        /// Spells per second, for each wheel.
        rate: f64 = 0.0, "Hz", 0.0..=10.0;
        /// Length of a spell.
        duration: f64 = 0.5, "s", 0.01..=60.0;
        /// Share of the wheel's motion that is lost in a spell.
        loss: f64 = 0.4, "", 0.0..=1.0;
    }
}

parameters! {
    /// How a base with four wheels or with tracks differs from one with two wheels.
    pub struct SkidModel {
        /// How many times as fast as it is told the base turns. Strategies are not given this.
        turn_gain: f64 = 1.0, "", 0.2..=5.0;
        /// How far ahead of its origin the base pivots. The origin slides outward in a turn.
        pivot: f64 = 0.0, "m", -2.0..=2.0;
        /// The base slides when following its wheels would take more acceleration. 0 is no limit.
        traction: f64 = 0.0, "m/s²", 0.0..=100.0;
    }
}

parameters! {
    /// How odometry differs from the truth.
    pub struct OdometryModel {
        /// Add up the wheels' speed along the true heading, as a filter of encoders and an IMU does.
        misses_slip: bool = false;
        /// The share by which it overstates each distance. With any error it misses slip too.
        distance_error: f64 = 0.0, "", -0.5..=0.5;
        /// The share by which it overstates each turn.
        turn_error: f64 = 0.0, "", -0.5..=0.5;
        /// The turn that it reports on a straight path, as unequal wheels do.
        veer: f64 = 0.0, "rad/m", -0.5..=0.5;
        /// Pass it through scan odometry. Beside `sim_node`, `scan_odometry_node` does that.
        corrected: bool = false;
    }
}

impl OdometryModel {
    /// Whether odometry gives the true pose.
    pub fn is_exact(&self) -> bool {
        !self.misses_slip && [self.distance_error, self.turn_error, self.veer] == [0.0; 3]
    }

    /// What odometry makes of the wheels' speed and the true turn rate.
    pub(crate) fn misread(&self, speed: f64, turn_rate: f64) -> Twist {
        let turn_rate = turn_rate * (1.0 + self.turn_error) + speed * self.veer;
        Twist::new(speed * (1.0 + self.distance_error), turn_rate)
    }
}
