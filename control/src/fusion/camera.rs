//! A depth camera or a 3-D lidar: the obstacles in its cloud, and the places that it sees are empty.
//!
//! A cloud does not say where its sensor can see. That is learnt from where it has had returns.

use core::f64::consts::{FRAC_PI_2, PI, TAU};

use nalgebra::{Isometry3, Point3, UnitQuaternion, Vector3};

use super::layer::{Evidence, in_space};
use super::{Context, RawCloud, SensorError};
use crate::geometry::{Point, Vector, bearing, direction, quick_bearing, wrap_angle};
use crate::prelude::*;

/// The cloud is sorted into an image of the whole sphere, with pixels of one degree.
const COLUMNS: usize = 360;
const ROWS: usize = 180;
const PIXEL: f64 = TAU / COLUMNS as f64;
/// A place is empty only if the pixels up to this many away agree.
const SPREAD: usize = 2;
/// A return must be this far behind a place not to be of the thing that was there, m.
const RANGE_TOLERANCE: f64 = 0.08;
/// Every such sensor sees this far to each side, and up and down, rad.
const LEAST_VIEW: [f64; 2] = [0.35, 0.25];
/// None is blind beyond this range, and none measures under that, m.
const BLIND_RANGE: f64 = 1.0;
const LEAST_RANGE: f64 = 0.03;
/// It looks at the floor once that has made up most of a cloud, by over this many points.
const LEAST_FLOOR: i32 = 50;
/// A place must be this much further than the nearest return ever, to be out of the blind zone, m.
const NEAR_MARGIN: f64 = 0.05;

#[derive(Debug, Clone, Copy)]
struct Pixel {
    /// The range of the furthest return, floor included.
    furthest: f32,
    /// The range of the nearest return above the floor.
    nearest: f32,
    /// The nearest obstacle's range, and its place in the robot's frame.
    obstacle: Option<(f32, Point3<f32>)>,
}

const EMPTY: Pixel = Pixel {
    furthest: 0.0,
    nearest: f32::INFINITY,
    obstacle: None,
};

/// The least and the greatest of something over all returns so far.
#[derive(Debug, Clone, Copy)]
struct Span(f64, f64);

impl Span {
    const NONE: Self = Self(f64::INFINITY, f64::NEG_INFINITY);

    fn include(&mut self, value: f64) {
        *self = Self(self.0.min(value), self.1.max(value));
    }

    fn contains(self, value: f64, margin: f64) -> bool {
        (self.0 + margin..=self.1 - margin).contains(&value)
    }
}

/// Its own frame has x along its axis and z up, whatever the cloud's frame has.
#[derive(Debug, Clone)]
pub struct Camera {
    floor_from_camera: Isometry3<f64>,
    odom_from_floor: Isometry3<f64>,
    camera_from_odom: Isometry3<f64>,
    image: Vec<Pixel>,
    /// The indices of the pixels that have a return.
    filled: Vec<usize>,
    azimuths: Span,
    elevations: Span,
    ranges: Span,
    depths: Span,
    /// Whether the cloud's z is along the axis, once it has had points to tell by.
    is_optical: Option<bool>,
    has_seen_floor: bool,
    is_blind: bool,
}

impl Default for Camera {
    fn default() -> Self {
        let [azimuths, elevations] = LEAST_VIEW.map(|half| Span(-half, half));
        Self {
            floor_from_camera: Isometry3::identity(),
            odom_from_floor: Isometry3::identity(),
            camera_from_odom: Isometry3::identity(),
            image: vec![EMPTY; COLUMNS * ROWS],
            filled: Vec::new(),
            azimuths,
            elevations,
            ranges: Span::NONE,
            depths: Span::NONE,
            is_optical: None,
            has_seen_floor: false,
            is_blind: true,
        }
    }
}

impl Camera {
    pub fn read(
        &mut self,
        cloud: &RawCloud,
        floor_from_sensor: &Isometry3<f64>,
        time: f64,
        context: &Context,
    ) -> Result<(), SensorError> {
        self.filled.drain(..).for_each(|at| self.image[at] = EMPTY);
        self.is_blind = true;
        if self.is_optical.is_none() {
            self.is_optical = looks_along_z(cloud.points()?);
        }
        // Until then, an optical frame is known by its y, which points down.
        let is_optical =
            (self.is_optical).unwrap_or_else(|| (floor_from_sensor * Vector3::y()).z.abs() > 0.5);
        let sensor_from_camera = match is_optical {
            true => UnitQuaternion::from_euler_angles(-FRAC_PI_2, 0.0, -FRAC_PI_2).inverse(),
            false => UnitQuaternion::identity(),
        };
        self.floor_from_camera = floor_from_sensor * sensor_from_camera;
        self.odom_from_floor = in_space(&(context.pose_at)(time));
        self.camera_from_odom = (self.odom_from_floor * self.floor_from_camera).inverse();

        let camera_from_sensor = sensor_from_camera.inverse().to_rotation_matrix();
        let (mut has_infinity, mut floor_excess) = (false, 0);
        for point in cloud.points()? {
            let range = point.coords.norm();
            has_infinity |= point.iter().any(|x| *x == f64::INFINITY);
            if (LEAST_RANGE..f64::INFINITY).contains(&range) {
                let is_floor = self.add(camera_from_sensor * point, range, context);
                floor_excess += if is_floor { 1 } else { -1 };
            }
        }
        self.has_seen_floor |= floor_excess > LEAST_FLOOR;
        // A filter that takes out the floor leaves nothing of open space.
        let is_filtered = !cloud.is_organised() && !self.has_seen_floor;
        let is_open = has_infinity || is_filtered || context.sensor.nan_is_no_return;
        self.is_blind = self.filled.is_empty() && !is_open;
        Ok(())
    }

    /// Says whether the point is of the floor.
    fn add(&mut self, point: Point3<f64>, range: f64, context: &Context) -> bool {
        let [azimuth, elevation] = angles_of(point);
        let (on_floor, settings) = (self.floor_from_camera * point, context.settings);
        self.azimuths.include(azimuth);
        self.elevations.include(elevation);
        self.ranges.include(range);
        self.depths.include(point.x);

        let index = index_of(pixel_at([azimuth, elevation]));
        let (pixel, is_near) = (&mut self.image[index], range <= settings.obstacle_max_range);
        if pixel.furthest == 0.0 {
            self.filled.push(index);
        }
        let range = range as f32;
        pixel.furthest = pixel.furthest.max(range);
        if on_floor.z < settings.min_obstacle_height {
            return true;
        }
        pixel.nearest = pixel.nearest.min(range);
        if is_near
            && settings.is_in_band(on_floor.z)
            && pixel.obstacle.is_none_or(|(known, _)| range < known)
            && !context.body.contains(on_floor.xy())
        {
            pixel.obstacle = Some((range, on_floor.cast()));
        }
        false
    }

    /// Whether the last cloud showed nothing, and there is no telling if open space would look so.
    /// One that has shown the floor before is known to be covered.
    pub fn is_puzzling(&self) -> bool {
        self.is_blind && !self.has_seen_floor
    }

    /// The last cloud's obstacles in the odometry frame.
    pub fn obstacles(&self) -> impl Iterator<Item = Point3<f64>> {
        let obstacles = self.filled.iter().filter_map(|at| self.image[*at].obstacle);
        obstacles.map(|(_, point)| self.odom_from_floor * point.cast())
    }

    /// Its place in the robot's frame.
    pub fn origin(&self) -> Point {
        self.floor_from_camera.translation.vector.xy().into()
    }

    /// The bearings in the robot's frame between which it sees, from right to left.
    pub fn view(&self) -> Option<[f64; 2]> {
        let bearing_of = |azimuth: f64, elevation: f64| {
            let along = direction(azimuth).push(elevation.tan());
            bearing((self.floor_from_camera * along).xy())
        };
        let (axis, Span(right, left)) = (bearing_of(0.0, 0.0), self.azimuths);
        let up = self.floor_from_camera * Vector3::z();
        let sides = match (self.floor_from_camera * Vector3::y()).z.abs() > up.z.abs() {
            // It lies on its side.
            true => [self.elevations.0, self.elevations.1]
                .map(|side| wrap_angle(bearing_of(0.0, side) - axis)),
            false => [right, left].map(|side| side * up.z.signum()),
        };
        let sides = [sides[0].min(sides[1]), sides[0].max(sides[1])];
        (!self.is_blind).then_some(sides.map(|side| axis + side))
    }

    pub fn evidence(&self, point_in_odom: Point3<f64>) -> Evidence {
        let point = self.camera_from_odom * point_in_odom;
        let (range, angles) = (point.coords.norm(), angles_of(point));
        if self.is_blind || !self.can_see(point, range, angles) {
            return Evidence::None;
        }
        let ([column, row], behind) = (pixel_at(angles), (range + RANGE_TOLERANCE) as f32);
        let mut evidence = Evidence::NoReturn;
        for row in row.saturating_sub(SPREAD)..ROWS.min(row + SPREAD + 1) {
            for column in column + COLUMNS - SPREAD..=column + COLUMNS + SPREAD {
                let pixel = &self.image[index_of([column % COLUMNS, row])];
                if pixel.nearest < behind {
                    return Evidence::None;
                } else if pixel.furthest >= behind {
                    evidence = Evidence::SeenThrough;
                }
            }
        }
        evidence
    }

    fn can_see(&self, point: Point3<f64>, range: f64, [azimuth, elevation]: [f64; 2]) -> bool {
        let edge = (SPREAD + 1) as f64 * PIXEL;
        let sees_all_round = self.azimuths.1 - self.azimuths.0 > TAU - edge;
        // A camera's least range is along its axis, and a lidar's along each beam.
        let is_past_nearest =
            range > self.ranges.0 + NEAR_MARGIN && point.x > self.depths.0 + NEAR_MARGIN;
        (sees_all_round || self.azimuths.contains(azimuth, edge))
            && self.elevations.contains(elevation, edge)
            && (range > BLIND_RANGE || is_past_nearest)
            && range <= self.ranges.1 + RANGE_TOLERANCE
    }
}

/// Whether the valid points lie round the z axis, if there are any.
fn looks_along_z(points: impl Iterator<Item = Point3<f64>>) -> Option<bool> {
    let cosines = points.map(|point| point.z / point.coords.norm());
    let excesses = cosines
        .filter(|cosine| cosine.is_finite())
        .map(|cosine| cosine - 0.6);
    excesses
        .reduce(|sum, excess| sum + excess)
        .map(|sum| sum > 0.0)
}

/// Azimuth and elevation.
fn angles_of(point: Point3<f64>) -> [f64; 2] {
    let level = point.coords.xy();
    [level, Vector::new(level.norm(), point.z)].map(quick_bearing)
}

/// Column and row.
fn pixel_at([azimuth, elevation]: [f64; 2]) -> [usize; 2] {
    let [column, row] = [azimuth + PI, elevation + FRAC_PI_2].map(|angle| (angle / PIXEL) as usize);
    [column % COLUMNS, row.min(ROWS - 1)]
}

fn index_of([column, row]: [usize; 2]) -> usize {
    row * COLUMNS + column
}
