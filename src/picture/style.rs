//! What can be drawn, and how.

use super::Colour;
use crate::control::geometry::Point;
use crate::control::{Figure, Mark};
use crate::world::Shape;

#[derive(Debug, Clone)]
pub(super) enum Element {
    Shapes(Vec<Shape>),
    Lines(Vec<Vec<Point>>),
    /// A place whose symbol has the same size at any scale.
    Spot(Point),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Paint {
    Fill(Colour),
    /// With its width in pixels.
    Stroke(Colour, f64),
    Dot(Colour),
    Target(Colour),
}

impl Paint {
    /// That of a path in this mode.
    pub fn of_mode(mode: &str) -> Self {
        Self::Stroke(Colour::of_mode(mode), 3.0)
    }

    pub fn of_mark(mark: &Mark) -> Self {
        let colour = Colour::of_mark(mark.name);
        match mark.figure {
            Figure::Dots(_) => Self::Dot(colour),
            Figure::Segments(_) => Self::Stroke(colour, 1.0),
            _ => Self::Stroke(colour, 1.8),
        }
    }

    pub fn colour(self) -> Colour {
        let (Self::Fill(colour)
        | Self::Stroke(colour, _)
        | Self::Dot(colour)
        | Self::Target(colour)) = self;
        colour
    }
}

/// A mark's or a mode's name as words.
pub(super) fn spaced(name: &str) -> String {
    name.replace('_', " ")
}
