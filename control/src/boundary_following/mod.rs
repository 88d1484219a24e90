//! Boundary following: going round an obstacle until the goal can be approached again.
//!
//! This is the second behaviour of TangentBug, and the other strategies borrow it as their escape:
//! I. Kamon, E. Rimon and E. Rivlin, "TangentBug: A Range-Sensor-Based Navigation Algorithm",
//! International Journal of Robotics Research 17(9), 934–953, 1998.
//!
//! The robot leaves the boundary once `d_reach < d_followed`, and a whole lap without leaving
//! shows that there is no way. That holds only if the boundary is the same curve from start to
//! finish, which a noisy sensor does not give: [`gaps`] and [`laps`] make up for it.

mod boundary;
mod disc;
mod free_space;
mod gaps;
mod laps;
mod rays;

pub use disc::full_radius;
pub use free_space::{FreeSpace, Waypoint};
pub use gaps::Gaps;

use boundary::{Boundary, LEAVE_MARGIN};
use disc::Disc;
use free_space::Stretch;
use laps::Laps;

use crate::geometry::{Point, Side, direction, unit};
use crate::steering::room_toward;
use crate::{Figure, Goal, Mark, Observation, parameters};

parameters! {
    /// How to go round obstacles.
    pub struct BoundarySettings {
        /// Gap, beyond the guard's margin, between an obstacle and the disc that the body sweeps
        /// when it turns. A narrower passage is a door, or else closed.
        clearance: f64 = 0.015, "m", 0.0..=2.0;
        /// Further gap to keep where there is room.
        safety_offset: f64 = 0.15, "m", 0.0..=5.0;
        /// How far ahead obstacles count, if the sensor reaches that far.
        horizon: f64 = 3.0, "m", 0.3..=30.0;
        /// Count a narrow gap as open once the robot has driven through it, and drive a short lap
        /// twice before concluding that there is no way.
        recheck: bool = true;
        /// Try the other way round when the boundary leads this much further from the goal than
        /// it has been. The distance doubles at each turn. 0 never turns back.
        turn_back_distance: f64 = 8.0, "m", 0.0..=1000.0;
        /// With a lidar, line up and drive through a straight door that the body fits, though it
        /// could not turn in it.
        doors: bool = true;
    }
}

/// A goal that has moved by less than this is taken to be where it was, m.
const GOAL_JITTER: f64 = 0.75;
/// Being walled in must last this long to be believed, s.
const ENCLOSED_TIME: f64 = 2.0;

/// What the follower wants next.
#[derive(Debug, Clone, Copy)]
pub enum Course {
    /// Along the boundary, which is on this side.
    Follow(Waypoint, Side),
    /// Away from it, to a place nearer the goal.
    Leave(Waypoint),
    /// Nowhere for the moment.
    Wait,
    /// The robot is nearer the goal than the boundary ever came, or the obstacle has gone.
    Done,
    /// The boundary separates the robot from the goal.
    NoWay,
}

/// One of the two ends of the obstacle that blocks the way to the goal.
#[derive(Debug, Clone, Copy)]
pub struct Discontinuity {
    pub way: Waypoint,
    /// The side on which the obstacle is passed.
    pub wall: Side,
    /// The heuristic distance `d(robot, O) + d(O, goal)` by way of this end `O`.
    pub cost: f64,
}

/// Follows one boundary at a time, with the robot taken as a disc.
#[derive(Debug, Clone, Default)]
pub struct BoundaryFollower {
    pub space: FreeSpace,
    boundary: Option<Boundary>,
    steady_goal: Option<Point>,
    stretch: Option<Stretch>,
    laps: Laps,
    enclosed_time: f64,
    disc: Disc,
    gaps: Gaps,
}

impl BoundaryFollower {
    /// Forgets the boundary. The gaps stay: the way to the next goal may lead back through them.
    pub fn restart(&mut self) {
        (self.boundary, self.stretch, self.disc) = (None, None, Disc::default());
        (self.enclosed_time, self.steady_goal) = (0.0, None);
    }

    pub fn is_under_way(&self) -> bool {
        self.boundary.is_some()
    }

    /// Notes the gaps that the robot drives through, in a step that has no call to `look`.
    pub fn watch(&mut self, settings: &BoundarySettings, seen: &Observation) {
        if settings.recheck {
            self.gaps.note(seen, full_radius(seen, settings.clearance));
        } else {
            self.gaps = Gaps::default();
        }
    }

    /// Brings the free space up to date. Everything else in a step depends on it.
    pub fn look(&mut self, settings: &BoundarySettings, seen: &Observation) {
        self.watch(settings, seen);
        let radius = (self.disc).fit(seen, settings.clearance, self.enclosed_time > 0.0);
        let horizon = settings
            .horizon
            .min(seen.scan.range_max() - radius)
            .max(radius);
        self.space.update(seen, &self.gaps, radius, horizon);
        self.stretch = None;
    }

    /// The straight way to the goal, or to within its tolerance, if that is open.
    pub fn way_to_finish(&self, seen: &Observation, goal: Goal) -> Option<Waypoint> {
        let target = seen.in_robot(goal.position);
        let best = self.space.nearest_to(target);
        // Beside a wall the body may fit where the disc does not.
        let to_go = target.coords.norm() - goal.tolerance;
        let body_fits = || room_toward(seen, unit(target.coords)) > to_go + LEAVE_MARGIN;
        if (best - target).norm() < 0.8 * goal.tolerance {
            Some(Waypoint::at(best))
        } else {
            (to_go < 2.0 * self.space.radius() && body_fits()).then(|| Waypoint::at(target))
        }
    }

    /// The ends of the obstacle between the robot and `goal`, in the robot's frame.
    pub fn discontinuities(&self, goal: Point) -> [Option<Discontinuity>; 2] {
        [Side::Left, Side::Right].map(|wall| {
            let stretch = self.space.stretch(self.space.blocker_toward(goal)?, wall)?;
            let way = self.space.discontinuity(stretch)?;
            Some(Discontinuity {
                way,
                wall,
                cost: way.distance + (goal - way.point()).norm(),
            })
        })
    }

    /// Starts following what blocks the way. Without a `wall` side, takes the cheaper end.
    pub fn begin(&mut self, seen: &Observation, goal: Goal, wall: Option<Side>) {
        // The goal may have moved to the other side of something thin.
        (self.steady_goal).take_if(|at| self.space.blocker_toward(seen.in_robot(*at)).is_none());
        let goal = self.steady(goal);
        let target = seen.in_robot(goal.position);
        let ends = self.discontinuities(target).into_iter().flatten();
        let cheaper = ends
            .min_by(|a, b| a.cost.total_cmp(&b.cost))
            .map(|end| end.wall);
        let wall = wall.or(cheaper).unwrap_or(Side::Left);
        self.boundary = Some(Boundary::toward(&self.space, seen, target, wall));
        self.laps.clear();
        self.enclosed_time = 0.0;
    }

    pub fn step(&mut self, settings: &BoundarySettings, seen: &Observation, goal: Goal) -> Course {
        let Some(mut boundary) = self.boundary.take() else {
            return Course::Done;
        };
        let goal = self.steady(goal);
        let target = seen.in_robot(goal.position);
        let radius = self.space.radius();
        if boundary.turn_back(seen, target, settings.turn_back_distance)
            || boundary.rejoin(seen, radius)
        {
            self.laps.clear();
        }
        self.stretch = boundary.trace(&self.space, seen, target);
        if target.coords.norm() < boundary.d_followed(seen, target) - LEAVE_MARGIN / 2.0 {
            return Course::Done;
        }

        let was_leaving = boundary.is_leaving();
        let course = if let Some(point) = boundary.leave(&self.space, seen, target) {
            if let (false, Some(anchor)) = (was_leaving, boundary.anchor()) {
                self.laps.stray_from(anchor, radius);
            }
            Course::Leave(Waypoint::at(point))
        } else {
            self.follow(settings, &mut boundary, seen, goal)
        };
        if !matches!(course, Course::Done | Course::NoWay) {
            self.boundary = Some(boundary);
        }
        course
    }

    /// `goal` without its jitter, each swing of which would offer a new way to leave the boundary.
    fn steady(&mut self, goal: Goal) -> Goal {
        let is_near = |steady: &Point| (steady - goal.position).norm() <= GOAL_JITTER;
        let position = self.steady_goal.filter(is_near).unwrap_or(goal.position);
        self.steady_goal = Some(position);
        Goal { position, ..goal }
    }

    fn follow(
        &mut self,
        settings: &BoundarySettings,
        boundary: &mut Boundary,
        seen: &Observation,
        goal: Goal,
    ) -> Course {
        let (Some(stretch), Some(anchor)) = (self.stretch, boundary.anchor()) else {
            return Course::Done;
        };
        let Some(way) = self.space.discontinuity(stretch) else {
            self.enclosed_time += seen.period;
            return if self.enclosed_time > ENCLOSED_TIME {
                Course::NoWay
            } else {
                Course::Wait
            };
        };
        // A gap that noise opens now and then is no way out.
        self.enclosed_time = (self.enclosed_time - seen.period).max(0.0);

        let (onward, radius) = (Course::Follow(way, boundary.wall), self.space.radius());
        match self
            .laps
            .note(seen.position(), anchor, goal.position, radius)
        {
            None => onward,
            Some(lap) if lap.separates(boundary.wall, radius) => {
                if settings.recheck && self.laps.repeat(lap, seen.position(), radius) {
                    onward
                } else {
                    Course::NoWay
                }
            }
            // The robot took a gap for closed, went round what lay beyond, and came back through
            // it. Since then it has been circling an island.
            Some(_) => {
                self.laps.clear();
                boundary.fork = self.gaps.take_newest();
                boundary.fork.map_or(Course::Done, |_| onward)
            }
        }
    }

    /// The heading for `way` with the safety offset, which fades so as not to fend off the goal.
    pub fn heading(
        &self,
        settings: &BoundarySettings,
        way: Waypoint,
        seen: &Observation,
        goal: Goal,
    ) -> f64 {
        let to_go = (goal.position - seen.position()).norm();
        self.space
            .with_offset(way, settings.safety_offset.min(0.1 * to_go))
    }

    /// The visible part of the boundary being followed.
    pub fn explain(&self) -> Option<Mark> {
        let last = self.space.blockers(self.stretch?).next_back()?;
        let visible = self.space.stretch(last, self.boundary?.wall.opposite())?;
        Some(Mark::new(
            "followed_boundary",
            Figure::Line(self.space.blockers(visible).collect()),
        ))
    }
}

/// An arrow for `way`, long enough to see.
pub fn heading_mark(way: Waypoint) -> Mark {
    let arrow = direction(way.bearing) * way.distance.max(0.3);
    Mark::new("heading", Figure::Arrow(arrow))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Scene;

    const GOAL: Goal = Goal {
        position: Point::new(5.0, 0.0),
        tolerance: 0.15,
    };

    /// What the follower makes of `scene`, having begun along a wall 2 m ahead.
    fn course_in(scene: &Scene) -> Course {
        let (mut follower, settings) = (BoundaryFollower::default(), BoundarySettings::default());
        let wall = Scene::facing_wall(2.0, 360);
        follower.look(&settings, &wall.observation());
        follower.begin(&wall.observation(), GOAL, None);
        follower.look(&settings, &scene.observation());
        follower.step(&settings, &scene.observation(), GOAL)
    }

    #[test]
    fn a_boundary_that_becomes_hidden_is_followed_along_what_hides_it() {
        let course = course_in(&Scene::facing_wall(0.5, 360));
        assert!(matches!(course, Course::Follow(..)), "{course:?}");
    }

    #[test]
    fn a_boundary_that_has_gone_is_left() {
        let course = course_in(&Scene::open());
        assert!(matches!(course, Course::Leave(_)), "{course:?}");
    }
}
