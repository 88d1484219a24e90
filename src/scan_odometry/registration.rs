//! Finds the pose at which a scan's patches lie on the map: point-to-line ICP with a robust kernel.

use nalgebra::{Matrix3, Vector3};

use super::local_map::{Landmark, LocalMap};
use super::observability::{Correspondence, Observability};
use super::outline::Outline;
use super::patches::Patch;
use crate::control::geometry::{Point, Pose, Vector, pose};

/// An angle counts as the distance that it moves a point this far away, m.
pub const TYPICAL_RANGE: f64 = 3.0;
const MAX_ROUNDS: usize = 12;
/// The search has ended when a round moves the patches by less than this, m.
const CONVERGED: f64 = 1e-3;
/// The patches look for their landmarks again when they have moved by this much, m.
const STALE: f64 = 0.02;
/// The width of the robust kernel, in standard deviations of a residual.
const KERNEL: f64 = 2.5;
/// The weight of a landmark that has had no time to show whether it moves.
const UNPROVEN: f64 = 0.2;
/// How far off an alignment is expected to be before it is polished, m.
const ROUGH: f64 = 0.01;

/// The standard deviation of a pose.
#[derive(Debug, Clone, Copy, Default)]
pub struct Deviation {
    pub distance: f64,
    pub angle: f64,
}

/// A patch in the robot's frame, and how long after the middle of its scan it was seen, as a share
/// of the time since the last scan.
pub type TimedPatch = (Patch, f64);

/// One scan against the map.
pub struct Registration<'a> {
    pub patches: &'a [TimedPatch],
    pub prediction: Pose,
    /// The standard deviation of a patch's distance from its surface, m.
    pub noise: f64,
    /// From 0 to 1: how much less a small thing is believed than a wall.
    pub wariness: f64,
}

/// What a search has found.
#[derive(Debug, Clone, Copy, Default)]
pub struct Alignment {
    /// From the prediction, as x, y and yaw in the robot's frame.
    pub correction: Vector3<f64>,
    pub observability: Observability,
    /// How many patches lie on the map, with near misses counted in part.
    pub inliers: f64,
    /// The same, each by its firmness.
    pub firm_inliers: f64,
}

impl Registration<'_> {
    /// The best correction near `start`, for a prediction that is good to within `doubt`.
    pub fn align(&self, map: &LocalMap, start: Vector3<f64>, doubt: Deviation) -> Alignment {
        let in_metres = Vector3::new(1.0, 1.0, TYPICAL_RANGE);
        let deviations = Vector3::new(doubt.distance, doubt.distance, doubt.angle);
        let prior = Matrix3::from_diagonal(&deviations.map(|one| (self.noise / one).powi(2)));
        let widest = deviations.component_mul(&in_metres).max();
        let kernel = KERNEL * self.noise;

        let mut found = Alignment {
            correction: start,
            ..Alignment::default()
        };
        let (mut pairs, mut terms) = (Vec::new(), Vec::new());
        let (mut moved_since_pairing, mut slack) = (f64::INFINITY, 2.0);
        for _ in 0..MAX_ROUNDS {
            let before = found.correction;
            if moved_since_pairing > STALE {
                (pairs, moved_since_pairing) = (self.pair(map, before), 0.0);
            }
            terms.clear();
            (found.inliers, found.firm_inliers) = (0.0, 0.0);
            let place = self.placer(before);
            for (patch, landmark) in &pairs {
                let mut term =
                    self.correspondence(place(patch).centre, landmark.centre, landmark.normal);
                // The kernel starts as wide as the prediction may be wrong, and narrows.
                let doubt = doubt.distance.powi(2) + (doubt.angle * term.jacobian.z).powi(2);
                term.fit = geman_mcclure(term.residual, kernel.powi(2) + slack * slack * doubt);
                term.weight = if landmark.is_proven { 1.0 } else { UNPROVEN };
                term.firmness = if landmark.is_wall {
                    1.0
                } else {
                    1.0 - self.wariness
                };
                let fit = geman_mcclure(term.residual, kernel.powi(2));
                found.inliers += fit;
                found.firm_inliers += fit * term.firmness;
                terms.push(term);
            }
            let (hessian, gradient) = Correspondence::normal_equations(&terms);
            let inverse = (hessian + prior).try_inverse().unwrap_or_default();
            found.observability = Observability::of(&terms, &hessian, deviations);
            found.correction =
                (found.observability).confine(before - inverse * (gradient + prior * before));

            let moved = (found.correction - before).component_mul(&in_metres).norm();
            if moved < CONVERGED && slack * widest < kernel {
                break;
            }
            moved_since_pairing += moved;
            slack /= 2.0;
        }
        found
    }

    /// One more round, with the points of the `placed` patches against the fine outline.
    pub fn polish(&self, outline: &Outline, placed: &[Patch], found: &Alignment) -> Vector3<f64> {
        let least_variance = (self.noise / 2.0).powi(2);
        let term = |point, patch: &Patch| {
            let (centre, line) = outline.line_at(point, patch.normal)?;
            let mut term = self.correspondence(point, centre, line.normal);
            term.fit = geman_mcclure(term.residual, (KERNEL * self.noise).powi(2));
            term.weight = 1.0 / (least_variance + line.across);
            Some(term)
        };
        let terms = placed
            .iter()
            .flat_map(|patch| patch.points().filter_map(move |point| term(point, patch)));
        let (hessian, gradient) = Correspondence::normal_equations(&terms.collect::<Vec<_>>());
        let inverse = (hessian + Matrix3::identity() / (ROUGH * ROUGH)).try_inverse();
        (found.observability).confine(found.correction - inverse.unwrap_or_default() * gradient)
    }

    /// What takes a patch to the map's frame. The wheels' error is taken to build up evenly from
    /// scan to scan, so the correction mends the de-skewing too.
    pub fn placer(&self, correction: Vector3<f64>) -> impl Fn(&TimedPatch) -> Patch {
        let map_from_robot = self.corrected(correction);
        move |&(mut patch, phase)| {
            let turning = Vector::new(-patch.centre.y, patch.centre.x) * correction.z;
            patch.centre += (correction.xy() + turning) * phase;
            patch.moved(&map_from_robot)
        }
    }

    pub fn corrected(&self, correction: Vector3<f64>) -> Pose {
        self.prediction * pose(correction.x, correction.y, correction.z)
    }

    fn pair(&self, map: &LocalMap, correction: Vector3<f64>) -> Vec<(TimedPatch, Landmark)> {
        let place = self.placer(correction);
        let pair = |patch: &TimedPatch| Some((*patch, map.landmark(&place(patch))?));
        self.patches.iter().filter_map(pair).collect()
    }

    /// Matches `point` to the line through `centre`. All three are in the map's frame.
    fn correspondence(&self, point: Point, centre: Point, normal: Vector) -> Correspondence {
        let arm = self.prediction.inverse_transform_point(&point).coords;
        let in_robot = self.prediction.inverse_transform_vector(&normal);
        Correspondence {
            arm,
            jacobian: in_robot.push(arm.perp(&in_robot)),
            residual: normal.dot(&(point - centre)),
            fit: 1.0,
            weight: 1.0,
            firmness: 1.0,
        }
    }
}

fn geman_mcclure(residual: f64, width_squared: f64) -> f64 {
    (width_squared / (width_squared + residual * residual)).powi(2)
}
