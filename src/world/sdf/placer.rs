//! Turns the tree of models into solids and actors in the world.

use nalgebra::Vector3;

use super::element::{Element, MAX_NUMBER};
use super::frames::Pose3;
use super::mesh_file::MAX_TRIANGLES;
use super::model::{Instance, Model};
use super::script::Motion;
use super::state::State;
use crate::world::actor::{MAX_ACTORS, cylinder};
use crate::world::{Actor, LoadOptions, World, WorldError, floor};

/// Includes multiply, so a small file can describe a world too large to hold.
const MAX_PARTS: usize = 500_000;
const MAX_CORNERS: usize = 4_000_000;

/// `world` with the solids of `model`, which was read from the element `top`.
pub fn place(
    model: &Model,
    state: &State,
    world: World,
    top: Element,
    options: &LoadOptions,
) -> Result<World, WorldError> {
    let mut placer = Placer {
        world,
        top,
        options,
        parts: 0,
        corners: 0,
        triangles: 0,
    };
    placer.place(model, "", Pose3::identity(), Some(state))?;
    let mut world = placer.world;
    world.floor = floor::height(&world.solids);
    for actor in &mut world.actors {
        actor.floor = world.floor;
    }
    Ok(world)
}

/// Walks the tree of models, and keeps count against the limits.
struct Placer<'a> {
    world: World,
    top: Element<'a>,
    options: &'a LoadOptions,
    parts: usize,
    corners: usize,
    triangles: usize,
}

impl Placer<'_> {
    fn place(
        &mut self,
        model: &Model,
        name: &str,
        pose: Pose3,
        state: Option<&State>,
    ) -> Result<(), WorldError> {
        self.count(1 + model.links.len(), 0)?;
        let scale = state
            .and_then(|state| state.scale)
            .unwrap_or(Vector3::repeat(1.0));
        for link in &model.links {
            let saved = state.and_then(|state| state.links.get(&link.name).copied());
            let link_pose = saved.unwrap_or(pose * link.pose);
            for (offset, geometry) in &link.collisions {
                self.count(1, geometry.corners())?;
                self.triangles += geometry.triangles();
                if self.triangles > MAX_TRIANGLES {
                    let limit = format!("a world's meshes may have {MAX_TRIANGLES} triangles");
                    return Err(self.past(limit));
                }
                let Some(solids) = geometry.place(link_pose * offset, scale) else {
                    self.refuse_plane(name)?;
                    continue;
                };
                for solid in solids {
                    self.count(0, solid.corners())?;
                    if solid.reach() > MAX_NUMBER {
                        return Err(self.past(format!(
                            "model `{name}` must lie within {MAX_NUMBER} m of the origin"
                        )));
                    }
                    if solid.has_area() {
                        self.world.solids.push(solid);
                    }
                }
            }
        }
        for nested in &model.nested {
            if let Some(motion) = &nested.model.motion {
                self.place_actor(nested, motion, pose * nested.pose)?;
                continue;
            }
            let state = state.and_then(|state| state.models.get(&nested.name));
            let saved = state.and_then(|state| state.pose);
            self.place(
                &nested.model,
                &nested.name,
                saved.unwrap_or(pose * nested.pose),
                state,
            )?;
        }
        Ok(())
    }

    fn place_actor(
        &mut self,
        actor: &Instance,
        motion: &Motion,
        pose: Pose3,
    ) -> Result<(), WorldError> {
        self.count(0, motion.waypoint_count())?;
        if self.world.actors.len() == MAX_ACTORS {
            return Err(self.past(format!("a world may have {MAX_ACTORS} actors")));
        }
        let Some((timeline, stance)) = motion.play(pose, self.top.is_modern()) else {
            return Ok(());
        };
        let fixed = self.world.solids.len();
        self.place(&actor.model, &actor.name, stance, None)?;
        let mut solids = self.world.solids.split_off(fixed);
        if solids.is_empty() && motion.has_skin {
            solids.push(cylinder(Actor::PERSON_RADIUS));
        }
        self.world.actors.push(Actor::of_solids(solids, timeline));
        if motion.is_by_plugin {
            self.world.skipped.push(format!(
                "actor `{:.80}` is moved by a plugin, which only Gazebo runs; give it a <script>, \
                 or it stands still",
                actor.name
            ));
        }
        Ok(())
    }

    fn count(&mut self, parts: usize, corners: usize) -> Result<(), WorldError> {
        self.parts += parts;
        self.corners += corners;
        if self.parts > MAX_PARTS || self.corners > MAX_CORNERS {
            return Err(self.past(format!(
                "a world may have {MAX_PARTS} models, links and collisions, and {MAX_CORNERS} corners"
            )));
        }
        Ok(())
    }

    fn past(&self, limit: String) -> WorldError {
        WorldError::TooLarge {
            path: self.top.path.into(),
            limit,
        }
    }

    fn refuse_plane(&mut self, model: &str) -> Result<(), WorldError> {
        let problem =
            format!("model `{model:.80}` has a <plane> that is not a level floor at height 0");
        if !self.options.skip_unreadable {
            return Err(WorldError::Unreadable {
                path: self.top.path.into(),
                line: self.top.line(),
                problem,
            });
        }
        self.world.skipped.push(problem);
        Ok(())
    }
}
