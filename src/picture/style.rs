//! What can be drawn, and in which colours.

use std::fmt;

use crate::control::geometry::Point;
use crate::world::Shape;

/// Red, green and blue. It displays as in CSS.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Colour(pub(crate) [u8; 3]);

impl Colour {
    pub(super) const INK: Self = Self([0x1F, 0x29, 0x37]);
    pub(super) const FAINT_INK: Self = Self([0x6B, 0x72, 0x80]);
    pub(super) const OBSTACLE: Self = Self([0x5B, 0x65, 0x73]);
    pub(super) const GRID: Self = Self([0xE8, 0xEA, 0xEE]);
    pub(super) const ALERT: Self = Self([0xDC, 0x14, 0x3C]);

    /// The colour of the `index`th series. The first six are from Okabe and Ito's palette, which
    /// readers who are colour-blind can tell apart.
    pub fn series(index: usize) -> Self {
        const SERIES: [[u8; 3]; 8] = [
            [0x00, 0x72, 0xB2],
            [0xE6, 0x9F, 0x00],
            [0x00, 0x9E, 0x73],
            [0xCC, 0x79, 0xA7],
            [0x56, 0xB4, 0xE9],
            [0xD5, 0x5E, 0x00],
            [0x5B, 0x2C, 0x9E],
            [0x7A, 0x7A, 0x10],
        ];
        Self(SERIES[index % SERIES.len()])
    }

    /// Mixed with this share of white.
    pub(super) fn paler(self, white: f64) -> Self {
        Self(
            self.0
                .map(|part| part + (f64::from(255 - part) * white) as u8),
        )
    }
}

impl fmt::Display for Colour {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [red, green, blue] = self.0;
        write!(f, "#{red:02x}{green:02x}{blue:02x}")
    }
}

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
