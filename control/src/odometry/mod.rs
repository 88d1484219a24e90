//! The pose from wheel encoders, fused with a gyroscope and an accelerometer where there is one.
//!
//! ```
//! use reactive_nav_control::odometry::{Odometry, Settings};
//! use reactive_nav_control::{Robot, kinematics::Wheels};
//!
//! let (settings, drive) = (Settings::default(), Robot::default().drive());
//! let mut odometry = Odometry::default();
//! odometry.add_wheels(&settings, &drive, 0.0, Wheels::default());
//! odometry.add_wheels(&settings, &drive, 1.0, Wheels { left: 4.0, right: 4.0 });
//! assert_eq!(odometry.pose().translation.x, 4.0 * drive.wheel_radius);
//! ```

pub mod bellator;
mod encoders;
mod inertial;
mod uncertainty;

pub use encoders::{EncoderSettings, Encoders};
pub use inertial::ImuSettings;
use inertial::Inertial;
pub use uncertainty::Uncertainty;

use crate::geometry::Pose;
use crate::kinematics::{Differential, Wheels};
use crate::prelude::*;
use crate::{Twist, parameters};

/// One g, m/s².
pub const STANDARD_GRAVITY: f64 = 9.806_65;
/// Readings closer together than this are taken as one, s.
const SHORTEST_STEP: f64 = 1e-3;
/// The accelerometer's weight is given for a step of this length, s.
const WEIGHT_STEP: f64 = 0.01;
/// Slip is over when the sensors have agreed for this long, s.
const GRIP_TIME: f64 = 0.1;

parameters! {
    /// How far to trust each sensor.
    pub struct Settings {
        /// The gyroscope's share of the turn while the wheels grip, once its bias is known.
        gyro_weight: f64 = 0.9, "", 0.0..=1.0;
        /// The accelerometer's share of the speed in each 10 ms, while the wheels grip.
        accelerometer_weight: f64 = 0.5, "", 0.0..=0.999;
        /// What slip looks like, and what to trust then.
        slip: SlipSettings = SlipSettings::default();
        /// The inertial sensor.
        imu: ImuSettings = ImuSettings::default();
    }
}

parameters! {
    /// What slip looks like, and what to trust then.
    pub struct SlipSettings {
        /// The wheels slip when their turn rate is this far from the gyroscope's.
        turn_rate: f64 = 0.08, "rad/s", 0.001..=100.0;
        /// The wheels slip when their speed is this far from what the accelerometer leads to.
        speed: f64 = 0.1, "m/s", 0.001..=100.0;
        /// The gyroscope's share of the turn while the wheels slip.
        gyro_weight: f64 = 1.0, "", 0.0..=1.0;
        /// The accelerometer's share of the speed in each 10 ms, while the wheels slip.
        accelerometer_weight: f64 = 0.99, "", 0.0..=0.999;
        /// After this much slip the speed comes from the wheels again, as an accelerometer drifts.
        longest: f64 = 1.5, "s", 0.0..=60.0;
    }
}

/// The estimate. By default it starts at the origin.
#[derive(Debug, Clone, Default)]
pub struct Odometry {
    pose: Pose,
    velocity: Twist,
    uncertainty: Uncertainty,
    inertial: Inertial,
    time: Option<f64>,
    unused: Wheels,
    slip: f64,
    slip_began: f64,
    last_slip: f64,
}

impl Odometry {
    /// An estimate that starts at `pose`.
    pub fn starting_at(pose: Pose) -> Self {
        Self {
            pose,
            ..Self::default()
        }
    }

    /// Takes a reading of the gyroscope's z axis and the accelerometer's x axis, in the base frame.
    pub fn add_imu(&mut self, settings: &Settings, time: f64, turn_rate: f64, acceleration: f64) {
        if (time + turn_rate + acceleration).is_finite() {
            self.inertial
                .add(&settings.imu, time, turn_rate, acceleration);
        }
    }

    /// Forgets the IMU's biases, as when its axes turn out to be other than was assumed.
    pub fn forget_imu(&mut self) {
        self.inertial = Inertial::default();
    }

    /// Takes the angle that each wheel has `turned` since the last call, and moves the estimate.
    pub fn add_wheels(
        &mut self,
        settings: &Settings,
        drive: &Differential,
        time: f64,
        turned: Wheels,
    ) {
        if !(time + turned.left + turned.right).is_finite() {
            return;
        }
        self.unused.left += turned.left;
        self.unused.right += turned.right;
        // The first reading, and the first after the clock was set back, only start a step.
        let Some(duration) = self
            .time
            .map(|last| time - last)
            .filter(|&step| step >= 0.0)
        else {
            self.inertial.take(&settings.imu, time, false);
            (self.time, self.slip_began, self.last_slip) = (Some(time), time, time);
            return;
        };
        if duration < SHORTEST_STEP {
            return;
        }
        self.time = Some(time);
        let rolled = drive
            .twist(core::mem::take(&mut self.unused))
            .scaled(1.0 / duration);
        (self.velocity, self.slip) =
            match self
                .inertial
                .take(&settings.imu, time, rolled == Twist::ZERO)
            {
                Some(change) => {
                    let felt = Twist::new(
                        self.velocity.linear + change.speed,
                        change.heading / duration,
                    );
                    self.fuse(settings, rolled, felt, time, duration)
                }
                None => (rolled, 0.0),
            };
        let moved = self.velocity.displacement(duration);
        let has_gyro = self.inertial.is_calibrated() && self.inertial.is_live(&settings.imu, time);
        self.uncertainty
            .grow(&self.pose, self.velocity, duration, self.slip, has_gyro);
        self.pose *= moved;
        self.pose.rotation.renormalize_fast();
    }

    /// The weighted velocity, and the degree of slip that chose the weights.
    fn fuse(
        &mut self,
        settings: &Settings,
        rolled: Twist,
        felt: Twist,
        time: f64,
        duration: f64,
    ) -> (Twist, f64) {
        let disagreement = ((rolled.angular - felt.angular).abs() / settings.slip.turn_rate)
            .max((rolled.linear - felt.linear).abs() / settings.slip.speed);
        let slip = (2.0 * disagreement - 1.0).clamp(0.0, 1.0);
        if slip > 0.0 {
            if time - duration - self.last_slip > GRIP_TIME {
                self.slip_began = time;
            }
            self.last_slip = time;
        }
        let is_recent = time - self.slip_began < settings.slip.longest;

        // An unknown bias would do more harm than wheels that grip.
        let gripping = if self.inertial.is_calibrated() {
            settings.gyro_weight
        } else {
            0.0
        };
        let gyro = blend(gripping, settings.slip.gyro_weight, slip);
        let accelerometer = blend(
            settings.accelerometer_weight,
            settings.slip.accelerometer_weight,
            if is_recent { slip } else { 0.0 },
        );
        let linear = blend(
            rolled.linear,
            felt.linear,
            accelerometer.powf(duration / WEIGHT_STEP),
        );
        (
            Twist::new(linear, blend(rolled.angular, felt.angular, gyro)),
            slip,
        )
    }

    /// Where the robot is.
    pub fn pose(&self) -> Pose {
        self.pose
    }

    /// Its mean velocity over the last step.
    pub fn velocity(&self) -> Twist {
        self.velocity
    }

    /// How uncertain the pose and the velocity are.
    pub fn uncertainty(&self) -> &Uncertainty {
        &self.uncertainty
    }

    /// From 0 when the wheels and the IMU agreed in the last step, to 1 when the wheels slipped.
    pub fn slip(&self) -> f64 {
        self.slip
    }

    /// The gyroscope's bias, once the robot has rested for long enough to measure it, rad/s.
    pub fn gyro_bias(&self) -> Option<f64> {
        self.inertial
            .is_calibrated()
            .then_some(self.inertial.gyro_bias)
    }

    /// Whether the last step had a fresh reading of the IMU.
    pub fn has_imu(&self, settings: &Settings) -> bool {
        self.time
            .is_some_and(|time| self.inertial.is_live(&settings.imu, time))
    }
}

fn blend(from: f64, to: f64, share: f64) -> f64 {
    from + (to - from) * share
}
