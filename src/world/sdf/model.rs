//! Reads the tree of models, following includes.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::element::{Element, with_root};
use super::frames::{Frames, Pose3, Scope, pose_of};
use super::geometry::Geometry;
use super::mesh_file::{MeshFiles, Submesh};
use super::script::Motion;
use super::uri::Resolver;
use super::{MAX_BYTES, uri};
use crate::text::{self, MIB};
use crate::world::{LoadOptions, WorldError};

/// How deep models may nest, whether written in place or included.
pub const MAX_NESTING: usize = 32;

/// A model, an actor or a world, with every pose in its own frame.
#[derive(Default)]
pub struct Model {
    pub links: Vec<Link>,
    pub nested: Vec<Instance>,
    pub frames: Rc<Frames>,
    /// Only an actor has one.
    pub motion: Option<Motion>,
    levels: usize,
}

pub struct Link {
    pub name: String,
    pub pose: Pose3,
    /// Each with its pose in the link's frame.
    pub collisions: Vec<(Pose3, Geometry)>,
}

/// One use of a model. A file that is included many times is read once.
#[derive(Clone)]
pub struct Instance {
    pub name: String,
    pub pose: Pose3,
    pub model: Rc<Model>,
}

pub struct Reader {
    skip_unreadable: bool,
    resolver: Resolver,
    meshes: MeshFiles,
    /// `None` while the file is still being read.
    included: HashMap<PathBuf, Option<Instance>>,
    included_bytes: u64,
    pub skipped: Vec<String>,
}

impl Reader {
    pub fn new(world_file: &Path, options: &LoadOptions) -> Self {
        Self {
            skip_unreadable: options.skip_unreadable,
            resolver: Resolver::new(world_file, options),
            meshes: MeshFiles::default(),
            included: HashMap::new(),
            included_bytes: 0,
            skipped: Vec::new(),
        }
    }

    /// Reads what is inside a `<world>`, `<model>` or `<actor>` that is nested `depth` deep.
    pub fn model(&mut self, element: Element, depth: usize) -> Result<Model, WorldError> {
        let too_deep = || {
            element.invalid(format!(
                "models and includes may be nested {MAX_NESTING} deep"
            ))
        };
        if depth > MAX_NESTING {
            return Err(too_deep());
        }
        let mut nested = Vec::new();
        for child in element.children() {
            match child.tag() {
                "model" | "actor" => nested.push((child, self.instance(child, depth + 1)?)),
                "include" => {
                    nested.extend(self.include(child, depth + 1)?.map(|found| (child, found)))
                }
                "population" => self.unreadable(
                    child,
                    format!("population `{}` is placed by Gazebo alone", child.name()),
                )?,
                _ => {}
            }
        }

        let mut scope = Scope::default();
        for part in ["link", "frame", "joint"]
            .into_iter()
            .flat_map(|tag| element.all(tag))
        {
            scope.declare(part.name(), part, pose_of(part)?.unwrap_or_default());
        }
        for (child, instance) in &nested {
            scope.declare(&instance.name, *child, instance.pose);
            scope.nest(&instance.name, instance.model.frames.clone());
        }

        let mut model = Model::default();
        let mut solid = "collision";
        if element.tag() == "actor" {
            model.motion = Some(Motion::read(element)?);
            // Nothing collides with an actor in modern Gazebo, so it often has only visuals.
            let has_collision = |link: Element| link.child("collision").is_some();
            if !element.all("link").any(has_collision) {
                solid = "visual";
            }
        }
        for link in element.all("link") {
            model
                .links
                .push(self.link(link, solid, element.name(), &mut scope)?);
        }
        for (child, instance) in &nested {
            let pose = scope.parent_of(*child)?.unwrap_or_default() * instance.pose;
            model.levels = model.levels.max(instance.model.levels + 1);
            model.nested.push(Instance {
                pose,
                ..instance.clone()
            });
        }
        // A file that was read earlier brings its own depth with it.
        if depth + model.levels > MAX_NESTING {
            return Err(too_deep());
        }
        model.frames = Rc::new(scope.finish()?);
        Ok(model)
    }

    fn instance(&mut self, element: Element, depth: usize) -> Result<Instance, WorldError> {
        let model = Rc::new(self.model(element, depth)?);
        let pose = pose_of(element)?.unwrap_or_default();
        let pose = placed_by(element.attribute("placement_frame"), pose, &model, element)?;
        Ok(Instance {
            name: element.name().into(),
            pose,
            model,
        })
    }

    /// Reads a link's children with the tag `solid`.
    fn link<'a>(
        &mut self,
        link: Element<'a>,
        solid: &'static str,
        model: &str,
        scope: &mut Scope<'a>,
    ) -> Result<Link, WorldError> {
        let pose = scope.parent_of(link)?.unwrap_or_default() * pose_of(link)?.unwrap_or_default();
        let mut collisions = Vec::new();
        for collision in link.all(solid) {
            let geometry = collision.required("geometry")?;
            let Some(shape) = geometry.children().find(|shape| shape.tag() != "empty") else {
                continue;
            };
            let geometry = match self.geometry(geometry, shape)? {
                Ok(geometry) => geometry,
                Err(cause) => {
                    let kind = shape.tag();
                    let problem = format!(
                        "model `{model:.80}` has <{kind:.80}> {solid} geometry, which cannot be read: {cause}"
                    );
                    self.unreadable(shape, problem)?;
                    continue;
                }
            };
            let parent = scope
                .parent_of(collision)?
                .map(|parent| pose.inv_mul(&parent));
            collisions.push((
                parent.unwrap_or_default() * pose_of(collision)?.unwrap_or_default(),
                geometry,
            ));
        }
        Ok(Link {
            name: link.name().into(),
            pose,
            collisions,
        })
    }

    /// The geometry of `shape`, or else what keeps it from being read.
    fn geometry(
        &mut self,
        geometry: Element,
        shape: Element,
    ) -> Result<Result<Geometry, String>, WorldError> {
        if shape.tag() != "mesh" {
            let primitive = Geometry::read(geometry, shape)?;
            return Ok(primitive.ok_or_else(|| "that kind is not supported".into()));
        }
        let Some(uri) = shape.child("uri").map(Element::text) else {
            return Ok(Err("it has no <uri>".into()));
        };
        let stretch = shape
            .child("scale")
            .map_or(Ok([1.0; 3]), Element::numbers)?
            .into();
        let submesh = shape.child("submesh").and_then(|submesh| {
            let name = submesh.child("name")?.text();
            let centre = submesh.child("center").map_or("", Element::text);
            (!["", "__default__"].contains(&name)).then(|| Submesh {
                name: name.into(),
                is_centred: centre == "1" || centre.eq_ignore_ascii_case("true"),
            })
        });
        let Some(file) = self.resolver.file(uri, shape.path) else {
            return Ok(Err(format!("`{uri:.200}` {}", uri::where_it_is_not(uri))));
        };
        let mesh = self.meshes.load(&file, submesh);
        Ok(mesh.map(|mesh| Geometry::Mesh { mesh, stretch }))
    }

    fn include(&mut self, include: Element, depth: usize) -> Result<Option<Instance>, WorldError> {
        let uri = include.required("uri")?.text();
        let Some(location) = self.resolver.model(uri, include.path) else {
            if !uri::is_scenery(uri) {
                self.unreadable(
                    include,
                    format!("model `{uri:.200}` {}", uri::where_it_is_not(uri)),
                )?;
            }
            return Ok(None);
        };
        let mut instance = match self.included.get(&location) {
            Some(Some(instance)) => instance.clone(),
            Some(None) => return Err(include.invalid(format!("model `{uri}` includes itself"))),
            None => {
                self.included.insert(location.clone(), None);
                let instance = self.file(&uri::sdf_file(&location)?, depth)?;
                self.included.insert(location, Some(instance.clone()));
                instance
            }
        };
        if let Some(name) = include.child("name") {
            instance.name = format!("{:.4096}", name.text());
        }
        // The include's pose replaces the model's own.
        if let Some(pose) = pose_of(include)? {
            let frame = include.child("placement_frame").map(Element::text);
            instance.pose = placed_by(frame, pose, &instance.model, include)?;
        }
        Ok(Some(instance))
    }

    fn file(&mut self, path: &Path, depth: usize) -> Result<Instance, WorldError> {
        let text = text::read(path, MAX_BYTES)?;
        self.included_bytes += text.len() as u64;
        if self.included_bytes > MAX_BYTES {
            let limit = format!(
                "a world's included files may add up to {} MiB",
                MAX_BYTES / MIB
            );
            return Err(WorldError::TooLarge {
                path: path.into(),
                limit,
            });
        }
        with_root(&text, path, |root| {
            let model = ["model", "actor", "light"]
                .into_iter()
                .find_map(|tag| root.child(tag));
            self.instance(
                model.ok_or_else(|| root.invalid("an included file must be SDF with a <model>"))?,
                depth,
            )
        })
    }

    fn unreadable(&mut self, element: Element, problem: String) -> Result<(), WorldError> {
        if !self.skip_unreadable {
            return Err(WorldError::Unreadable {
                path: element.path.into(),
                line: element.line(),
                problem,
            });
        }
        self.skipped.push(problem);
        Ok(())
    }
}

/// The model's pose, given that `pose` is that of its placement frame.
fn placed_by(
    frame: Option<&str>,
    pose: Pose3,
    model: &Model,
    owner: Element,
) -> Result<Pose3, WorldError> {
    let name = frame.filter(|name| !name.is_empty()).unwrap_or("__model__");
    let frame = model.frames.get(name);
    Ok(pose
        * frame
            .ok_or_else(|| {
                owner.invalid(format!("the placement frame `{name}` is not in the model"))
            })?
            .inverse())
}
