//! What RViz shows of a search.

use crate::control::geometry::{Point, edges};
use crate::planning::VisibilityGraph;

/// The most points kept of the graph's edges, and of the outlines, for display.
const MAX_DRAWN: usize = 3000;

/// The part of the last search that is near the robot, as segments of two points each.
#[derive(Debug, Default)]
pub(super) struct Drawing {
    pub graph: Vec<Point>,
    pub c_obstacles: Vec<Point>,
}

impl Drawing {
    pub fn of(graph: &VisibilityGraph, centre: Point) -> Self {
        let nearest = |mut segments: Vec<[Point; 2]>| {
            if 2 * segments.len() > MAX_DRAWN {
                let distance = |[a, _]: &[Point; 2]| (a - centre).norm_squared().to_bits();
                segments.select_nth_unstable_by_key(MAX_DRAWN / 2, distance);
                segments.truncate(MAX_DRAWN / 2);
            }
            segments.concat()
        };
        let outlines = graph.c_obstacles();
        let sides = outlines.iter().flat_map(|outline| edges(outline));
        Self {
            graph: nearest(graph.searched_edges().collect()),
            c_obstacles: nearest(sides.map(Into::into).collect()),
        }
    }
}
