//! Where an actor is at each moment.

use crate::control::geometry::{Point, Pose, Vector, position};

/// A curve is drawn as this many straight pieces between two waypoints.
const PIECES: u32 = 8;

/// What an [`Actor`](super::Actor) does between its waypoints and after the last.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Script {
    /// It walks straight lines, and exists only from the first waypoint to the last.
    Pass,
    /// It walks straight lines, and stays at the last waypoint.
    Stay,
    /// It follows Gazebo's animation spline, and starts again after the last waypoint.
    Loop,
    /// It follows that spline once, and stays at the last waypoint.
    Once,
}

#[derive(Debug, Clone, Copy, PartialEq)]
struct Key {
    time: f64,
    pose: Pose,
    tangent: Vector,
}

/// Timed poses, of which there is at least one. Two at the same time are a jump.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Timeline {
    keys: Vec<Key>,
    pub script: Script,
}

impl Timeline {
    /// Takes stretches that follow each other in time. Each is a spline of its own, whose tension
    /// is from 0 for Catmull and Rom's to 1 for straight lines. None if there is no waypoint.
    pub fn new<'a>(
        stretches: impl IntoIterator<Item = (&'a [(f64, Pose)], f64)>,
        script: Script,
    ) -> Option<Self> {
        let keys_of = |(waypoints, tension): (&'a [(f64, Pose)], f64)| {
            let key = move |(index, &(time, pose))| Key {
                time,
                pose,
                tangent: tangent(waypoints, index) * (1.0 - tension),
            };
            waypoints.iter().enumerate().map(key)
        };
        let keys: Vec<_> = stretches.into_iter().flat_map(keys_of).collect();
        (!keys.is_empty()).then_some(Self { keys, script })
    }

    pub fn times(&self) -> [f64; 2] {
        [0, self.keys.len() - 1].map(|index| self.keys[index].time)
    }

    pub fn pose(&self, time: f64) -> Option<Pose> {
        let [first, last] = self.times();
        let time = match self.script {
            Script::Pass if !(first..=last).contains(&time) => return None,
            Script::Loop if last > 0.0 => time % last,
            _ => time,
        };
        let next = self.keys.partition_point(|key| key.time <= time);
        if next == 0 || next == self.keys.len() {
            return Some(self.keys[next.saturating_sub(1)].pose);
        }
        let [from, to] = [&self.keys[next - 1], &self.keys[next]];
        Some(self.between(from, to, (time - from.time) / (to.time - from.time)))
    }

    pub fn samples(&self, until: f64) -> Vec<(f64, Pose)> {
        let pieces = if self.is_curved() { PIECES } else { 1 };
        let mut samples = vec![(self.keys[0].time, self.keys[0].pose)];
        for pair in self.keys.windows(2).take_while(|pair| pair[0].time < until) {
            samples.extend((1..=pieces).map(|piece| {
                let u = f64::from(piece) / f64::from(pieces);
                let time = pair[0].time + (pair[1].time - pair[0].time) * u;
                (time, self.between(&pair[0], &pair[1], u))
            }));
        }
        samples
    }

    fn is_curved(&self) -> bool {
        matches!(self.script, Script::Loop | Script::Once)
    }

    /// The pose at the share `u` of the time from one key to the next.
    fn between(&self, from: &Key, to: &Key, u: f64) -> Pose {
        let (start, end) = (position(&from.pose), position(&to.pose));
        let place: Point = if self.is_curved() {
            // A cubic Hermite curve.
            let bend = from.tangent * (1.0 - u) - to.tangent * u;
            start.lerp(&end, u * u * (3.0 - 2.0 * u)) + bend * u * (1.0 - u)
        } else {
            start.lerp(&end, u)
        };
        let mut rotation = from.pose.rotation;
        if to.pose.rotation != rotation {
            rotation = rotation.slerp(&to.pose.rotation, u);
        }
        Pose::from_parts(place.into(), rotation)
    }
}

/// Gazebo's tangents take no account of time. A path that ends where it began has no corner there.
fn tangent(waypoints: &[(f64, Pose)], index: usize) -> Vector {
    let (place, last) = (|at: usize| position(&waypoints[at].1), waypoints.len() - 1);
    if last > 0 && (index == 0 || index == last) && place(0) == place(last) {
        (place(1) - place(last - 1)) / 2.0
    } else {
        (place((index + 1).min(last)) - place(index.saturating_sub(1))) / 2.0
    }
}
