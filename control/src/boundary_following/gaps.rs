//! Narrow gaps that the robot has driven through.
//!
//! A gap about as wide as the disc reads open in one scan and closed in the next. Were each scan
//! believed, the robot could drive into a room, find its door closed, and take the room for the
//! whole world. So a gap that has let it through stays open.

use alloc::collections::VecDeque;

use crate::Observation;
use crate::geometry::single::{nearest, within};
use crate::geometry::{Point, Vector, ray_to_segment, unit};

/// The most strides remembered. Past it, the oldest gives way.
const CAPACITY: usize = 256;
/// A gap that is up to this much wider than the disc may be misread, m.
const DOUBT: f64 = 0.08;

/// The obstacle points on either side of a gap.
pub type Jambs = [Point; 2];
/// Two places of the robot, about a radius apart.
type Stride = [Point; 2];

/// Places are in the odometry frame.
#[derive(Debug, Clone, Default)]
pub struct Gaps {
    /// The parts of the robot's trail that lead through narrow gaps.
    strides: VecDeque<Stride>,
    /// The last gap to be driven through for the first time.
    newest: Option<Jambs>,
    last_place: Option<Point>,
    was_in_gap: bool,
}

impl Gaps {
    /// Takes in one step of a disc of `radius`.
    pub fn note(&mut self, seen: &Observation, radius: f64) {
        self.strides.reserve(CAPACITY - self.strides.len());
        let (here, jambs) = (seen.position(), jambs(seen, 2.0 * radius + DOUBT));
        let was_in_gap = core::mem::replace(&mut self.was_in_gap, jambs.is_some());
        // Between journeys the robot may have been moved, by a way that was not seen.
        let is_one_step = |last: &Point| (here - last).norm() < 2.0 * radius;
        let Some(last) = self.last_place.replace(here).filter(is_one_step) else {
            return;
        };
        if let Some(jambs) = jambs
            && leads_between([last, here], jambs)
            && self.stride_between(jambs).is_none()
        {
            self.newest = Some(jambs);
        }
        if was_in_gap || jambs.is_some() {
            self.extend_trail([last, here], radius);
        }
    }

    fn extend_trail(&mut self, [last, here]: Stride, radius: f64) {
        match self.strides.back_mut() {
            Some([start, end]) if *end == last && (*end - *start).norm() < radius => *end = here,
            _ => {
                if self.strides.len() == CAPACITY {
                    self.strides.pop_front();
                }
                self.strides.push_back([last, here]);
            }
        }
    }

    /// The line along which the robot has driven between two obstacle points, if it has, and if
    /// the body would still fit. The points and the unit vector are in the robot's frame.
    pub fn way_between(&self, seen: &Observation, [a, b]: Jambs) -> Option<Vector> {
        let narrowest = 2.0 * seen.robot.footprint.half_width() + seen.margin;
        if (a - b).norm_squared() < narrowest * narrowest {
            return None;
        }
        let stride = self.stride_between([a, b].map(|jamb| seen.odom_from_robot * jamb))?;
        let [start, end] = stride.map(|place| seen.in_robot(place));
        Some(unit(end - start))
    }

    pub fn take_newest(&mut self) -> Option<Jambs> {
        self.newest.take()
    }

    fn stride_between(&self, jambs: Jambs) -> Option<Stride> {
        let (low, high) = (jambs[0].inf(&jambs[1]), jambs[0].sup(&jambs[1]));
        // Comparisons rule out most strides for a fraction of the cost.
        let is_aside = |[start, end]: &Stride, axis: usize| {
            start[axis] < low[axis] && end[axis] < low[axis]
                || start[axis] > high[axis] && end[axis] > high[axis]
        };
        let strides = self.strides.iter().copied();
        let mut strides = strides.filter(|stride| !is_aside(stride, 0) && !is_aside(stride, 1));
        strides.find(|&stride| leads_between(stride, jambs))
    }
}

/// Whether a stride crosses the middle of a gap. One that grazes a jamb shows only drift.
fn leads_between([start, end]: Stride, [a, b]: Jambs) -> bool {
    ray_to_segment(a, b - a, start, end).is_some_and(|share| (0.2..0.8).contains(&share))
}

/// The gap that the robot is in, if that is narrower than `width`.
fn jambs(seen: &Observation, width: f64) -> Option<Jambs> {
    let close = within(seen.obstacles, width);
    let near = nearest(close.clone(), Point::origin())?;
    let opposite = close.filter(|point| point.coords.dot(&near.coords) < 0.0);
    let far = nearest(opposite, near)?;
    ((far - near).norm() < width).then(|| [near, far].map(|jamb| seen.odom_from_robot * jamb))
}
