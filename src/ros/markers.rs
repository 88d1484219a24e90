//! Figures and worlds as RViz markers.

use super::convert;
use super::msg::std_msgs::msg::{ColorRGBA, Header};
use super::msg::visualization_msgs::msg::{Marker, MarkerArray};
use crate::control::geometry::{Point, Pose, edges};
use crate::control::{Figure, Mark};
use crate::picture::Colour;
use crate::world::Shape;

/// The later colours of the series are too dark for RViz's background.
const BRIGHT_COLOURS: usize = 6;
const DISC_SIDES: u32 = 20;
const LINE_WIDTH: f64 = 0.02;
const CAPTION_HEIGHT: f64 = 0.6;
const WALL_HEIGHT: f64 = 0.3;

/// Draws marks. Each name keeps one colour, and marks that have gone are erased.
#[derive(Debug, Default)]
pub struct Painter {
    names: Vec<&'static str>,
}

impl Painter {
    /// The markers for `marks`, whose coordinates are relative to `origin` in the header's frame.
    pub fn paint(&mut self, header: &Header, origin: &Pose, marks: &[Mark]) -> MarkerArray {
        let mut markers = vec![Marker {
            header: header.clone(),
            action: Marker::DELETEALL as i32,
            ..Default::default()
        }];
        for (index, mark) in marks.iter().enumerate() {
            let mut marker = blank(header, mark.name, self.colour(mark.name));
            marker.id = marks[..index]
                .iter()
                .filter(|m| m.name == mark.name)
                .count() as i32;
            marker.pose = convert::pose_message(origin);
            markers.extend(draw(marker, &mark.figure));
        }
        MarkerArray { markers }
    }

    fn colour(&mut self, name: &'static str) -> [u8; 3] {
        let known = self.names.iter().position(|known| *known == name);
        let index = known.unwrap_or_else(|| {
            self.names.push(name);
            self.names.len() - 1
        });
        Colour::series(index % BRIGHT_COLOURS).0
    }
}

/// Nothing, for a figure that RViz would report as an error.
fn draw(mut marker: Marker, figure: &Figure) -> Option<Marker> {
    let arrow;
    let (kind, points, scale): (_, &[Point], _) = match figure {
        Figure::Arrow(vector) if vector.norm() > 1e-3 => {
            arrow = [Point::origin(), (*vector).into()];
            (Marker::ARROW as i32, &arrow, [0.025, 0.06, 0.0])
        }
        Figure::Dots(points) if !points.is_empty() => {
            (Marker::SPHERE_LIST as i32, points, [0.06; 3])
        }
        Figure::Line(points) if points.len() > 1 => {
            (Marker::LINE_STRIP as i32, points, [LINE_WIDTH, 0.0, 0.0])
        }
        Figure::Segments(points) if points.len() > 1 => {
            (Marker::LINE_LIST as i32, points, [LINE_WIDTH, 0.0, 0.0])
        }
        Figure::Text(text) if !text.is_empty() => {
            marker.text.clone_from(text);
            marker.pose.position.z = CAPTION_HEIGHT;
            (Marker::TEXT_VIEW_FACING as i32, &[], [0.0, 0.0, 0.18])
        }
        _ => return None,
    };
    marker.type_ = kind;
    marker.points = points.iter().copied().map(convert::point_message).collect();
    [marker.scale.x, marker.scale.y, marker.scale.z] = scale;
    let is_finite = points.iter().all(|point| point.coords.sum().is_finite());
    is_finite.then_some(marker)
}

/// The sides of `shapes` as low walls, with their outlines for the view from above.
pub fn walls(header: &Header, shapes: &[Shape]) -> MarkerArray {
    let mut sides = blank(header, "walls", [150; 3]);
    sides.type_ = Marker::TRIANGLE_LIST as i32;
    [sides.scale.x, sides.scale.y, sides.scale.z] = [1.0; 3];
    let mut outlines = Vec::new();
    for shape in shapes {
        for (a, b) in edges(&shape.corners(DISC_SIDES)) {
            outlines.extend([a, b]);
            for (corner, is_top) in [(a, 0), (b, 0), (b, 1), (a, 0), (b, 1), (a, 1)] {
                let mut point = convert::point_message(corner);
                point.z = WALL_HEIGHT * f64::from(is_top);
                sides.points.push(point);
            }
        }
    }
    let outlines = draw(
        blank(header, "outlines", [220; 3]),
        &Figure::Segments(outlines),
    );
    MarkerArray {
        markers: outlines.map_or(Vec::new(), |outlines| vec![sides, outlines]),
    }
}

fn blank(header: &Header, name: &str, colour: [u8; 3]) -> Marker {
    let [r, g, b] = colour.map(|channel| f32::from(channel) / 255.0);
    Marker {
        header: header.clone(),
        ns: name.into(),
        pose: convert::pose_message(&Pose::identity()),
        color: ColorRGBA { r, g, b, a: 1.0 },
        ..Default::default()
    }
}
