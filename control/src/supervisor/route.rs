//! The poses of a goal that the robot has yet to head for.

use alloc::collections::VecDeque;

use super::{Frames, Link, Refusal, Target};
use crate::Destination;
use crate::geometry::Pose;
use crate::prelude::*;

/// One pose of a route.
#[derive(Debug)]
pub(super) struct Via {
    /// Where it was when the route was taken.
    pub destination: Destination,
    /// What to follow it by, unless it is fixed in odometry.
    pub target: Option<Target>,
    /// From the pose before to the end of the route, m.
    length: f64,
}

#[derive(Debug, Default)]
pub(super) struct Route(VecDeque<Via>);

impl Route {
    /// Places all of `targets`, or none. Only the last keeps its heading.
    pub fn new(targets: &[Target], frames: &dyn Frames, pose: &Pose) -> Result<Self, Refusal> {
        let runs = || targets.chunk_by(|one, next| one.frame == next.frame);
        let link = |run: &[Target]| {
            run[0].link(frames).ok_or_else(|| Refusal::UnknownFrame {
                frame: run[0].frame.clone(),
                odom: frames.odom().into(),
            })
        };
        let links: Vec<_> = runs().map(link).collect::<Result<_, _>>()?;

        let mut vias = VecDeque::with_capacity(targets.len());
        for (run, link) in runs().zip(links) {
            // A goal that rides on the robot would never be reached, so it stays where it is now.
            let moves = !matches!(link, Link::OnRobot(_)) && !run[0].is_in_odom(frames);
            for mut target in run.iter().cloned() {
                target.heading = target.heading.filter(|_| vias.len() + 1 == targets.len());
                vias.push_back(Via {
                    destination: target.placed_by(link, pose),
                    target: moves.then_some(target),
                    length: 0.0,
                });
            }
        }
        let mut length = 0.0;
        for index in (1..vias.len()).rev() {
            let [from, to] = [index - 1, index].map(|at| vias[at].destination.position);
            length += (to - from).norm();
            vias[index].length = length;
        }
        Ok(Self(vias))
    }

    pub fn pop(&mut self) -> Option<Via> {
        self.0.pop_front()
    }

    pub fn poses(&self) -> usize {
        self.0.len()
    }

    /// Straight from pose to pose, starting at the one that was last popped, m.
    pub fn length(&self) -> f64 {
        self.0.front().map_or(0.0, |via| via.length)
    }

    /// Whether a jump of odometry would leave any of it in the wrong place.
    pub fn rests_on_odometry(&self) -> bool {
        self.0.iter().any(|via| via.target.is_none())
    }
}
