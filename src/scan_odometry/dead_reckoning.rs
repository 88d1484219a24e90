//! The path by the calibrated wheels alone. It goes on unbroken when odometry is reset.

use super::Settings;
use super::calibration::Calibration;
use crate::control::geometry::Pose;
use crate::control::supervisor::{Limits, OdometryBuffer, OdometrySample};

/// A stamp this far behind the last means that the clock was set back, s.
const CLOCK_SET_BACK: f64 = -1.0;
/// After this long without a message the robot may have done anything, s.
const SILENCE: f64 = 0.5;
/// A pose this near the origin, in metres and in radians, may be that of a driver that has restarted.
const NEAR_ZERO: f64 = 0.05;

/// No stamp, coordinate or speed is this large, and sums of larger ones might overflow.
const ABSURD: f64 = 1e12;

/// How one odometry message follows the last.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Continuity {
    Smooth,
    /// The pose has jumped, and the robot has not.
    Reset,
    /// The stamps have started again, and the pose goes on.
    ClockSetBack,
    /// Both have started again, as in a simulator or a bag, or this is the first message.
    Restart,
}

#[derive(Debug, Default)]
pub struct DeadReckoning {
    pub calibration: Calibration,
    by_wheels: Option<OdometrySample>,
    path: OdometryBuffer,
}

impl DeadReckoning {
    /// Extends the path. A message that is out of order or no number is passed over.
    pub fn follow(&mut self, sample: OdometrySample, settings: &Settings) -> Option<Continuity> {
        let (continuity, pose) = match self.by_wheels.zip(self.latest()) {
            _ if !is_sane(&sample) => return None,
            None => (Continuity::Restart, sample.pose),
            Some((last, reckoned)) => {
                let elapsed = sample.stamp - last.stamp;
                let (continuity, step) = match (elapsed, has_jumped(&last, &sample, settings)) {
                    (..CLOCK_SET_BACK, true) => (Continuity::Restart, Pose::identity()),
                    (..CLOCK_SET_BACK, false) => (Continuity::ClockSetBack, Pose::identity()),
                    (..0.0, _) => return None,
                    (..SILENCE, true) => (Continuity::Reset, last.velocity.displacement(elapsed)),
                    (_, true) => (Continuity::Reset, Pose::identity()),
                    (_, false) => (Continuity::Smooth, last.pose.inv_mul(&sample.pose)),
                };
                let mut pose = reckoned.pose * self.calibration.step(&step);
                pose.rotation.renormalize_fast();
                (continuity, pose)
            }
        };
        if matches!(continuity, Continuity::Restart | Continuity::ClockSetBack) {
            self.path = OdometryBuffer::default();
        }
        self.by_wheels = Some(sample);
        let velocity = self.calibration.velocity(sample.velocity);
        let reckoned = OdometrySample::new(sample.stamp, pose, velocity);
        (self
            .path
            .push(reckoned, &settings.robot, &Limits::default()))
        .ok()?;
        Some(continuity)
    }

    pub fn latest(&self) -> Option<OdometrySample> {
        self.path.latest().copied()
    }

    pub fn pose_at(&self, stamp: f64) -> Option<Pose> {
        self.path.pose_at(stamp)
    }
}

fn is_sane(sample: &OdometrySample) -> bool {
    let (place, velocity) = (sample.pose.translation, sample.velocity);
    let numbers = [
        sample.stamp,
        place.x,
        place.y,
        velocity.linear,
        velocity.angular,
    ];
    sample.is_finite() && numbers.iter().all(|number| number.abs() < ABSURD)
}

fn has_jumped(from: &OdometrySample, to: &OdometrySample, settings: &Settings) -> bool {
    let is_within = |pose: &Pose, distance: f64, angle: f64| {
        pose.translation.vector.norm() <= distance && pose.rotation.angle().abs() <= angle
    };
    // A driver is silent while it restarts, and that silence must not pass for time to drive there.
    let has_restarted = is_within(&to.pose, NEAR_ZERO, NEAR_ZERO);
    let longest = if has_restarted { SILENCE } else { f64::MAX };
    let elapsed = (to.stamp - from.stamp).clamp(0.0, longest);
    let speed = settings.robot.max_speed.max(from.velocity.linear.abs());
    let turn_rate = settings
        .robot
        .max_turn_rate
        .max(from.velocity.angular.abs());
    !is_within(
        &from.pose.inv_mul(&to.pose),
        settings.jump.distance + speed * elapsed,
        settings.jump.angle + turn_rate * elapsed,
    )
}
