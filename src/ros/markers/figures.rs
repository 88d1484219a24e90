//! How each mark looks. Sizes suit RViz's view from above, at about a hundred pixels to the metre.

use super::pen::{Pen, eraser, numbered};
use crate::control::geometry::{Point, Pose, Vector, unit};
use crate::control::{Figure, Mark};
use crate::picture::Colour;
use crate::ros::msg::std_msgs::msg::Header;
use crate::ros::msg::visualization_msgs::msg::{Marker, MarkerArray};
use crate::world::Shape;

pub const TEXT_SIZE: f64 = 0.17;
/// How far text keeps from the robot's centre, to clear the arrows.
pub const TEXT_CLEARANCE: f64 = 0.75;
const GOAL_RADIUS: f64 = 0.2;
/// The dashes toward the goal end beyond the edge of the view.
const LONGEST_DASHES: f64 = 10.0;
const DASH: f64 = 0.1;

/// Draws marks. Each name has one colour, and marks that have gone are erased.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Painter {}

impl Painter {
    /// The markers for `marks`, whose coordinates are relative to `origin` in the header's frame.
    pub fn paint(&mut self, header: &Header, origin: &Pose, marks: &[Mark]) -> MarkerArray {
        let drawn = draw(header, origin, marks);
        MarkerArray {
            markers: numbered([eraser(header)].into_iter().chain(drawn)),
        }
    }
}

pub fn draw(header: &Header, origin: &Pose, marks: &[Mark]) -> Vec<Marker> {
    let (mut markers, mut text_rise) = (Vec::new(), -TEXT_CLEARANCE);
    for Mark { name, figure } in marks {
        let pen = Pen::new(header, origin, name, Colour::of_mark(name));
        match (*name, figure) {
            ("footprint", Figure::Line(outline)) => markers.extend(robot(pen, outline)),
            ("goal", Figure::Dots(goals)) => {
                markers.extend(goals.iter().flat_map(|&at| goal(pen.clone(), at)));
            }
            (_, Figure::Arrow(vector)) => markers.extend(pen.at_height(0.45).arrow(*vector)),
            (_, Figure::Dots(points)) => markers.extend(pen.at_height(0.4).dots(points, 0.08)),
            (_, Figure::Line(points)) => markers.extend(pen.at_height(0.38).line(points, 0.04)),
            (_, Figure::Segments(ends)) => {
                markers.extend(pen.at_height(0.01).segments(ends, 0.015))
            }
            (_, Figure::Text(text)) => {
                let pen = Pen::new(header, origin, name, Colour::INK);
                markers.extend(pen.text(text, TEXT_SIZE, text_rise));
                text_rise -= TEXT_SIZE;
            }
            _ => {}
        }
    }
    markers
}

/// The body, in a ring with a nose, since a small robot is a dozen pixels long.
fn robot(pen: Pen, outline: &[Point]) -> impl Iterator<Item = Marker> {
    let reach = outline.iter().map(|corner| corner.coords.norm());
    let radius = reach.fold(0.0, f64::max) + 0.08;
    let nose = [(0.13, 0.0), (-0.01, 0.08), (-0.01, -0.08)].map(|(x, y)| Point::new(radius + x, y));
    let (low, high) = (pen.clone().at_height(0.02), pen.at_height(0.36));
    let parts = [
        high.line(outline, 0.02),
        low.polygon(outline),
        high.line(&circle(Point::origin(), radius), 0.035),
        high.polygon(&nose),
    ];
    parts.into_iter().flatten()
}

/// A target, and dashes that lead to it from the robot, since it may be out of view.
fn goal(pen: Pen, at: Point) -> impl Iterator<Item = Marker> {
    let (low, high) = (pen.clone().at_height(0.005), pen.at_height(0.36));
    let parts = [
        high.dots(&[at], GOAL_RADIUS),
        high.line(&circle(at, GOAL_RADIUS), 0.05),
        low.segments(&dashes(at.coords), 0.015),
    ];
    parts.into_iter().flatten()
}

/// Where a world suggests a goal that nobody has sent. It may be out of view, so dashes lead there
/// from the start.
pub fn unsent_goal(header: &Header, start: Point, goal: Point) -> Vec<Marker> {
    let pen_at = |place: Point| {
        let origin = Pose::translation(place.x, place.y);
        Pen::new(header, &origin, "suggested_goal", Colour::GOAL).at_height(0.005)
    };
    let parts = [
        pen_at(goal).segments(&circle(Point::origin(), GOAL_RADIUS), 0.04),
        pen_at(start).segments(&dashes(goal - start), 0.015),
        pen_at(goal).text("the world's goal", TEXT_SIZE, -2.0 * GOAL_RADIUS),
    ];
    numbered(parts.into_iter().flatten())
}

/// The ends of dashes from the origin toward a goal.
fn dashes(to_goal: Vector) -> Vec<Point> {
    let length = (to_goal.norm() - GOAL_RADIUS).min(LONGEST_DASHES);
    let end = |index| Point::from(unit(to_goal) * DASH * f64::from(index));
    (0..(length / DASH) as u32).map(end).collect()
}

fn circle(centre: Point, radius: f64) -> Vec<Point> {
    let mut corners = Shape::Circle { centre, radius }.corners(32);
    corners.extend(corners.first().copied());
    corners
}
