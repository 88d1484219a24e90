//! Worlds, through the public interface.

#![allow(
    clippy::unwrap_used,
    reason = "the helpers of tests may fail as tests do"
)]

mod actors;
mod bundled;
mod export;
mod geometry;
mod includes;
mod meshes;
#[path = "../outside_data/mod.rs"]
mod outside_data;
mod refusals;

use std::path::Path;

use reactive_nav::control::geometry::Point;
use reactive_nav::world::{LoadOptions, Shape, World, WorldError};

const CUBE: &str = "<box><size>1 1 1</size></box>";

fn world_text(body: &str) -> String {
    format!("<sdf version='1.9'><world name='w'>\n{body}</world></sdf>")
}

fn read(body: &str) -> Result<World, WorldError> {
    World::from_sdf(
        &world_text(body),
        Path::new("test.sdf"),
        &LoadOptions::default(),
    )
}

fn link(inner: &str, geometry: &str) -> String {
    format!(
        "<link name='l'>{inner}<collision name='c'><geometry>{geometry}</geometry></collision></link>"
    )
}

fn model(pose: &str, geometry: &str) -> String {
    format!(
        "<model name='m'><pose>{pose}</pose>{}</model>",
        link("", geometry)
    )
}

/// Asserts that there is one shape, with these least and greatest x and y.
#[track_caller]
fn assert_spans(shapes: &[Shape], x: [f64; 2], y: [f64; 2]) {
    assert_eq!(shapes.len(), 1, "{shapes:?}");
    let (min, max) = shapes[0].bounds();
    let error = (min - Point::new(x[0], y[0]))
        .amax()
        .max((max - Point::new(x[1], y[1])).amax());
    assert!(error < 0.005, "spans {min} to {max}");
}

fn clearance(shapes: &[Shape], point: Point) -> f64 {
    shapes
        .iter()
        .map(|shape| shape.distance(point))
        .fold(f64::INFINITY, f64::min)
}
