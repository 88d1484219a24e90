//! One boundary being followed: where it is, and when to leave it.

use super::free_space::{FreeSpace, Stretch};
use super::gaps::Jambs;
use crate::Observation;
use crate::geometry::single::nearest;
use crate::geometry::{Point, Side, unit};
use crate::prelude::*;

/// A leave point must beat the boundary by this much, so that noise does not pass for a way out.
pub const LEAVE_MARGIN: f64 = 0.04;
/// A leave point that has dropped out of reach is still pursued for this long, s.
const LEAVE_PATIENCE: f64 = 0.5;
/// Leaving has failed after this long in one place, besides the time of a full turn, s.
const LEAVE_TIME: f64 = 2.0;
/// The robot is in one place while it stays within this many radii.
const PLACE_RADII: f64 = 3.0;
/// Within this many radii, a wall is seen whole from any angle.
const SHARP_RADII: f64 = 4.0;

/// Places are in the odometry frame, and `goal` arguments in the robot's.
#[derive(Debug, Clone, Copy)]
pub struct Boundary {
    pub wall: Side,
    /// Its nearest place to the goal. A distance would go stale when the goal moves.
    nearest_to_goal: Point,
    /// The farthest point of it seen so far, and a near one in case that becomes hidden.
    anchors: Option<[Point; 2]>,
    leave_point: Option<Point>,
    leave_lost_time: f64,
    stay: Stay,
    /// How often the robot has turned back.
    turns: i32,
    /// The gap at which the robot went astray, onto another obstacle.
    pub fork: Option<Jambs>,
}

/// What has happened since the robot came to its present place.
#[derive(Debug, Clone, Copy)]
struct Stay {
    place: Point,
    leaving_time: f64,
    /// The leave point that was nearest to the goal.
    best_offer: Option<Point>,
}

impl Stay {
    fn at(place: Point) -> Self {
        Self {
            place,
            leaving_time: 0.0,
            best_offer: None,
        }
    }
}

impl Boundary {
    /// The boundary of what blocks the way to `goal`.
    pub fn toward(space: &FreeSpace, seen: &Observation, goal: Point, wall: Side) -> Self {
        let blocker = space.blocker_toward(goal);
        let a_step_on = unit(goal.coords) * goal.coords.norm().min(space.radius() / 2.0);
        let nearest_to_goal = blocker
            .and_then(|blocker| space.stretch(blocker, wall.opposite()))
            .and_then(|behind| nearest(space.outline(behind), goal))
            .unwrap_or(a_step_on.into());
        Self {
            wall,
            nearest_to_goal: seen.odom_from_robot * nearest_to_goal,
            anchors: blocker.map(|blocker| [seen.odom_from_robot * blocker; 2]),
            leave_point: None,
            leave_lost_time: 0.0,
            stay: Stay::at(seen.position()),
            turns: 0,
            fork: None,
        }
    }

    /// `d_followed = min d(x, goal)` over the places `x` of the boundary seen so far.
    pub fn d_followed(&self, seen: &Observation, goal: Point) -> f64 {
        (seen.in_robot(self.nearest_to_goal) - goal).norm()
    }

    /// Counts `places`, in the robot's frame, as part of the boundary.
    fn include(&mut self, places: impl Iterator<Item = Point>, seen: &Observation, goal: Point) {
        if let Some(place) = nearest(places, goal)
            && (place - goal).norm() < self.d_followed(seen, goal)
        {
            self.nearest_to_goal = seen.odom_from_robot * place;
        }
    }

    /// Goes the other way along the boundary once `d(robot, goal) > d_followed + 2ⁿ limit`, after
    /// n turns, and says whether it did. In a building the wrong way may lead round every room.
    /// Doubling ensures that a whole lap is driven in the end.
    pub fn turn_back(&mut self, seen: &Observation, goal: Point, limit: f64) -> bool {
        let excess = goal.coords.norm() - self.d_followed(seen, goal);
        let is_too_far = limit > 0.0 && excess > limit * 2.0_f64.powi(self.turns);
        if is_too_far {
            (self.wall, self.turns) = (self.wall.opposite(), self.turns + 1);
            // Far off, a wall is seen in pieces, which would not lead back to the robot.
            self.anchors = self.anchors.map(|[_, near]| [near; 2]);
        }
        is_too_far
    }

    /// Crosses to the other side of the fork on coming to it again, and says whether it did.
    pub fn rejoin(&mut self, seen: &Observation, radius: f64) -> bool {
        let is_here = |[a, b]: &mut Jambs| (*a + (*b - *a) / 2.0 - seen.position()).norm() < radius;
        let Some([a, b]) = self.fork.take_if(is_here) else {
            return false;
        };
        let side_of_a = Side::of(seen.in_robot(a).y - seen.in_robot(b).y);
        self.anchors = Some([if side_of_a == self.wall { b } else { a }; 2]);
        true
    }

    pub fn anchor(&self) -> Option<Point> {
        self.anchors.map(|[far, _]| far)
    }

    pub fn is_leaving(&self) -> bool {
        self.leave_point.is_some()
    }

    /// Finds the boundary again in this scan, and moves the anchors along it.
    pub fn trace(&mut self, space: &FreeSpace, seen: &Observation, goal: Point) -> Option<Stretch> {
        if (seen.position() - self.stay.place).norm() > PLACE_RADII * space.radius() {
            self.stay = Stay::at(seen.position());
        }
        let [old_far, old_near] = self.anchors?.map(|anchor| seen.in_robot(anchor));
        // Whatever has closed the way to the anchors is joined to the boundary, and continues it.
        let stretch = [old_far, old_near]
            .into_iter()
            .chain(space.blocker_toward(old_far))
            .find_map(|anchor| space.stretch(anchor, self.wall))?;
        self.include(space.outline(stretch), seen, goal);

        let far = space.blockers(stretch).next_back()?;
        let behind = space.stretch(far, self.wall.opposite()).unwrap_or(stretch);
        let sharp = (SHARP_RADII * space.radius()).powi(2);
        let is_sharp = |point: &Point| point.coords.norm_squared() < sharp;
        let near = space
            .blockers(behind)
            .find(is_sharp)
            .or_else(|| nearest(space.blockers(behind).chain([old_near]), Point::origin()))?;
        self.anchors = Some([far, near].map(|anchor| seen.odom_from_robot * anchor));
        Some(stretch)
    }

    /// Where to leave for, in the robot's frame, if `d_reach < d_followed`. Here
    /// `d_reach = min d(x, goal)` over the places `x` in direct reach.
    pub fn leave(&mut self, space: &FreeSpace, seen: &Observation, goal: Point) -> Option<Point> {
        let best = space.nearest_to(goal);
        let d_reach = (best - goal).norm();
        if d_reach < self.d_followed(seen, goal) - LEAVE_MARGIN {
            (self.leave_point, self.leave_lost_time) = (Some(seen.odom_from_robot * best), 0.0);
            let offers = self.stay.best_offer.into_iter().chain(self.leave_point);
            let to_go = |offer: &Point| (seen.in_robot(*offer) - goal).norm_squared();
            self.stay.best_offer = offers.min_by(|a, b| to_go(a).total_cmp(&to_go(b)));
        } else {
            self.leave_lost_time += seen.period;
            self.leave_point
                .take_if(|_| self.leave_lost_time > LEAVE_PATIENCE);
        }
        let point = seen.in_robot(self.leave_point?);

        // The tip of a narrowing gap can look like a way out. Once tried, it counts as boundary.
        self.stay.leaving_time += seen.period;
        let crossing_time = PLACE_RADII * space.radius() / seen.robot.max_speed;
        if self.stay.leaving_time > LEAVE_TIME + 2.0 * (seen.robot.half_turn_time() + crossing_time)
        {
            let tried = self.stay.best_offer.map(|offer| seen.in_robot(offer));
            self.include(tried.into_iter(), seen, goal);
            (self.leave_point, self.stay) = (None, Stay::at(seen.position()));
        }
        Some(point)
    }
}
