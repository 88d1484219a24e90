//! Limits how often something is done.

use std::time::{Duration, Instant};

/// Lets something happen at most once per period of real time.
#[derive(Debug, Clone)]
pub struct Throttle {
    period: Duration,
    last: Option<Instant>,
}

impl Throttle {
    /// Ready at once, and then every `period`.
    pub fn new(period: Duration) -> Self {
        Self { period, last: None }
    }

    /// Whether it is time. If so, the next period starts.
    pub fn is_due(&mut self) -> bool {
        let is_due = self.last.is_none_or(|last| last.elapsed() >= self.period);
        if is_due {
            self.last = Some(Instant::now());
        }
        is_due
    }
}
