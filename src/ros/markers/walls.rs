//! A world's obstacles as solid walls, and its actors likewise.

use super::pen::{Pen, numbered, triangulate, vertex};
use crate::control::geometry::{Pose, edges};
use crate::picture::Colour;
use crate::ros::msg::std_msgs::msg::Header;
use crate::ros::msg::visualization_msgs::msg::{Marker, MarkerArray};
use crate::world::Shape;

const DISC_SIDES: u32 = 24;
/// Lower than any bundled sensor, so that from above its scan is not hidden.
const HEIGHT: f64 = 0.05;
/// RViz builds a frame-locked marker anew for each picture, which is too slow past this.
const MOST_LOCKED_VERTICES: usize = 20_000;

/// `shapes` as low, solid walls.
pub fn walls(header: &Header, shapes: &[Shape]) -> MarkerArray {
    MarkerArray {
        markers: placed_walls(header, &Pose::identity(), shapes),
    }
}

/// The same, for shapes whose coordinates are relative to `origin` in the header's frame.
pub fn placed_walls(header: &Header, origin: &Pose, shapes: &[Shape]) -> Vec<Marker> {
    solids(&Pen::new(header, origin, "walls", Colour::WALLS), shapes)
}

/// The same for obstacles that move.
pub fn placed_actors(header: &Header, origin: &Pose, shapes: &[Shape]) -> Vec<Marker> {
    solids(&Pen::new(header, origin, "actors", Colour::ACTORS), shapes)
}

fn solids(pen: &Pen, shapes: &[Shape]) -> Vec<Marker> {
    let (mut faces, mut outlines) = (Vec::new(), Vec::new());
    for shape in shapes {
        let corners = shape.corners(DISC_SIDES);
        faces.extend(triangulate(&corners).map(|corner| vertex(corner, HEIGHT)));
        outlines.extend(edges(&corners).flat_map(<[_; 2]>::from));
    }
    let is_light = faces.len() + outlines.len() <= MOST_LOCKED_VERTICES;
    // The outlines show a wall that is thinner than a pixel.
    let parts = [pen.triangles(faces), pen.segments(&outlines, 0.02)];
    let mut markers = numbered(parts.into_iter().flatten());
    for marker in &mut markers {
        marker.frame_locked = is_light;
    }
    markers
}
