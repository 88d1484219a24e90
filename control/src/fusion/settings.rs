//! What the parameters say of how to read the sensors.

use core::f64::consts::TAU;

use crate::parameters;
use crate::parameters::{Setting, Value};
use crate::prelude::*;

parameters! {
    /// How to read the sensors.
    pub struct FusionSettings {
        /// The lidars.
        sensor: LidarSettings = LidarSettings::default();
        /// What a cloud or a Range sensor shows is floor if it is lower than this. Heights count
        /// from `base_footprint`, or from the base frame if TF has none.
        min_obstacle_height: f64 = 0.05, "m", -10.0..=10.0;
        /// The robot passes under what they show higher than this.
        max_obstacle_height: f64 = 1.5, "m", -10.0..=100.0;
        /// What they show further away than this is too uncertain to be an obstacle.
        obstacle_max_range: f64 = 4.0, "m", 0.1..=50.0;
    }
}

parameters! {
    /// How to read a lidar's messages.
    pub struct LidarSettings {
        /// Sectors of every scan to ignore, such as those of posts or a housing, as from, to, from,
        /// to, … Each runs counter-clockwise, in the scan's own angles.
        masked_sectors: Sectors = Sectors::default(), "rad", -6.3..=6.3;
        /// Further ranges that the driver sends for "no return", such as -1.
        no_return_ranges: Vec<f64> = Vec::new();
        /// Place each beam by its own time, which the scan's `time_increment` gives.
        deskew: bool = true;
        /// Whether the ranges were measured in the order in which they are listed. `auto` finds
        /// that out as the robot starts and stops turning.
        sweep_order: String = "auto".into(), "", &["auto", "forward", "reversed"];
    }
}

impl FusionSettings {
    /// Whether something at this height is in the robot's way.
    pub(super) fn is_in_band(&self, height: f64) -> bool {
        (self.min_obstacle_height..=self.max_obstacle_height).contains(&height)
    }
}

/// Sectors of a circle, each from one angle counter-clockwise to another.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Sectors(Vec<[f64; 2]>);

impl Sectors {
    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn contains(&self, angle: f64) -> bool {
        let turn = |from: f64, to: f64| to - from - TAU * ((to - from) / TAU).floor();
        (self.0.iter()).any(|&[from, to]| turn(from, angle) <= turn(from, to))
    }
}

impl Setting for Sectors {
    fn from_value(value: &Value) -> Result<Self, String> {
        let angles = Vec::from_value(value)?;
        let (pairs, odd) = angles.as_chunks();
        if odd.is_empty() {
            Ok(Self(pairs.into()))
        } else {
            Err("pairs of angles, such as [0.7, 0.9, -0.9, -0.7]".into())
        }
    }

    fn to_value(&self) -> Value {
        Value::Floats(self.0.concat())
    }
}
