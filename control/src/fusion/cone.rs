//! A sonar or an infrared sensor: one range to something, anywhere in a cone.

use core::f64::consts::PI;

use nalgebra::{Isometry3, Point3, Vector3};

use super::layer::{Evidence, in_space};
use super::{Context, RawRange, SensorError};
use crate::geometry::{Point, bearing, direction};
use crate::prelude::*;
use crate::scan::classify;
use crate::{Reading, Sensor};

/// The points of an arc are about this far apart, m, and there are at most twice this many.
const SPACING: f64 = 0.02;
const MOST_STEPS: f64 = 100.0;
/// A wider arc says too little of where the thing is to be remembered, m.
const WIDEST_REMEMBERED: f64 = 0.4;
/// A reading must be this far behind a place to have passed it, m.
const RANGE_TOLERANCE: f64 = 0.05;
/// The narrowest cone passes a place if it comes this near, m.
const BEAM_WIDTH: f64 = 0.005;
/// It can see what another sensor saw this much higher or lower, m.
const SAME_HEIGHT: f64 = 0.05;
/// How far from the body to put what is too close to measure, or inside the footprint, m.
const BODY_GAP: f64 = 0.01;

#[derive(Debug, Clone, Default)]
pub struct Cone {
    floor_from_sensor: Isometry3<f64>,
    sensor_from_odom: Isometry3<f64>,
    half_angle: f64,
    limits: [f64; 2],
    /// None while the sensor's readings fail.
    reading: Option<Reading>,
    /// Every place in the odometry frame where the obstacle may be.
    arc: Vec<Point3<f64>>,
    sees_floor: bool,
}

impl Cone {
    pub fn read(
        &mut self,
        raw: &RawRange,
        floor_from_sensor: &Isometry3<f64>,
        time: f64,
        context: &Context,
    ) -> Result<(), SensorError> {
        self.arc.clear();
        self.reading = None;
        let (limits, field_of_view) = (raw.limits, raw.field_of_view);
        if !(limits[0] <= limits[1]
            && limits[1] > 0.0
            && (0.0..=PI as f32).contains(&field_of_view))
        {
            return Err(SensorError::BadCone {
                limits,
                field_of_view,
            });
        }
        let odom_from_floor = in_space(&(context.pose_at)(time));
        self.floor_from_sensor = *floor_from_sensor;
        self.sensor_from_odom = (odom_from_floor * floor_from_sensor).inverse();
        self.half_angle = f64::from(field_of_view) / 2.0;
        let furthest = context.settings.obstacle_max_range;
        self.limits = limits.map(|limit| f64::from(limit).clamp(0.0, furthest));
        self.reading = reading_of(raw, context.sensor);
        let range = match self.reading {
            Some(Reading::Hit(range)) if range <= furthest => range,
            Some(Reading::TooClose) => 0.0,
            _ => return Ok(()),
        };

        // A sensor that looks at the floor for cliffs shows no obstacle, and no free way either.
        let height = (floor_from_sensor * Point3::new(range, 0.0, 0.0)).z;
        let slope = (floor_from_sensor * Vector3::x()).z;
        self.sees_floor = slope < -0.05 && height < context.settings.min_obstacle_height;
        if self.sees_floor || height > context.settings.max_obstacle_height {
            return Ok(());
        }
        let (origin, body) = (self.origin(), context.body);
        let level_range = range * (1.0 - slope * slope).max(0.0).sqrt();
        let steps =
            (self.half_angle * range.max(body.radius()) / SPACING).min(MOST_STEPS) as i32 + 1;
        let (axis, half_angle) = (self.axis(), self.half_angle);
        self.arc.extend((-steps..=steps).map(|step| {
            let along = direction(axis + half_angle * f64::from(step) / f64::from(steps));
            let skin = body.exit_distance(origin, along) + BODY_GAP;
            let point = origin + along * level_range.max(skin);
            odom_from_floor * Point3::new(point.x, point.y, height)
        }));
        Ok(())
    }

    /// Every place in the odometry frame where the last reading's obstacle may be.
    pub fn obstacles(&self) -> impl Iterator<Item = Point3<f64>> {
        self.arc.iter().copied()
    }

    /// Whether those places are near enough together to be worth remembering.
    pub fn is_precise(&self) -> bool {
        matches!(self.reading, Some(Reading::Hit(range)) if 2.0 * self.half_angle * range <= WIDEST_REMEMBERED)
    }

    pub fn is_failing(&self) -> bool {
        self.reading.is_none()
    }

    /// Its place in the robot's frame.
    pub fn origin(&self) -> Point {
        self.floor_from_sensor.translation.vector.xy().into()
    }

    /// The longest range that it measures.
    pub fn reach(&self) -> f64 {
        self.limits[1]
    }

    /// The bearings in the robot's frame between which it sees, from right to left.
    pub fn view(&self) -> Option<[f64; 2]> {
        let sides = [-self.half_angle, self.half_angle].map(|side| self.axis() + side);
        (self.reading.is_some() && !self.sees_floor).then_some(sides)
    }

    pub fn evidence(&self, point_in_odom: Point3<f64>) -> Evidence {
        let point = self.sensor_from_odom * point_in_odom;
        let (range, radius) = (
            point.coords.norm(),
            point.coords.norm() * self.half_angle.sin(),
        );
        let is_in_cone = point.x > 0.0
            && range > self.limits[0]
            && point.y.abs() < radius + BEAM_WIDTH
            && point.z.abs() < radius + SAME_HEIGHT;
        let behind = range + RANGE_TOLERANCE;
        match self.reading.filter(|_| is_in_cone) {
            Some(Reading::Hit(range)) if range > behind => Evidence::SeenThrough,
            Some(Reading::Clear) if self.reach() > range => Evidence::NoReturn,
            _ => Evidence::None,
        }
    }

    fn axis(&self) -> f64 {
        bearing((self.floor_from_sensor * Vector3::x()).xy())
    }
}

/// As for a lidar, but a sonar's echo from inside its least range is still of something.
fn reading_of(raw: &RawRange, sensor: &Sensor) -> Option<Reading> {
    let [least, most] = raw.limits;
    match classify(raw.range, raw.limits, sensor) {
        // A switch has one range, and says -inf for something within it.
        Reading::TooClose if least == most => Some(Reading::Hit(most.into())),
        Reading::Invalid if raw.range > 0.0 => Some(Reading::TooClose),
        Reading::Invalid => None,
        reading => Some(reading),
    }
}
