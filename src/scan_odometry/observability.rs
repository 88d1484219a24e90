//! How far a scan may move the pose from the wheels' prediction, direction by direction.
//!
//! | The direction is held by | The scan may correct it by |
//! |---|---|
//! | Walls | Any amount |
//! | Small things, which may be people | No more than the wheels are likely to be wrong |
//! | Nothing, as along a bare corridor | Nothing |

use nalgebra::{Matrix3, Vector3};

use crate::control::geometry::Vector;

/// A surface resists a motion only if this share of the motion goes into it. Less may be the noise
/// of its normal, and that would add up along a bare corridor.
const FACING: f64 = 0.4;
/// A direction is held if it is resisted as by this many patches that face it squarely.
const LEAST_SUPPORT: f64 = 1.5;

/// A point and the line that it is matched to, as a term of the least squares.
#[derive(Debug, Clone, Copy)]
pub struct Correspondence {
    /// Where it is from the robot.
    pub arm: Vector,
    /// The residual's derivative by x, y and yaw.
    pub jacobian: Vector3<f64>,
    pub residual: f64,
    /// From 0 to 1: what the robust kernel makes of the residual.
    pub fit: f64,
    pub weight: f64,
    /// From 0 to 1: how far it counts as a wall.
    pub firmness: f64,
}

impl Correspondence {
    /// The Hessian and the gradient of the weighted squares.
    pub fn normal_equations(terms: &[Self]) -> (Matrix3<f64>, Vector3<f64>) {
        let (mut hessian, mut gradient) = (Matrix3::zeros(), Vector3::zeros());
        for term in terms {
            let weighted = term.jacobian * (term.fit * term.weight);
            hessian += weighted * term.jacobian.transpose();
            gradient += weighted * term.residual;
        }
        (hessian, gradient)
    }
}

#[derive(Debug, Clone, Copy, Default)]
pub struct Observability([Axis; 3]);

/// One of the principal directions of a pose.
#[derive(Debug, Clone, Copy, Default)]
struct Axis {
    /// The change of x, y and yaw for each metre along it.
    direction: Vector3<f64>,
    /// Its product with a correction is the metres along it.
    measure: Vector3<f64>,
    limit: f64,
}

impl Observability {
    /// `doubt` is the standard deviation of the prediction.
    pub fn of(terms: &[Correspondence], hessian: &Matrix3<f64>, doubt: Vector3<f64>) -> Self {
        // Yaw counts as the distance that it moves a typical point, and so compares with x and y.
        let ranges: f64 = terms.iter().map(|term| term.arm.norm()).sum();
        let lever = (ranges / terms.len() as f64).max(0.1);
        let from_metres = Matrix3::from_diagonal(&Vector3::new(1.0, 1.0, 1.0 / lever));
        let eigen = (from_metres * hessian * from_metres).try_symmetric_eigen(1e-12, 100);
        let Some(eigen) = eigen else {
            return Self::default();
        };
        Self([0, 1, 2].map(|index| {
            let unit = eigen.eigenvectors.column(index);
            let direction = from_metres * unit;
            let measure = unit.component_mul(&Vector3::new(1.0, 1.0, lever));
            let limit = match support(terms, &direction) {
                (LEAST_SUPPORT.., _) => f64::INFINITY,
                (_, LEAST_SUPPORT..) => doubt.component_mul(&measure).norm(),
                _ => 0.0,
            };
            Axis {
                direction,
                measure,
                limit,
            }
        }))
    }

    pub fn confine(&self, correction: Vector3<f64>) -> Vector3<f64> {
        let part = |axis: &Axis| {
            axis.direction * (axis.measure.dot(&correction).max(-axis.limit)).min(axis.limit)
        };
        self.0.iter().map(part).sum()
    }

    /// The same, with only the directions that walls hold.
    pub fn by_walls(self) -> Self {
        Self(self.0.map(|axis| Axis {
            limit: if axis.limit.is_finite() {
                0.0
            } else {
                axis.limit
            },
            ..axis
        }))
    }

    /// In how many directions the pose may be corrected at all.
    pub fn directions(&self) -> usize {
        self.0.iter().filter(|axis| axis.limit > 0.0).count()
    }
}

/// How many patches resist a motion in `direction`: of walls, and in all.
fn support(terms: &[Correspondence], direction: &Vector3<f64>) -> (f64, f64) {
    let [mut firm, mut all] = [0.0; 2];
    for term in terms {
        let motion = direction.xy() + Vector::new(-term.arm.y, term.arm.x) * direction.z;
        let inward = term.jacobian.dot(direction).powi(2);
        if inward >= FACING * FACING * motion.norm_squared() {
            all += term.fit * inward.min(1.0);
            firm += term.fit * inward.min(1.0) * term.firmness;
        }
    }
    (firm, all)
}
