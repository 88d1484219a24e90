//! Matches scan after scan to the maps, and adds each to them.

use nalgebra::Vector3;

use super::MatcherSettings;
use super::local_map::LocalMap;
use super::outline::Outline;
use super::patches::Patch;
use super::registration::{Alignment, Deviation, Registration, TYPICAL_RANGE, TimedPatch};
use crate::control::geometry::Pose;

/// The doubt of the wheels over one step, in metres and in radians: a little, so that a robot can be
/// pushed, and a share of the step.
const LEAST_DOUBT: f64 = 0.001;
const DOUBT_SHARE: f64 = 0.05;
/// The doubt with which a scan that does not fit is tried again.
const WIDE_DOUBT: Deviation = Deviation {
    distance: 0.15,
    angle: 0.05,
};
/// The turns from which it is tried if it hardly fits at all, rad.
const FAR_STARTS: [f64; 6] = [0.1, -0.1, 0.2, -0.2, 0.35, -0.35];
/// It hardly fits with less than this share of the last scan's inliers.
const LOST: f64 = 0.6;
/// It takes this many patches of wall to overrule the wheels.
const QUORUM: f64 = 10.0;
/// The weight of each correction in the wheels' jitter.
const JITTER_GAIN: f64 = 0.05;
/// Wheels with this much jitter are no surer than a crowd, m.
const UNSTEADY: f64 = 0.02;
/// A patch is the same surface as a surfel within this many times the range noise.
const SAME_SURFACE: f64 = 2.5;

#[derive(Debug, Clone, Default)]
pub struct Matcher {
    pub map: LocalMap,
    outline: Outline,
    /// The root mean square of the recent corrections that walls have vouched for.
    pub jitter: Deviation,
    last_inliers: f64,
    driven: f64,
}

impl Matcher {
    /// The robot's pose, given the `prediction` to which the wheels' `step` has led in `duration`.
    pub fn locate(
        &mut self,
        patches: &[TimedPatch],
        prediction: Pose,
        (step, duration): (Pose, f64),
        settings: &MatcherSettings,
    ) -> (Pose, Alignment) {
        let wariness = self.wariness();
        self.advance(step.translation.vector.norm(), settings.memory);
        (self.map).advance(duration, self.driven, settings.probation * wariness);
        let registration = Registration {
            patches,
            prediction,
            noise: settings.range_noise,
            wariness,
        };
        let mut found = self.search(&registration, self.doubt(&step));
        let placed = patches.iter().map(registration.placer(found.correction));
        let still: Vec<_> = placed.filter(|patch| !self.may_move(patch)).collect();
        found.correction = registration.polish(&self.outline, &still, &found);

        for patch in patches.iter().map(registration.placer(found.correction)) {
            if !self.may_move(&patch) {
                (patch.points()).for_each(|at| self.outline.insert(at, patch.normal, self.driven));
            }
            self.map.insert(&patch, SAME_SURFACE * settings.range_noise);
        }
        self.note_jitter(&found);
        self.last_inliers = found.inliers;
        (registration.corrected(found.correction), found)
    }

    /// Once in each metre, forgets what has not been seen for `memory` metres.
    fn advance(&mut self, distance: f64, memory: f64) {
        let before = self.driven;
        self.driven += distance;
        if self.driven.floor() > before.floor() {
            self.map.forget_before(self.driven - memory);
            self.outline.forget_before(self.driven - memory);
        }
    }

    /// Whether `patch` is of a small thing that has not yet been seen to stay in its place.
    fn may_move(&self, patch: &Patch) -> bool {
        patch.has_normal() && !patch.is_wall && self.map.landmark(patch).is_none()
    }

    /// From 1 for steady wheels, which are surer than what may move, down to 0 for bad ones.
    fn wariness(&self) -> f64 {
        let jitter = (self.jitter.distance).hypot(TYPICAL_RANGE * self.jitter.angle);
        1.0 / (1.0 + (jitter / UNSTEADY).powi(4))
    }

    /// How wrong the wheels may be about `step`.
    fn doubt(&self, step: &Pose) -> Deviation {
        let (distance, turn) = (step.translation.vector.norm(), step.rotation.angle().abs());
        let usual = |motion: f64| LEAST_DOUBT + DOUBT_SHARE * motion;
        Deviation {
            distance: usual(distance + turn).hypot(self.jitter.distance),
            angle: usual(turn + distance / TYPICAL_RANGE).hypot(self.jitter.angle),
        }
    }

    fn note_jitter(&mut self, found: &Alignment) {
        let observability = found.observability.by_walls();
        if observability.directions() > 0 {
            let sure = observability.confine(found.correction);
            let blend = |usual: f64, new: f64| {
                ((1.0 - JITTER_GAIN) * usual * usual + JITTER_GAIN * new * new).sqrt()
            };
            self.jitter.distance = blend(self.jitter.distance, sure.xy().norm());
            self.jitter.angle = blend(self.jitter.angle, sure.z);
        }
    }

    /// Looks near the prediction first, and further off if the wheels seem to have slipped.
    fn search(&self, registration: &Registration, doubt: Deviation) -> Alignment {
        let near = registration.align(&self.map, Vector3::zeros(), doubt);
        if near.inliers > self.last_inliers - QUORUM {
            return near;
        }
        let from = |turn| registration.align(&self.map, Vector3::z() * turn, WIDE_DOUBT);
        let mut best = from(0.0);
        for turn in FAR_STARTS {
            if best.inliers.max(near.inliers) < LOST * self.last_inliers {
                best = std::cmp::max_by(best, from(turn), |a, b| a.inliers.total_cmp(&b.inliers));
            }
        }
        if best.inliers > near.inliers && best.firm_inliers > near.firm_inliers + QUORUM {
            best
        } else {
            near
        }
    }
}
