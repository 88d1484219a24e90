//! What it costs to be near something that moves, at the time when the robot would be there.

use wide::CmpLt;

use super::super::lanes::{Lanes, Pair, positive, splat};
use crate::control::{Berth, Observation};

/// What a second in contact, and one at the very edge of it, cost, in seconds of delay.
const CONTACT_COST: f32 = 250.0;
const CLOSENESS_COST: f32 = 10.0;
/// The berth grows by this share of a prediction's error.
const BERTH_SHARE: f64 = 0.9;

/// Where a track will be at one step, and how surely.
#[derive(Debug, Clone, Copy)]
struct Prediction {
    position: [f32; 2],
    velocity: [f32; 2],
    /// Its radius and the guard's margin.
    radius: f32,
    /// Below 1 for one that has long been hidden, and is as likely to be elsewhere.
    weight: f32,
    per_spread: f32,
    per_margin: f32,
    /// The square of the distance from the robot's centre within which it matters.
    matters_within: f32,
}

/// The predictions that the robot could come near, step by step.
#[derive(Debug, Clone, Default)]
pub(super) struct Forecast {
    berths: Vec<Berth>,
    predictions: Vec<Prediction>,
    /// Where each step's begin, and where the last one's end.
    starts: Vec<usize>,
    /// The rectangle and the disc that enclose the body.
    centre: Pair,
    half_size: Pair,
    radius: Lanes,
}

impl Forecast {
    /// For steps that end at each of `times` after the scan.
    pub fn update(&mut self, seen: &Observation, times: impl Iterator<Item = f64>) {
        let (robot, body) = (seen.robot, &seen.robot.footprint);
        let (centre, half_size) = body.enclosure();
        (self.centre, self.half_size) = (Pair::splat(centre.coords), Pair::splat(half_size));
        self.radius = splat(body.radius());
        self.berths.clear();
        self.berths.extend(Berth::of_all(seen));
        self.predictions.clear();
        self.starts.clear();
        self.starts.push(0);
        for time in times {
            let predict = |berth: &Berth| {
                let track = &berth.track;
                let position = track.position_after(time).coords;
                let spread = berth.spread(time);
                let radius = track.radius + seen.margin;
                let margin = berth.margin(spread, BERTH_SHARE);
                let matters_within = body.radius() + radius + margin;
                (position.norm() < matters_within + robot.max_speed * time).then(|| Prediction {
                    position: position.cast().into(),
                    velocity: track.velocity.cast().into(),
                    radius: radius as f32,
                    weight: (1.0 + 0.5 * (track.position_error / (radius + body.radius())).powi(2))
                        .recip() as f32,
                    per_spread: spread.recip() as f32,
                    per_margin: margin.recip() as f32,
                    matters_within: matters_within.powi(2) as f32,
                })
            };
            self.predictions
                .extend(self.berths.iter().filter_map(predict));
            self.starts.push(self.predictions.len());
        }
    }

    pub fn is_empty(&self) -> bool {
        self.predictions.is_empty()
    }

    /// The cost of a second spent as at the end of `step`, in seconds of delay.
    #[inline(always)]
    pub fn risk(&self, step: usize, position: Pair, heading: Pair, speed: Lanes) -> Lanes {
        let mut risk = Lanes::ZERO;
        let Some(&[first, end]) = self.starts.get(step..step + 2) else {
            return risk;
        };
        let both = |value: [f32; 2]| Pair::each(|_| value);
        for track in &self.predictions[first..end] {
            let offset = both(track.position) - position;
            let square = offset.dot(offset);
            if square.cmp_lt(Lanes::splat(track.matters_within)).none() {
                continue;
            }
            let (distance, in_body) = (square.sqrt(), offset.seen_along(heading));
            let from_centre = in_body - self.centre;
            let outside = Pair {
                x: positive(from_centre.x.abs() - self.half_size.x),
                y: positive(from_centre.y.abs() - self.half_size.y),
            };
            let gap = outside.norm().fast_max(distance - self.radius) - track.radius;
            let closeness = positive(1.0 - gap * track.per_margin).fast_min(Lanes::ONE);
            let overlap = positive(0.5 - gap * (0.5 * track.per_spread));
            let overlap = overlap.fast_min(1.0 + overlap * 0.25);
            // Counted by time alone, a contact would seem cheapest at full speed.
            let closing = positive(speed * in_body.x) / (distance + 1e-3);
            let violence = 1.0 + (heading * speed - both(track.velocity)).norm() * 0.5 + closing;
            risk += track.weight
                * (CLOSENESS_COST * closeness * closeness
                    + CONTACT_COST * violence * overlap * overlap);
        }
        risk
    }
}
