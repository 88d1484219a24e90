//! Single precision, for the loops that visit every obstacle point.
//!
//! A Cortex-M4F works on an `f32` in one instruction, and on an `f64` in about sixty. An `f32` is
//! good to a micrometre within 10 m, so it serves in the robot's frame, and never in odometry's.

use super::{Point, Pose, polynomial_bearing};

pub type Point32 = nalgebra::Point2<f32>;
pub type Vector32 = nalgebra::Vector2<f32>;
pub type Pose32 = nalgebra::Isometry2<f32>;

#[inline]
pub fn narrow(point: Point) -> Point32 {
    Point32::new(point.x as f32, point.y as f32)
}

pub fn narrow_pose(pose: &Pose) -> Pose32 {
    pose.cast()
}

/// [`quick_bearing`](super::quick_bearing) in single precision.
#[inline]
pub fn quick_bearing(vector: Vector32) -> f32 {
    polynomial_bearing(vector.x, vector.y, |constant| constant as f32)
}

/// Those of `points` that are nearer to the origin than `radius`.
pub fn within(points: &[Point], radius: f64) -> impl Iterator<Item = Point> + Clone {
    let limit = (radius * radius) as f32;
    let is_within = move |point: &Point| narrow(*point).coords.norm_squared() < limit;
    points.iter().copied().filter(is_within)
}

/// The first of `items` that has the least cost.
pub fn cheapest<T>(items: impl Iterator<Item = T>, cost: impl Fn(&T) -> f32) -> Option<T> {
    let costed = items.map(|item| (cost(&item), item));
    let best = costed.reduce(|best, next| if next.0 < best.0 { next } else { best });
    best.map(|(_, item)| item)
}

/// The one of `points` that is nearest to `target`.
pub fn nearest(points: impl Iterator<Item = Point>, target: Point) -> Option<Point> {
    let target = narrow(target);
    cheapest(points, |point| (narrow(*point) - target).norm_squared())
}

/// The lesser of two numbers. [`f32::min`] is a library call on the Cortex-M4F.
#[inline]
pub fn lesser(a: f32, b: f32) -> f32 {
    if b < a { b } else { a }
}

/// The square root.
#[cfg(not(all(target_arch = "arm", target_os = "none", target_abi = "eabihf")))]
#[inline]
pub fn sqrt(number: f32) -> f32 {
    num_traits::Float::sqrt(number)
}

/// The square root, by the processor's instruction, which `libm` does not use.
#[cfg(all(target_arch = "arm", target_os = "none", target_abi = "eabihf"))]
#[allow(unsafe_code, reason = "`core` has no stable square root")]
#[inline]
pub fn sqrt(mut number: f32) -> f32 {
    // SAFETY: every target of this ABI has these instructions, and they touch only the registers
    // named. Some compilers do not allow `sreg` operands on a processor with no doubles.
    unsafe {
        core::arch::asm!(
            "vmov s0, {0}",
            "vsqrt.f32 s0, s0",
            "vmov {0}, s0",
            inout(reg) number,
            out("s0") _,
            options(pure, nomem, nostack),
        );
    }
    number
}
