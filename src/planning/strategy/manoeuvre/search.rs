//! A search over poses with the body's real outline, forward, in reverse and turning on the spot.
//!
//! It is the hybrid A* of Dolgov and others, "Practical Search Techniques in Path Planning for
//! Autonomous Driving" (2008): poses are exact, and cells only say which count as the same. Here
//! the steps and the cells shrink with the room, so open space costs little.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};
use std::f64::consts::FRAC_PI_2;

use super::super::clearance::Clearance;
use super::super::lanes::{LANES, Pair};
use super::Step;
use super::cost_to_go::CostToGo;
use crate::control::geometry::{Point, Pose, Vector, position, wrap_angle};
use crate::control::{Footprint, Twist};

/// The search reaches this many body radii each way, and no less than this many metres.
const EXTENT_RADII: f64 = 11.0;
const LEAST_EXTENT: f64 = 5.0;
/// The obstacles' grid has at most this many cells a side, and the outline is probed this many
/// body radii apart.
const CELLS: f64 = 500.0;
const PROBE_SPACING: f64 = 0.12;
/// It gives up after this many poses.
const MAX_POSES: usize = 400_000;
/// No point of the body moves further than one of these between two checks, in body radii. The
/// gap chooses among them, and each is also the size of a cell.
const STRIDES: [f64; 3] = [0.05, 0.1, 0.2];
/// The moves go evenly round from forward, through a turn on the spot and reverse, and back.
const MOVES: usize = 2 * LANES;
/// The body keeps this much more than the guard's margin, for noise and errors of following, m.
const SPARE_GAP: f64 = 0.02;
/// A move costs up to this many times its length more, as its gap falls from this much spare, m.
const TIGHTNESS_COST: f64 = 6.0;
const AMPLE_GAP: f64 = 0.12;
/// Reversing costs this many times its length, and more where the sensor does not look.
const REVERSE_COSTS: [f64; 2] = [1.3, 2.5];
/// Changing to the next move round costs this many body radii.
const CHANGE_COST: f64 = 0.12;
/// The estimate counts this many times, which gives up the best manoeuvre for a quick search.
const HASTE: f64 = 2.5;
/// A heading is met within this, rad.
const HEADING_TOLERANCE: f64 = 0.1;

/// What is asked. All is in the odometry frame.
pub(in super::super) struct Problem<'a> {
    pub start: Pose,
    /// The manoeuvre ends within `tolerance` of any of these, and facing `heading` if there is one.
    pub targets: &'a [Point],
    pub tolerance: f64,
    pub heading: Option<f64>,
    pub body: &'a Footprint,
    pub margin: f64,
    /// For a robot that does not see behind it: whether it has seen a place.
    pub is_known: Option<&'a dyn Fn(Point) -> bool>,
}

/// A pose in the frame of the start.
#[derive(Debug, Clone, Copy)]
struct Node {
    pose: Pose,
    gap: f32,
    cost: f32,
    parent: u32,
    last_move: Option<u8>,
}

/// How far from its start a search looks.
pub(in super::super) fn extent(body: &Footprint) -> f64 {
    LEAST_EXTENT.max(EXTENT_RADII * body.radius())
}

impl Problem<'_> {
    /// The manoeuvre, or else the place where the robot could come nearest to its end.
    pub fn solve(&self, obstacles: impl Iterator<Item = Point>) -> Result<Vec<Step>, Point> {
        let (body, extent) = (self.body, extent(self.body));
        let reach = body.half_width().max(self.margin + SPARE_GAP + AMPLE_GAP);
        let mut clearance = Clearance::default();
        clearance.fit(body, reach, PROBE_SPACING * body.radius());
        clearance.clear(extent + body.radius(), CELLS);
        let local = |point: Point| self.start.inverse_transform_point(&point);
        for point in obstacles.map(local).filter(|point| !body.contains(*point)) {
            clearance.insert(point, 0.01);
        }
        let targets: Vec<_> = self.targets.iter().copied().map(local).collect();
        let gap_at = |poses: &[Pose; LANES]| {
            let pair = |of: fn(&Pose) -> Vector| Pair::each(|lane| of(&poses[lane]).cast().into());
            let (position, heading) = (
                pair(|pose| pose.translation.vector),
                pair(|pose| pose * Vector::x()),
            );
            clearance.gap(position, heading).to_array()
        };
        let cost_to_go = CostToGo::new(&clearance, extent, body.half_width(), &targets);
        self.search(&targets, &cost_to_go, gap_at)
    }

    fn search(
        &self,
        targets: &[Point],
        cost_to_go: &CostToGo,
        gap_at: impl Fn(&[Pose; LANES]) -> [f32; LANES],
    ) -> Result<Vec<Step>, Point> {
        let radius = self.body.radius();
        let moves = STRIDES.map(|stride| moves(stride * radius, radius));
        let mut nodes = vec![Node {
            pose: Pose::identity(),
            gap: gap_at(&[Pose::identity(); LANES])[0],
            cost: 0.0,
            parent: 0,
            last_move: None,
        }];
        let (mut open, mut closed) = (BinaryHeap::from([Reverse((0, 0))]), HashSet::new());
        let mut nearest = (f64::INFINITY, Point::origin());
        while let Some(Reverse((_, index))) = open.pop().filter(|_| closed.len() < MAX_POSES) {
            let node: Node = nodes[index as usize];
            if !closed.insert(self.cell(&node)) {
                continue;
            }
            if index > 0 && self.is_end(&node.pose, targets) {
                return Ok(self.steps_to(&nodes, index));
            }
            // A robot that starts too near to something may move, but no nearer.
            let least_gap = node.gap.min((self.margin + SPARE_GAP) as f32) - 1e-4;
            let level = self.level(&node);
            for (batch, moves) in moves[level].chunks_exact(LANES).enumerate() {
                let halfway = std::array::from_fn(|lane| node.pose * moves[lane]);
                let ends = std::array::from_fn(|lane| halfway[lane] * moves[lane]);
                let (first_gaps, gaps) = (gap_at(&halfway), gap_at(&ends));
                for lane in (0..LANES).filter(|&lane| first_gaps[lane].min(gaps[lane]) >= least_gap)
                {
                    let mut next = Node {
                        pose: ends[lane],
                        gap: gaps[lane],
                        parent: index,
                        last_move: Some((batch * LANES + lane) as u8),
                        ..node
                    };
                    let is_reverse = moves[lane].translation.x < -1e-9;
                    let Some(to_go) = cost_to_go.at(position(&next.pose)) else {
                        continue;
                    };
                    if closed.contains(&self.cell(&next))
                        || is_reverse && !self.may_reverse_to(&next.pose)
                    {
                        continue;
                    }
                    if to_go < nearest.0 {
                        nearest = (to_go, position(&next.pose));
                    }
                    next.cost +=
                        (radius * self.cost(&node, &next, 2.0 * STRIDES[level], is_reverse)) as f32;
                    let estimate =
                        next.cost + (HASTE * (to_go + self.turn_to_go(&next.pose))) as f32;
                    // Positive floats sort as their bits do.
                    open.push(Reverse((estimate.to_bits(), nodes.len() as u32)));
                    nodes.push(next);
                }
            }
        }
        Err(self.start * nearest.1)
    }

    fn level(&self, node: &Node) -> usize {
        let fits = |stride: &f64| stride * self.body.radius() <= f64::from(node.gap);
        STRIDES.iter().rposition(fits).unwrap_or(0)
    }

    fn cell(&self, node: &Node) -> [i16; 4] {
        let (level, place) = (
            self.level(node),
            node.pose.translation.vector / self.body.radius(),
        );
        let index = |x: f64| (x / STRIDES[level]).floor() as i16;
        [
            level as i16,
            index(place.x),
            index(place.y),
            index(node.pose.rotation.angle()),
        ]
    }

    /// In body radii, as `length` is.
    fn cost(&self, from: &Node, to: &Node, length: f64, is_reverse: bool) -> f64 {
        let spare = f64::from(to.gap) - self.margin - SPARE_GAP;
        let tightness = (1.0 - spare / AMPLE_GAP).max(0.0);
        let gear = match is_reverse {
            true => REVERSE_COSTS[usize::from(self.is_known.is_some())],
            false => 1.0,
        };
        let apart = from
            .last_move
            .zip(to.last_move)
            .map_or(0, |(a, b)| a.abs_diff(b));
        let change = f64::from(apart.min(MOVES as u8 - apart));
        length * (gear + TIGHTNESS_COST * tightness * tightness) + CHANGE_COST * change
    }

    fn may_reverse_to(&self, pose: &Pose) -> bool {
        let rear = self.body.corners().iter().filter(|corner| corner.x < 0.0);
        let mut beyond = rear
            .map(|corner| pose * corner)
            .filter(|at| self.body.distance(*at) > 0.0);
        (self.is_known).is_none_or(|is_known| beyond.all(|at| is_known(self.start * at)))
    }

    fn heading_error(&self, pose: &Pose) -> f64 {
        let error = |heading| wrap_angle(heading - (self.start * pose).rotation.angle()).abs();
        self.heading.map_or(0.0, error)
    }

    fn turn_to_go(&self, pose: &Pose) -> f64 {
        self.heading_error(pose) * self.body.radius()
    }

    fn is_end(&self, pose: &Pose, targets: &[Point]) -> bool {
        let is_near =
            |target: &Point| (target - position(pose)).norm_squared() <= self.tolerance.powi(2);
        targets.iter().any(is_near) && self.heading_error(pose) <= HEADING_TOLERANCE
    }

    fn steps_to(&self, nodes: &[Node], end: u32) -> Vec<Step> {
        let parent = |&index: &u32| (index > 0).then(|| nodes[index as usize].parent);
        let step = |index: u32| Step {
            pose: self.start * nodes[index as usize].pose,
            gap: nodes[index as usize].gap.into(),
        };
        let mut steps: Vec<_> = std::iter::successors(Some(end), parent).map(step).collect();
        steps.reverse();
        steps
    }
}

/// The moves in which the furthest point of a body of `radius` goes no further than `stride`.
fn moves(stride: f64, radius: f64) -> [Pose; MOVES] {
    std::array::from_fn(|index| {
        let (turning, driving) = (FRAC_PI_2 * index as f64 / (MOVES / 4) as f64).sin_cos();
        let twist = Twist::new(driving, turning / radius);
        twist.displacement(stride / (driving.abs() + turning.abs()))
    })
}
