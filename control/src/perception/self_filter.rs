//! Tells the robot's own parts from obstacles that are inside a generous footprint.
//!
//! One scan cannot tell them apart. So the robot creeps a little: what comes along is the robot, and
//! what stays behind is not.

use super::bins::bin_at;
use crate::geometry::{Point, Pose, Vector, quick_bearing};
use crate::prelude::*;
use crate::{Footprint, Scan, Sensor};

const BINS: usize = 180;
/// Returns further apart than this distance, or this angle, belong to different things.
const CLUSTER_GAP: f64 = 0.05;
const CLUSTER_ANGLE: f64 = 0.1;
/// A thing is looked for within this distance of where it was, m.
const GATE: f64 = 0.1;
/// The motion that tells, m.
const TELLING_MOTION: f64 = 0.025;
/// How much deeper than it is the guard may let a thing come while it is on trial, m.
const TRIAL_DEPTH: f64 = 0.03;
/// A return this much deeper than a known part is something else, m.
const PART_TOLERANCE: f64 = 0.04;
/// A part is forgotten when its beams have been clear of it for this many scans.
const PART_SCANS: u8 = 50;
/// An obstacle turns out to be a part only on the mean of this many scans, or after this motion, m.
const APPEAL_MOTION: f64 = 0.08;
const APPEAL_SCANS: f64 = 5.0;
/// Less motion than this is none, m.
const STILL: f64 = 0.001;
const MOST_REMEMBERED: usize = 200;

/// A part of the robot in one direction from the sensor.
#[derive(Debug, Clone, Copy, Default)]
struct Part {
    depth: f64,
    scans_left: u8,
}

/// A cluster of returns that is not known to be a part.
#[derive(Debug, Clone, Copy)]
struct Thing {
    /// In the robot's frame, as the mean of `scans` scans since the robot last moved.
    centre: Point,
    scans: f64,
    /// The centre before the robot first moved, in its frame and in that of odometry.
    first: Point,
    first_in_odom: Point,
    /// Where a still thing would be for those scans, in the robot's frame.
    expected: Point,
    is_obstacle: bool,
}

#[derive(Debug, Clone, Default)]
pub struct SelfFilter {
    parts: Vec<Part>,
    things: Vec<Thing>,
    earlier: Vec<Thing>,
    unexplained: Vec<Point>,
    /// The obstacles' returns in the odometry frame, which count on once they are out of view.
    remembered: Vec<Point>,
    /// The things' returns, each with the signed gap to keep from it.
    hazards: Vec<(Point, f64)>,
}

impl SelfFilter {
    /// Returns inside the footprint, each with the signed gap that the guard is to keep from it.
    pub fn hazards(&self) -> &[(Point, f64)] {
        &self.hazards
    }

    /// How far the robot may move before it could stop, while something is on trial.
    pub fn trial_distance(&self) -> Option<f64> {
        let is_trying = self.things.iter().any(|thing| !thing.is_obstacle);
        is_trying.then_some(TRIAL_DEPTH)
    }

    pub fn update(&mut self, sensor: &Sensor, scan: &Scan, pose: &Pose, body: &Footprint) {
        core::mem::swap(&mut self.things, &mut self.earlier);
        self.things.clear();
        self.hazards.clear();
        if sensor.ignore_inside_footprint || scan.inside_body().len() == 0 && self.parts.is_empty()
        {
            return;
        }
        self.recall(scan, pose, body);
        self.parts.resize(BINS, Part::default());
        for part in &mut self.parts {
            part.scans_left = part.scans_left.saturating_sub(1);
        }
        let mut unexplained = core::mem::take(&mut self.unexplained);
        unexplained.clear();
        unexplained.extend(scan.inside_body().filter(|point| {
            let part = &mut self.parts[bin_at::<BINS>(quick_bearing(point - scan.origin()))];
            let is_part =
                part.scans_left > 0 && -body.distance(*point) < part.depth + PART_TOLERANCE;
            if is_part {
                part.scans_left = PART_SCANS;
            }
            !is_part
        }));
        // One stray beam of a lidar is dust.
        let least = if scan.is_dense() { 2 } else { 1 };
        let angle = |a: &Point, b: &Point| (a - scan.origin()).angle(&(b - scan.origin()));
        let clusters = unexplained
            .chunk_by(|a, b| (a - b).norm() < CLUSTER_GAP && angle(a, b) < CLUSTER_ANGLE);
        for cluster in clusters.filter(|cluster| cluster.len() >= least) {
            self.judge(cluster, scan.origin(), pose, body);
        }
        self.unexplained = unexplained;
    }

    fn recall(&mut self, scan: &Scan, pose: &Pose, body: &Footprint) {
        self.remembered.retain(|in_odom| {
            let point = pose.inverse_transform_point(in_odom);
            let is_kept = point.coords.norm() < body.radius()
                && !scan.looks_toward(quick_bearing(point - scan.origin()))
                && self.hazards.len() < MOST_REMEMBERED;
            if is_kept {
                self.hazards.push((point, body.distance(point).min(0.0)));
            }
            is_kept
        });
    }

    fn judge(&mut self, cluster: &[Point], origin: Point, pose: &Pose, body: &Footprint) {
        let sum: Vector = cluster.iter().map(|point| point.coords).sum();
        let mut thing = self.follow((sum / cluster.len() as f64).into(), pose);
        let (expected, found) = (thing.expected - thing.first, thing.centre - thing.first);
        if expected.norm() >= TELLING_MOTION {
            let stayed_behind = found.dot(&expected) > expected.norm_squared() / 2.0;
            let is_sure = thing.scans >= APPEAL_SCANS || expected.norm() >= APPEAL_MOTION;
            if !stayed_behind && (!thing.is_obstacle || is_sure) {
                return self.learn(cluster, origin, body);
            }
            thing.is_obstacle = true;
        }
        if thing.is_obstacle {
            self.remembered
                .extend(cluster.iter().map(|point| pose * point));
        }
        let leeway = if thing.is_obstacle { 0.0 } else { TRIAL_DEPTH };
        let hazard = |point: &Point| (*point, body.distance(*point) - leeway);
        self.hazards.extend(cluster.iter().map(hazard));
        self.things.push(thing);
    }

    /// The thing that is at `centre` now.
    fn follow(&self, centre: Point, pose: &Pose) -> Thing {
        let distance = |thing: &Thing| (thing.centre - centre).norm();
        let earlier = self.earlier.iter().filter(|thing| distance(thing) < GATE);
        let mut thing = match earlier.min_by(|a, b| distance(a).total_cmp(&distance(b))) {
            Some(thing) => *thing,
            None => Thing {
                centre,
                scans: 0.0,
                first: centre,
                first_in_odom: pose * centre,
                expected: centre,
                is_obstacle: false,
            },
        };
        let expected = pose.inverse_transform_point(&thing.first_in_odom);
        if (expected - thing.expected).norm() >= STILL {
            (thing.expected, thing.scans) = (expected, 0.0);
        }
        thing.scans += 1.0;
        thing.centre = thing.centre.lerp(&centre, 1.0 / thing.scans);
        if (expected - thing.first).norm() < STILL / 10.0 {
            (thing.first, thing.expected) = (thing.centre, thing.centre);
            thing.first_in_odom = pose * thing.centre;
        }
        thing
    }

    /// A part's edge flickers, so the neighbouring directions are its too.
    fn learn(&mut self, cluster: &[Point], origin: Point, body: &Footprint) {
        let depths = cluster.iter().map(|point| -body.distance(*point));
        let part = Part {
            depth: depths.fold(0.0, f64::max),
            scans_left: PART_SCANS,
        };
        for bin in cluster
            .iter()
            .map(|point| bin_at::<BINS>(quick_bearing(point - origin)))
        {
            for neighbour in [bin + BINS - 1, bin, bin + 1] {
                self.parts[neighbour % BINS] = part;
            }
        }
    }
}
