//! Reads the collision geometry of an SDF world: XML, then a tree of models, then placed solids.

mod element;
mod frames;
mod fuel;
mod geometry;
mod listing;
mod mesh_file;
mod model;
mod placer;
mod script;
mod state;
mod tidy;
mod trapezoids;
mod uri;

use std::path::Path;

use nalgebra::Vector3;

use self::element::{Element, with_root};
use self::model::Reader;
use self::placer::place;
use self::state::State;
#[cfg(feature = "ros")]
pub use self::uri::folders_near;
pub(super) use self::uri::is_scenery;
use super::{LoadOptions, World, WorldError};
use crate::control::geometry::{bearing, pose, position};
use crate::text::MIB;

/// The size limit of a world's file, and of its included files together.
pub const MAX_BYTES: u64 = 32 * MIB;

pub fn read(text: &str, path: &Path, options: &LoadOptions) -> Result<World, WorldError> {
    with_root(text, path, |root| {
        let top = top_element(root)?;
        let mut reader = Reader::new(path, options);
        let model = reader.model(top, 0)?;
        let mut state = State::default();
        for saved in top.all("state") {
            state.read(saved)?;
        }

        let marker = |name| {
            let moved = state.models.get(name).and_then(|marker| marker.pose);
            let frame = moved.or_else(|| model.frames.get(name))?;
            Some(pose(
                frame.translation.x,
                frame.translation.y,
                bearing((frame * Vector3::x()).xy()),
            ))
        };
        let world = World {
            name: path
                .file_stem()
                .unwrap_or_default()
                .to_string_lossy()
                .into(),
            start: marker("start"),
            goal: marker("goal").as_ref().map(position),
            skipped: reader.skipped,
            ..World::default()
        };
        place(&model, &state, world, top, options)
    })
}

/// The element whose children are the top-level models.
fn top_element(root: Element) -> Result<Element, WorldError> {
    if !["sdf", "gazebo"].contains(&root.tag()) {
        return Err(root.invalid(format!(
            "an SDF file starts with <sdf>, not <{}>",
            root.tag()
        )));
    }
    let lone_model = || root.child("model").map(|_| root);
    root.child("world")
        .or_else(lone_model)
        .ok_or_else(|| root.invalid("there is no <world> or <model> in <sdf>"))
}
