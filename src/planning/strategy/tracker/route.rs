//! The path ahead as the rollouts read it: evenly spaced, and in the robot's frame.

use super::super::band::Node;
use super::super::lanes::{Lanes, Pair, each, gather, index, splat};
use crate::control::Observation;
use crate::control::geometry::{Point, nearest_on_segment, unit};

/// The path is read at this many stations, or at fewer that are this far apart, m.
const STATIONS: f64 = 192.0;
const LEAST_SPACING: f64 = 0.03;
/// A path is straight while it keeps within this angle of its direction, rad.
const STRAIGHT: f64 = 0.25;

#[derive(Debug, Clone, Copy, Default)]
struct Station {
    place: [f32; 2],
    tangent: [f32; 2],
    /// Where the straight part ends.
    bend: usize,
}

#[derive(Debug, Clone, Default)]
pub(super) struct Route {
    stations: Vec<Station>,
    places: Vec<Point>,
    spacing: f64,
    /// The distance from the first station to the end of the path, as far as that was read.
    length: f64,
}

impl Route {
    /// Reads `nodes` for a length of `reach`, from the point on them that is nearest to the robot.
    /// The first two are either side of it.
    pub fn read(&mut self, seen: &Observation, nodes: &[Node], reach: f64) {
        self.spacing = (reach / STATIONS).max(LEAST_SPACING);
        let mut ahead = nodes.iter().map(|node| seen.in_robot(node.at)).peekable();
        let first = ahead.next().unwrap_or_default();
        let second = ahead.peek().copied().unwrap_or(first);
        let mut last = nearest_on_segment(Point::origin(), first, second);
        self.places.clear();
        self.length = 0.0;
        for next in ahead {
            let leg = (next - last).norm();
            while self.places.len() as f64 * self.spacing < self.length + leg {
                let along = self.places.len() as f64 * self.spacing - self.length;
                self.places.push(last.lerp(&next, along / leg));
            }
            (last, self.length) = (next, self.length + leg);
            if self.length > reach {
                break;
            }
        }
        self.places.push(last);

        let (places, end) = (&self.places, self.places.len() - 1);
        let span = (0.5 * seen.robot.footprint.radius() / self.spacing).ceil() as usize;
        let tangent =
            |at: usize| unit(places[(at + span).min(end)] - places[at.saturating_sub(span)]);
        self.stations.clear();
        self.stations.extend((0..=end).map(|at| Station {
            place: places[at].coords.cast().into(),
            tangent: tangent(at).cast().into(),
            bend: end,
        }));
        let (mut bend, least_cosine) = (0, STRAIGHT.cos() as f32);
        for at in 0..=end {
            let [x, y] = self.stations[at].tangent;
            let is_straight = |[u, v]: [f32; 2]| x * u + y * v > least_cosine;
            bend = bend.max((at + 2 * span).min(end));
            while bend < end && is_straight(self.stations[bend].tangent) {
                bend += 1;
            }
            self.stations[at].bend = bend;
        }
    }

    /// The last place that was read.
    pub fn end(&self) -> Point {
        self.places.last().copied().unwrap_or_default()
    }

    /// How far along the path a robot at `position` is, given where it was a moment ago, and how
    /// far it is to one side.
    #[inline(always)]
    pub fn locate(&self, position: Pair, progress: Lanes) -> (Lanes, Lanes) {
        let at = self.station(progress);
        let stations = gather(at, |at| &self.stations[at]);
        let offset = (position - Pair::each(|lane| stations[lane].place))
            .seen_along(Pair::each(|lane| stations[lane].tangent));
        (at * splat(self.spacing) + offset.x, offset.y.abs())
    }

    #[inline(always)]
    pub fn place(&self, progress: Lanes) -> Pair {
        let places = gather(self.station(progress), |at| self.stations[at].place);
        Pair::each(|lane| places[lane])
    }

    /// The distance left for a robot that makes straight for the next bend.
    pub fn distance_to_go(&self, position: Pair, progress: Lanes) -> Lanes {
        let bends = gather(self.station(progress), |at| self.stations[at].bend);
        let beyond = each(|lane| (self.length - bends[lane] as f64 * self.spacing).max(0.0) as f32);
        (Pair::each(|lane| self.stations[bends[lane]].place) - position).norm() + beyond
    }

    #[inline(always)]
    fn station(&self, progress: Lanes) -> Lanes {
        let last = Lanes::splat((self.stations.len() - 1) as f32);
        index(progress * self.spacing.recip() as f32 + 0.5, last)
    }
}
