//! The obstacle points that a command could reach, each with the gap to keep from it.

use crate::geometry::single::{Point32, lesser, narrow};
use crate::perception::Perception;
use crate::prelude::*;
use crate::{Hindrance, Observation};

/// Inside this gap the robot may only draw away. Any less, and a corner could slip between two
/// obstacle points.
pub const LEAST_GAP: f32 = 0.015;
/// Added to the margin for the rounding that builds up along a path in single precision, m.
pub const ROUNDING: f32 = 2e-5;
/// Taken off every gap, so that the rounding of one distance does not stop the robot sliding along
/// a wall that is at its gap already, m.
const PLAY: f32 = 1e-6;

#[derive(Debug, Clone, Copy)]
pub struct Hazard {
    pub point: Point32,
    /// Negative for a point that is inside the footprint already.
    pub gap: f32,
    pub nature: Hindrance,
}

/// Replaces `hazards` with those of a body that is to keep `margin`, and moves by at most `reach`.
pub fn gather(
    hazards: &mut Vec<Hazard>,
    perception: &Perception,
    seen: &Observation,
    margin: f64,
    reach: f64,
) {
    let (body, margin) = (&seen.robot.footprint, margin as f32 + ROUNDING);
    let within = ((reach + body.radius()) as f32 + margin).powi(2);
    let outline = body.outline();

    hazards.clear();
    hazards.reserve(seen.scan.beams().len().max(seen.obstacles.len()));
    for (index, &point) in seen.obstacles.iter().enumerate() {
        let point = narrow(point);
        if point.coords.norm_squared() < within {
            let gap = if outline.is_beyond(point, margin) {
                margin
            } else {
                lesser(margin, outline.distance(point))
            };
            let nature = perception.nature_of(index);
            hazards.push(Hazard { point, gap, nature });
        }
    }
    // A robot already inside the margin may move on, but no nearer. One point at the very skin
    // must not lower the bar for all the others.
    let tightest = hazards.iter().map(|it| it.gap).fold(margin, lesser);
    let bar = tightest.max(seen.margin as f32 / 2.0).max(LEAST_GAP);
    for hazard in hazards.iter_mut() {
        hazard.gap = lesser(hazard.gap, bar) - PLAY;
    }
    let inside = perception.self_filter.hazards().iter();
    hazards.extend(inside.map(|&(point, gap)| Hazard {
        point: narrow(point),
        gap: gap as f32 - PLAY,
        nature: Hindrance::InsideFootprint,
    }));
}
