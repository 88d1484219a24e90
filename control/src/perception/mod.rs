//! Perception: turns scans into obstacle points near the robot, and knows what is not known.

mod bins;
mod blind_patches;
mod blind_sector;
mod memory;
mod motion;
mod off_plane;
mod self_filter;
mod sweeps;
#[cfg(test)]
mod tests;
mod thinning;
mod tracking;

use core::ops::Range;

use blind_patches::BlindPatches;
use memory::Memory;
use motion::{Motion, when_reached};
use self_filter::SelfFilter;
use thinning::thin;
pub(crate) use tracking::Traffic;
use tracking::{Tracker, View};

use crate::geometry::{Point, Pose, Vector};
use crate::prelude::*;
use crate::{
    Beam, DodgeSettings, Figure, Footprint, Hindrance, Mark, Observation, Reading, Robot, Scan,
    ScanError, Sensed, Sensor, Track, Twist,
};

/// Assumed until two scans have shown the real period, s.
const FIRST_PERIOD: f64 = 0.1;
const PERIOD_LIMITS: [f64; 2] = [0.001, 1.0];
/// How far from the body to suppose an obstacle that is too close to measure.
const TOO_CLOSE_GAP: f64 = 0.01;

/// Why a step gave no command. The navigator has paused, and the caller must stop the robot.
#[derive(Debug, Clone, Copy, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum InputError {
    /// The scan is unusable.
    #[error(transparent)]
    Scan(#[from] ScanError),
    /// A number that should be finite is not.
    #[error("the pose, the velocity, the time or the goal is not a finite number; check odometry")]
    NotFinite,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Perception {
    scan: Scan,
    /// The same without what moves, while anything does.
    still_scan: Scan,
    tracker: Tracker,
    odom_from_robot: Pose,
    velocity: Twist,
    last_time: Option<f64>,
    period: f64,
    /// In the robot's frame: seen points, remembered ones, those that blind patches may hide,
    /// probable false echoes, and those of the tracks. Strategies are told of the first `believed_count`.
    points: Vec<Point>,
    seen_count: usize,
    hidden: Range<usize>,
    believed_count: usize,
    first_moving: usize,
    memory: Memory,
    has_looked: bool,
    blind_patches: BlindPatches,
    pub self_filter: SelfFilter,
    pub motion: Motion,
}

impl Perception {
    /// Takes in `fused` if there is one, and otherwise the scan of `sensed`.
    pub fn update(
        &mut self,
        robot: &Robot,
        sensor: &Sensor,
        sensed: &Sensed,
        fused: Option<&Scan>,
        is_tracking: bool,
    ) -> Result<(), InputError> {
        let (pose, body) = (&sensed.odom_from_robot, &robot.footprint);
        let mount = sensed.mount.unwrap_or_else(|| sensor.mount());
        let probe = pose * mount.robot_from_sensor * Point::new(1.0, 1.0);
        if !((probe.x + probe.y + sensed.time + sensed.age).is_finite()
            && sensed.velocity.is_finite())
        {
            return Err(InputError::NotFinite);
        }
        let [shortest, longest] = PERIOD_LIMITS;
        let last_time = self.last_time.replace(sensed.time);
        self.period = last_time.map_or(FIRST_PERIOD, |last| {
            (sensed.time - last).clamp(shortest, longest)
        });
        (self.odom_from_robot, self.velocity) = (*pose, sensed.velocity);

        match fused {
            Some(scan) => self.scan.copy_from(scan),
            None => self.scan.read(&sensed.scan, &mount, sensor, body)?,
        }
        self.self_filter.update(sensor, &self.scan, pose, body);
        self.motion.update(&self.scan, pose, self.period);
        if is_tracking && self.scan.is_dense() && self.scan.has_lidar() {
            self.tracker.update(&View {
                scan: &self.scan,
                pose,
                period: self.period,
                motion: &self.motion,
            });
        } else {
            self.tracker.clear();
        }
        if !self.tracker.moving_beams().is_empty() {
            let indices = self.tracker.moving_beams().iter().map(|beam| beam.0);
            self.still_scan.copy_without(&self.scan, indices);
        }
        self.gather_points(body, fused.is_some());
        Ok(())
    }

    /// Notes that the time until the next scan is not the sensor's period.
    pub fn interrupt(&mut self) {
        self.last_time = None;
    }

    pub fn scan(&self) -> &Scan {
        &self.scan
    }

    pub fn tracks(&self) -> &[Track] {
        self.tracker.tracks()
    }

    pub fn traffic(&self) -> Traffic {
        self.tracker.traffic()
    }

    /// The time from the scan before the last one to the last, s.
    pub fn period(&self) -> f64 {
        self.period
    }

    /// The scan without what moves.
    pub fn still_scan(&self) -> &Scan {
        if self.tracker.moving_beams().is_empty() {
            &self.scan
        } else {
            &self.still_scan
        }
    }

    pub fn observation<'a>(&'a self, robot: &'a Robot, delay: f64, margin: f64) -> Observation<'a> {
        Observation {
            period: self.period,
            delay,
            odom_from_robot: self.odom_from_robot,
            velocity: self.velocity,
            last_command: self.velocity,
            scan: self.still_scan(),
            tracks: self.tracker.tracks(),
            dodge: DodgeSettings::default(),
            obstacles: &self.points[..self.believed_count],
            remembered: &self.points[self.seen_count..self.believed_count],
            margin,
            robot,
        }
    }

    /// `seen`, with the points that are probably nothing too. They are not worth a detour, but one
    /// may be a thin post, and the guard must not drive into that.
    pub fn with_doubted<'a>(&'a self, seen: &Observation<'a>) -> Observation<'a> {
        Observation {
            scan: &self.scan,
            obstacles: &self.points,
            remembered: &self.points[self.seen_count..],
            ..*seen
        }
    }

    /// What to blame when the obstacle point with this index is in the way.
    pub fn nature_of(&self, index: usize) -> Hindrance {
        if self.hidden.contains(&index) {
            Hindrance::BlindPatch
        } else if index >= self.first_moving {
            Hindrance::MovingObstacle
        } else {
            Hindrance::Obstacle
        }
    }

    /// What is in the robot's way, and may or may not be an obstacle.
    pub fn hindrance(&self) -> Option<Hindrance> {
        if !self.self_filter.hazards().is_empty() {
            Some(Hindrance::InsideFootprint)
        } else {
            (self.hidden.start < self.believed_count).then_some(Hindrance::BlindPatch)
        }
    }

    pub fn explain(&self) -> [Mark; 4] {
        let [outlines, predictions] = Track::marks(self.tracker.tracks());
        let dots = |range: Range<usize>| Figure::Dots(self.points[range].into());
        [
            Mark::new("remembered", dots(self.seen_count..self.hidden.start)),
            Mark::new("blind_patch", dots(self.hidden.clone())),
            outlines,
            predictions,
        ]
    }

    /// `is_fused` lets a program that never fuses, as the firmware does not, leave that code out.
    fn gather_points(&mut self, body: &Footprint, is_fused: bool) {
        let (scan, pose, points) = (&self.scan, &self.odom_from_robot, &mut self.points);
        points.clear();
        points.reserve(scan.beams().len() + memory::CAPACITY);
        let hit = |beam: &Beam| match beam.reading {
            Reading::Hit(range) => Some(scan.origin() + beam.direction * range),
            _ => None,
        };
        let moving = self.tracker.moving_beams();
        let still = if moving.is_empty() {
            scan
        } else {
            &self.still_scan
        };
        thin(still.beams().iter().filter_map(hit), body, points);
        if scan.has_lidar() {
            if scan.is_dense() && !core::mem::replace(&mut self.has_looked, true) {
                (self.memory).suppose(&blind_sector::continued_walls(scan, body), pose);
            }
            (self.memory).update(still, points, self.tracker.tracks(), pose, body);
        }

        // Their true place is unknown, so these assume the worst and are never remembered. For a wall
        // that a lidar has watched come this close, the worst would only wedge the robot.
        let is_known = |beam: &Beam| scan.is_dense() && self.memory.is_too_close_on(scan, beam);
        let too_close = scan.beams().iter();
        let too_close = too_close.filter(|it| it.reading == Reading::TooClose && !is_known(it));
        let beside_body = |beam: &Beam| {
            let exit = body.exit_distance(scan.origin(), beam.direction);
            scan.origin() + beam.direction * (exit + TOO_CLOSE_GAP)
        };
        thin(too_close.map(beside_body), body, points);
        self.seen_count = points.len();

        let in_robot = |point: Point| pose.inverse_transform_point(&point);
        points.extend(self.memory.points(false).map(in_robot));
        if is_fused && !scan.off_plane().is_empty() {
            thin(off_plane::outline(still), body, points);
        }
        let first_hidden = points.len();
        let patches = &mut self.blind_patches;
        patches.update(scan, pose, body, &points[self.seen_count..]);
        thin(patches.points(scan, body, false), body, points);
        self.believed_count = points.len();
        // A narrow sensor loses sight of a patch before the body is past it.
        self.memory.suppose(&points[first_hidden..], pose);
        thin(patches.points(scan, body, true), body, points);
        self.hidden = first_hidden..points.len();
        points.extend(self.memory.points(true).map(in_robot));
        self.first_moving = points.len();
        let in_the_way = |&(index, velocity): &(usize, Vector)| {
            Some(when_reached(
                hit(&scan.beams()[index])?,
                velocity,
                self.velocity.linear,
                body,
            ))
        };
        thin(moving.iter().filter_map(in_the_way), body, points);
    }
}

/// The angle that a remembered point stands for, seen from `distance`.
pub(crate) fn remembered_angle(distance: f64) -> f64 {
    memory::SPACING / distance
}
