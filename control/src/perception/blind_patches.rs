//! Runs of invalid beams, which may be a black or shiny obstacle at an unknown range.
//!
//! An obstacle of width `w` that blinds an angle `θ` is no nearer than `w / θ`. Once the robot has
//! moved, it also lies where the first and the latest wedge of blind beams cross. Each patch counts
//! as an obstacle at the nearest range that these two facts allow.

use core::f64::consts::FRAC_PI_3;

use super::bins::bin_at;
use super::sweeps::THINNEST;
use crate::geometry::{Point, Pose, Vector, bearing, direction, quick_bearing};
use crate::prelude::*;
use crate::{Footprint, Reading, Scan};

/// Fewer beams than this, or a smaller angle, are scattered faults.
const LEAST_BEAMS: usize = 3;
const LEAST_ANGLE: f64 = 0.07;
/// A wider run is cut into patches of this angle.
const WIDEST: f64 = FRAC_PI_3;
/// A patch this wide may be right beside the body.
const WIDE: f64 = 0.5;
/// A patch is heeded once its angles, added up over the scans that showed it, come to this.
const EVIDENCE: f64 = 0.25;
/// It is worth a detour after this many scans.
const BELIEVED_SCANS: u32 = 3;
/// The first wedge is widened by this on each side, for errors of odometry and timing, rad.
const SPREAD: f64 = 0.03;
/// A patch is an earlier one if this share of its beams cross that one's wedge.
const OVERLAP: f64 = 0.7;
/// The gap that a supposed obstacle leaves round the body, and that the robot's way has to spare.
const GAP: f64 = 0.05;
/// The most patches that are followed, and the rays by which each is matched.
const CAPACITY: usize = 64;
const RAYS: u32 = 10;
const BINS: usize = 128;

/// The ground, in the odometry frame, that a patch covered when it was first seen.
#[derive(Debug, Clone, Copy)]
struct Wedge {
    apex: Point,
    /// Its right and left edge.
    edges: [Vector; 2],
    /// The obstacle is no nearer to the apex than this.
    least_range: f64,
}

#[derive(Debug, Clone, Copy)]
struct Patch {
    /// The index of its first beam, and how many it has.
    first: usize,
    beams: usize,
    wedge: Wedge,
    range: f64,
    evidence: f64,
    scans: u32,
    /// Whether it is wide or has been in the robot's way. Real lidars have many that are neither.
    matters: bool,
}

#[derive(Debug, Clone, Default)]
pub struct BlindPatches {
    patches: Vec<Patch>,
    earlier: Vec<Patch>,
    /// A bit for each direction in which a beam has ever been valid. The rest are masked.
    ever_valid: u128,
}

impl BlindPatches {
    /// Takes in a scan, and the obstacles that are remembered in the robot's frame.
    pub fn update(&mut self, scan: &Scan, pose: &Pose, body: &Footprint, remembered: &[Point]) {
        core::mem::swap(&mut self.patches, &mut self.earlier);
        self.patches.clear();
        if !scan.is_dense() {
            return;
        }
        self.note_valid(scan);
        if (scan.beams().iter()).all(|beam| beam.reading != Reading::Invalid) {
            return;
        }
        for (first, beams) in runs(scan) {
            let view = View {
                scan,
                first,
                beams,
                pose,
            };
            // What has passed inside the minimum range is blind for a known reason.
            let is_too_near = |point: &Point| {
                let offset = point - scan.origin();
                offset.norm() < scan.range_min() && view.covers(offset)
            };
            if self.patches.len() < CAPACITY && !remembered.iter().any(is_too_near) {
                self.patches.push(self.follow(&view, body));
            }
        }
    }

    /// Where the patches may hide obstacles: those that are still `doubted`, or the others.
    pub fn points<'a>(
        &'a self,
        scan: &'a Scan,
        body: &'a Footprint,
        doubted: bool,
    ) -> impl Iterator<Item = Point> + 'a {
        let chosen = self.patches.iter().filter(move |patch| {
            patch.matters && patch.evidence >= EVIDENCE && (patch.scans < BELIEVED_SCANS) == doubted
        });
        chosen.flat_map(move |patch| {
            (patch.first..patch.first + patch.beams).map(move |index| {
                let along = scan.beams()[index % scan.beams().len()].direction;
                let skin = body.exit_distance(scan.origin(), along) + GAP / 2.0;
                scan.origin() + along * patch.range.max(skin)
            })
        })
    }

    fn note_valid(&mut self, scan: &Scan) {
        let stride = (scan.beams().len() / (2 * BINS)).max(1);
        let first = scan.beams().first();
        let first = first.map_or(0.0, |beam| quick_bearing(beam.direction));
        for (index, beam) in scan.beams().iter().enumerate().step_by(stride) {
            if beam.reading != Reading::Invalid {
                self.ever_valid |= 1 << bin_at::<BINS>(first + scan.spacing() * index as f64);
            }
        }
    }

    fn follow(&self, view: &View, body: &Footprint) -> Patch {
        let (origin, angle) = (view.scan.origin(), view.angle());
        let matches = self.earlier.iter();
        let matches = matches.filter_map(|patch| Some((patch, view.range_to(&patch.wedge)?)));
        let earlier = matches.min_by(|a, b| a.1.total_cmp(&b.1));

        let is_in_way = |range: f64| {
            let [right, left] = [0.0, 1.0].map(|share| origin + view.ray(share) * range);
            let lane = body.half_width() + GAP;
            view.ray(0.5).x > 0.0 && right.y.min(left.y) < lane && right.y.max(left.y) > -lane
        };
        let mut patch = match earlier {
            Some((patch, range)) => Patch { range, ..*patch },
            None => {
                // Unless it is wide and ahead, it leaves the robot room to turn away.
                let to_turn = body.radius() + origin.coords.norm() + GAP;
                let is_at_nose = angle >= WIDE && is_in_way(to_turn);
                let range = if is_at_nose { 0.0 } else { to_turn };
                Patch {
                    first: 0,
                    beams: 0,
                    wedge: view.wedge(),
                    range,
                    evidence: 0.0,
                    scans: 0,
                    matters: false,
                }
            }
        };
        (patch.first, patch.beams) = (view.first, view.beams);
        patch.range = patch.range.max(THINNEST / (angle + view.scan.spacing()));
        let front = view.pose * (origin + view.ray(0.5) * patch.range);
        patch.wedge.least_range = (front - patch.wedge.apex)
            .norm()
            .max(patch.wedge.least_range);
        patch.evidence += angle;
        patch.scans = patch.scans.saturating_add(1);
        let is_masked = self.ever_valid & bit_at(view.ray(0.5)) == 0;
        patch.matters |= is_in_way(patch.range) && (!is_masked || view.ray(0.5).x > 0.7)
            || angle >= WIDE && !is_masked;
        patch
    }
}

fn bit_at(along: Vector) -> u128 {
    1 << bin_at::<BINS>(quick_bearing(along))
}

/// The first index and the length of each run of blind beams. In a full circle, indices wrap round.
fn runs(scan: &Scan) -> impl Iterator<Item = (usize, usize)> + '_ {
    let count = scan.beams().len();
    let is_blind =
        move |index: usize| scan.is_blind(if index < count { index } else { index - count });
    let start = (0..count).find(|&index| !(scan.is_full_circle() && is_blind(index)));
    let (mut next, end) = start.map_or((0, 0), |start| (start, start + count));
    let least = LEAST_BEAMS.max((LEAST_ANGLE / scan.spacing()) as usize);
    let most = (WIDEST / scan.spacing()) as usize;
    core::iter::from_fn(move || {
        let first = (next..end).find(|&index| is_blind(index))?;
        let beams = (first..end).take(most).take_while(|&i| is_blind(i)).count();
        next = first + beams;
        Some((first, beams))
    })
    .filter(move |&(_, beams)| beams >= least)
}

/// One run of blind beams in one scan.
struct View<'a> {
    scan: &'a Scan,
    first: usize,
    beams: usize,
    pose: &'a Pose,
}

impl View<'_> {
    fn angle(&self) -> f64 {
        self.beams as f64 * self.scan.spacing()
    }

    /// The direction, in the robot's frame, of the beam at `share` of the way from right to left.
    fn ray(&self, share: f64) -> Vector {
        let (beams, offset) = (self.scan.beams(), share * (self.beams - 1) as f64);
        beams[(self.first + offset as usize) % beams.len()].direction
    }

    fn covers(&self, offset: Vector) -> bool {
        self.ray(0.0).perp(&offset) >= 0.0 && offset.perp(&self.ray(1.0)) >= 0.0
    }

    fn wedge(&self) -> Wedge {
        let spread = SPREAD + self.scan.spacing();
        let edge = |share, turn| direction(bearing(self.pose * self.ray(share)) + turn);
        Wedge {
            apex: self.pose * self.scan.origin(),
            edges: [edge(0.0, -spread), edge(1.0, spread)],
            least_range: 0.0,
        }
    }

    /// The least range at which the beams enter `wedge`, if enough of them do.
    fn range_to(&self, wedge: &Wedge) -> Option<f64> {
        let origin = self.pose * self.scan.origin();
        let rays = (0..RAYS).map(|ray| self.pose * self.ray(f64::from(ray) / f64::from(RAYS - 1)));
        let entries = rays.filter_map(|along| wedge.entry(origin, along));
        let (count, least) = entries.fold((0.0, f64::INFINITY), |(count, least), range| {
            (count + 1.0, range.min(least))
        });
        (count >= OVERLAP * f64::from(RAYS) && least < self.scan.range_max()).then_some(least)
    }
}

impl Wedge {
    /// How far a ray goes before it is inside, and beyond the least range.
    fn entry(&self, origin: Point, along: Vector) -> Option<f64> {
        let (offset, [right, left]) = (origin - self.apex, self.edges);
        let (mut enter, mut leave) = (0.0, f64::INFINITY);
        for edge in [right, -left] {
            let (inside_by, rate) = (edge.perp(&offset), edge.perp(&along));
            if rate > 0.0 {
                enter = (-inside_by / rate).max(enter);
            } else {
                leave = (inside_by / rate.abs()).min(leave);
            }
        }
        if (offset + along * enter).norm() < self.least_range {
            let ahead = -offset.dot(&along);
            let chord = self.least_range.powi(2) - offset.norm_squared() + ahead * ahead;
            enter = ahead + chord.max(0.0).sqrt();
        }
        (enter <= leave).then_some(enter)
    }
}
