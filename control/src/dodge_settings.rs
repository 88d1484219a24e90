//! How clear of what moves to stay, for the dodge and for a strategy that sees to that itself.

use crate::{Track, parameters};

/// The berth grows by the distance in which the tracks' mean speed is lost at this rate, m/s². None
/// counts as faster than this, m/s.
const BRAKING: f64 = 1.75;
const FASTEST: f64 = 2.5;

parameters! {
    /// How to stay clear of what moves.
    #[derive(Copy)]
    pub struct DodgeSettings {
        /// With a lidar, track what moves, keep it from the strategy, and get out of its way.
        enabled: bool = true;
        /// Gap to keep from a moving obstacle where there is room. It widens with their speed.
        comfort: f64 = 0.4, "m", 0.0..=3.0;
        /// How far ahead to predict.
        horizon: f64 = 3.0, "s", 0.5..=10.0;
    }
}

impl DodgeSettings {
    /// The gap to keep from any of `tracks`. In a brisk crowd it is wider than `comfort`, even from
    /// one who is slow for the moment, since whoever turns there covers more ground.
    pub fn berth(&self, tracks: &[Track]) -> f64 {
        let moving = tracks.iter().filter(|track| !track.is_pausing());
        let count = moving.clone().count().max(1);
        let speeds = moving.map(|track| track.velocity.norm().min(FASTEST));
        let mean = speeds.sum::<f64>() / count as f64;
        self.comfort + mean * mean / (2.0 * BRAKING)
    }
}
