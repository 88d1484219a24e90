//! The places where something that moved has stopped, and may stand still.

use super::View;
use crate::geometry::Point;
use crate::prelude::*;

/// So many places are kept, at least this far apart, m.
const CAPACITY: usize = 32;
const SPACING: f64 = 0.3;
/// What has not been seen there for this long is taken to have left, s.
const KEPT_TIME: f64 = 300.0;

/// Each place is in the odometry frame, with the time for which it has not been seen to be taken.
#[derive(Debug, Clone, Default)]
pub struct Stops(Vec<(Point, f64)>);

impl Stops {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Takes in a scan, and the centres of what has moved and is `standing` in it.
    pub fn update(&mut self, view: &View, standing: impl Iterator<Item = Point>) {
        self.0.retain_mut(|(place, unseen_time)| {
            *unseen_time += view.period;
            *unseen_time < KEPT_TIME && !view.sees_through(*place)
        });
        for centre in standing {
            (self.0).retain(|(place, _)| (place - centre).norm() > SPACING);
            if self.0.len() == CAPACITY {
                self.0.remove(0);
            }
            self.0.push((centre, 0.0));
        }
    }
}
