//! Writes any world as a file in which Gazebo can run a robot, by adding what Gazebo would miss.

mod parts;
mod tree;

use std::path::Path;

use self::tree::Element;
use super::load::is_map;
use super::sdf::{MAX_BYTES, is_scenery};
use super::{LoadOptions, Shape, World, WorldError, bundled_sdf};
use crate::text;

/// Gazebo takes minutes to load more.
const MAX_BOXES: usize = 10_000;

/// Which Gazebo a world is for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Gazebo {
    /// Fortress and later.
    Modern,
    /// Version 11.
    Classic,
}

/// The SDF text of a bundled world, an SDF file or a map, with a floor, a light and, for modern
/// Gazebo, the systems that a robot needs. It may be saved in any folder.
///
/// ```
/// use reactive_nav::world::{Gazebo, export};
/// assert!(export("maze", Gazebo::Modern)?.contains("gz-sim-sensors-system"));
/// # Ok::<(), reactive_nav::world::WorldError>(())
/// ```
pub fn export(name_or_path: impl AsRef<Path>, gazebo: Gazebo) -> Result<String, WorldError> {
    let path = name_or_path.as_ref();
    let mut root = read(path)?;
    if root.child("world").is_none() {
        let model = std::mem::take(&mut root.children);
        root.children
            .push(Element::new(r#"world name="default""#, model));
    }
    let folder = std::path::absolute(path)
        .unwrap_or_default()
        .with_file_name("");
    for world in root
        .children
        .iter_mut()
        .filter(|child| child.tag() == "world")
    {
        world.visit(&mut |element| anchor_path(element, &folder));
        supply_scenery(world);
        supply_visuals(world);
        if gazebo == Gazebo::Modern {
            supply_systems(world);
        }
    }
    Ok(format!("<?xml version=\"1.0\"?>\n{root}"))
}

fn read(path: &Path) -> Result<Element, WorldError> {
    // This refuses, with the line, a file that is damaged or past a limit. What we cannot read of
    // a sound one, Gazebo may.
    let world = World::load(path, &LoadOptions::default().skipping_unreadable(true))?;

    let sdf = match bundled_sdf(&path.to_string_lossy()) {
        Some(sdf) => sdf.into(),
        None if is_map(path) => return from_map(&world, path),
        None => text::read(path, MAX_BYTES)?,
    };
    Element::parse(&sdf).map_err(|error| WorldError::Invalid {
        path: path.into(),
        line: 1,
        problem: format!("not well-formed XML, as an SDF file must be: {error}"),
    })
}

fn from_map(map: &World, path: &Path) -> Result<Element, WorldError> {
    let rectangle = |shape: &Shape| shape.corners(4).try_into().ok();
    let rectangles: Vec<_> = map.slice(0.0).iter().filter_map(rectangle).collect();
    if rectangles.len() > MAX_BOXES {
        return Err(WorldError::TooLarge {
            path: path.into(),
            limit: format!(
                "a map for Gazebo may have {MAX_BOXES} rectangles, not {}; crop it or clean it",
                rectangles.len()
            ),
        });
    }
    Ok(Element::new(
        r#"sdf version="1.6""#,
        [parts::walls(&rectangles)],
    ))
}

/// Makes a path that is relative to the world's folder absolute.
fn anchor_path(element: &mut Element, folder: &Path) {
    let tag = element.tag();
    if !["uri", "filename"].contains(&tag) && !tag.ends_with("_map") {
        return;
    }
    let text = element.text();
    let relative = text.strip_prefix("file://").unwrap_or(&text);
    let file = folder.join(relative);
    if !relative.is_empty() && Path::new(relative).is_relative() && file.exists() {
        element.set_text(&file.to_string_lossy());
    }
}

/// Modern Gazebo has no stock floor or sun, and would fetch Fuel's, so ours take their place.
fn supply_scenery(world: &mut Element) {
    let is_stock = |child: &Element| {
        child.tag() == "include"
            && child
                .child("uri")
                .is_some_and(|uri| is_scenery(&uri.text()))
    };
    world.children.retain(|child| !is_stock(child));
    if world.child("light").is_none() {
        world.children.push(parts::sun());
    }
    if !has_floor(world) {
        // A saved <state> expects the stock name.
        let is_taken = world
            .all("model")
            .any(|model| model.attribute("name") == "ground_plane");
        let name = if is_taken {
            "supplied_floor"
        } else {
            "ground_plane"
        };
        world.children.push(parts::floor(name));
    }
}

/// Whether it holds a level plane at height 0. Any other floor has edges, or may have.
fn has_floor(element: &Element) -> bool {
    let are_zero = |tag, indices: &[usize]| {
        let text = element.child(tag).map(Element::text).unwrap_or_default();
        let words: Vec<_> = text.split_whitespace().collect();
        let mut chosen = indices.iter().filter_map(|&index| words.get(index));
        chosen.all(|word| word.parse() == Ok(0.0))
    };
    match element.tag() {
        "plane" => are_zero("normal", &[0, 1]),
        "world" | "model" | "link" | "collision" | "geometry" => {
            are_zero("pose", &[2, 3, 4]) && element.children.iter().any(has_floor)
        }
        _ => false,
    }
}

/// Modern Gazebo's lidar sees only visuals, as do people.
fn supply_visuals(world: &mut Element) {
    world.visit(&mut |link| {
        if link.tag() == "link" && link.child("visual").is_none() {
            let visuals: Vec<_> = link.all("collision").map(parts::visual_of).collect();
            link.children.extend(visuals);
        }
    });
}

/// Up to Harmonic, a world that names any system gets none of the defaults.
fn supply_systems(world: &mut Element) {
    for (library, class) in parts::SYSTEMS {
        let is_it = |plugin: &Element| {
            plugin
                .attribute("name")
                .ends_with(&format!("::systems::{class}"))
        };
        if !world.all("plugin").any(is_it) {
            world.children.push(parts::system(library, class));
        }
    }
}
