//! Arithmetic on eight numbers at once, so that eight motions are tried for the price of one.

use std::ops::{Add, Mul, Sub};

use wide::{CmpGt, f32x8};

use crate::control::geometry::Vector;

pub(super) const LANES: usize = 8;
/// One number for each lane. As a mask, all of a lane's bits are set where it holds.
pub(super) type Lanes = f32x8;

pub(super) fn splat(value: f64) -> Lanes {
    Lanes::splat(value as f32)
}

pub(super) fn each(value_of: impl FnMut(usize) -> f32) -> Lanes {
    Lanes::new(std::array::from_fn(value_of))
}

#[inline(always)]
pub(super) fn clamp(value: Lanes, low: Lanes, high: Lanes) -> Lanes {
    value.fast_max(low).fast_min(high)
}

/// `value` where it is above zero, and zero elsewhere.
#[inline(always)]
pub(super) fn positive(value: Lanes) -> Lanes {
    value.fast_max(Lanes::ZERO)
}

/// `value` rounded down to an index from 0 to `last`. NaN becomes 0.
#[inline(always)]
pub(super) fn index(value: Lanes, last: Lanes) -> Lanes {
    let within = value.cmp_gt(Lanes::ZERO) & value;
    Lanes::from_i32x8(within.fast_min(last).fast_trunc_int())
}

/// Looks up a whole, non-negative number in each lane.
#[inline(always)]
pub(super) fn gather<T>(indices: Lanes, look_up: impl Fn(usize) -> T) -> [T; LANES] {
    let indices = indices.fast_trunc_int().to_array();
    std::array::from_fn(|lane| look_up(indices[lane] as usize))
}

/// A point or a vector in each lane.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Pair {
    pub x: Lanes,
    pub y: Lanes,
}

impl Pair {
    pub fn splat(vector: Vector) -> Self {
        Self {
            x: splat(vector.x),
            y: splat(vector.y),
        }
    }

    #[inline(always)]
    pub fn each(value_of: impl Fn(usize) -> [f32; 2]) -> Self {
        Self {
            x: each(|lane| value_of(lane)[0]),
            y: each(|lane| value_of(lane)[1]),
        }
    }

    pub fn lane(&self, lane: usize) -> Vector {
        Vector::from([self.x, self.y].map(|all| f64::from(all.to_array()[lane])))
    }

    /// The unit vector at `angle`, which must be below half a radian.
    #[inline(always)]
    pub fn at_small_angle(angle: Lanes) -> Self {
        let square = angle * angle;
        Self {
            x: 1.0 - square * (0.5 - square * (1.0 / 24.0)),
            y: angle * (1.0 - square * (1.0 / 6.0)),
        }
    }

    #[inline(always)]
    pub fn dot(self, other: Self) -> Lanes {
        self.x * other.x + self.y * other.y
    }

    #[inline(always)]
    pub fn norm(self) -> Lanes {
        self.dot(self).sqrt()
    }

    /// Turned by the angle of the unit vector `turn`.
    #[inline(always)]
    pub fn turned(self, turn: Self) -> Self {
        Self {
            x: self.x * turn.x - self.y * turn.y,
            y: self.x * turn.y + self.y * turn.x,
        }
    }

    /// In the frame whose x axis is the unit vector `heading`.
    #[inline(always)]
    pub fn seen_along(self, heading: Self) -> Self {
        Self {
            x: self.dot(heading),
            y: self.y * heading.x - self.x * heading.y,
        }
    }

    /// The angle from the x axis, to within 0.004 rad.
    #[inline(always)]
    pub fn bearing(self) -> Lanes {
        let (x, y) = (self.x.abs(), self.y.abs());
        let slope = x.fast_min(y) / (x.fast_max(y) + 1e-12);
        let octant = slope * (Lanes::FRAC_PI_4 + 0.273 * (1.0 - slope));
        let quadrant = y.cmp_gt(x).blend(Lanes::FRAC_PI_2 - octant, octant);
        let is_behind = Lanes::ZERO.cmp_gt(self.x);
        (is_behind.blend(Lanes::PI - quadrant, quadrant)).copysign(self.y)
    }

    /// `self` where `mask` holds, and `other` elsewhere.
    #[inline(always)]
    pub fn or_else(self, mask: Lanes, other: Self) -> Self {
        Self {
            x: mask.blend(self.x, other.x),
            y: mask.blend(self.y, other.y),
        }
    }
}

impl Add for Pair {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self {
            x: self.x + other.x,
            y: self.y + other.y,
        }
    }
}

impl Sub for Pair {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self {
            x: self.x - other.x,
            y: self.y - other.y,
        }
    }
}

impl Mul<Lanes> for Pair {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: Lanes) -> Self {
        Self {
            x: self.x * factor,
            y: self.y * factor,
        }
    }
}
