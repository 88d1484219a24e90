//! Driving on a few single beams, between which a corner can hide.

use core::f64::consts::TAU;

use crate::geometry::{Point, Vector};
use crate::prelude::*;
use crate::{Observation, Reading, Twist};

/// The robot takes this long to draw level with what a slanting beam sees, s.
const APPROACH_TIME: f64 = 0.8;
const CRAWL: f64 = 0.08;
/// One weave, left and right, is this share of the sensor's range long.
const WEAVE_SHARE: f64 = 0.6;

#[derive(Debug, Clone, Default)]
pub(crate) struct SparseBeams {
    phase: f64,
    last_place: Option<Point>,
}

impl SparseBeams {
    /// `wanted`, slowed beside obstacles, and weaving by `amplitude` so that the front beam sweeps
    /// the whole width of the body's way.
    pub fn allow_for(&mut self, seen: &Observation, wanted: Twist, amplitude: f64) -> Twist {
        if seen.scan.is_dense() || wanted.linear <= 0.0 {
            return wanted;
        }
        let wave_number = TAU / (WEAVE_SHARE * seen.scan.range_max().min(1.0));
        let here = seen.position();
        let moved = self
            .last_place
            .replace(here)
            .map_or(0.0, |last| (here - last).norm());
        self.phase = (self.phase + wave_number * moved.min(1.0)) % TAU;
        let speed = wanted.linear.min(speed_beside_obstacles(seen));
        Twist::new(
            speed,
            wanted.angular + amplitude * wave_number * speed * self.phase.sin(),
        )
    }
}

/// What a slanting beam hits may reach across the robot's way without meeting the next beam.
/// At this speed the beam, sliding along it, still gives warning in time.
fn speed_beside_obstacles(seen: &Observation) -> f64 {
    let (scan, nose) = (seen.scan, seen.robot.footprint.extent(Vector::x()));
    let beams = scan.beams().iter().enumerate();
    let forward = beams.filter(|(index, beam)| beam.direction.x > 0.3 && !scan.is_masked(*index));
    let room = forward.map(|(_, beam)| match beam.reading {
        Reading::Hit(range) => scan.origin().x + beam.direction.x * range - nose,
        Reading::Clear => f64::INFINITY,
        Reading::TooClose | Reading::Invalid => 0.0,
    });
    (room.fold(f64::INFINITY, f64::min) / APPROACH_TIME).max(CRAWL)
}
