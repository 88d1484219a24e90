//! Measures of getting nowhere: staying put, coming no nearer, and keeping to old ground.

use core::f64::consts::TAU;

use super::TrapLimits;
use crate::Observation;
use crate::closest_approach::ClosestApproach;
use crate::geometry::Point;
use crate::prelude::*;

/// Ground is remembered in a square of this many cells a side, which wraps round.
const CELLS: usize = 128;
/// The side of a cell, in body radii.
const CELL_RADII: f64 = 3.0;
/// Each sixteenth of a turn in a tight spot earns this long, s.
const TIME_PER_HEADING: f64 = 3.0;

/// How long the robot has been in one place.
#[derive(Debug, Clone, Copy, Default)]
pub struct Dwell {
    place: Option<Point>,
    time: f64,
}

impl Dwell {
    pub fn time(&self) -> f64 {
        self.time
    }

    /// Takes in one step. If the robot has left its place by `reach`, gives by how far.
    pub fn update(&mut self, seen: &Observation, reach: f64) -> Option<f64> {
        let here = seen.position();
        let moved = (here - *self.place.get_or_insert(here)).norm();
        self.time += seen.period;
        (moved >= reach).then(|| {
            (self.place, self.time) = (Some(here), 0.0);
            moved
        })
    }
}

/// The ways that the robot has faced since it began to manoeuvre in its present place. In a tight
/// spot, turning round takes many steps to and fro, and each new heading is progress.
#[derive(Debug, Clone, Copy, Default)]
pub struct Headings(u16);

impl Headings {
    pub fn update(&mut self, seen: &Observation, is_backing_out: bool) {
        if is_backing_out || self.0 != 0 {
            let turns = seen.odom_from_robot.rotation.angle() / TAU + 1.0;
            self.0 |= 1 << ((turns * f64::from(u16::BITS)) as u32 % u16::BITS);
        }
    }

    /// The time that they have earned.
    pub fn credit(&self) -> f64 {
        TIME_PER_HEADING * f64::from(self.0.count_ones().saturating_sub(1))
    }
}

/// What has happened since the robot last came nearer its target.
#[derive(Debug, Clone, Copy, Default)]
pub struct Trap {
    closest: ClosestApproach,
    dwell: Dwell,
    travelled: f64,
    /// A large robot can swing to and fro by more than a stride, and even creep nearer.
    swinging: Dwell,
}

impl Trap {
    /// Takes in one step. Past either limit, gives how near the robot came.
    pub fn update(&mut self, seen: &Observation, limits: TrapLimits) -> Option<ClosestApproach> {
        let (here, robot) = (seen.position(), seen.robot);
        let stride = (0.5 * robot.max_speed * limits.patience).min(robot.footprint.radius());
        let gain = (stride / 2.0).min((limits.target - here).norm() / 10.0);
        if self.closest.improve(here, limits.target, gain) {
            (self.dwell, self.travelled) = (Dwell::default(), 0.0);
        }
        self.travelled += self.dwell.update(seen, stride).unwrap_or(0.0);
        let (patience, radius) = (
            limits.patience + robot.half_turn_time(),
            robot.footprint.radius(),
        );
        self.swinging.update(seen, radius);
        let is_trapped = self.dwell.time > patience
            || self.swinging.time > 2.0 * (patience + radius / robot.max_speed)
            || self.travelled > limits.allowance;
        is_trapped.then_some(self.closest)
    }
}

/// How long the robot has neither come nearer the goal nor covered new ground.
#[derive(Debug, Clone)]
pub struct Wandering {
    visited: Vec<u128>,
    closest: ClosestApproach,
    time: f64,
    exploring_time: f64,
}

impl Default for Wandering {
    fn default() -> Self {
        Self {
            visited: vec![0; CELLS],
            closest: ClosestApproach::default(),
            time: 0.0,
            exploring_time: 0.0,
        }
    }
}

impl Wandering {
    /// Takes in one step. No more than `most_credit` of a spell counts as exploring.
    pub fn update(&mut self, seen: &Observation, goal: Point, stride: f64, most_credit: f64) {
        self.time += seen.period;
        let here = seen.position();
        let is_nearer = self.closest.improve(here, goal, stride);
        if self.visit(here, CELL_RADII * seen.robot.footprint.radius()) || is_nearer {
            self.exploring_time += self.time.min(most_credit);
            self.time = 0.0;
        }
    }

    /// The time on old ground, beyond what the way back from the new could take.
    pub fn excess_time(&self) -> f64 {
        self.time - self.exploring_time
    }

    /// Marks the cell at `place`, and says whether it was new.
    fn visit(&mut self, place: Point, cell_size: f64) -> bool {
        let cell = |x: f64| ((x / cell_size).floor() as i64).rem_euclid(CELLS as i64) as usize;
        let (row, bit) = (&mut self.visited[cell(place.y)], 1 << cell(place.x));
        let is_new = *row & bit == 0;
        *row |= bit;
        is_new
    }
}
