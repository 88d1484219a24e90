//! Holds scans back by as much as odometry is late.
//!
//! Guessing the pose far beyond the last odometry makes walls seem to move whenever a turn starts.
//! An older scan with its true pose is better, and the guard allows for its age.

use std::collections::VecDeque;

/// Odometry that is less late than this is carried forward instead, s.
const HARMLESS_LATENCY: f64 = 0.08;
/// Keeps jitter from changing which scan is chosen, s.
const SLACK: f64 = 0.02;
const CAPACITY: usize = 64;

/// Scans with their stamps, oldest first.
#[derive(Debug)]
pub struct DelayLine<T>(VecDeque<(f64, T)>);

impl<T> Default for DelayLine<T> {
    fn default() -> Self {
        Self(VecDeque::new())
    }
}

impl<T> DelayLine<T> {
    /// Takes the newest scan, and gives the one to act on.
    pub fn pass(&mut self, stamp: f64, scan: T, now: f64, latency: f64) -> &T {
        let earliest = now - latency - SLACK;
        let is_late = latency >= HARMLESS_LATENCY;
        self.0
            .retain(|(old, _)| is_late && (earliest..stamp).contains(old));
        if self.0.len() == CAPACITY {
            self.0.pop_front();
        }
        self.0.push_back((stamp, scan));
        &self.0[0].1
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Which of these scans are acted on, when each comes at the time of its stamp.
    fn chosen<const N: usize>(tenths: [u8; N], latency: f64) -> [u8; N] {
        let mut line = DelayLine::default();
        tenths.map(|tenth| {
            let stamp = f64::from(tenth) / 10.0;
            *line.pass(stamp, tenth, stamp, latency)
        })
    }

    #[test]
    fn scans_wait_only_for_late_odometry() {
        assert_eq!(chosen([1, 2, 3, 4, 5], 0.05), [1, 2, 3, 4, 5]);
        assert_eq!(chosen([1, 2, 3, 4, 5], 0.2), [1, 1, 1, 2, 3]);
    }

    #[test]
    fn nothing_outlives_a_gap_or_a_step_back_in_time() {
        assert_eq!(chosen([10, 11, 50, 51, 5], 0.2), [10, 10, 50, 50, 5]);
    }
}
