//! Where the tracks will be at each step of a manoeuvre, and what it costs to be near them then.

use super::rollout::STEP;
use crate::geometry::{Point, Vector, unit};
use crate::prelude::*;
use crate::{Berth, Footprint, Observation};

/// The berth grows by this share of a prediction's error.
const BERTH_SHARE: f64 = 0.4;
/// What a second in contact, and one at the very edge of it, cost, in seconds of delay.
const CONTACT_COST: f64 = 100.0;
const CLOSENESS_COST: f64 = 16.0;

/// A track during one step.
#[derive(Debug, Clone, Copy)]
struct Prediction {
    /// Where it is as the step begins, and how it moves in it.
    position: Point,
    motion: Vector,
    /// Its radius and the guard's margin.
    radius: f64,
    /// How far from `position` it may well be.
    spread: f64,
    /// The gap to keep from it.
    margin: f64,
    /// The square of the distance from the robot beyond which it cannot matter in this step.
    matters_within: f64,
}

/// The body, as what lies within both the rectangle and the disc that enclose it.
#[derive(Debug, Clone, Copy, Default)]
struct Hull {
    centre: Point,
    half_size: Vector,
    radius: f64,
}

/// The predictions that the robot could come near, step by step.
#[derive(Debug, Clone, Default)]
pub struct Forecast {
    berths: Vec<Berth>,
    predictions: Vec<Prediction>,
    /// Where each step's begin, and where the last one's end.
    starts: Vec<usize>,
    hull: Hull,
}

impl Forecast {
    pub fn update(&mut self, seen: &Observation) {
        self.hull = Hull::of(&seen.robot.footprint);
        let speed = seen.robot.max_speed.max(seen.velocity.linear.abs());
        self.berths.clear();
        self.berths.extend(Berth::of_all(seen));
        self.predictions.clear();
        self.starts.clear();
        self.starts.push(0);
        // With no tracks there are no steps to fill.
        let steps = (0..).map(|step| f64::from(step) * STEP);
        for time in steps.take_while(|time| *time < seen.dodge.horizon && !seen.tracks.is_empty()) {
            let time = seen.delay + time;
            let predict = |berth: &Berth| {
                let track = &berth.track;
                let (position, spread) = (track.position_after(time), berth.spread(time));
                let radius = track.radius + seen.margin;
                let margin = berth.margin(spread, BERTH_SHARE);
                let motion = track.position_after(time + STEP) - position;
                let within = self.hull.radius + radius + margin + motion.norm() + speed * STEP;
                let is_in_reach = position.coords.norm_squared() < (within + speed * time).powi(2);
                is_in_reach.then_some(Prediction {
                    position,
                    motion,
                    radius,
                    spread,
                    margin,
                    matters_within: within * within,
                })
            };
            (self.predictions).extend(self.berths.iter().filter_map(predict));
            self.starts.push(self.predictions.len());
        }
    }

    /// Whether the robot cannot come near anything that moves.
    pub fn is_empty(&self) -> bool {
        self.predictions.is_empty()
    }

    /// The cost per second of going from one place to the next in `step`, facing `heading`.
    pub fn danger(&self, step: usize, [from, to]: [Point; 2], heading: Vector) -> f64 {
        let Some(&[first, end]) = self.starts.get(step..step + 2) else {
            return 0.0;
        };
        let is_near = |it: &&Prediction| (from - it.position).norm_squared() < it.matters_within;
        let near = self.predictions[first..end].iter().filter(is_near);
        near.map(|prediction| prediction.danger(&self.hull, [from, to], heading))
            .sum()
    }
}

impl Hull {
    fn of(body: &Footprint) -> Self {
        let (centre, half_size) = body.enclosure();
        Self {
            centre,
            half_size,
            radius: body.radius(),
        }
    }

    /// To a point that lies at `offset` from the robot while that faces `heading`.
    fn distance(&self, offset: Vector, heading: Vector) -> f64 {
        let from_centre = Point::new(heading.dot(&offset), heading.perp(&offset)) - self.centre;
        let outside = (from_centre.abs() - self.half_size).sup(&Vector::zeros());
        outside.norm().max(offset.norm() - self.radius)
    }
}

impl Prediction {
    fn danger(&self, hull: &Hull, [from, to]: [Point; 2], heading: Vector) -> f64 {
        let (offset, motion) = (from - self.position, to - from - self.motion);
        let share = -offset.dot(&motion) / motion.norm_squared().max(1e-9);
        let nearest = -(offset + motion * share.clamp(0.0, 1.0));
        if nearest.norm_squared() >= (hull.radius + self.radius + self.margin).powi(2) {
            return 0.0;
        }
        let gap = hull.distance(nearest, heading) - self.radius;
        if gap >= self.margin {
            return 0.0;
        }
        let closeness = CLOSENESS_COST * (1.0 - gap / self.margin).min(1.0).powi(2);
        if gap >= self.spread {
            return closeness;
        }
        let overlap = 0.5 - gap / (2.0 * self.spread);
        // Counted by time alone, a contact would seem cheapest at full speed.
        let closing = (from - to).dot(&unit(offset)).max(0.0);
        let violence = 0.3 + (motion.norm() / 2.0 + closing) / STEP;
        closeness + CONTACT_COST * violence * overlap.min(1.0 + overlap / 4.0).powi(2)
    }
}
