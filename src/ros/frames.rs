//! The tree of coordinate frames, with the latest transform on each branch.

use std::collections::HashMap;

/// A rigid transform in space, named for its frames like [`Pose`](crate::control::geometry::Pose).
pub type Transform = nalgebra::Isometry3<f64>;

/// Frames past this many are ignored, so that a source of ever new names cannot fill the memory.
const MAX_FRAMES: usize = 10_000;
/// Ends the walk round a tree that has been given a loop.
const MAX_DEPTH: usize = 100;
/// A transform that has come this many times is a stream, and more are expected.
const STREAM: u32 = 3;
/// The weight of each message in the usual interval.
const INTERVAL_GAIN: f64 = 0.3;

/// What TF has said so far.
#[derive(Debug, Clone, Default)]
pub struct FrameTree {
    /// For each frame, its parent and `parent_from_frame`.
    parents: HashMap<String, (String, Transform)>,
    /// For each frame that has come on `/tf`, how regularly it does.
    cadences: HashMap<String, Cadence>,
}

#[derive(Debug, Clone, Copy)]
struct Cadence {
    stamp: f64,
    arrival: f64,
    /// The usual time between two messages.
    interval: f64,
    messages: u32,
}

impl FrameTree {
    /// Hangs `child` from `parent`. A transform that is not finite is ignored, as tf2 ignores it.
    pub fn insert(&mut self, parent: &str, child: &str, parent_from_child: Transform) {
        let probe = parent_from_child * nalgebra::Point3::new(1.0, 1.0, 1.0);
        if !probe.coords.sum().is_finite() || parent == child {
            return;
        }
        let has_room = self.parents.len() < MAX_FRAMES;
        match self.parents.get_mut(child) {
            Some((known, transform)) if known == parent => *transform = parent_from_child,
            None if !has_room => {}
            _ => {
                let branch = (parent.into(), parent_from_child);
                self.parents.insert(child.into(), branch);
            }
        }
    }

    /// `target_from_source`, if the two frames are connected.
    pub fn lookup(&self, target: &str, source: &str) -> Option<Transform> {
        self.lookup_below(None, target, source)
    }

    /// The same, by a way that stays below the frame `ceiling`. With odometry's frame for that, it
    /// finds the frames that ride on the robot.
    pub(super) fn lookup_below(
        &self,
        ceiling: Option<&str>,
        target: &str,
        source: &str,
    ) -> Option<Transform> {
        let ancestors = |frame| {
            let below = move |(name, _): &(&str, Transform)| Some(*name) != ceiling;
            self.ancestors(frame).take_while(below)
        };
        ancestors(source).find_map(|(shared, shared_from_source)| {
            let (_, shared_from_target) = ancestors(target).find(|(name, _)| *name == shared)?;
            Some(shared_from_target.inv_mul(&shared_from_source))
        })
    }

    /// The frame at the top of the tree that `frame` is in.
    #[cfg(nav2_msgs)]
    pub(super) fn root<'a>(&'a self, frame: &'a str) -> &'a str {
        self.ancestors(frame).last().map_or(frame, |(root, _)| root)
    }

    /// Notes that the transform of `child` is static now, so that no more are expected.
    pub(super) fn note_static(&mut self, child: &str) {
        self.cadences.remove(child);
    }

    /// Notes that the transform of `child` came at `now`. The same stamp again is no news.
    pub(super) fn note_arrival(&mut self, child: &str, stamp: f64, now: f64) {
        match self.cadences.get_mut(child) {
            Some(known) if stamp == known.stamp && stamp != 0.0 => {}
            Some(known) => {
                known.interval += INTERVAL_GAIN * (now - known.arrival - known.interval);
                (known.stamp, known.arrival) = (stamp, now);
                known.messages = known.messages.saturating_add(1);
            }
            None if self.parents.contains_key(child) => {
                let first = Cadence {
                    stamp,
                    arrival: now,
                    interval: 0.0,
                    messages: 1,
                };
                self.cadences.insert(child.into(), first);
            }
            None => {}
        }
    }

    /// The stamp of the last transform of `child` on `/tf`, or when it came if it had none.
    pub(super) fn stamp_of(&self, child: &str) -> Option<f64> {
        let Cadence { stamp, arrival, .. } = *self.cadences.get(child)?;
        Some(if stamp == 0.0 { arrival } else { stamp })
    }

    /// The parent and the child of each link from `frame` up to its root.
    pub(super) fn links_above<'a>(&'a self, frame: &'a str) -> impl Iterator<Item = [&'a str; 2]> {
        let link = |child: &'a str| Some([self.parents.get(child)?.0.as_str(), child]);
        std::iter::successors(link(frame), move |[parent, _]| link(parent)).take(MAX_DEPTH)
    }

    /// Keeps the wait for each transform as long as it was before the clock jumped.
    pub(super) fn shift_arrivals(&mut self, jump: f64) {
        (self.cadences.values_mut()).for_each(|cadence| cadence.arrival += jump);
    }

    /// By how long the latest of the streams that join two frames is overdue, if there is a stream.
    pub(super) fn overdue(&self, one: &str, other: &str, now: f64) -> Option<f64> {
        let up_to_shared = |from, to| {
            let names = self.ancestors(from).map(|(name, _)| name);
            names.take_while(move |name| self.ancestors(to).all(|(shared, _)| shared != *name))
        };
        let way = up_to_shared(one, other).chain(up_to_shared(other, one));
        way.filter_map(|frame| self.cadences.get(frame))
            .filter(|cadence| cadence.messages >= STREAM)
            .map(|cadence| now - cadence.arrival - 2.0 * cadence.interval)
            .reduce(f64::max)
    }

    /// `frame` and all above it, each with `ancestor_from_frame`.
    fn ancestors<'a>(&'a self, frame: &'a str) -> impl Iterator<Item = (&'a str, Transform)> {
        let up = |(child, child_from_frame): &(&str, Transform)| {
            let (parent, parent_from_child) = self.parents.get(*child)?;
            Some((parent.as_str(), parent_from_child * child_from_frame))
        };
        std::iter::successors(Some((frame, Transform::identity())), up).take(MAX_DEPTH)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn robot() -> FrameTree {
        let mut tree = FrameTree::default();
        let quarter_turn = nalgebra::Vector3::z() * std::f64::consts::FRAC_PI_2;
        tree.insert("map", "odom", Transform::translation(10.0, 0.0, 0.0));
        tree.insert("odom", "base", Transform::rotation(quarter_turn));
        tree.insert("base", "laser", Transform::translation(1.0, 0.0, 0.0));
        tree.insert("map", "dock", Transform::translation(0.0, 5.0, 0.0));
        tree
    }

    #[test]
    fn transforms_compose_across_branches() {
        let dock_from_laser = robot().lookup("dock", "laser").unwrap();
        let error = dock_from_laser.translation.vector - nalgebra::Vector3::new(10.0, -4.0, 0.0);
        assert!(error.norm() < 1e-9);
        assert_eq!(robot().lookup("map", "elsewhere"), None);
    }

    #[test]
    fn only_frames_on_the_robot_are_found_below_odometry() {
        let on_robot = |frame| robot().lookup_below(Some("odom"), "base", frame).is_some();
        assert_eq!(
            ["base", "laser", "odom", "map", "dock"].map(on_robot),
            [true, true, false, false, false]
        );
    }

    #[test]
    fn only_a_stream_on_the_way_between_two_frames_can_be_overdue() {
        let mut tree = robot();
        tree.note_arrival("dock", 0.0, 0.0);
        for tenth in 0..20 {
            tree.note_arrival("odom", f64::from(tenth.min(10)), f64::from(tenth) / 10.0);
        }
        let overdue = |one, other| {
            tree.overdue(one, other, 5.0)
                .map(|time| (time * 10.0).round())
        };
        assert_eq!(overdue("odom", "dock"), Some(38.0));
        assert_eq!(
            (overdue("map", "dock"), overdue("odom", "laser")),
            (None, None)
        );
    }

    #[test]
    fn loops_and_nan_do_no_harm() {
        let mut tree = robot();
        tree.insert("map", "odom", Transform::translation(f64::NAN, 0.0, 0.0));
        assert_eq!(tree.lookup("map", "odom").unwrap().translation.x, 10.0);
        tree.insert("laser", "map", Transform::identity());
        assert_eq!(tree.lookup("map", "elsewhere"), None);
    }
}
