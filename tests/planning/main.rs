//! The planner, against geometry, brute force and published optimal lengths.
#![allow(clippy::unwrap_used, clippy::panic, reason = "helpers of tests")]

mod any_angle;
mod brute_force;
mod buildings;
mod degenerate;
mod journeys;
mod mesh_file;
#[path = "../outside_data/mod.rs"]
mod outside_data;
mod pose_search;
mod tight_places;

use reactive_nav::control::geometry::Point;
use reactive_nav::world::Shape;

fn block([x0, y0, x1, y1]: [f64; 4]) -> Shape {
    Shape::rectangle(Point::new(x0, y0), Point::new(x1, y1))
}
