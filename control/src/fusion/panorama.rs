//! Draws what several sensors saw, or one saw on the move, as one scan from one place and time.

use core::f64::consts::{PI, TAU};

use super::segment::Segment;
use crate::geometry::{Point, Pose, Vector, quick_bearing};
use crate::prelude::*;
use crate::scan::Fan;
use crate::{Footprint, Reading, Scan};

/// The scan has no more beams than this, and no fewer.
const MOST_BEAMS: f64 = 2880.0;
const LEAST_BEAMS: f64 = 360.0;
/// Neighbouring returns are on one surface if they are nearer together than this, m, and this many
/// times the gap between their beams.
const STEP: f64 = 0.05;
const STEP_PER_GAP: f64 = 6.0;
/// A narrower sector that nothing sees is left in the scan, which then is a full circle, rad.
const NARROWEST_CUT: f64 = 0.5;

/// What is known of one direction. Of two claims the greater holds.
#[derive(Debug, Clone, Copy, Default, PartialEq, PartialOrd)]
enum Sight {
    /// No sensor looks that way.
    #[default]
    Unseen,
    /// One does, and has failed.
    Blind,
    Clear,
    /// With the range negated, so that the nearest return is the greatest.
    Hit(f64),
    TooClose,
}

#[derive(Debug, Clone, Default)]
pub struct Panorama {
    origin: Point,
    /// Evenly round the circle, from −π.
    sights: Vec<Sight>,
    /// For each of them, whether it is settled. Empty while none is.
    settled: Vec<bool>,
    /// The index and the range of each return from inside the footprint.
    inside_body: Vec<(usize, f64)>,
}

impl Panorama {
    /// Starts afresh from `origin`, with beams about `spacing` apart.
    pub fn begin(&mut self, origin: Point, spacing: f64) {
        let count = (TAU / spacing).round().clamp(LEAST_BEAMS, MOST_BEAMS);
        self.origin = origin;
        self.sights.clear();
        self.sights.resize(count as usize, Sight::Unseen);
        self.settled.clear();
        self.inside_body.clear();
    }

    /// What is drawn from now on shows only where nothing is seen so far.
    pub fn settle(&mut self) {
        self.settled.clear();
        (self.settled).extend(self.sights.iter().map(|sight| *sight != Sight::Unseen));
    }

    /// Draws a lidar's beams as the robot sees them from `odom_from_robot`.
    pub fn draw(&mut self, segment: &Segment, odom_from_robot: &Pose, body: &Footprint) {
        let scan = &segment.scan;
        // A little over half, so that rounding leaves no gaps.
        let half_width = if scan.is_dense() {
            0.6 * scan.spacing()
        } else {
            0.0
        };
        let mut previous: Option<Point> = None;
        for index in segment.current.clone() {
            let beam = scan.beams()[index];
            let robot_from_then = odom_from_robot.inv_mul(&segment.pose_of(index));
            let towards = || quick_bearing(robot_from_then * beam.direction);
            let sides = || [-half_width, half_width].map(|side| towards() + side);
            let before = previous.take();
            match beam.reading {
                Reading::Hit(range) => {
                    let point = robot_from_then * (scan.origin() + beam.direction * range);
                    let step = STEP + STEP_PER_GAP * range * scan.spacing();
                    if let Some(before) = before.filter(|before| (point - before).norm() < step) {
                        self.draw_surface(before, point);
                    }
                    self.draw_point(point);
                    previous = scan.is_dense().then_some(point);
                }
                Reading::Clear => self.draw_sector(sides(), Sight::Clear),
                Reading::Invalid if scan.is_blind(index) => self.draw_sector(sides(), Sight::Blind),
                Reading::Invalid => {}
                // This and the next ride with the robot.
                Reading::TooClose => {
                    let exit = body.exit_distance(scan.origin(), beam.direction);
                    let skin = scan.origin() + beam.direction * exit.max(1e-3);
                    self.claim(self.index_of(skin - self.origin), Sight::TooClose);
                }
            }
        }
        for offset in scan.inside_body().map(|point| point - self.origin) {
            let index = self.index_of(offset) % self.sights.len();
            self.inside_body.push((index, offset.norm()));
        }
    }

    /// Notes that a sensor sees between two bearings, from right to left.
    pub fn draw_view(&mut self, sides: [f64; 2]) {
        self.draw_sector(sides, Sight::Clear);
    }

    /// Draws an obstacle point of the robot's frame.
    pub fn draw_point(&mut self, point: Point) {
        let offset = point - self.origin;
        self.claim(self.index_of(offset), Sight::Hit(-offset.norm()));
    }

    /// Fills the beams that pass between two points, whose own beams are drawn apart.
    fn draw_surface(&mut self, from: Point, to: Point) {
        let (count, [from, to]) = (self.sights.len(), [from, to].map(|end| end - self.origin));
        let [from, to] = if from.perp(&to) < 0.0 {
            [to, from]
        } else {
            [from, to]
        };
        let first = self.index_of(from);
        let steps = (self.index_of(to) + count - first) % count;
        for step in (1..steps).take_while(|_| steps < count / 4) {
            let range = from.lerp(&to, step as f64 / steps as f64).norm();
            self.claim(first + step, Sight::Hit(-range));
        }
    }

    fn draw_sector(&mut self, [right, left]: [f64; 2], sight: Sight) {
        let [first, last] =
            [right, left].map(|bearing| (bearing + PI + 2.0 * TAU) / self.spacing());
        let middle = (first.midpoint(last) + 0.5) as usize;
        for index in middle.min(first.ceil() as usize)..=middle.max(last as usize) {
            self.claim(index, sight);
        }
    }

    fn claim(&mut self, index: usize, sight: Sight) {
        let index = index % self.sights.len();
        if sight > self.sights[index] && self.settled.get(index) != Some(&true) {
            self.sights[index] = sight;
        }
    }

    fn spacing(&self) -> f64 {
        TAU / self.sights.len() as f64
    }

    fn index_of(&self, offset: Vector) -> usize {
        ((quick_bearing(offset) + PI) / self.spacing() + 0.5) as usize
    }

    /// Makes `scan` of what has been drawn, less the widest sector that nothing sees.
    pub fn finish(&mut self, limits: [f64; 2], scan: &mut Scan) {
        let count = self.sights.len();
        let (first, beams) = self.field_of_view();
        let readings = (first..first + beams).map(|index| match self.sights[index % count] {
            Sight::Unseen => None,
            Sight::Blind => Some(Reading::Invalid),
            Sight::Clear => Some(Reading::Clear),
            Sight::Hit(negated) => Some(Reading::Hit(-negated)),
            Sight::TooClose => Some(Reading::TooClose),
        });
        let inside = self.inside_body.iter();
        let inside = inside.map(|&(index, range)| ((index + count - first) % count, range));
        let fan = Fan {
            origin: self.origin,
            first_bearing: first as f64 * self.spacing() - PI,
            spacing: self.spacing(),
            limits,
        };
        scan.compose(&fan, readings, inside);
    }

    /// The first index and the number of the beams to keep.
    fn field_of_view(&self) -> (usize, usize) {
        let count = self.sights.len();
        let mut is_used = Vec::from_iter(self.sights.iter().map(|sight| *sight != Sight::Unseen));
        self.inside_body
            .iter()
            .for_each(|one| is_used[one.0] = true);
        let (mut run, mut widest, mut after_widest) = (0, 0, 0);
        for index in 0..2 * count {
            run = if is_used[index % count] { 0 } else { run + 1 };
            if run > widest {
                (widest, after_widest) = (run, (index + 1) % count);
            }
        }
        if widest < count && widest as f64 * self.spacing() >= NARROWEST_CUT {
            (after_widest, count - widest)
        } else {
            (0, count)
        }
    }
}
