//! How far a disc round the robot can move in each direction: the scan in configuration space.

use super::gaps::Gaps;
use super::rays::{Caster, RAY_ANGLE, RAYS, Ray, ray_at};
use crate::Observation;
use crate::geometry::single::{cheapest, lesser, narrow};
use crate::geometry::{Point, Side, Vector, bearing, direction, unit, wrap_angle};
use crate::prelude::*;

/// The most that the safety offset bends a heading, rad.
const MAX_BEND: f64 = 0.5;

/// A heading, and how far it leads.
#[derive(Debug, Clone, Copy, Default)]
pub struct Waypoint {
    pub bearing: f64,
    pub distance: f64,
}

impl Waypoint {
    pub fn at(point: Point) -> Self {
        Self {
            bearing: bearing(point.coords),
            distance: point.coords.norm(),
        }
    }

    pub fn point(self) -> Point {
        (direction(self.bearing) * self.distance).into()
    }
}

/// An unbroken run of boundary, from a ray to the discontinuity that ends it.
#[derive(Debug, Clone, Copy)]
pub struct Stretch {
    first: usize,
    rays: usize,
    /// The side on which the boundary stays when the robot heads for its end.
    wall: Side,
}

impl Stretch {
    /// The index of the ray that is `offset` rays along.
    fn index(self, offset: usize) -> usize {
        match self.wall {
            Side::Right => (self.first + offset) % RAYS,
            Side::Left => (self.first + 2 * RAYS - offset) % RAYS,
        }
    }
}

/// What lies between the obstacle points of two neighbouring rays. That does not depend on where
/// they are seen from, so the robot agrees with itself on where one obstacle ends.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Joint {
    /// The disc does not fit between them, so they belong to one obstacle.
    Closed,
    /// It fits, or a ray meets nothing.
    Open,
    /// It seems not to fit, but the robot has driven between them.
    Passed { beyond: Point },
}

impl Joint {
    /// The gap from `a` counter-clockwise to `b`, through which `stride` led one way or the other.
    fn passed(a: Point, b: Point, stride: Vector) -> Self {
        let outward = stride * stride.perp(&(b - a)).signum();
        Self::Passed {
            beyond: a + (b - a) / 2.0 + outward,
        }
    }
}

/// All in the robot's frame. What has not been seen counts as free: the robot turns to face its
/// heading before it drives, and so finds out.
#[derive(Debug, Clone, Default)]
pub struct FreeSpace {
    caster: Caster,
    rays: Vec<Ray>,
    /// What lies between each ray and the next.
    joints: Vec<Joint>,
    radius: f64,
    horizon: f64,
}

impl FreeSpace {
    pub fn update(&mut self, seen: &Observation, gaps: &Gaps, radius: f64, horizon: f64) {
        (self.radius, self.horizon) = (radius, horizon);
        self.rays.clear();
        self.rays
            .extend(self.caster.cast(seen.obstacles, radius, horizon));

        let joint = |index: usize| {
            let [a, b] = [index, (index + 1) % RAYS].map(|index| self.rays[index].blocker);
            match a.zip(b) {
                Some((a, b)) if a == b => Joint::Closed,
                Some((a, b)) if (a - b).norm_squared() <= 4.0 * radius * radius => gaps
                    .way_between(seen, [a, b])
                    .map_or(Joint::Closed, |along| Joint::passed(a, b, along * radius)),
                _ => Joint::Open,
            }
        };
        self.joints.clear();
        self.joints.extend((0..RAYS).map(joint));
    }

    pub fn radius(&self) -> f64 {
        self.radius
    }

    /// The gaps that stop the disc and are wider than `width`, each as its right and left jamb.
    pub fn closed_gaps(&self, width: f64) -> impl Iterator<Item = [Point; 2]> {
        let closed = (0..RAYS).filter(|&index| self.joints[index] == Joint::Closed);
        closed.filter_map(move |index| {
            let jambs = [
                self.rays[index].blocker?,
                self.rays[(index + 1) % RAYS].blocker?,
            ];
            ((jambs[0] - jambs[1]).norm_squared() > width * width).then_some(jambs)
        })
    }

    /// The obstacle point that stops the disc on its way to `target`.
    pub fn blocker_toward(&self, target: Point) -> Option<Point> {
        let ray = &self.rays[ray_at(bearing(target.coords))];
        ray.blocker.filter(|_| ray.range < target.coords.norm())
    }

    /// Of all places in direct reach, the nearest to `goal`.
    pub fn nearest_to(&self, goal: Point) -> Point {
        if self.blocker_toward(goal).is_none() {
            return (unit(goal.coords) * goal.coords.norm().min(self.horizon)).into();
        }
        let target = narrow(goal).coords;
        let gap = |ray: &&Ray| {
            let along = narrow(ray.direction.into()).coords;
            let way = lesser(along.dot(&target), ray.range as f32).max(0.0);
            (along * way - target).norm_squared()
        };
        cheapest(self.rays.iter(), gap).map_or(Point::origin(), |ray| {
            (ray.direction * ray.direction.dot(&goal.coords).min(ray.range).max(0.0)).into()
        })
    }

    /// The boundary from the obstacle point `anchor` onward, keeping it on the side `wall`.
    pub fn stretch(&self, anchor: Point, wall: Side) -> Option<Stretch> {
        let blockers = self
            .rays
            .iter()
            .enumerate()
            .filter_map(|(i, ray)| Some((i, ray.blocker?)));
        let target = narrow(anchor);
        let gap = |&(_, blocker): &(usize, Point)| (narrow(blocker) - target).norm_squared();
        let (first, blocker) = cheapest(blockers, gap)?;
        if (blocker - anchor).norm() > 2.0 * self.radius {
            return None;
        }
        let mut stretch = Stretch {
            first,
            rays: 1,
            wall,
        };
        while stretch.rays <= RAYS && self.joint_at_end(stretch) == Joint::Closed {
            stretch.rays += 1;
        }
        Some(stretch)
    }

    fn joint_at_end(&self, stretch: Stretch) -> Joint {
        let [last, next] = [stretch.rays - 1, stretch.rays].map(|offset| stretch.index(offset));
        self.joints[match stretch.wall {
            Side::Right => last,
            Side::Left => next,
        }]
    }

    fn ray(&self, stretch: Stretch, offset: usize) -> &Ray {
        &self.rays[stretch.index(offset)]
    }

    /// Where the disc's centre would be when touching each part of `stretch`.
    pub fn outline(&self, stretch: Stretch) -> impl Iterator<Item = Point> {
        let rays = (0..stretch.rays).map(move |offset| self.ray(stretch, offset));
        rays.map(|ray| (ray.direction * ray.range.max(0.0)).into())
    }

    /// The obstacle points of `stretch`, in order.
    pub fn blockers(&self, stretch: Stretch) -> impl DoubleEndedIterator<Item = Point> {
        (0..stretch.rays).filter_map(move |offset| self.ray(stretch, offset).blocker)
    }

    /// The way past the end of `stretch`, on the open side of the discontinuity. A boundary that
    /// closes all round the robot has none.
    pub fn discontinuity(&self, stretch: Stretch) -> Option<Waypoint> {
        let (last, next) = (
            self.ray(stretch, stretch.rays - 1),
            self.ray(stretch, stretch.rays),
        );
        let open = if next.range > last.range { next } else { last };
        let heading = match self.joint_at_end(stretch) {
            // The rays all end short of such a gap, and from close by they point askew.
            Joint::Passed { beyond } if open.range < self.radius / 2.0 => beyond.coords,
            _ => open.direction,
        };
        let way = Waypoint {
            bearing: bearing(heading),
            distance: last.range.max(0.0),
        };
        (stretch.rays <= RAYS).then_some(way)
    }

    /// The heading for `way`, bent to pass obstacles `offset` further off where there is room.
    pub fn with_offset(&self, way: Waypoint, offset: f64) -> f64 {
        let (heading, wanted_gap) = (direction(way.bearing), self.radius + offset);
        let lookahead = way.distance + self.radius;
        let (mut to_left, mut to_right) = (0.0_f64, 0.0_f64);
        let shadows = self.rays.chunk_by(|a, b| a.blocker == b.blocker);
        for point in shadows.filter_map(|rays| rays[0].blocker) {
            let (along, aside) = (heading.dot(&point.coords), heading.perp(&point.coords));
            // What is squarely in the way is the destination's business, not something to pass.
            if (-0.3 * self.radius..lookahead).contains(&along) && aside.abs() > 0.7 * self.radius {
                let bend = if aside < 0.0 {
                    &mut to_left
                } else {
                    &mut to_right
                };
                *bend = bend.max((wanted_gap - aside.abs()) / along.max(1.5 * self.radius));
            }
        }
        let bend = (to_left - to_right).clamp(-MAX_BEND, MAX_BEND);
        let needed = self.rays[ray_at(way.bearing)]
            .range
            .min(lookahead)
            .min(3.0 * self.radius);
        let steps = (bend.abs() / RAY_ANGLE).ceil();
        let bent = (1..=steps as u32).map(|step| way.bearing + bend * f64::from(step) / steps);
        let open = bent.take_while(|&bearing| self.rays[ray_at(bearing)].range >= needed);
        wrap_angle(open.last().unwrap_or(way.bearing))
    }
}
