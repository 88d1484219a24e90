//! Finds a loss of traction: the still world shifts, all round the robot, by one same vector.
//!
//! The shift is the point-to-line match of two scans, as in Censi, "An ICP Variant Using a
//! Point-to-Line Metric" (2008), for translation alone: an IMU keeps the heading true.

use core::f64::consts::{PI, TAU};

use nalgebra::Matrix2;

use crate::geometry::{Point, Pose, Vector, quick_bearing, unit};
use crate::prelude::*;
use crate::{Beam, Reading, Scan};

/// Scans are matched to one keyframe, so that a slow slip adds up until it shows. That is replaced
/// after this time, s, distance, m, or turn, rad.
const KEYFRAME_TIME: f64 = 1.0;
const KEYFRAME_DISTANCE: f64 = 0.3;
const KEYFRAME_TURN: f64 = 0.4;
/// Scans are matched at most this often, s.
const PERIOD: f64 = 0.045;
/// About this many beams are matched, where they return from within this range, m.
const SAMPLES: usize = 90;
const RANGE: f64 = 12.0;
/// A surface is measured across this length, m.
const SPAN: f64 = 0.06;
/// In each round, returns count less and less up to this far from their surface, m.
const GATES: [f64; 3] = [0.2, 0.1, 0.05];
/// The shift is held to zero as if by this many returns, which settles it along a bare wall.
const DAMPING: f64 = 1.5;
/// A shift is noise below this, m, or below this share of the scatter of the returns.
const LEAST_SHIFT: f64 = 0.004;
const SCATTER_SHARE: f64 = 0.8;
/// This share of the surfaces must face along it. In a bare aisle every scan looks like the last.
const LEAST_FACING: f64 = 0.12;
/// It is the world that has shifted, and not a passer-by, if returns in this many of these sectors
/// agree, and they are this share of all.
const SECTORS: u32 = 24;
const LEAST_SECTORS: u32 = 9;
const LEAST_SHARE: f64 = 0.6;

#[derive(Debug, Clone, Default)]
pub(super) struct TractionCheck {
    earlier: Scan,
    earlier_place: Option<(f64, Pose)>,
    last_match: f64,
}

/// What a shift makes of the returns.
#[derive(Default)]
struct Fit {
    step: Vector,
    /// The sum of `n nᵀ` over the normals, which is large along a direction that they fix.
    normals: Matrix2<f64>,
    misfit: f64,
    /// The weighted sum of the squared errors.
    squares: f64,
    count: u32,
    agreeing: u32,
    sectors: u32,
}

impl TractionCheck {
    /// How far from `pose` the robot really is, in the odometry frame.
    pub fn slip(&mut self, scan: &Scan, pose: &Pose, time: f64) -> Vector {
        let is_within = |limit: f64, then: f64| (0.0..limit).contains(&(time - then));
        let recent = (self.earlier_place).filter(|(then, _)| is_within(2.0 * KEYFRAME_TIME, *then));
        if recent.is_some() && is_within(PERIOD, self.last_match) {
            return Vector::zeros();
        }
        self.last_match = time;
        let shift =
            |(_, earlier): (f64, Pose)| Some(earlier * self.shift(scan, &earlier.inv_mul(pose))?);
        let slip = recent.and_then(shift).unwrap_or_default();
        let serves = |(then, earlier): (f64, Pose)| {
            let motion = earlier.inv_mul(pose);
            is_within(KEYFRAME_TIME, then)
                && motion.translation.vector.norm() < KEYFRAME_DISTANCE
                && motion.rotation.angle().abs() < KEYFRAME_TURN
        };
        if !recent.is_some_and(serves) {
            self.earlier.copy_without(scan, core::iter::empty());
            let place = Pose::from_parts((pose.translation.vector + slip).into(), pose.rotation);
            self.earlier_place = Some((time, place));
        }
        slip
    }

    /// In the frame of the earlier scan, if the evidence is plain.
    fn shift(&self, scan: &Scan, motion: &Pose) -> Option<Vector> {
        let mut shift = Vector::zeros();
        for gate in GATES {
            shift += self.fit(scan, motion, shift, gate).step;
            if shift.norm() < LEAST_SHIFT / 2.0 {
                return None;
            }
        }
        let [with, without] =
            [shift, Vector::zeros()].map(|shift| self.fit(scan, motion, shift, GATES[2]));
        let scatter = (with.squares / with.normals.trace()).sqrt();
        let is_plain = shift.norm() > LEAST_SHIFT.max(SCATTER_SHARE * scatter)
            && unit(shift).dot(&(with.normals * unit(shift))) > LEAST_FACING * with.normals.trace()
            && with.misfit < without.misfit
            && with.sectors.count_ones() >= LEAST_SECTORS
            && f64::from(with.agreeing) > LEAST_SHARE * f64::from(with.count);
        is_plain.then_some(shift)
    }

    fn fit(&self, scan: &Scan, motion: &Pose, shift: Vector, gate: f64) -> Fit {
        let mut fit = Fit::default();
        let beams = scan
            .beams()
            .iter()
            .step_by(scan.beams().len().div_ceil(SAMPLES));
        for point in beams.filter_map(|beam| hit(scan, beam)) {
            let point = motion * point + shift;
            let offset = point - self.earlier.origin();
            let bearing = quick_bearing(offset);
            let Some((surface, normal)) = self.surface_toward(bearing, offset.norm()) else {
                continue;
            };
            let error = (surface - point).dot(&normal);
            let share =
                ((error / gate).powi(2)).max(((surface - point).norm() / (3.0 * gate)).powi(2));
            let weight = (1.0 - share).max(0.0).powi(2);
            fit.normals += normal * normal.transpose() * weight;
            fit.step += normal * error * weight;
            fit.misfit += 1.0 - weight;
            fit.squares += error * error * weight;
            fit.count += 1;
            if weight > 0.0 {
                fit.agreeing += 1;
                fit.sectors |= 1 << ((bearing + PI) / TAU * f64::from(SECTORS)) as u32;
            }
        }
        let damped = fit.normals + Matrix2::identity() * DAMPING;
        fit.step = damped.try_inverse().unwrap_or_default() * fit.step;
        fit
    }

    /// A point of what the earlier scan saw that way, and its normal.
    fn surface_toward(&self, bearing: f64, range: f64) -> Option<(Point, Vector)> {
        let turn = (SPAN / 2.0 / range).max(self.earlier.spacing());
        let toward = |bearing| hit(&self.earlier, self.earlier.beam_toward(bearing)?);
        let (right, left) = (toward(bearing - turn)?, toward(bearing + turn)?);
        let along = left - right;
        let is_one_surface = along.norm() < 6.0 * turn * range;
        // The chord's own middle lies inside a post, and would shift every match toward the posts.
        let middle = toward(bearing).filter(|_| is_one_surface)?;
        Some((middle, unit(Vector::new(-along.y, along.x))))
    }
}

fn hit(scan: &Scan, beam: &Beam) -> Option<Point> {
    match beam.reading {
        Reading::Hit(range @ ..RANGE) => Some(scan.origin() + beam.direction * range),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::{direction, pose};
    use crate::testing::{Scene, range_to_post};

    /// The slip that is found when `posts` seem to have come 6 cm along x.
    fn slip_among(posts: &[[f64; 3]]) -> Vector {
        let (mut scene, mut check) = (Scene::open(), TractionCheck::default());
        let mut slip_at = |time: f64, x: f64| {
            let ranges = |bearing| {
                posts
                    .iter()
                    .map(move |post| range_to_post(pose(x, 0.0, 0.0), bearing, *post))
            };
            scene
                .look(Pose::identity(), 720, |bearing| {
                    ranges(bearing).fold(f64::INFINITY, f64::min)
                })
                .unwrap();
            check.slip(scene.observation().scan, &Pose::identity(), time)
        };
        slip_at(0.0, 0.0);
        slip_at(0.1, 0.06)
    }

    #[test]
    fn turning_between_thin_posts_with_true_odometry_is_no_slip() {
        let (mut scene, mut check) = (Scene::open(), TractionCheck::default());
        let posts = (0..14).map(|index| direction(0.3 * f64::from(index)) * 0.55);
        let mut slip = Vector::zeros();
        for time in (0..200).map(|step| f64::from(step) * 0.05) {
            let here = pose(0.0, 0.0, 0.5 * time);
            let range = |bearing| {
                let to_post = |at: Vector| range_to_post(here, bearing, [at.x, at.y, 0.075]);
                posts.clone().map(to_post).fold(f64::INFINITY, f64::min)
            };
            scene.look(here, 720, range).unwrap();
            let corrected = Pose::new(slip, here.rotation.angle());
            slip += check.slip(scene.observation().scan, &corrected, time);
        }
        assert!(slip.norm() < 0.002, "{slip}");
    }

    #[test]
    fn a_shift_all_round_is_a_slip_and_one_passer_by_is_not() {
        let posts = [
            [1.5, 0.0, 0.6],
            [0.0, 2.0, 0.8],
            [-1.2, -1.0, 0.6],
            [0.8, -1.6, 0.5],
        ];
        assert!((slip_among(&posts) - Vector::new(0.06, 0.0)).norm() < 0.01);
        assert_eq!(slip_among(&[[0.7, 0.0, 0.35]]), Vector::zeros());
    }
}
