//! Motors, wheels and inertial sensors: from commands to motion over the floor.

use super::Settings;
use super::commands::Commands;
use super::noise::{Noise, Stream};
use crate::control::Twist;
use crate::control::kinematics::Wheels;

/// Times closer than this are the same moment, s.
pub(super) const INSTANT: f64 = 1e-9;

/// What an inertial sensor at the base frame reads, as the mean since its last reading.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct Imu {
    /// Counter-clockwise, rad/s.
    pub turn_rate: f64,
    /// Along x, m/s².
    pub forward_acceleration: f64,
    /// Along y, m/s².
    pub sideways_acceleration: f64,
}

#[derive(Debug, Clone)]
pub(super) struct Base {
    commands: Commands,
    /// The velocity that the wheels would give if they never slipped.
    rolling: Twist,
    /// When the last spell of slip ends, for the left wheel and the right.
    slipping_until: [f64; 2],
    slip_noise: Noise,
    imu_noise: Noise,
    since_imu: Interval,
    pub velocity: Twist,
    pub wheel_angles: Wheels,
}

#[derive(Debug, Clone, Copy, Default)]
struct Interval {
    duration: f64,
    turn: f64,
    first_speed: f64,
}

impl Base {
    pub fn new(seed: u32) -> Self {
        Self {
            commands: Commands::default(),
            rolling: Twist::ZERO,
            slipping_until: [0.0; 2],
            slip_noise: Noise::new(seed, Stream::Slip),
            imu_noise: Noise::new(seed, Stream::Imu),
            since_imu: Interval::default(),
            velocity: Twist::ZERO,
            wheel_angles: Wheels::default(),
        }
    }

    pub fn command(&mut self, settings: &Settings, time: f64, twist: Twist) {
        let arrival = time + settings.sim.command_delay;
        self.commands.send(&settings.robot, arrival, twist);
    }

    /// Takes up the commands that have arrived. Gives the time until the next one does.
    pub fn receive(&mut self, time: f64) -> f64 {
        self.commands.receive(time + INSTANT) - time
    }

    /// No point of the body moves faster than this until the next command arrives.
    pub fn speed_bound(&self, settings: &Settings) -> f64 {
        let robot = &settings.robot;
        let speed = self
            .rolling
            .linear
            .abs()
            .max(self.commands.target.linear.abs());
        let mut turn_rate = self
            .rolling
            .angular
            .abs()
            .max(self.commands.target.angular.abs());
        if settings.sim.slip.rate > 0.0 {
            turn_rate += speed / robot.wheel_separation;
        }
        speed + turn_rate * robot.footprint.radius()
    }

    /// Runs the motors for `duration`. `try_move` is given the mean velocity over the floor, and
    /// says whether the way was free. If not, the wheels stall.
    pub fn roll(
        &mut self,
        settings: &Settings,
        time: f64,
        duration: f64,
        try_move: impl FnOnce(Twist) -> bool,
    ) {
        let (robot, drive) = (&settings.robot, settings.robot.drive());
        let end = robot.accelerate(self.rolling, self.commands.target, duration);
        // The share of the step spent changing speed, in which the mean is half way.
        let half_ramp = (robot.time_to_change(self.rolling, end) / duration).min(1.0) / 2.0;
        let mean = |from: f64, to: f64| to + (from - to) * half_ramp;
        let mean = Twist::new(
            mean(self.rolling.linear, end.linear),
            mean(self.rolling.angular, end.angular),
        );

        let grip = self.grip(settings, time, duration);
        let over_floor = |twist: Twist| {
            let Wheels { left, right } = drive.wheels(twist);
            let gripped = Wheels {
                left: left * grip[0],
                right: right * grip[1],
            };
            if grip == [1.0; 2] {
                twist
            } else {
                drive.twist(gripped)
            }
        };
        self.since_imu.duration += duration;
        if try_move(over_floor(mean)) {
            let wheels = drive.wheels(mean);
            self.wheel_angles.left += wheels.left * duration;
            self.wheel_angles.right += wheels.right * duration;
            self.since_imu.turn += over_floor(mean).angular * duration;
            (self.rolling, self.velocity) = (end, over_floor(end));
        } else {
            (self.rolling, self.velocity) = (Twist::ZERO, Twist::ZERO);
        }
    }

    /// The share of each wheel's motion that reaches the floor.
    fn grip(&mut self, settings: &Settings, time: f64, duration: f64) -> [f64; 2] {
        let slip = &settings.sim.slip;
        for until in &mut self.slipping_until {
            if slip.rate > 0.0 && self.slip_noise.uniform() < slip.rate * duration {
                *until = time + slip.duration;
            }
        }
        self.slipping_until
            .map(|until| if time < until { 1.0 - slip.loss } else { 1.0 })
    }

    pub fn imu(&mut self, settings: &Settings) -> Imu {
        let (model, speed) = (&settings.sim.imu, self.velocity.linear);
        let Interval {
            duration,
            turn,
            first_speed,
        } = self.since_imu;
        self.since_imu = Interval {
            first_speed: speed,
            ..Interval::default()
        };
        let duration = duration.max(INSTANT);
        let mut shake = || self.imu_noise.bell(model.accelerometer_noise);
        Imu {
            forward_acceleration: (speed - first_speed) / duration
                + model.accelerometer_bias
                + shake(),
            sideways_acceleration: speed * turn / duration + shake(),
            turn_rate: turn / duration + model.gyro_bias + self.imu_noise.bell(model.gyro_noise),
        }
    }
}
