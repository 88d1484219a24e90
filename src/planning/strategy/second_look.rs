//! Before the goal is called unreachable, what may no longer be there is erased and looked at again.
//!
//! A door may have opened behind the robot or onto open space. And what has been seen only from afar
//! may be somebody who was passing, since tracking does not reach as far as the map.

use super::obstacle_map::ObstacleMap;
use super::plan::Request;
use crate::control::geometry::{Point, Pose, bearing, position};
use crate::control::{Reading, Scan};

/// Within this range, what moves is surely tracked and so kept off the map, m.
const SURE_RANGE: f64 = 4.5;
/// A point is in view unless its beam ends this far before it, m.
const IN_VIEW: f64 = 0.6;
/// A look lasts this long, s. There is another once the robot is this much nearer the goal, m.
const DURATION: f64 = 8.0;
const HEADWAY: f64 = 2.0;
/// So many places of the robot's way are kept, this far apart, m.
const PLACES: usize = 256;
const SPACING: f64 = 0.5;

/// For one journey.
#[derive(Debug, Default)]
pub(super) struct SecondLook {
    /// How far from the goal the last look began, and for how much longer it lasts.
    began_at: Option<f64>,
    time_left: f64,
    way: Vec<Point>,
}

impl SecondLook {
    pub fn advance(&mut self, request: &Request) {
        self.time_left -= request.backlog.elapsed;
        let here = request.position();
        if (self.way.last()).is_none_or(|last| (last - here).norm() > SPACING) {
            self.way.drain(..self.way.len().saturating_sub(PLACES - 1));
            self.way.push(here);
        }
    }

    /// How far to map. During a look, the next scan would otherwise undo the erasing.
    pub fn range(&self, usual: f64) -> f64 {
        match self.time_left > 0.0 {
            true => usual.min(SURE_RANGE),
            false => usual,
        }
    }

    /// Hears that there is no path, and whether that is about to end the journey. Says whether it
    /// has erased anything.
    pub fn doubt(&mut self, map: &mut ObstacleMap, request: &Request, is_overdue: bool) -> bool {
        let Some((pose, scan, _)) = request.backlog.scans.last() else {
            return false;
        };
        let distance = (request.goal.position - request.position()).norm();
        let mut has_erased = false;
        if is_overdue && self.began_at.is_none_or(|last| distance < last - HEADWAY) {
            (self.began_at, self.time_left) = (Some(distance), DURATION);
            let reach = scan.range_max().min(SURE_RANGE);
            has_erased = map.erase(position(pose), reach, |at| is_unconfirmed(pose, scan, at));
        }
        // More comes into view as the robot turns and drives.
        if self.time_left > 0.0 {
            let reach = scan.range_max().min(request.map.range);
            let is_doubtful = |at| is_in_view(pose, scan, at) && !self.has_been_near(at);
            has_erased |= map.erase(position(pose), reach, is_doubtful);
        }
        has_erased
    }

    fn has_been_near(&self, point: Point) -> bool {
        let is_near = |place: &Point| (place - point).norm() < SURE_RANGE;
        self.way.iter().rev().any(is_near)
    }
}

/// Whether a beam with no return passes `point`, which is only weak evidence, or no beam looks there.
fn is_unconfirmed(pose: &Pose, scan: &Scan, point: Point) -> bool {
    let reading = sight(pose, scan, point).0;
    reading.map_or(scan.is_dense(), |reading| reading == Reading::Clear)
}

fn is_in_view(pose: &Pose, scan: &Scan, point: Point) -> bool {
    match sight(pose, scan, point) {
        (Some(Reading::Hit(range)), distance) => range > distance - IN_VIEW,
        (reading, _) => reading == Some(Reading::Clear),
    }
}

/// What the beam toward `point` reads, and how far off the point is.
fn sight(pose: &Pose, scan: &Scan, point: Point) -> (Option<Reading>, f64) {
    let offset = pose.inverse_transform_point(&point) - scan.origin();
    let beam = scan.beam_toward(bearing(offset));
    (beam.map(|beam| beam.reading), offset.norm())
}
