//! Obstacles that follow a script, and give way to nothing.

use std::sync::Arc;

use super::Shape;
use super::solid::Solid;
use super::timeline::{Script, Timeline};
use crate::control::geometry::{Point, Pose, position};

/// The most actors in one world.
pub(super) const MAX_ACTORS: usize = 10_000;

/// A rigid body on a trajectory.
#[derive(Debug, Clone, PartialEq)]
pub struct Actor {
    /// In its own frame, but at their heights in the world's file.
    solids: Arc<[Solid]>,
    /// The height of the floor in that file.
    pub(super) floor: f64,
    timeline: Arc<Timeline>,
}

impl Actor {
    /// The radius of a person whose size is not given, m.
    pub const PERSON_RADIUS: f64 = 0.25;

    /// A cylinder of full height. None unless there are waypoints, as times and places that are
    /// finite, and the times rise.
    pub fn new(radius: f64, waypoints: Vec<(f64, Point)>, script: Script) -> Option<Self> {
        let is_finite = |(time, at): &(f64, Point)| (time + at.x + at.y).is_finite();
        let is_sound = radius > 0.0
            && waypoints.iter().all(is_finite)
            && waypoints.is_sorted_by(|a, b| a.0 < b.0);
        let facing_x = |(time, at): (f64, Point)| (time, Pose::translation(at.x, at.y));
        let poses: Vec<_> = waypoints.into_iter().map(facing_x).collect();
        let timeline = Timeline::new([(&poses[..], 0.0)], script).filter(|_| is_sound)?;
        Some(Self::of_solids(vec![cylinder(radius)], timeline))
    }

    pub(super) fn of_solids(solids: Vec<Solid>, timeline: Timeline) -> Self {
        Self {
            solids: solids.into(),
            floor: 0.0,
            timeline: Arc::new(timeline),
        }
    }

    /// What it does between its waypoints and after the last.
    pub fn script(&self) -> Script {
        self.timeline.script
    }

    /// The times of its first and its last waypoint.
    pub fn times(&self) -> [f64; 2] {
        self.timeline.times()
    }

    /// Where it is at `time`, if it exists then.
    pub fn position(&self, time: f64) -> Option<Point> {
        self.pose(time).as_ref().map(position)
    }

    /// The same with its heading.
    pub fn pose(&self, time: f64) -> Option<Pose> {
        self.timeline.pose(time)
    }

    /// What it has from height `low` to `high`, in its own frame.
    pub fn between(&self, low: f64, high: f64) -> Vec<Shape> {
        let between = |solid: &Solid| solid.between(self.floor, low, high);
        self.solids.iter().flat_map(between).collect()
    }

    /// Times and poses, close enough to be joined by straight lines. They run from its first
    /// waypoint to the first that is not before `until`, and go round a loop only once.
    pub fn samples(&self, until: f64) -> Vec<(f64, Pose)> {
        self.timeline.samples(until)
    }
}

/// An upright cylinder of full height round the origin.
pub(super) fn cylinder(radius: f64) -> Solid {
    let centre = Point::origin();
    Solid::of_full_height(Shape::Circle { centre, radius })
}

/// What some actors have between two heights.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct MovingShapes(Vec<(Actor, Vec<Shape>)>);

impl MovingShapes {
    /// The parts of `actors` from height `low` to `high`.
    pub fn new(actors: &[Actor], low: f64, high: f64) -> Self {
        let cut = |actor: &Actor| {
            let shapes = actor.between(low, high);
            (!shapes.is_empty()).then(|| (actor.clone(), shapes))
        };
        Self(actors.iter().filter_map(cut).collect())
    }

    /// Whether no actor has anything there.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Each actor that has something there, and that in its own frame.
    pub fn iter(&self) -> impl Iterator<Item = (&Actor, &[Shape])> {
        self.0.iter().map(|(actor, shapes)| (actor, &shapes[..]))
    }

    /// The shapes in the world at `time`.
    pub fn at(&self, time: f64) -> impl Iterator<Item = Shape> {
        self.iter()
            .filter_map(move |(actor, shapes)| Some((actor.pose(time)?, shapes)))
            .flat_map(|(pose, shapes)| shapes.iter().map(move |shape| shape.placed(&pose)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn x_at(script: Script, time: f64) -> Option<f64> {
        let waypoints = [(0.0, 0.0), (1.0, 1.0), (3.0, 2.0)].map(|(t, x)| (t, Point::new(x, 0.0)));
        let actor = Actor::new(0.3, waypoints.into(), script).unwrap();
        actor.position(time).map(|at| at.x)
    }

    #[test]
    fn the_script_decides_what_happens_between_and_after_the_waypoints() {
        let scripts = [Script::Pass, Script::Stay, Script::Loop];
        assert_eq!(scripts.map(|s| x_at(s, 2.0)), [1.5, 1.5, 1.5625].map(Some));
        assert_eq!(scripts.map(|s| x_at(s, 4.0)), [None, Some(2.0), Some(1.0)]);
    }

    #[test]
    fn waypoints_out_of_order_are_refused() {
        let waypoints = vec![(1.0, Point::origin()), (1.0, Point::origin())];
        assert_eq!(Actor::new(0.3, waypoints, Script::Stay), None);
    }
}
