//! Pictures of worlds, paths and plans, as PNG or SVG, and animations of runs.
//! Everything is given in metres.
//!
//! ```
//! use reactive_nav::{control::geometry::Point, picture::Picture, world::Shape};
//!
//! let mut picture = Picture::new("A detour");
//! picture.obstacles(&[Shape::rectangle(Point::new(1.0, -1.0), Point::new(2.0, 1.0))]);
//! picture.path("shortest", &[Point::origin(), Point::new(1.0, 1.0), Point::new(3.0, 1.0)]);
//! assert!(picture.svg().contains(">shortest</text>"));
//! ```

mod animation;
mod gif;
mod journey;
mod layout;
#[cfg(feature = "ros")]
mod legend;
mod palette;
mod raster;
mod recording;
mod style;
mod svg;

use std::collections::HashMap;
use std::path::{Path, PathBuf};

pub use animation::Animation;
#[cfg(feature = "ros")]
pub(crate) use legend::Legend;
pub use palette::Colour;
use style::{Element, Paint};

use crate::control::geometry::Point;
use crate::text::{self, FileError};
use crate::world::Shape;

/// A picture could not be saved.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages describe the fields")]
pub enum PictureError {
    #[error("cannot draw {}: end its name in .png or .svg", .0.display())]
    Format(PathBuf),
    #[error("cannot encode {}", .0.display())]
    Encoding(PathBuf),
    #[error(transparent)]
    File(#[from] FileError),
    #[error("cannot animate {}: end its name in .gif", .0.display())]
    AnimationFormat(PathBuf),
}

/// Layers seen from above, with a title, a scale and a legend. Later layers cover earlier ones.
#[derive(Debug, Clone, Default)]
pub struct Picture {
    title: String,
    caption: String,
    layers: Vec<(Element, Paint)>,
    legend: Vec<(String, Paint)>,
    chosen_colours: HashMap<String, Colour>,
    colours_used: usize,
}

impl Picture {
    /// An empty picture.
    pub fn new(title: impl Into<String>) -> Self {
        Self {
            title: title.into(),
            ..Self::default()
        }
    }

    /// Sets the line under the title.
    pub fn caption(&mut self, caption: impl Into<String>) {
        self.caption = caption.into();
    }

    /// Solid obstacles.
    pub fn obstacles(&mut self, shapes: &[Shape]) {
        if !shapes.is_empty() {
            self.add(
                "walls",
                Element::Shapes(shapes.into()),
                Paint::Fill(Colour::WALLS),
            );
        }
    }

    /// Pale areas, such as grown obstacles. Draw them before the obstacles.
    pub fn areas(&mut self, label: &str, shapes: &[Shape]) {
        let paint = self.paint_for(label, |colour| Paint::Fill(colour.paler(0.75)));
        self.layers.push((Element::Shapes(shapes.into()), paint));
    }

    /// Faint lines, such as a graph.
    pub fn segments(&mut self, label: &str, segments: impl IntoIterator<Item = (Point, Point)>) {
        let lines = segments.into_iter().map(|(a, b)| vec![a, b]).collect();
        let paint = self.paint_for(label, |colour| Paint::Stroke(colour.paler(0.5), 1.0));
        self.layers.push((Element::Lines(lines), paint));
    }

    /// A bold line. Paths with the same label have the same colour.
    pub fn path(&mut self, label: &str, points: &[Point]) {
        let paint = self.paint_for(label, |colour| Paint::Stroke(colour, 3.0));
        self.layers
            .push((Element::Lines(vec![points.into()]), paint));
    }

    /// Draws what has this label in a colour of your choice, such as [`Colour::of_mark`] gives.
    /// Call it first. Other labels take the colours of [`Colour::series`] in turn.
    pub fn colour(&mut self, label: &str, colour: Colour) {
        self.chosen_colours.insert(label.into(), colour);
    }

    /// Marks the start.
    pub fn start(&mut self, place: Point) {
        self.add("start", Element::Spot(place), Paint::Dot(Colour::INK));
    }

    /// Marks the goal.
    pub fn goal(&mut self, place: Point) {
        self.add("goal", Element::Spot(place), Paint::Target(Colour::GOAL));
    }

    /// The picture as an SVG document.
    pub fn svg(&self) -> String {
        svg::write(&self.lay_out())
    }

    /// Refuses a name that [`save`](Self::save) would, so that it can be done before a long run.
    pub fn check_name(path: &Path) -> Result<(), PictureError> {
        let is_known = has_extension(path, "png") || has_extension(path, "svg");
        is_known
            .then_some(())
            .ok_or_else(|| PictureError::Format(path.into()))
    }

    /// Writes a PNG or an SVG file, as its name says.
    pub fn save(&self, path: &Path) -> Result<(), PictureError> {
        Self::check_name(path)?;
        let bytes = if has_extension(path, "svg") {
            self.svg().into_bytes()
        } else {
            raster::png(&self.lay_out()).ok_or_else(|| PictureError::Encoding(path.into()))?
        };
        Ok(text::write_atomically(path, bytes)?)
    }

    fn add(&mut self, label: &str, element: Element, paint: Paint) {
        self.list(label, paint);
        self.layers.push((element, paint));
    }

    /// Puts an entry in the legend, unless it is there.
    fn list(&mut self, label: &str, paint: Paint) {
        let entry = (label.into(), paint);
        if !self.legend.contains(&entry) {
            self.legend.push(entry);
        }
    }

    fn elements(&self) -> impl Iterator<Item = &Element> {
        self.layers.iter().map(|(element, _)| element)
    }

    fn paint_for(&mut self, label: &str, make: impl FnOnce(Colour) -> Paint) -> Paint {
        if let Some((_, paint)) = self.legend.iter().find(|(known, _)| known == label) {
            return *paint;
        }
        let paint = make(self.chosen_colours.get(label).copied().unwrap_or_else(|| {
            self.colours_used += 1;
            Colour::series(self.colours_used - 1)
        }));
        self.legend.push((label.into(), paint));
        paint
    }
}

fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension()
        .is_some_and(|found| found.eq_ignore_ascii_case(extension))
}
