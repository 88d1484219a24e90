//! Obstacles in three dimensions, and their outlines between two heights.

use nalgebra::Point3;

use super::mesh::PlacedMesh;
use crate::control::geometry::{Point, Vector};
use crate::shape::{Shape, convex_hull};

/// What a mesh has below this height is driven over, as rugs and thresholds are, m.
const GROUND_CLEARANCE: f64 = 0.02;

/// An obstacle, placed in the world.
#[derive(Debug, Clone, PartialEq)]
pub(super) enum Solid {
    /// The same outline at every height.
    Upright {
        outline: Shape,
        bottom: f64,
        top: f64,
    },
    Sphere {
        centre: Point3<f64>,
        radius: f64,
    },
    /// A convex body: a stack of rings, each corner joined to the same corner of the next ring.
    Convex {
        rings: Vec<Vec<Point3<f64>>>,
    },
    Mesh(PlacedMesh),
}

impl Solid {
    /// One with this outline at every height.
    pub fn of_full_height(outline: Shape) -> Self {
        Self::Upright {
            outline: outline.counter_clockwise(),
            bottom: f64::NEG_INFINITY,
            top: f64::INFINITY,
        }
    }

    /// How many points describe it.
    pub fn corners(&self) -> usize {
        match self {
            Self::Upright {
                outline: Shape::Polygon(corners),
                ..
            } => corners.len(),
            Self::Convex { rings } => rings.iter().map(Vec::len).sum(),
            _ => 1,
        }
    }

    /// The lowest and highest corners of the upright rectangle round its shadow.
    pub fn bounds(&self) -> (Point, Point) {
        match self {
            Self::Upright { outline, .. } => outline.bounds(),
            Self::Sphere { centre, radius } => {
                let half = Vector::repeat(*radius);
                (centre.xy() - half, centre.xy() + half)
            }
            Self::Convex { rings } => bounds(rings.iter().flatten().copied()),
            Self::Mesh(mesh) => bounds(mesh.vertices()),
        }
    }

    /// The largest x or y that it comes to, whatever the sign.
    pub fn reach(&self) -> f64 {
        let (min, max) = self.bounds();
        min.coords.amax().max(max.coords.amax())
    }

    /// False for an upright solid with a size of zero, which nothing can see or touch.
    pub fn has_area(&self) -> bool {
        match self {
            Self::Upright { outline, .. } => outline.signed_area() > 0.0,
            _ => true,
        }
    }

    /// The shadow of the part from `low` to `high` above a floor at height `floor`.
    pub fn between(&self, floor: f64, low: f64, high: f64) -> Vec<Shape> {
        let (low, high) = (floor + low, floor + high);
        Vec::from_iter(match self {
            Self::Upright {
                outline,
                bottom,
                top,
            } => (*bottom <= high && *top > low).then(|| outline.clone()),
            Self::Sphere { centre, radius } => {
                let off_centre = (low - centre.z).max(centre.z - high).max(0.0);
                (off_centre < *radius).then(|| Shape::Circle {
                    centre: centre.xy(),
                    radius: (radius.powi(2) - off_centre.powi(2)).sqrt(),
                })
            }
            Self::Convex { rings } => convex_between(rings, low, high),
            Self::Mesh(mesh) => {
                return mesh.between(low.max(floor + GROUND_CLEARANCE).min(high), high);
            }
        })
    }
}

fn bounds(points: impl Iterator<Item = Point3<f64>>) -> (Point, Point) {
    let each = points.map(|point| (point.xy(), point.xy()));
    each.reduce(|a, b| (a.0.inf(&b.0), a.1.sup(&b.1)))
        .unwrap_or_default()
}

fn convex_between(rings: &[Vec<Point3<f64>>], low: f64, high: f64) -> Option<Shape> {
    let corners = rings.iter().flatten();
    if corners.clone().all(|corner| corner.z <= low) {
        return None;
    }
    let around = rings
        .iter()
        .flat_map(|ring| ring.iter().zip(ring.iter().cycle().skip(1)));
    let along = rings
        .windows(2)
        .flat_map(|pair| pair[0].iter().zip(&pair[1]));
    let cuts = around.chain(along).flat_map(|(a, b)| {
        [low, high]
            .into_iter()
            .filter(|&height| (a.z < height) != (b.z < height))
            .map(move |height| a + (b - a) * (height - a.z) / (b.z - a.z))
    });
    let within = corners
        .copied()
        .filter(|corner| (low..=high).contains(&corner.z));
    let hull = convex_hull(within.chain(cuts).map(|point| point.xy()).collect());
    (hull.len() >= 3).then_some(Shape::Polygon(hull))
}
