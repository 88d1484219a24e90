//! A legend on its own, for the side of RViz's window.

use super::layout::Page;
use super::style::spaced;
use super::{Colour, Paint, raster};
use crate::control::geometry::{Point, Vector};
use crate::control::{Figure, Mark};

/// RViz scales an image to fit, so text would change its size if the image did. In pixels.
const LEAST_SIZE: [f64; 2] = [330.0, 400.0];
const FIRST_SYMBOL: [f64; 2] = [24.0, 20.0];

/// What the colours mean. It keeps all that it has been shown, so that its lines keep their places.
#[derive(Debug)]
pub(crate) struct Legend(Vec<(String, Paint)>);

impl Default for Legend {
    fn default() -> Self {
        Self(vec![
            ("robot".into(), Paint::Fill(Colour::ROBOT)),
            ("goal".into(), Paint::Target(Colour::GOAL)),
            ("scan".into(), Paint::Dot(Colour::of_mark("scan"))),
        ])
    }
}

impl Legend {
    /// Lists the marks that can be seen, and the modes of a trail. True if any of them is new.
    pub fn note(&mut self, marks: &[Mark], modes: &[&str]) -> bool {
        let is_seen = |mark: &&Mark| match &mark.figure {
            Figure::Dots(points) | Figure::Line(points) | Figure::Segments(points) => {
                !points.is_empty() && mark.name != "footprint"
            }
            figure => matches!(figure, Figure::Arrow(_)),
        };
        let marks = marks.iter().filter(is_seen);
        let marks = marks.map(|mark| (spaced(mark.name), bold(Paint::of_mark(mark))));
        let modes = modes
            .iter()
            .map(|mode| (format!("trail: {}", spaced(mode)), Paint::of_mode(mode)));
        let count = self.0.len();
        for entry in marks.chain(modes) {
            if self.0.iter().all(|(label, _)| *label != entry.0) {
                self.0.push(entry);
            }
        }
        self.0.len() > count
    }

    /// Its width and height, and its rows of red, green and blue from the top.
    pub fn image(&self) -> Option<([u32; 2], Vec<u8>)> {
        let mut page = Page {
            size: Vector::from(LEAST_SIZE),
            figures: Vec::new(),
        };
        page.draw_legend(Point::from(FIRST_SYMBOL), &self.0);
        let pixmap = raster::render(&page)?;
        Some(([pixmap.width(), pixmap.height()], raster::rgb(&pixmap)))
    }
}

/// A thin line would pale as RViz scales the image.
fn bold(paint: Paint) -> Paint {
    match paint {
        Paint::Stroke(colour, _) => Paint::Stroke(colour, 3.0),
        other => other,
    }
}
