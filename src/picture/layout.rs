//! From metres to pixels: places the plot, its scale, the title and the legend on a page.

use super::{Colour, Element, Paint, Picture};
use crate::control::geometry::{Point, Vector, edges};
use crate::world::Shape;

/// The font is monospaced. These are in pixels, as is everything on a [`Page`].
pub(super) const LETTER_WIDTH: f64 = 9.0;
pub(super) const LINE_HEIGHT: f64 = 20.0;
const LARGEST_PLOT: [f64; 2] = [860.0, 720.0];
const PLOT_CORNER: [f64; 2] = [72.0, 68.0];
const LONGEST_TEXT: usize = 100;
const LONGEST_LEGEND: usize = 24;

#[derive(Default)]
pub(super) struct Page {
    pub size: Vector,
    pub figures: Vec<Figure>,
}

pub(super) enum Figure {
    Filled(Vec<Shape>, Colour),
    Stroked(Vec<Vec<Point>>, Colour, f64),
    Text {
        top_left: Point,
        text: String,
        colour: Colour,
        is_bold: bool,
    },
}

/// The part of the world that the plot shows.
pub(super) struct View {
    min: Point,
    max: Point,
    /// Pixels per metre.
    pub scale: f64,
}

impl View {
    pub fn round<'a>(elements: impl Iterator<Item = &'a Element>) -> Self {
        let points = elements.flat_map(|element| match element {
            Element::Shapes(shapes) => shapes
                .iter()
                .flat_map(|shape| <[Point; 2]>::from(shape.bounds()))
                .collect(),
            Element::Lines(lines) => lines.concat(),
            Element::Spot(place) => vec![*place],
        });
        let (min, max) = points
            .filter(|point| point.coords.norm().is_finite())
            .map(|point| (point, point))
            .reduce(|a, b| (a.0.inf(&b.0), a.1.sup(&b.1)))
            .unwrap_or_default();
        let (size, longest) = (max - min, (max - min).max().max(1.0));
        let margin = size.map(|side| (0.04 * longest).max((0.25 * longest - side) / 2.0));
        let scale = Vector::from(LARGEST_PLOT)
            .component_div(&(size + 2.0 * margin))
            .min();
        Self {
            min: min - margin,
            max: max + margin,
            scale,
        }
    }

    fn pixel(&self, point: Point) -> Point {
        Point::from(PLOT_CORNER)
            + Vector::new(point.x - self.min.x, self.max.y - point.y) * self.scale
    }

    /// The plot's top left and bottom right, in pixels.
    pub fn corners(&self) -> [Point; 2] {
        [
            PLOT_CORNER.into(),
            self.pixel(Point::new(self.max.x, self.min.y)),
        ]
    }

    pub fn element(&self, element: &Element) -> Element {
        let line = |points: &Vec<Point>| points.iter().map(|&point| self.pixel(point)).collect();
        let shape = |shape: &Shape| match shape {
            Shape::Polygon(corners) => Shape::Polygon(line(corners)),
            &Shape::Circle { centre, radius } => {
                disc(self.pixel(centre), (radius * self.scale).max(0.7))
            }
        };
        match element {
            Element::Shapes(shapes) => Element::Shapes(shapes.iter().map(shape).collect()),
            Element::Lines(lines) => Element::Lines(lines.iter().map(line).map(thinned).collect()),
            Element::Spot(place) => Element::Spot(self.pixel(*place)),
        }
    }

    /// Round values along one axis, at least 60 pixels apart, and their labels.
    fn ticks(&self, axis: usize) -> impl Iterator<Item = (f64, String)> {
        let least = 60.0 / self.scale;
        let decade = 10_f64.powf(least.log10().floor());
        let steps = [1.0, 2.0, 5.0].map(|step| step * decade);
        let step = steps
            .into_iter()
            .find(|&step| step >= least)
            .unwrap_or(10.0 * decade);
        let decimals = (-step.log10()).ceil().max(0.0) as usize;
        ((self.min[axis] / step).ceil() as i64..=(self.max[axis] / step).floor() as i64)
            .take(30)
            .map(move |index| index as f64 * step)
            .map(move |value| (value, format!("{value:.decimals$}")))
    }
}

impl Picture {
    pub(super) fn lay_out(&self) -> Page {
        self.lay_out_in(&View::round(self.elements()))
    }

    pub(super) fn lay_out_in(&self, view: &View) -> Page {
        let [_, far_corner] = view.corners();
        let mut page = Page {
            size: far_corner.coords + Vector::new(40.0, 40.0),
            figures: Vec::new(),
        };
        page.write(
            Point::new(PLOT_CORNER[0], 12.0),
            &self.title,
            Colour::INK,
            true,
        );
        page.write_caption(&self.caption);
        page.draw_scale(view, far_corner);
        for (element, paint) in &self.layers {
            page.draw(view.element(element), *paint);
        }
        let first_symbol = Point::new(far_corner.x + 32.0, PLOT_CORNER[1] + 12.0);
        page.draw_legend(first_symbol, &self.legend);
        page.size = page.size.map(f64::ceil);
        page
    }
}

impl Page {
    /// A page with nothing else on it.
    pub fn of_caption(caption: &str) -> Self {
        let mut page = Self::default();
        page.write_caption(caption);
        page
    }

    pub fn draw_legend(&mut self, first_symbol: Point, entries: &[(String, Paint)]) {
        for (row, (label, paint)) in entries.iter().take(LONGEST_LEGEND).enumerate() {
            let centre = first_symbol + Vector::new(0.0, 26.0 * row as f64);
            let half = Vector::new(12.0, 0.0);
            let sample = match paint {
                Paint::Fill(_) => Element::Shapes(vec![disc(centre, 8.0)]),
                Paint::Stroke(..) => Element::Lines(vec![vec![centre - half, centre + half]]),
                Paint::Dot(_) | Paint::Target(_) => Element::Spot(centre),
            };
            self.draw(sample, *paint);
            let corner = centre + Vector::new(22.0, -LINE_HEIGHT / 2.0);
            self.write(corner, label, Colour::INK, false);
        }
    }

    fn write_caption(&mut self, caption: &str) {
        let corner = Point::new(PLOT_CORNER[0], 36.0);
        self.write(corner, caption, Colour::FAINT_INK, false);
    }

    fn draw_scale(&mut self, view: &View, far_corner: Point) {
        let [left, top] = PLOT_CORNER;
        let mut lines = Vec::new();
        for (value, label) in view.ticks(0) {
            let x = view.pixel(Point::new(value, 0.0)).x;
            lines.push(vec![Point::new(x, top), Point::new(x, far_corner.y)]);
            self.write(
                Point::new(x - width(&label) / 2.0, far_corner.y + 6.0),
                &label,
                Colour::FAINT_INK,
                false,
            );
        }
        for (value, label) in view.ticks(1) {
            let y = view.pixel(Point::new(0.0, value)).y;
            lines.push(vec![Point::new(left, y), Point::new(far_corner.x, y)]);
            self.write(
                Point::new(left - 8.0 - width(&label), y - LINE_HEIGHT / 2.0),
                &label,
                Colour::FAINT_INK,
                false,
            );
        }
        self.write(
            far_corner + Vector::new(24.0, 6.0),
            "m",
            Colour::FAINT_INK,
            false,
        );
        let frame = [
            [left, top],
            [far_corner.x, top],
            far_corner.into(),
            [left, far_corner.y],
            [left, top],
        ];
        lines.push(frame.map(Point::from).into());
        self.figures.push(Figure::Stroked(lines, Colour::GRID, 1.0));
    }

    pub fn draw(&mut self, element: Element, paint: Paint) {
        let mut dot = |centre, radius, colour| {
            self.figures
                .push(Figure::Filled(vec![disc(centre, radius)], colour))
        };
        match (element, paint) {
            (Element::Spot(centre), Paint::Dot(colour)) => dot(centre, 5.0, colour),
            (Element::Spot(centre), Paint::Target(colour)) => {
                dot(centre, 9.0, colour);
                dot(centre, 7.0, colour.paler(1.0));
                dot(centre, 3.5, colour);
            }
            (Element::Shapes(shapes), Paint::Fill(colour)) => {
                let thin: Vec<_> = shapes.iter().filter_map(outline_if_thin).collect();
                self.figures.push(Figure::Filled(shapes, colour));
                if !thin.is_empty() {
                    self.figures.push(Figure::Stroked(thin, colour, 1.5));
                }
            }
            (Element::Lines(lines), Paint::Stroke(colour, width)) => {
                self.figures.push(Figure::Stroked(lines, colour, width))
            }
            _ => {}
        }
    }

    /// The page grows to hold the text.
    fn write(&mut self, top_left: Point, text: &str, colour: Colour, is_bold: bool) {
        let printable = |letter: char| {
            if letter.is_control() || ('\u{FFFE}'..='\u{FFFF}').contains(&letter) {
                ' '
            } else {
                letter
            }
        };
        let text: String = text.chars().take(LONGEST_TEXT).map(printable).collect();
        self.size = self
            .size
            .sup(&(top_left.coords + Vector::new(width(&text) + 16.0, LINE_HEIGHT + 12.0)));
        self.figures.push(Figure::Text {
            top_left,
            text,
            colour,
            is_bold,
        });
    }
}

fn disc(centre: Point, radius: f64) -> Shape {
    Shape::Circle { centre, radius }
}

/// A wall that is thinner than a pixel would all but vanish if it were only filled.
fn outline_if_thin(shape: &Shape) -> Option<Vec<Point>> {
    let Shape::Polygon(corners) = shape else {
        return None;
    };
    let perimeter: f64 = edges(corners).map(|(a, b)| (b - a).norm()).sum();
    let is_thin = 2.0 * shape.signed_area().abs() < 0.5 * perimeter;
    is_thin.then(|| corners.iter().chain(corners.first()).copied().collect())
}

fn width(text: &str) -> f64 {
    text.chars().count() as f64 * LETTER_WIDTH
}

/// Without the points that are too close together to tell apart.
fn thinned(mut line: Vec<Point>) -> Vec<Point> {
    let last = line.last().copied();
    line.dedup_by(|next, kept| (*next - *kept).norm() < 1.0);
    line.extend(last);
    line
}
