//! What one message of a sensor says, and what is needed to place it.

use nalgebra::Isometry3;

use super::{CloudError, FusionSettings, RawCloud};
use crate::geometry::Pose;
use crate::{Footprint, Mount, RawScan, ScanError, Sensor};

/// A kind of sensor, by its message.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Kind {
    /// `LaserScan`.
    Scan,
    /// `PointCloud2`.
    Cloud,
    /// `Range`.
    Range,
}

impl Kind {
    /// The word for it in the names of parameters.
    pub fn name(self) -> &'static str {
        match self {
            Self::Scan => "scan",
            Self::Cloud => "cloud",
            Self::Range => "range",
        }
    }
}

/// One message. A mount in space is `floor_from_sensor`: in the robot's frame, but with heights
/// from the floor.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub enum Measurement<'a> {
    /// A lidar's turn, or a part of one.
    Scan(Sweep<'a>),
    /// A depth camera's or a 3-D lidar's points, and its mount.
    Cloud(RawCloud<'a>, Isometry3<f64>),
    /// A sonar's or an infrared sensor's range, and its mount.
    Range(RawRange, Isometry3<f64>),
}

/// A scan, with when and from where its beams were sent.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Sweep<'a> {
    /// The ranges.
    pub scan: RawScan<'a>,
    /// The time from one range to the next, s.
    pub time_increment: f64,
    /// The mount, if something knows better than the `sensor` parameters.
    pub mount: Option<Mount>,
    /// The height of its plane, m.
    pub height: f64,
}

impl<'a> Sweep<'a> {
    /// From the mount that the parameters give.
    pub fn new(scan: RawScan<'a>, time_increment: f64) -> Self {
        Self {
            scan,
            time_increment,
            mount: None,
            height: 0.0,
        }
    }

    /// The time from the first range to the last, s. A figure that cannot be true counts as none.
    pub fn duration(&self) -> f64 {
        const LONGEST: f64 = 1.0;
        let duration = self.time_increment * self.scan.ranges.len().saturating_sub(1) as f64;
        if duration.abs() <= LONGEST {
            duration
        } else {
            0.0
        }
    }
}

/// The fields of a `sensor_msgs/Range` that matter.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct RawRange {
    /// The range to something in the cone, with the special values of REP 117.
    pub range: f32,
    /// The shortest and the longest range that the sensor measures.
    pub limits: [f32; 2],
    /// The cone's whole angle, round the sensor's x axis.
    pub field_of_view: f32,
}

impl RawRange {
    /// From the message's fields.
    pub fn new(range: f32, limits: [f32; 2], field_of_view: f32) -> Self {
        Self {
            range,
            limits,
            field_of_view,
        }
    }
}

/// All that a measurement is read and placed by.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Context<'a> {
    /// The robot's outline.
    pub body: &'a Footprint,
    /// The `sensor` parameters that a navigator has.
    pub sensor: &'a Sensor,
    /// The others.
    pub settings: &'a FusionSettings,
    /// `odom_from_robot` at a time.
    pub pose_at: &'a dyn Fn(f64) -> Pose,
    /// When the message came.
    pub now: f64,
}

impl<'a> Context<'a> {
    /// From its fields.
    pub fn new(
        body: &'a Footprint,
        sensor: &'a Sensor,
        settings: &'a FusionSettings,
        pose_at: &'a dyn Fn(f64) -> Pose,
        now: f64,
    ) -> Self {
        Self {
            body,
            sensor,
            settings,
            pose_at,
            now,
        }
    }
}

/// Why a measurement cannot be driven on.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages describe the variants")]
pub enum SensorError {
    #[error(transparent)]
    Scan(#[from] ScanError),
    #[error(transparent)]
    Cloud(#[from] CloudError),
    #[error(
        "the cloud has no valid point; if the camera sends that when nothing is near, set sensor.nan_is_no_return"
    )]
    NoValidPoint,
    #[error(
        "min_range {}, max_range {} and field_of_view {field_of_view} describe no cone; set them in the driver, in metres and radians", limits[0], limits[1]
    )]
    BadCone {
        limits: [f32; 2],
        field_of_view: f32,
    },
    #[error(
        "min_obstacle_height is not below max_obstacle_height, so nothing could be an obstacle; correct them"
    )]
    EmptyBand,
    #[error(
        "there are several lidars, and the parameters give only one mount; publish theirs on TF, and set sensor.from_tf to true"
    )]
    OneMount,
}
