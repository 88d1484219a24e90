//! What one sensor has shown, kept until a sensor that could see it there finds it gone.

use alloc::collections::BTreeMap;

use nalgebra::{Isometry3, Point3, Vector3};

use crate::geometry::{Point, Pose};
use crate::prelude::*;

/// Each square of this side holds one mark, m.
const CELL: f64 = 0.025;
/// The most marks. Past it, the furthest quarter is forgotten.
const CAPACITY: usize = 12_000;
/// A cell's mark gives way to a new one that is no more than this much higher, m. Something low
/// must not be forgotten with what has passed over it.
const SAME_HEIGHT: f64 = 0.1;
/// A mark that is this young may be of something that has since been seen to move, s.
const YOUNG: f64 = 1.5;

/// What a measurement says of a place where something was seen.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Evidence {
    /// The sensor cannot see it, or something is still there.
    None,
    /// Nothing came back, which is also what a dark or slanting surface gives.
    NoReturn,
    /// The sensor saw something behind it.
    SeenThrough,
    /// The sensor's own scan answers for the place from now on.
    InView,
}

impl Evidence {
    /// The doubt that ends a mark.
    const ENOUGH: u8 = 12;

    fn doubt(self) -> u8 {
        match self {
            Self::None => 0,
            Self::NoReturn => 1,
            Self::SeenThrough => 4,
            Self::InView => Self::ENOUGH,
        }
    }
}

#[derive(Debug, Clone, Copy)]
struct Mark {
    /// In the odometry frame, with its height above the floor.
    point: Point3<f64>,
    first_seen: f64,
    doubt: u8,
}

#[derive(Debug, Clone, Default)]
pub struct Layer(BTreeMap<[i64; 2], Mark>);

impl Layer {
    /// The marks in the odometry frame.
    pub fn points(&self) -> impl Iterator<Item = Point> {
        self.0.values().map(|mark| mark.point.xy())
    }

    pub fn mark(&mut self, point: Point3<f64>, time: f64) {
        let cell = [point.x, point.y].map(|x| (x / CELL).floor() as i64);
        let mark = self.0.entry(cell).or_insert(Mark {
            point,
            first_seen: time,
            doubt: 0,
        });
        mark.doubt = 0;
        if point.z <= mark.point.z + SAME_HEIGHT {
            mark.point = point;
        }
    }

    pub fn weigh(&mut self, evidence: impl Fn(Point3<f64>) -> Evidence) {
        self.0.retain(|_, mark| {
            mark.doubt += evidence(mark.point).doubt();
            mark.doubt < Evidence::ENOUGH
        });
    }

    /// Forgets the marks that `is_gone` picks by their place and by whether they are young.
    pub fn forget(&mut self, now: f64, is_gone: impl Fn(Point, bool) -> bool) {
        (self.0).retain(|_, mark| !is_gone(mark.point.xy(), now - mark.first_seen < YOUNG));
    }

    /// Keeps within the capacity, for a robot at `here`.
    pub fn crop(&mut self, here: Point) {
        if self.0.len() > CAPACITY {
            let distance = |point: Point| (point - here).norm_squared();
            let mut distances = Vec::from_iter(self.points().map(distance));
            let (_, limit, _) = distances.select_nth_unstable_by(CAPACITY / 4 * 3, f64::total_cmp);
            self.0.retain(|_, mark| distance(mark.point.xy()) < *limit);
        }
    }
}

/// A pose on the floor as a transform in space.
pub fn in_space(pose: &Pose) -> Isometry3<f64> {
    let yaw = Vector3::z() * pose.rotation.angle();
    Isometry3::new(pose.translation.vector.push(0.0), yaw)
}
