//! Motors, wheels and inertial sensors: from commands to motion over the floor.

use super::Settings;
use super::commands::Commands;
use super::noise::{Noise, Stream};
use super::skid::Motion;
use crate::control::Twist;
use crate::control::geometry::{Pose, Vector};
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
    pub motion: Motion,
    pub wheel_angles: Wheels,
    /// The pose by an odometry that is not exact, in the frame that the base started in.
    pub reckoned: Pose,
}

#[derive(Debug, Clone, Copy, Default)]
struct Interval {
    duration: f64,
    turn: f64,
    first_velocity: Vector,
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
            motion: Motion::default(),
            wheel_angles: Wheels::default(),
            reckoned: Pose::identity(),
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

    /// The velocity that goes with `reckoned`.
    pub fn reckoned_velocity(&self, settings: &Settings) -> Twist {
        (settings.sim.odometry).misread(self.rolling.linear, self.motion.twist.angular)
    }

    /// What `rolling` is on its way to.
    fn target(&self, settings: &Settings) -> Twist {
        let Twist { linear, angular } = self.commands.target;
        Twist::new(linear, angular * settings.sim.skid.turn_gain)
    }

    /// No point of the body moves faster than this until the next command arrives.
    pub fn speed_bound(&self, settings: &Settings) -> f64 {
        let (robot, target) = (&settings.robot, self.target(settings));
        let speed = self.rolling.linear.abs().max(target.linear.abs());
        let mut turn_rate = self.rolling.angular.abs().max(target.angular.abs());
        if settings.sim.slip.rate > 0.0 {
            turn_rate += speed / robot.wheel_separation;
        }
        let driven = speed + turn_rate * settings.sim.skid.pivot.abs();
        driven.max(self.motion.linear().norm()) + turn_rate * robot.footprint.radius()
    }

    /// Runs the motors for `duration`. `try_move` is given the mean motion over the floor, and
    /// says whether the way was free. If not, the wheels stall.
    pub fn roll(
        &mut self,
        settings: &Settings,
        time: f64,
        duration: f64,
        try_move: impl FnOnce(Motion) -> bool,
    ) {
        let (robot, drive, skid) = (&settings.robot, settings.robot.drive(), &settings.sim.skid);
        let end = robot.accelerate(self.rolling, self.target(settings), duration);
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
        let [moved, last] = skid.follow(self.motion, [mean, end].map(over_floor), duration);
        self.since_imu.duration += duration;
        if try_move(moved) {
            let wheels = drive.wheels(Twist::new(mean.linear, mean.angular / skid.turn_gain));
            self.wheel_angles.left += wheels.left * duration;
            self.wheel_angles.right += wheels.right * duration;
            self.since_imu.turn += moved.twist.angular * duration;
            if !settings.sim.odometry.is_exact() {
                let read = (settings.sim.odometry).misread(mean.linear, moved.twist.angular);
                self.reckoned *= read.displacement(duration);
                self.reckoned.rotation.renormalize_fast();
            }
            (self.rolling, self.motion) = (end, last);
        } else {
            (self.rolling, self.motion) = (Twist::ZERO, Motion::default());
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
        let (model, velocity) = (&settings.sim.imu, self.motion.linear());
        let Interval {
            duration,
            turn,
            first_velocity,
        } = self.since_imu;
        self.since_imu = Interval {
            first_velocity: velocity,
            ..Interval::default()
        };
        let duration = duration.max(INSTANT);
        let inward = Vector::new(-velocity.y, velocity.x) * turn;
        let acceleration = (velocity - first_velocity + inward) / duration;
        let mut shake = || self.imu_noise.bell(model.accelerometer_noise);
        Imu {
            forward_acceleration: acceleration.x + model.accelerometer_bias + shake(),
            sideways_acceleration: acceleration.y + shake(),
            turn_rate: turn / duration + model.gyro_bias + self.imu_noise.bell(model.gyro_noise),
        }
    }
}
