//! Boxes on a floor, and what each kind of sensor reads of them.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use nalgebra::{Isometry3, Point3, Vector3};
use reactive_nav_control::fusion::{Kind, Measurement, RawCloud, RawRange, Sweep};
use reactive_nav_control::geometry::{Pose, pose};
use reactive_nav_control::{Mount, RawScan};

/// Its extent along x, y and z.
pub type Block = [[f64; 2]; 3];

pub fn tall(x: [f64; 2], y: [f64; 2]) -> Block {
    [x, y, [0.0, 2.0]]
}

/// The range along the x axis of `world_from_ray`.
fn cast(blocks: &[Block], world_from_ray: &Isometry3<f64>) -> f64 {
    let (origin, along) = (
        world_from_ray.translation.vector,
        world_from_ray * Vector3::x(),
    );
    let entry = |block: &Block| {
        let (mut enter, mut leave) = (0.0_f64, f64::INFINITY);
        for axis in 0..3 {
            let [a, b] = block[axis].map(|side| (side - origin[axis]) / along[axis]);
            (enter, leave) = (enter.max(a.min(b)), leave.min(a.max(b)));
        }
        (enter <= leave).then_some(enter)
    };
    let floor = [[-99.0, 99.0], [-99.0, 99.0], [-1.0, 0.0]];
    blocks
        .iter()
        .chain([&floor])
        .filter_map(entry)
        .fold(f64::INFINITY, f64::min)
}

fn turned(pitch: f64, yaw: f64) -> Isometry3<f64> {
    Isometry3::rotation(Vector3::z() * yaw) * Isometry3::rotation(Vector3::y() * pitch)
}

pub fn mount([x, y, z]: [f64; 3], pitch: f64, yaw: f64) -> Isometry3<f64> {
    Isometry3::translation(x, y, z) * turned(pitch, yaw)
}

/// The world at a time: `world_from_robot`, and the boxes.
pub type Past<'a> = &'a dyn Fn(f64) -> (Pose, Vec<Block>);

fn place((robot, _): &(Pose, Vec<Block>), sensor: &Isometry3<f64>) -> Isometry3<f64> {
    let (x, y) = (robot.translation.x, robot.translation.y);
    mount([x, y, 0.0], 0.0, robot.rotation.angle()) * sensor
}

pub trait Device {
    fn kind(&self) -> Kind;

    /// The stamp and the contents of a message sent at `now`.
    fn measure(&mut self, now: f64, past: Past) -> (f64, Measurement<'_>);
}

#[derive(Clone)]
pub struct Lidar {
    pub place: [f64; 3],
    pub yaw: f64,
    pub span: f64,
    pub range_min: f64,
    /// It sends a turn in this many messages.
    pub parts: usize,
    /// Each of them has the whole turn's angles, with NaN for the other parts.
    pub is_padded: bool,
    /// The time from the first range to the last. If negative, the last is measured first.
    pub duration: f64,
    pub stamps_the_end: bool,
    /// What it says for an angle and the true range.
    pub report: fn(f64, f64) -> f64,
    pub sent: usize,
    pub ranges: Vec<f32>,
}

impl Default for Lidar {
    fn default() -> Self {
        Self {
            place: [0.0, 0.0, 0.3],
            yaw: 0.0,
            span: TAU,
            range_min: 0.1,
            parts: 1,
            is_padded: false,
            duration: 0.0,
            stamps_the_end: false,
            report: |_, range| range,
            sent: 0,
            ranges: Vec::new(),
        }
    }
}

impl Device for Lidar {
    fn kind(&self) -> Kind {
        Kind::Scan
    }

    fn measure(&mut self, now: f64, past: Past) -> (f64, Measurement<'_>) {
        let (spacing, start) = (PI / 180.0, now - self.duration.abs());
        let count = (self.span / spacing).round() as usize / self.parts;
        let angle_min = (self.sent % self.parts * count) as f64 * spacing - self.span / 2.0;
        let time_increment = self.duration / (count - 1) as f64;
        let first = if self.duration < 0.0 { now } else { start };
        self.sent += 1;
        self.ranges = Vec::from_iter((0..count).map(|index| {
            let (angle, then) = (
                angle_min + spacing * index as f64,
                past(first + time_increment * index as f64),
            );
            let range = cast(
                &then.1,
                &place(&then, &mount(self.place, 0.0, self.yaw + angle)),
            );
            (self.report)(angle, range) as f32
        }));
        let before = if self.is_padded {
            (self.sent - 1) % self.parts * count
        } else {
            0
        };
        if self.is_padded {
            self.ranges.resize(self.parts * count, f32::NAN);
            self.ranges.rotate_right(before);
        }
        let scan = RawScan {
            angle_min: angle_min - spacing * before as f64,
            angle_increment: spacing,
            range_min: self.range_min,
            range_max: 12.0,
            ranges: &self.ranges,
        };
        let mut sweep = Sweep::new(scan, time_increment.abs());
        sweep.height = self.place[2];
        sweep.mount = Some(Mount {
            robot_from_sensor: pose(self.place[0], self.place[1], self.yaw),
            upside_down: false,
        });
        (
            if self.stamps_the_end { now } else { start },
            Measurement::Scan(sweep),
        )
    }
}

/// A depth camera of 70° by 45° that reads from 0.4 m to 6 m, in an optical frame.
#[derive(Clone)]
pub struct Camera {
    pub mount: Isometry3<f64>,
    /// Whether a filter leaves only the points above the floor.
    pub is_filtered: bool,
    data: Vec<u8>,
}

impl Camera {
    pub fn new(pitch: f64, is_filtered: bool) -> Self {
        let (mount, data) = (mount([0.1, 0.0, 0.35], pitch, 0.0), Vec::new());
        Self {
            mount,
            is_filtered,
            data,
        }
    }
}

impl Device for Camera {
    fn kind(&self) -> Kind {
        Kind::Cloud
    }

    fn measure(&mut self, now: f64, past: Past) -> (f64, Measurement<'_>) {
        let (then, [width, height]) = (past(now), [64, 40]);
        let camera = place(&then, &self.mount);
        self.data.clear();
        for index in 0..width * height {
            let [right, down] = [
                f64::from(index % width) - 31.5,
                f64::from(index / width) - 19.5,
            ];
            let ray = Vector3::new(right, down, 46.0).normalize();
            let range = cast(
                &then.1,
                &(camera * turned(ray.y.asin(), -ray.x.atan2(ray.z))),
            );
            let is_read = (0.4..6.0).contains(&(range * ray.z));
            let point = ray * if is_read { range } else { f64::NAN };
            if !self.is_filtered || (camera * Point3::new(point.z, -point.x, -point.y)).z > 0.02 {
                (self.data).extend(point.iter().flat_map(|x| (*x as f32).to_le_bytes()));
            }
        }
        let mut cloud = RawCloud::default();
        (cloud.width, cloud.height) = match self.is_filtered {
            true => (self.data.len() as u32 / 12, 1),
            false => (width, height),
        };
        (cloud.point_step, cloud.data) = (12, &self.data);
        cloud.fields = [0, 4, 8].map(|offset| Some((offset, 7)));
        let optical = turned(0.0, -FRAC_PI_2) * Isometry3::rotation(Vector3::x() * -FRAC_PI_2);
        (now, Measurement::Cloud(cloud, self.mount * optical))
    }
}

/// A sonar with a cone of 0.5 rad that reads up to 2 m.
pub struct Sonar {
    pub mount: Isometry3<f64>,
    /// What it says when there is no echo.
    pub silence: f64,
}

impl Device for Sonar {
    fn kind(&self) -> Kind {
        Kind::Range
    }

    fn measure(&mut self, now: f64, past: Past) -> (f64, Measurement<'_>) {
        let then = past(now);
        let ray = |step| place(&then, &self.mount) * turned(0.0, 0.025 * f64::from(step));
        let range = (-10..=10)
            .map(|step| cast(&then.1, &ray(step)))
            .fold(2.0, f64::min);
        let range = if range < 2.0 { range } else { self.silence };
        let reading = RawRange::new(range as f32, [0.02, 2.0], 0.5);
        (now, Measurement::Range(reading, self.mount))
    }
}
