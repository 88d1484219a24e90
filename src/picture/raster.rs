//! A page as PNG.

use noto_sans_mono_bitmap::{FontWeight, RasterHeight, get_raster};

use super::canvas::Canvas;
use super::layout::{Figure, LETTER_WIDTH, Page};
use crate::control::geometry::Point;
use crate::world::Shape;

pub(super) fn png(page: &Page) -> Option<Vec<u8>> {
    let mut canvas = Canvas::white(page.size.x as usize, page.size.y as usize);
    for figure in &page.figures {
        draw(&mut canvas, figure);
    }
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, canvas.width as u32, canvas.height as u32);
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_compression(png::Compression::Default);
    encoder
        .write_header()
        .ok()?
        .write_image_data(canvas.pixels.as_flattened())
        .ok()?;
    Some(bytes)
}

fn draw(canvas: &mut Canvas, figure: &Figure) {
    match figure {
        Figure::Filled(shapes, colour) => {
            canvas.cover_polygons(&shapes.iter().map(corners).collect::<Vec<_>>());
            canvas.ink(*colour);
        }
        Figure::Stroked(lines, colour, width) => {
            for pair in lines.iter().flat_map(|line| line.windows(2)) {
                canvas.cover_line(pair[0], pair[1], *width);
            }
            canvas.ink(*colour);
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
                cover_letter(canvas, [left as usize, top_left.y as usize], letter, weight);
            }
            canvas.ink(*colour);
        }
    }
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

fn cover_letter(canvas: &mut Canvas, [left, top]: [usize; 2], letter: char, weight: FontWeight) {
    let glyph = |letter| get_raster(letter, weight, RasterHeight::Size20);
    let Some(glyph) = glyph(letter).or_else(|| glyph('?')) else {
        return;
    };
    for (y, row) in (top..).zip(glyph.rows()) {
        for (x, &coverage) in (left..).zip(row) {
            canvas.cover(x, y, |old| old + f64::from(coverage) / 255.0);
        }
    }
}
