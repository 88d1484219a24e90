//! Something that has been seen to move.

use core::f64::consts::TAU;

use crate::geometry::{Point, Vector, direction};
use crate::prelude::*;
use crate::{Figure, Mark};

/// A track strays from its prediction at this speed, m/s, and at these shares of its velocity's
/// error and of its speed. The error counts up to the limit, m/s.
const STRAYING: f64 = 0.04;
const STRAYING_SHARES: [f64; 2] = [0.28, 0.12];
const LARGEST_VELOCITY_ERROR: f64 = 0.6;
/// An acceleration is taken to last about this long, s.
const ACCELERATION_TIME: f64 = 1.0;
/// A disc is drawn with this many sides, and its prediction up to these times, s.
const SIDES: u32 = 16;
const SHOWN_TIMES: [f64; 5] = [0.0, 0.5, 1.0, 1.5, 2.0];

/// A moving obstacle, as a disc in the robot's frame.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Track {
    /// Its centre.
    pub position: Point,
    /// Its velocity over the ground, along the robot's axes.
    pub velocity: Vector,
    /// How that is changing.
    pub acceleration: Vector,
    /// Its size.
    pub radius: f64,
    /// The standard deviation of its position on each axis, m.
    pub position_error: f64,
    /// The same of its velocity, m/s.
    pub velocity_error: f64,
}

impl Track {
    /// Whether it has stopped a moment ago, and may well set off again. It is then an obstacle too.
    pub fn is_pausing(&self) -> bool {
        self.velocity == Vector::zeros()
    }

    /// Where it will be after `time`, if it keeps its velocity and its acceleration dies away.
    pub fn position_after(&self, time: f64) -> Point {
        let gained = self.acceleration * (time / (1.0 + time.abs() / ACCELERATION_TIME));
        self.position + (self.velocity + gained) * time
    }

    /// How far from that place it may well be.
    pub fn error_after(&self, time: f64) -> f64 {
        let unsure = self.velocity_error.min(LARGEST_VELOCITY_ERROR);
        let [of_error, of_speed] = STRAYING_SHARES;
        self.position_error
            + (STRAYING + of_error * unsure + of_speed * self.velocity.norm()) * time
    }

    /// The outlines of `tracks`, and their predictions.
    pub(crate) fn marks(tracks: &[Self]) -> [Mark; 2] {
        let (mut outlines, mut predictions) = (Vec::new(), Vec::new());
        for track in tracks {
            let angle = |corner: u32| TAU * f64::from(corner) / f64::from(SIDES);
            let rim = |corner: u32| track.position + direction(angle(corner)) * track.radius;
            outlines.extend((0..SIDES).flat_map(|side| [rim(side), rim(side + 1)]));
            let ends = SHOWN_TIMES.windows(2).flatten();
            predictions.extend(ends.map(|time| track.position_after(*time)));
        }
        [
            Mark::new("tracks", Figure::Segments(outlines)),
            Mark::new("predictions", Figure::Segments(predictions)),
        ]
    }
}
