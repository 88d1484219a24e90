//! A page as pixels, and as PNG.

use image::codecs::png::{CompressionType, FilterType, PngEncoder};
use image::{ExtendedColorType, ImageEncoder};
use noto_sans_mono_bitmap::{FontWeight, RasterHeight, get_raster};
use tiny_skia::{
    Color, FillRule, LineCap, LineJoin, Paint, Path, PathBuilder, Pixmap, Stroke, Transform,
};

use super::Colour;
use super::layout::{Figure, LETTER_WIDTH, Page};
use crate::control::geometry::Point;
use crate::world::Shape;

pub(super) fn png(page: &Page) -> Option<Vec<u8>> {
    let pixmap = render(page)?;
    let mut bytes = Vec::new();
    PngEncoder::new_with_quality(&mut bytes, CompressionType::Default, FilterType::Sub)
        .write_image(
            &rgb(&pixmap),
            pixmap.width(),
            pixmap.height(),
            ExtendedColorType::Rgb8,
        )
        .ok()?;
    Some(bytes)
}

/// The pixels without their opacity.
pub(super) fn rgb(pixmap: &Pixmap) -> Vec<u8> {
    let (pixels, _) = pixmap.data().as_chunks::<4>();
    pixels
        .iter()
        .flat_map(|pixel| &pixel[..3])
        .copied()
        .collect()
}

pub(super) fn render(page: &Page) -> Option<Pixmap> {
    let mut pixmap = Pixmap::new(page.size.x as u32, page.size.y as u32)?;
    pixmap.fill(Color::WHITE);
    draw_page(&mut pixmap, page);
    Some(pixmap)
}

pub(super) fn draw_page(pixmap: &mut Pixmap, page: &Page) {
    for figure in &page.figures {
        draw(pixmap, figure);
    }
}

/// Undoes whatever has been drawn outside a rectangle since `pixmap` was a copy of `original`.
pub(super) fn restore_margins(pixmap: &mut Pixmap, original: &Pixmap, [min, max]: [Point; 2]) {
    let width = pixmap.width() as usize;
    let rows = pixmap.pixels_mut().chunks_mut(width);
    for (y, (row, original)) in rows.zip(original.pixels().chunks(width)).enumerate() {
        let is_beside = (min.y..max.y).contains(&(y as f64));
        let [left, right] = if is_beside {
            [min.x, max.x].map(|x| x as usize)
        } else {
            [0; 2]
        };
        row[..left].copy_from_slice(&original[..left]);
        row[right..].copy_from_slice(&original[right..]);
    }
}

/// A figure is one path, so that no seam shows where its parts touch or overlap.
fn draw(pixmap: &mut Pixmap, figure: &Figure) {
    let unmoved = Transform::identity();
    match figure {
        Figure::Filled(shapes, colour) => {
            if let Some(path) = path(shapes.iter().map(corners)) {
                pixmap.fill_path(&path, &paint(*colour), FillRule::Winding, unmoved, None);
            }
        }
        Figure::Stroked(lines, colour, width) => {
            let stroke = Stroke {
                width: *width as f32,
                line_cap: LineCap::Round,
                line_join: LineJoin::Round,
                ..Stroke::default()
            };
            if let Some(path) = path(lines.iter()) {
                pixmap.stroke_path(&path, &paint(*colour), &stroke, unmoved, None);
            }
        }
        Figure::Text {
            top_left,
            text,
            colour,
            is_bold,
        } => {
            let weight = if *is_bold {
                FontWeight::Bold
            } else {
                FontWeight::Regular
            };
            for (index, letter) in text.chars().enumerate() {
                let left = top_left.x + LETTER_WIDTH * index as f64;
                let corner = [left as usize, top_left.y as usize];
                draw_letter(pixmap, corner, letter, weight, *colour);
            }
        }
    }
}

fn path(lines: impl Iterator<Item = impl AsRef<[Point]>>) -> Option<Path> {
    let mut path = PathBuilder::new();
    for line in lines {
        // One point that is not finite would void the whole path.
        let points = line.as_ref().iter().map(|point| point.cast::<f32>());
        for (index, point) in points.filter(|at| at.coords.sum().is_finite()).enumerate() {
            if index == 0 {
                path.move_to(point.x, point.y);
            } else {
                path.line_to(point.x, point.y);
            }
        }
    }
    path.finish()
}

fn paint(Colour([red, green, blue]): Colour) -> Paint<'static> {
    let mut paint = Paint::default();
    paint.set_color_rgba8(red, green, blue, u8::MAX);
    paint
}

/// On the page y points down, which turns a world's polygons clockwise. Discs must run the same
/// way, or overlaps would cancel.
fn corners(shape: &Shape) -> Vec<Point> {
    let Shape::Circle { radius, .. } = shape else {
        return shape.corners(0);
    };
    let mut corners = shape.corners(12 + (*radius as u32).min(200));
    corners.reverse();
    corners
}

/// tiny-skia has no text, so the font's own bitmaps are blended in.
fn draw_letter(
    pixmap: &mut Pixmap,
    [left, top]: [usize; 2],
    letter: char,
    weight: FontWeight,
    colour: Colour,
) {
    let glyph = |letter| get_raster(letter, weight, RasterHeight::Size20);
    let Some(glyph) = glyph(letter).or_else(|| glyph('?')) else {
        return;
    };
    let width = pixmap.width() as usize;
    let rows = pixmap.data_mut().as_chunks_mut::<4>().0.chunks_mut(width);
    for (row, coverages) in rows.skip(top).zip(glyph.rows()) {
        for (pixel, &coverage) in row.iter_mut().skip(left).zip(coverages) {
            let share = f64::from(coverage) / 255.0;
            for (part, ink) in pixel.iter_mut().zip(colour.0) {
                *part = (f64::from(*part) * (1.0 - share) + f64::from(ink) * share).round() as u8;
            }
        }
    }
}
