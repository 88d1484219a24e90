//! How several nodes read their lidars and their odometry.

use crate::control::fusion::LidarSettings;
use crate::control::parameters;
use crate::control::supervisor::Limits;

parameters! {
    /// Where the sensor's mount comes from.
    pub struct MountSource {
        /// Take the sensor's mount from TF, and wait until it is there. When false, the other
        /// `sensor` parameters give it.
        from_tf: bool = true;
    }
}

parameters! {
    /// The part of `sensor` that says how to read a driver's messages.
    pub struct LidarReading {
        /// The lidars.
        sensor: LidarSettings = LidarSettings::default();
    }
}

parameters! {
    /// What counts as a jump of odometry.
    pub struct JumpLimits {
        /// Odometry has jumped when one message moves it this much further than the robot can drive.
        distance: f64 = 0.3, "m", 0.01..=1000.0;
        /// The same for its heading.
        angle: f64 = 0.5, "rad", 0.01..=3.2;
    }
}

impl JumpLimits {
    /// These limits, with no timeouts.
    pub fn limits(&self) -> Limits {
        let mut limits = Limits::default();
        limits.jump = [self.distance, self.angle];
        limits
    }
}
