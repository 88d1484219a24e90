//! Observations for the unit tests of a strategy, an outside one too, and a strategy for the tests
//! of what runs one.
//!
//! ```
//! use reactive_nav_control::geometry::Point;
//! use reactive_nav_control::strategies::PotentialField;
//! use reactive_nav_control::testing::Scene;
//! use reactive_nav_control::{Decision, Goal, Strategy};
//!
//! // A post half a metre away, a little to the left.
//! let scene = Scene::lidar(360, |bearing| {
//!     if (0.1..0.5).contains(&bearing) { 0.5 } else { f64::INFINITY }
//! });
//! let goal = Goal { position: Point::new(5.0, 0.0), tolerance: 0.15 };
//! let decision = PotentialField::default().step(&scene.observation(), goal);
//! assert!(matches!(decision, Decision::Drive(twist) if twist.angular < 0.0));
//! ```

mod fn_strategy;

use core::f64::consts::{PI, TAU};

pub use fn_strategy::FnStrategy;

use crate::geometry::Pose;
use crate::perception::Perception;
use crate::prelude::*;
use crate::{InputError, Observation, RawScan, Robot, Sensed, Sensor, Twist};

/// The scan period, the delay and the guard's margin that a scene's observation starts with.
const PERIOD: f64 = 0.1;
const DELAY: f64 = 0.1;
const MARGIN: f64 = 0.03;

/// A robot and what it has perceived.
#[derive(Debug, Clone, Default)]
pub struct Scene {
    /// The body and its limits.
    pub robot: Robot,
    /// The range sensor.
    pub sensor: Sensor,
    perception: Perception,
    time: f64,
}

impl Scene {
    /// The default robot at the origin, after one [`look`](Self::look).
    pub fn lidar(beams: usize, range_at: impl Fn(f64) -> f64) -> Self {
        let mut scene = Self::default();
        // A scan with no valid beam makes a scene with no obstacle.
        scene.look(Pose::identity(), beams, range_at).ok();
        scene
    }

    /// The same with nothing in range.
    pub fn open() -> Self {
        Self::lidar(360, |_| f64::INFINITY)
    }

    /// The same with an endless wall `distance` ahead.
    pub fn facing_wall(distance: f64, beams: usize) -> Self {
        Self::lidar(beams, |bearing| distance / bearing.cos().max(0.0))
    }

    /// Takes in the next scan of a full-circle lidar that reaches from 5 cm to 10 m. `range_at`
    /// gives the range at a bearing from −π to π.
    pub fn look(
        &mut self,
        odom_from_robot: Pose,
        beams: usize,
        range_at: impl Fn(f64) -> f64,
    ) -> Result<(), InputError> {
        let spacing = TAU / beams as f64;
        let ranges: Vec<_> = (0..beams)
            .map(|index| range_at(index as f64 * spacing - PI) as f32)
            .collect();
        self.sense(&Sensed {
            time: self.time + PERIOD,
            age: 0.0,
            scan: RawScan {
                angle_min: -PI,
                angle_increment: spacing,
                range_min: 0.05,
                range_max: 10.0,
                ranges: &ranges,
            },
            mount: None,
            odom_from_robot,
            velocity: Twist::ZERO,
        })
    }

    /// Takes in any scan, as the navigator would.
    pub fn sense(&mut self, sensed: &Sensed) -> Result<(), InputError> {
        self.time = sensed.time;
        self.perception
            .update(&self.robot, &self.sensor, sensed, None, true)
    }

    /// What a strategy would be told of the last scan. A test may change any of its fields.
    pub fn observation(&self) -> Observation<'_> {
        self.perception.observation(&self.robot, DELAY, MARGIN)
    }

    #[cfg(test)]
    pub(crate) fn perception(&self) -> &Perception {
        &self.perception
    }
}

/// The range from `pose`, along `bearing`, to a round post.
#[cfg(test)]
pub(crate) fn range_to_post(pose: Pose, bearing: f64, [x, y, radius]: [f64; 3]) -> f64 {
    let centre = pose.inverse_transform_point(&[x, y].into()).coords;
    let along = crate::geometry::direction(bearing).dot(&centre);
    let chord = radius * radius - centre.norm_squared() + along * along;
    if chord >= 0.0 && along > 0.0 {
        along - chord.sqrt()
    } else {
        f64::INFINITY
    }
}
