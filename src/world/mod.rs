//! Worlds: the obstacles that a robot can see and touch.

mod actor;
mod error;
mod export;
mod floor;
mod load;
mod mesh;
mod sdf;
mod solid;
mod timeline;
mod trajectories;
mod union;

pub use actor::{Actor, MovingShapes};
pub use error::WorldError;
pub use export::{Gazebo, export};
pub use load::{LoadOptions, bundled_names, bundled_sdf};
#[cfg(feature = "ros")]
pub(crate) use sdf::folders_near;
use solid::Solid;
pub use timeline::Script;
pub use trajectories::read_trajectories;

use crate::control::geometry::{Point, Pose};
pub use crate::shape::Shape;

/// Fixed obstacles and moving ones on a flat floor. Heights are measured from that floor.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct World {
    /// The bundled name, or the file's name without its extension.
    pub name: String,
    /// Where the robot starts unless told otherwise.
    pub start: Option<Pose>,
    /// Where it goes unless told otherwise.
    pub goal: Option<Point>,
    /// What was left out because it could not be read, as a sentence each. Tell the user.
    pub skipped: Vec<String>,
    solids: Vec<Solid>,
    actors: Vec<Actor>,
    floor: f64,
}

impl World {
    /// A world whose obstacles have the same outline at every height, with no start or goal.
    pub fn from_shapes(name: impl Into<String>, shapes: impl IntoIterator<Item = Shape>) -> Self {
        Self {
            name: name.into(),
            solids: shapes.into_iter().map(Solid::of_full_height).collect(),
            ..Self::default()
        }
    }

    /// What a level sensor at `height` sees of the fixed obstacles.
    pub fn slice(&self, height: f64) -> Vec<Shape> {
        self.between(height, height)
    }

    /// What a body that reaches from height `low` to `high` can touch of them.
    pub fn between(&self, low: f64, high: f64) -> Vec<Shape> {
        self.solids
            .iter()
            .flat_map(|solid| solid.between(self.floor, low, high))
            .collect()
    }

    /// The obstacles that move. Their clock starts with the run.
    pub fn actors(&self) -> &[Actor] {
        &self.actors
    }

    /// [`between`](Self::between) for the obstacles that move.
    pub fn moving_between(&self, low: f64, high: f64) -> MovingShapes {
        MovingShapes::new(&self.actors, low, high)
    }

    /// The height of the floor in the world's file: zero, unless a slab lies there to stand on.
    pub fn floor_height(&self) -> f64 {
        self.floor
    }
}
