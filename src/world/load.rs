//! Finds a world by its bundled name or its path.

use std::env;
use std::path::{Path, PathBuf};

use super::{World, WorldError, sdf};
use crate::mapping::{Map, MapError};
use crate::spelling::likeliest;
use crate::text;

const MAX_RECTANGLES: usize = 1_000_000;

macro_rules! bundle {
    ($($name:literal),* $(,)?) => {
        &[$(($name, include_str!(concat!("../../worlds/", $name, ".sdf")))),*]
    };
}

const BUNDLED: &[(&str, &str)] = bundle![
    "thesis",
    "u_trap",
    "clutter",
    "maze",
    "sealed",
    "corridors",
    "pillars",
    "goal_inside",
    "empty_room",
    "corner",
    "two_bars",
    "wall",
    "crowd",
];

/// The names that [`World::load`] knows without a file.
pub fn bundled_names() -> impl Iterator<Item = &'static str> {
    BUNDLED.iter().map(|(name, _)| *name)
}

/// The SDF text of a bundled world.
pub fn bundled_sdf(name: &str) -> Option<&'static str> {
    BUNDLED
        .iter()
        .find(|(known, _)| *known == name)
        .map(|(_, sdf)| *sdf)
}

/// How to read a world.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct LoadOptions {
    /// Lists what cannot be read, such as a heightmap, in [`World::skipped`] instead of failing.
    pub skip_unreadable: bool,
    /// Folders that hold `model://` models, searched after those round the world's file.
    /// By default, the ones that Gazebo searches.
    pub model_path: Vec<PathBuf>,
    /// Folders that hold ROS packages, for `package://`. By default, those of the sourced workspaces.
    pub package_path: Vec<PathBuf>,
    /// Where Gazebo keeps what it has downloaded from Fuel.
    pub fuel_caches: Vec<PathBuf>,
}

impl Default for LoadOptions {
    fn default() -> Self {
        let listed = |names: &'static [&str]| {
            let lists = names.iter().filter_map(env::var_os);
            lists.flat_map(|list| Vec::from_iter(env::split_paths(&list)))
        };
        let at_home = |folder| env::home_dir().map(|home| home.join(folder));
        let models = listed(&[
            "GZ_SIM_RESOURCE_PATH",
            "IGN_GAZEBO_RESOURCE_PATH",
            "GAZEBO_MODEL_PATH",
            "GAZEBO_RESOURCE_PATH",
            "SDF_PATH",
        ]);
        let installed = listed(&["AMENT_PREFIX_PATH"]).map(|prefix| prefix.join("share"));
        Self {
            skip_unreadable: false,
            model_path: models.chain(at_home(".gazebo/models")).collect(),
            package_path: installed.chain(listed(&["ROS_PACKAGE_PATH"])).collect(),
            fuel_caches: listed(&["GZ_FUEL_CACHE_PATH", "IGN_FUEL_CACHE_PATH"])
                .chain(at_home(".gz/fuel"))
                .chain(at_home(".ignition/fuel"))
                .collect(),
        }
    }
}

impl LoadOptions {
    /// The same options with [`skip_unreadable`](Self::skip_unreadable) set.
    #[must_use]
    pub fn skipping_unreadable(self, skip_unreadable: bool) -> Self {
        Self {
            skip_unreadable,
            ..self
        }
    }
}

impl World {
    /// Reads a bundled world, an SDF file that holds a world or a model, or a map's YAML file.
    ///
    /// ```
    /// use reactive_nav::world::{LoadOptions, World};
    /// let world = World::load("pillars", &LoadOptions::default())?;
    /// assert_eq!(world.slice(0.1).len(), 3);
    /// # Ok::<(), reactive_nav::world::WorldError>(())
    /// ```
    pub fn load(name_or_path: impl AsRef<Path>, options: &LoadOptions) -> Result<Self, WorldError> {
        let path = name_or_path.as_ref();
        let name = path.to_string_lossy();
        if let Some(sdf) = bundled_sdf(&name) {
            return Self::from_sdf(sdf, path, options);
        }
        if !name.contains(['/', '.']) && !path.exists() {
            return Err(unknown(&name));
        }
        if is_map(path) {
            return Ok(load_map(path)?);
        }
        Self::from_sdf(&text::read(path, sdf::MAX_BYTES)?, path, options)
    }

    /// Reads SDF text. `path` names it in messages, and its includes are looked for there.
    pub fn from_sdf(sdf: &str, path: &Path, options: &LoadOptions) -> Result<Self, WorldError> {
        sdf::read(sdf, path, options)
    }
}

/// Whether `path` names a map's YAML file, as opposed to SDF.
pub(super) fn is_map(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
    extension == "yaml" || extension == "yml"
}

/// The map at `path` as a world, in which only free cells are free.
fn load_map(path: &Path) -> Result<World, MapError> {
    let map = Map::load(path)?;
    let shapes: Vec<_> = map.obstacles().take(MAX_RECTANGLES + 1).collect();
    if shapes.len() > MAX_RECTANGLES {
        return Err(MapError::Invalid {
            path: path.into(),
            problem: format!(
                "its obstacles pass the limit of {MAX_RECTANGLES} rectangles; crop it or clean it"
            ),
        });
    }
    let name = path.file_stem().unwrap_or_default().to_string_lossy();
    Ok(World::from_shapes(name, shapes))
}

fn unknown(name: &str) -> WorldError {
    let names: Vec<_> = bundled_names().collect();
    let guess = likeliest(name, &names).map(|known| format!("did you mean `{known}`? "));
    WorldError::Unknown {
        name: name.into(),
        hint: format!(
            "{}give a file, or one of {}",
            guess.unwrap_or_default(),
            names.join(", ")
        ),
    }
}
