//! Notices that the robot has been all the way round a boundary, and what that shows.

use core::f64::consts::PI;

use crate::geometry::{Point, Side};
use crate::prelude::*;

const CAPACITY: usize = 128;
/// The shortest lap, round a thin post, is 2π radii. This allows for cutting it into chords.
const SHORTEST_LAP_RADII: f64 = 5.0;
/// A lap of up to this many radii is cheap enough to drive twice.
const SHORT_LAP_RADII: f64 = 200.0;

/// Where the robot was, which part of the boundary it was heading for, and how far it had come.
#[derive(Debug, Clone, Copy)]
struct Crumb {
    place: Point,
    anchor: Point,
    travelled: f64,
    /// The area that the way so far has swept round the origin, counter-clockwise.
    area: f64,
    /// The angle that it has swept round the goal.
    winding: f64,
}

impl Crumb {
    fn first(place: Point, anchor: Point) -> Self {
        Self {
            place,
            anchor,
            travelled: 0.0,
            area: 0.0,
            winding: 0.0,
        }
    }

    fn next(&self, place: Point, anchor: Point, goal: Point) -> Self {
        let (from, to) = (self.place - goal, place - goal);
        Self {
            place,
            anchor,
            travelled: self.travelled + (place - self.place).norm(),
            area: self.area + self.place.coords.perp(&place.coords) / 2.0,
            winding: self.winding + from.perp(&to).atan2(from.dot(&to)),
        }
    }
}

/// A closed loop that the robot has driven.
#[derive(Debug, Clone, Copy)]
pub struct Lap {
    /// Positive if it ran counter-clockwise.
    area: f64,
    length: f64,
    has_goal_inside: bool,
}

impl Lap {
    /// Whether the goal is on the same side of the loop as the boundary, and so behind it. A lap
    /// round any other obstacle shows nothing.
    pub fn separates(self, wall: Side, radius: f64) -> bool {
        // A lap round the thinnest post holds the disc's area. One within a pen may hold none.
        let has_wall_inside = wall.sign() * self.area > PI * radius * radius / 2.0;
        has_wall_inside == self.has_goal_inside
    }
}

/// A lap is over when the robot is back at a crumb and heading for the same part of the boundary.
/// Comparing with the starting point alone would miss laps that cut that corner.
#[derive(Debug, Clone, Default)]
pub struct Laps {
    crumbs: Vec<Crumb>,
    latest: Option<Crumb>,
    /// Crumbs are dropped this far apart. It grows, so that any boundary fits in the same memory.
    spacing: f64,
    /// Where a lap ended that is being driven again.
    doubted: Option<Point>,
}

impl Laps {
    pub fn clear(&mut self) {
        self.crumbs.clear();
        self.crumbs.reserve(CAPACITY);
        (self.latest, self.spacing, self.doubted) = (None, 0.0, None);
    }

    /// Asks for a short lap to be driven again, unless it just was, and says whether it did. One
    /// bad scan at the mouth of a dead end is enough to make a lap of it.
    pub fn repeat(&mut self, lap: Lap, here: Point, radius: f64) -> bool {
        let is_near = |first: Point| (first - here).norm() < lap.length / 2.0;
        let is_due = lap.length < SHORT_LAP_RADII * radius && !self.doubted.is_some_and(is_near);
        if is_due {
            self.clear();
            self.doubted = Some(here);
        }
        is_due
    }

    /// Forgets the way to `anchor`, because the robot is about to stray and may drive it again.
    pub fn stray_from(&mut self, anchor: Point, radius: f64) {
        while self
            .crumbs
            .pop_if(|crumb| (crumb.anchor - anchor).norm() < 2.0 * radius)
            .is_some()
        {}
    }

    /// Takes in one step, in the odometry frame, and gives the lap that it completes.
    pub fn note(&mut self, place: Point, anchor: Point, goal: Point, radius: f64) -> Option<Lap> {
        let crumb = match self.latest {
            None => Crumb::first(place, anchor),
            Some(latest) if (place - latest.place).norm() < radius / 2.0 => return None,
            Some(latest) => latest.next(place, anchor, goal),
        };
        self.drop_crumb(crumb, radius);
        let start = self.crumbs.iter().find(|old| {
            crumb.travelled - old.travelled > SHORTEST_LAP_RADII * radius
                && (old.place - place).norm_squared() < (0.8 * radius).powi(2)
                && (old.anchor - anchor).norm() < radius
        })?;
        let end = crumb.next(start.place, start.anchor, goal);
        Some(Lap {
            area: end.area - start.area,
            length: end.travelled - start.travelled,
            has_goal_inside: (end.winding - start.winding).abs() > PI,
        })
    }

    fn drop_crumb(&mut self, crumb: Crumb, radius: f64) {
        self.latest = Some(crumb);
        if self.crumbs.len() == CAPACITY {
            let mut keep = false;
            self.crumbs.retain(|_| {
                keep = !keep;
                keep
            });
            self.spacing = (2.0 * self.spacing).max(radius);
        }
        let is_due = |last: &Crumb| crumb.travelled - last.travelled >= self.spacing;
        if self.crumbs.last().is_none_or(is_due) {
            self.crumbs.push(crumb);
        }
    }
}
