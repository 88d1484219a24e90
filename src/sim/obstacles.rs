//! What the robot can see and touch: the world's obstacles, its actors, and what is added during a run.

use std::collections::BTreeMap;

use super::bvh::{Bvh, Search};
use super::primitive::{Disc, Primitive};
use super::{Approach, Model, Settings};
use crate::control::Footprint;
use crate::control::geometry::{Point, Pose, Vector, position};
use crate::world::{Actor, MovingShapes, Shape, World};

/// Names an obstacle that was added during a run.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct ObstacleId(u64);

#[derive(Debug, Clone)]
pub(super) struct Obstacles {
    at_sensor_height: Bvh,
    at_body_height: Bvh,
    body_shapes: Vec<Shape>,
    added: Bvh,
    added_shapes: BTreeMap<ObstacleId, Shape>,
    next_id: u64,
    felt_actors: MovingShapes,
    actor_shapes: Vec<Shape>,
    /// The actors at the sensor's height, unless they are the same there as at the body's.
    seen_actors: Option<MovingShapes>,
    /// What takes the place of `added` for the sensor then.
    seen: Option<Bvh>,
    actors_time: f64,
}

impl Obstacles {
    pub fn new(world: &World, model: &Model) -> Self {
        let body_shapes = world.between(0.0, model.height);
        Self {
            at_sensor_height: Bvh::new(&world.slice(model.scan.height)),
            at_body_height: Bvh::new(&body_shapes),
            body_shapes,
            added: Bvh::default(),
            added_shapes: BTreeMap::new(),
            next_id: 0,
            felt_actors: MovingShapes::default(),
            actor_shapes: Vec::new(),
            seen_actors: None,
            seen: None,
            actors_time: 0.0,
        }
    }

    pub fn visible(&self) -> [&Bvh; 2] {
        [
            self.seen.as_ref().unwrap_or(&self.added),
            &self.at_sensor_height,
        ]
    }

    /// The gap to the nearest outline. A body that has moved by small steps cannot be past one.
    pub fn approach(&self, body: &Footprint, pose: &Pose) -> Option<Approach> {
        let mut nearest = Nearest {
            body,
            pose,
            found: None,
        };
        self.at_body_height.search(&mut nearest);
        self.added.search(&mut nearest);
        nearest.found
    }

    /// [`approach`](Self::approach) for a body that may be wholly inside an obstacle.
    pub fn approach_or_overlap(&self, body: &Footprint, pose: &Pose) -> Option<Approach> {
        let centre = position(pose);
        let mut shapes = self.body_shapes.iter().chain(self.movable());
        if shapes.any(|shape| shape.distance(centre) == 0.0) {
            return Some(Approach::between(centre, centre));
        }
        self.approach(body, pose)
    }

    pub fn add(&mut self, shape: Shape) -> ObstacleId {
        let id = ObstacleId(self.next_id);
        self.next_id += 1;
        self.added_shapes.insert(id, shape);
        self.index_added();
        id
    }

    pub fn shift(&mut self, id: ObstacleId, offset: Vector) {
        match self.added_shapes.get_mut(&id) {
            Some(Shape::Circle { centre, .. }) => *centre += offset,
            Some(Shape::Polygon(corners)) => {
                corners.iter_mut().for_each(|corner| *corner += offset)
            }
            None => {}
        }
        self.index_added();
    }

    pub fn remove(&mut self, id: ObstacleId) {
        self.added_shapes.remove(&id);
        self.index_added();
    }

    /// They take the others' place at the next [`place_actors`](Self::place_actors).
    pub fn set_actors(&mut self, actors: &[Actor], model: &Model) {
        self.felt_actors = MovingShapes::new(actors, 0.0, model.height);
        let seen = MovingShapes::new(actors, model.scan.height, model.scan.height);
        self.seen_actors = (seen != self.felt_actors).then_some(seen);
    }

    pub fn has_actors(&self) -> bool {
        !self.felt_actors.is_empty() || self.seen_actors.is_some()
    }

    pub fn place_actors(&mut self, time: f64) {
        self.actors_time = time;
        self.actor_shapes.clear();
        self.actor_shapes.extend(self.felt_actors.at(time));
        self.index_added();
    }

    fn movable(&self) -> impl Iterator<Item = &Shape> {
        self.added_shapes.values().chain(&self.actor_shapes)
    }

    fn index_added(&mut self) {
        self.added = Bvh::new(self.movable());
        self.seen = self.seen_actors.as_ref().map(|actors| {
            let shapes: Vec<_> = actors.at(self.actors_time).collect();
            Bvh::new(self.added_shapes.values().chain(&shapes))
        });
    }
}

/// The narrowest gap to a fixed obstacle along a path that was recorded elsewhere, and the pose there.
pub fn closest_approach(
    world: &World,
    settings: &Settings,
    poses: impl IntoIterator<Item = Pose>,
) -> Option<(Pose, Approach)> {
    let obstacles = Obstacles::new(world, &settings.sim);
    poses
        .into_iter()
        .filter_map(|pose| Some((pose, obstacles.approach(&settings.robot.footprint, &pose)?)))
        .min_by(|a, b| a.1.distance.total_cmp(&b.1.distance))
}

struct Nearest<'a> {
    body: &'a Footprint,
    pose: &'a Pose,
    found: Option<Approach>,
}

impl Search for Nearest<'_> {
    fn origin(&self) -> Point {
        position(self.pose)
    }

    fn may_find_in(&self, region: Disc) -> bool {
        self.found.is_none_or(|found| {
            let reach = found.distance + self.body.radius() + region.radius;
            (region.centre - self.origin()).norm_squared() < reach * reach
        })
    }

    fn examine(&mut self, primitive: &Primitive) {
        if self.may_find_in(primitive.bound()) {
            let approach = primitive.approach(self.body, self.pose);
            if self
                .found
                .is_none_or(|found| approach.distance < found.distance)
            {
                self.found = Some(approach);
            }
        }
    }
}
