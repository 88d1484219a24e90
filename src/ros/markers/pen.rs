//! The few kinds of marker that everything is drawn with.

use earcut::Earcut;

use crate::control::geometry::{Point, Pose, Vector};
use crate::picture::Colour;
use crate::ros::convert;
use crate::ros::msg::geometry_msgs::msg::Point as Vertex;
use crate::ros::msg::std_msgs::msg::{ColorRGBA, Header};
use crate::ros::msg::visualization_msgs::msg::Marker;

/// The width of a space, as a share of the text's height. RViz's own is about a metre.
const SPACE: f64 = 0.24;
/// Text is over everything else, m.
const TEXT_LEVEL: f64 = 0.8;

/// Makes markers of one name and colour. Coordinates are relative to its origin.
#[derive(Clone)]
pub struct Pen(Marker);

impl Pen {
    pub fn new(header: &Header, origin: &Pose, name: &str, colour: Colour) -> Self {
        Self(Marker {
            header: header.clone(),
            ns: name.into(),
            pose: convert::pose_message(origin),
            color: rgba(colour),
            // RViz then places it by the latest TF, whatever its fixed frame.
            frame_locked: true,
            ..Default::default()
        })
    }

    /// Seen from above, what is higher covers what is lower.
    pub fn at_height(mut self, height: f64) -> Self {
        self.0.pose.position.z = height;
        self
    }

    pub fn translucent(mut self, opacity: f32) -> Self {
        self.0.color.a = opacity;
        self
    }

    pub fn arrow(&self, vector: Vector) -> Option<Marker> {
        let ends = [Point::origin(), vector.into()];
        let arrow = self.flat(Marker::ARROW as i32, &ends, [0.035, 0.1, 0.0]);
        arrow.filter(|_| vector.norm() > 1e-3)
    }

    pub fn dots(&self, points: &[Point], diameter: f64) -> Option<Marker> {
        self.flat(Marker::SPHERE_LIST as i32, points, [diameter; 3])
    }

    pub fn line(&self, points: &[Point], width: f64) -> Option<Marker> {
        let line = self.flat(Marker::LINE_STRIP as i32, points, [width, 0.0, 0.0]);
        line.filter(|_| points.len() > 1)
    }

    /// Two points for each segment.
    pub fn segments(&self, points: &[Point], width: f64) -> Option<Marker> {
        let pairs = &points[..points.len() / 2 * 2];
        self.flat(Marker::LINE_LIST as i32, pairs, [width, 0.0, 0.0])
    }

    pub fn polygon(&self, corners: &[Point]) -> Option<Marker> {
        self.triangles(
            triangulate(corners)
                .map(|corner| vertex(corner, 0.0))
                .collect(),
        )
    }

    /// Three vertices for each triangle.
    pub fn triangles(&self, vertices: Vec<Vertex>) -> Option<Marker> {
        let mut marker = self.shape(Marker::TRIANGLE_LIST as i32, vertices, [1.0; 3])?;
        // RViz would shade a marker that has one colour, and so change it.
        marker.colors = vec![marker.color.clone(); marker.points.len()];
        Some(marker)
    }

    /// Text whose centre is `rise` from the origin along the frame's y, which is up on the screen.
    pub fn text(&self, text: &str, size: f64, rise: f64) -> Option<Marker> {
        let mut marker = self.0.clone();
        marker.type_ = Marker::TEXT_VIEW_FACING as i32;
        marker.text = text.into();
        // RViz draws a space half as wide as `scale.x`.
        [marker.scale.x, marker.scale.z] = [2.0 * SPACE * size, size];
        marker.pose.position.y += rise;
        marker.pose.position.z = TEXT_LEVEL;
        (!text.trim().is_empty()).then_some(marker)
    }

    fn flat(&self, kind: i32, points: &[Point], scale: [f64; 3]) -> Option<Marker> {
        let vertices = points.iter().map(|point| vertex(*point, 0.0));
        self.shape(kind, vertices.collect(), scale)
    }

    /// Nothing, for a shape that RViz would report as an error.
    fn shape(&self, kind: i32, points: Vec<Vertex>, scale: [f64; 3]) -> Option<Marker> {
        if points.is_empty() || points.iter().any(|point| !(point.x + point.y).is_finite()) {
            return None;
        }
        let mut marker = self.0.clone();
        (marker.type_, marker.points) = (kind, points);
        [marker.scale.x, marker.scale.y, marker.scale.z] = scale;
        Some(marker)
    }
}

pub fn vertex(point: Point, z: f64) -> Vertex {
    let [x, y] = point.into();
    Vertex { x, y, z }
}

/// The corners of triangles that fill a polygon, which may be concave.
pub fn triangulate(corners: &[Point]) -> impl Iterator<Item = Point> {
    let mut indices = Vec::<usize>::new();
    let coordinates = corners.iter().map(|corner| [corner.x, corner.y]);
    Earcut::new().earcut(coordinates, &[], &mut indices);
    indices.into_iter().map(|index| corners[index])
}

/// Numbers the markers of each name, so that none replaces another.
pub fn numbered(markers: impl IntoIterator<Item = Marker>) -> Vec<Marker> {
    let mut counts = std::collections::HashMap::new();
    let number = |mut marker: Marker| {
        let count = counts.entry(marker.ns.clone()).or_insert(0);
        (marker.id, *count) = (*count, *count + 1);
        marker
    };
    markers.into_iter().map(number).collect()
}

/// The marker that erases all before it.
pub fn eraser(header: &Header) -> Marker {
    Marker {
        header: header.clone(),
        action: Marker::DELETEALL as i32,
        ..Default::default()
    }
}

fn rgba(colour: Colour) -> ColorRGBA {
    let [r, g, b] = colour.0.map(|channel| f32::from(channel) / 255.0);
    ColorRGBA { r, g, b, a: 1.0 }
}
