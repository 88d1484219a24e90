//! How something has lately been moving, which foretells more than its velocity alone.

use crate::geometry::Vector;
use crate::prelude::*;

/// The acceleration is followed from this long after the first motion, s, and smoothed over this, s.
const SETTLING_TIME: f64 = 0.3;
const SMOOTHING_TIME: f64 = 0.2;
/// An acceleration is mostly noise below the first of these, and counts as no more than the second.
/// Beyond the third it is a jolt, which will not go on, m/s².
const ACCELERATIONS: [f64; 3] = [0.6, 3.0, 4.0];
/// A change of velocity below this is mostly noise, m/s, and is smoothed over this, s. Otherwise a
/// walker who comes straight on would seem to pass now on the left and now on the right.
const WAVER: f64 = 0.12;
const STEADYING_TIME: f64 = 1.0;
/// The usual speed is the mean over this long, s, and at least a stroll, m/s.
const USUAL_TIME: f64 = 2.0;
const STROLL: f64 = 1.0;
/// A burst of speed soon ends, so only this share of it counts.
const BURST_SHARE: f64 = 0.55;

#[derive(Debug, Clone, Copy, Default)]
pub struct Trend {
    /// For how long it has been followed.
    time: f64,
    velocity: Vector,
    steady_velocity: Vector,
    acceleration: Vector,
    usual_speed: f64,
}

impl Trend {
    /// Takes in a velocity, `period` after the last. `trust` is the share of a change that is no noise.
    pub fn update(&mut self, velocity: Vector, period: f64, trust: f64) {
        let [_, most, jolt] = ACCELERATIONS;
        let change = (velocity - self.velocity) / period;
        let is_real = self.time > SETTLING_TIME && change.norm() < jolt;
        let change = change.cap_magnitude(most) * if is_real { trust } else { 0.0 };
        self.acceleration += (change - self.acceleration) * (period / (period + SMOOTHING_TIME));
        let departure = velocity - self.steady_velocity;
        let lag = STEADYING_TIME.min(self.time / 2.0) / (1.0 + (departure.norm() / WAVER).powi(4));
        self.steady_velocity += departure * (period / (period + lag));
        (self.velocity, self.time) = (velocity, self.time + period);
        let share = (period / USUAL_TIME.min(self.time / 2.0)).min(1.0);
        self.usual_speed += (velocity.norm() - self.usual_speed) * share;
    }

    /// The velocity to predict with.
    pub fn velocity(&self) -> Vector {
        let usual = (self.steady_velocity).cap_magnitude(self.usual_speed.max(STROLL));
        usual.lerp(&self.steady_velocity, BURST_SHARE)
    }

    /// The acceleration to predict with.
    pub fn acceleration(&self) -> Vector {
        let square = self.acceleration.norm_squared();
        self.acceleration * (square / (square + ACCELERATIONS[0].powi(2)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Three seconds of a walk along x, measured 5 cm/s to the left and to the right in turn.
    fn wavering_walk() -> Trend {
        let mut trend = Trend::default();
        for aside in [0.05, -0.05].repeat(15) {
            trend.update(Vector::new(1.0, aside), 0.1, 1.0);
        }
        trend
    }

    #[test]
    fn noise_hardly_bends_a_straight_walk() {
        let trend = wavering_walk();
        assert!(trend.velocity().y.abs() < 0.01 && trend.acceleration().norm() < 0.03);
    }

    #[test]
    fn a_real_turn_is_followed_at_once() {
        let mut trend = wavering_walk();
        trend.update(Vector::new(0.8, 0.5), 0.1, 1.0);
        assert!(trend.velocity().y > 0.45);
    }
}
