//! Learns from the scans how much of a skid-steered base's slide its odometry misses.
//!
//! Such a base pivots ahead of its middle. Wheels and an IMU cannot feel that, so their odometry
//! follows the pivot, and the whole world seems to slip sideways in every turn. Walls would smear
//! on a map, and posts would seem to move. The same happens at a stroke when the wheels lose
//! [`traction`].

mod traction;

use traction::TractionCheck;

use crate::geometry::{Pose, Vector, quick_bearing};
use crate::{Reading, Robot, Scan};

/// The pivots that are tried, as multiples of the declared one.
const GUESSES: [f64; 7] = [0.0, 0.25, 0.5, 0.75, 1.0, 1.25, 1.5];
/// Two scans are compared once the robot has turned this far between them, rad, unless it has
/// driven further than this, m.
const TURN: f64 = 0.12;
const LONGEST_DRIVE: f64 = 0.5;
/// About this many beams are compared, where they return from within this range, m.
const SAMPLES: usize = 120;
const RANGE: f64 = 10.0;
/// A return that is off by more than this has moved or was hidden, and counts no more, m.
const OUTLIER: f64 = 0.04;
/// Each comparison leaves this share of the earlier ones' misfit.
const FADING: f64 = 0.97;
/// A guess is believed when it saves the misfit of this many outliers.
const CONVINCING: f64 = 3.0;
/// Slip beyond what pivoting explains is forgotten at this share of the distance driven, so that
/// what the robot remembers stays near to where odometry, and any localiser, has it.
const FORGETTING: f64 = 0.01;

#[derive(Debug, Clone, Default)]
pub(crate) struct SlipEstimator {
    earlier: Scan,
    earlier_pose: Option<Pose>,
    misfits: [f64; GUESSES.len()],
    /// How far ahead of the base frame the point is that odometry follows, m.
    pivot: f64,
    last_heading: Vector,
    last_position: Vector,
    traction: TractionCheck,
    slip: Vector,
}

impl SlipEstimator {
    /// All the motion that odometry has missed, in its frame.
    pub fn slip(&self) -> Vector {
        self.slip
    }

    /// `reported`, with the slip.
    pub fn correct(&mut self, reported: &Pose) -> Pose {
        let heading = reported * Vector::x();
        if self.pivot != 0.0 && heading.x.is_finite() {
            self.slip += (self.last_heading - heading) * self.pivot;
            self.last_heading = heading;
        }
        Pose::from_parts(
            (reported.translation.vector + self.slip).into(),
            reported.rotation,
        )
    }

    /// Takes in a scan, and where odometry had the robot at its `time`.
    pub fn learn(&mut self, robot: &Robot, scan: &Scan, reported: &Pose, time: f64) {
        let position = reported.translation.vector;
        let driven = (position - core::mem::replace(&mut self.last_position, position)).norm();
        self.last_heading = reported * Vector::x();
        if robot.skid_pivot == 0.0 || !scan.is_dense() {
            (self.pivot, self.earlier_pose) = (0.0, None);
            return;
        }
        let corrected = self.correct(reported);
        self.slip += self.traction.slip(scan, &corrected, time);
        if self.slip.norm() > 2.0 * robot.skid_pivot.abs() {
            self.slip -= self.slip.cap_magnitude(FORGETTING * driven);
        }
        let motion = self.earlier_pose.map(|earlier| earlier.inv_mul(reported));
        match motion.filter(|motion| motion.translation.vector.norm() < LONGEST_DRIVE) {
            Some(motion) if motion.rotation.angle().abs() < TURN => return,
            Some(motion) => self.compare(scan, &motion, robot.skid_pivot),
            None => {}
        }
        self.earlier.copy_without(scan, core::iter::empty());
        self.earlier_pose = Some(*reported);
    }

    fn compare(&mut self, scan: &Scan, motion: &Pose, declared: f64) {
        let slide = (Vector::x() - motion * Vector::x()) * declared;
        self.misfits = self.misfits.map(|misfit| misfit * FADING);
        for beam in scan
            .beams()
            .iter()
            .step_by(scan.beams().len().div_ceil(SAMPLES))
        {
            let Reading::Hit(range @ ..RANGE) = beam.reading else {
                continue;
            };
            let offset = motion * (scan.origin() + beam.direction * range) - self.earlier.origin();
            for (misfit, guess) in self.misfits.iter_mut().zip(GUESSES) {
                let offset = offset + slide * guess;
                let error = match self
                    .earlier
                    .beam_toward(quick_bearing(offset))
                    .map(|beam| beam.reading)
                {
                    Some(Reading::Hit(range)) => (range - offset.norm()) / OUTLIER,
                    _ => 1.0,
                };
                *misfit += (error * error).min(1.0);
            }
        }
        let guesses = self.misfits.into_iter().zip(GUESSES);
        let best = guesses.min_by(|a, b| a.0.total_cmp(&b.0));
        let believed = best.filter(|(misfit, _)| misfit + CONVINCING < self.misfits[0]);
        self.pivot = believed.map_or(0.0, |(_, guess)| guess * declared);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::{direction, pose};
    use crate::testing::{Scene, range_to_post};

    /// The error in position after turning by 2 rad on the spot, among posts.
    fn error_after_a_turn(true_pivot: f64, reported_pivot: f64) -> f64 {
        let (mut scene, mut estimator) = (Scene::open(), SlipEstimator::default());
        scene.robot.skid_pivot = 0.13;
        let turned = |yaw: f64, pivot: f64| Pose::new((Vector::x() - direction(yaw)) * pivot, yaw);
        let mut error = 0.0;
        for yaw in (0..=40).map(|step| f64::from(step) * 0.05) {
            let (truth, reported) = (turned(yaw, true_pivot), turned(yaw, reported_pivot));
            let posts = [[1.5, 0.0, 0.5], [0.0, 2.0, 0.7], [-1.0, -1.0, 0.4]];
            let range = |bearing| {
                posts
                    .map(|post| range_to_post(truth, bearing, post))
                    .into_iter()
                    .fold(f64::INFINITY, f64::min)
            };
            scene.look(pose(0.0, 0.0, yaw), 720, range).unwrap();
            error =
                (estimator.correct(&reported).translation.vector - truth.translation.vector).norm();
            estimator.learn(
                &scene.robot,
                scene.observation().scan,
                &reported,
                10.0 * yaw,
            );
        }
        error
    }

    #[test]
    fn a_slide_that_odometry_misses_is_made_good() {
        assert!(error_after_a_turn(0.13, 0.0) < 0.04);
    }

    #[test]
    fn odometry_that_is_right_is_left_alone_whether_or_not_the_base_slides() {
        assert_eq!(error_after_a_turn(0.13, 0.13), 0.0);
        assert_eq!(error_after_a_turn(0.0, 0.0), 0.0);
    }
}
