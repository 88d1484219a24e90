//! Corrects the drift of wheel odometry by matching scans to a local map, in the manner of
//! Kinematic-ICP (Guadagnino and others, 2025): the wheels predict, and the scan corrects.
//!
//! ```text
//! odometry ─► dead reckoning ──────────────────────► smoothing ─► corrected odometry
//!               ▲         │ de-skews, predicts          ▲
//!        calibration      ▼                             │
//! scan ─► patches ─► registration ◄─► local map ────────┘
//! ```

mod calibration;
mod dead_reckoning;
mod local_map;
mod matcher;
mod moments;
mod observability;
mod outline;
mod patches;
mod registration;
mod settings;

use std::collections::{BTreeMap, VecDeque};

pub use self::settings::{MatcherSettings, NODE_NAME, Settings};

use self::dead_reckoning::{Continuity, DeadReckoning};
use self::matcher::Matcher;
use self::patches::Patch;
use crate::control::fusion::{Context, Fusion, FusionSettings, Measurement, SensorError, Sweep};
use crate::control::geometry::Pose;
use crate::control::supervisor::OdometrySample;

/// Scans that come within this time of a match are matched together, s.
const MATCH_PERIOD: f64 = 0.08;
/// A scan this far behind odometry is not used, s.
const OLDEST_SCAN: f64 = 2.0;
/// The most scans that wait, for odometry or for each other.
const QUEUE: usize = 64;
/// A source of ever new names must not fill the memory.
const MAX_LIDARS: usize = 64;

/// Why a scan was not used.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Rejection {
    /// It cannot be read.
    #[error(transparent)]
    Unreadable(#[from] SensorError),
    /// Its stamp is this many seconds after the latest odometry.
    #[error("scans are stamped {0:+.1} s from odometry; both must keep coming, by one clock")]
    OutOfStep(f64),
}

/// How the last scan fitted the map.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Match {
    /// The time of the middle of the scan, s.
    pub stamp: f64,
    /// The corrected pose then, before smoothing.
    pub pose: Pose,
    /// The share of its surfaces that lie on the map.
    pub overlap: f64,
    /// How many of the pose's three directions it has decided. The wheels decide the rest.
    pub constrained: usize,
}

/// One scan, as patches.
#[derive(Debug)]
struct View {
    /// Tells apart the lidars, and the sectors of one, that share a topic.
    source: (String, f64),
    middle: f64,
    end: f64,
    patches: Vec<Patch>,
}

/// Takes scans and wheel odometry in any order, and gives odometry that hardly drifts.
#[derive(Debug, Default)]
pub struct ScanOdometry {
    /// They may be changed at any time.
    pub settings: Settings,
    /// How to read the lidars' messages. Only its `sensor` counts.
    pub reading: FusionSettings,
    wheels: DeadReckoning,
    matcher: Matcher,
    /// Each has its own, which learns the habits of its driver.
    lidars: BTreeMap<String, Fusion>,
    /// The scans that odometry has not yet caught up with.
    waiting: VecDeque<View>,
    /// Those for the next match.
    batch: Vec<View>,
    last_match: Option<Match>,
    corrected_from_reckoned: Pose,
    /// The same, as far as it has entered the output.
    output_from_reckoned: Pose,
    resets: u64,
}

impl ScanOdometry {
    /// Its output starts out equal to the first odometry that it is given.
    pub fn new(settings: Settings, reading: FusionSettings) -> Self {
        Self {
            settings,
            reading,
            ..Self::default()
        }
    }

    /// Takes the wheels' pose and velocity, and gives them corrected. A sample that is out of order
    /// or not finite gives nothing.
    pub fn add_odometry(&mut self, sample: OdometrySample) -> Option<OdometrySample> {
        let before = self.wheels.latest();
        match self.wheels.follow(sample, &self.settings)? {
            Continuity::Smooth => {}
            Continuity::Reset => self.resets += 1,
            Continuity::ClockSetBack => {
                self.waiting.clear();
                self.batch.clear();
                self.last_match = None;
            }
            Continuity::Restart if before.is_none() => {}
            Continuity::Restart => {
                *self = Self::new(self.settings.clone(), self.reading.clone());
                return self.add_odometry(sample);
            }
        }
        self.match_waiting();

        let mut latest = self.wheels.latest()?;
        let elapsed = before.map_or(0.0, |before| (latest.stamp - before.stamp).max(0.0));
        let share = 1.0 - (-elapsed / self.settings.matcher.smoothing).exp();
        // Blended at the robot: far from it, a small turn of the frame would be a large step.
        let [shown, best] =
            [self.output_from_reckoned, self.corrected_from_reckoned].map(|by| by * latest.pose);
        let output = shown.lerp_slerp(&best, share);
        self.output_from_reckoned = output * latest.pose.inverse();
        self.output_from_reckoned.rotation.renormalize_fast();
        latest.pose = output;
        Some(latest)
    }

    /// Takes a scan of the lidar with this name. It is matched as soon as odometry has reached its
    /// end. The time of its `arrival` shows up a driver that stamps a scan with its last beam.
    pub fn add_scan(
        &mut self,
        lidar: &str,
        stamp: f64,
        sweep: &Sweep,
        arrival: Option<f64>,
    ) -> Result<(), Rejection> {
        let lead = stamp - self.wheels.latest().map_or(stamp, |latest| latest.stamp);
        if lead.is_nan() || lead.abs() > OLDEST_SCAN {
            return Err(Rejection::OutOfStep(lead));
        }
        if self.lidars.len() > MAX_LIDARS {
            self.lidars.clear();
        }
        let Settings {
            robot,
            sensor,
            matcher,
            ..
        } = &self.settings;
        let pose_at = |time| self.wheels.pose_at(time).unwrap_or_default();
        let arrival = arrival.unwrap_or(stamp + sweep.duration());
        let context = Context::new(&robot.footprint, sensor, &self.reading, &pose_at, arrival);
        let reader = self.lidars.entry(lidar.into()).or_default();
        reader.take(0, stamp, &Measurement::Scan(*sweep), &context)?;
        let Some((scan, [first, last])) = reader.latest_sweep() else {
            return Ok(());
        };
        let increment = (last - first) / (scan.beams().len() as f64 - 1.0).max(1.0);
        let time_of = |beam: f64| first + beam * increment;
        if self.waiting.len() == QUEUE {
            self.waiting.pop_front();
        }
        self.waiting.push_back(View {
            source: (lidar.into(), sweep.scan.angle_min),
            middle: first.midpoint(last),
            end: first.max(last),
            patches: patches::extract(scan, time_of, matcher.max_range, matcher.range_noise),
        });
        self.match_waiting();
        Ok(())
    }

    /// The latest match, if there has been one.
    pub fn last_match(&self) -> Option<Match> {
        self.last_match
    }

    /// What has been learnt of the wheels: the true distance for each of their metres, and the true
    /// turn for each of their radians.
    pub fn wheel_scales(&self) -> [f64; 2] {
        self.wheels.calibration.scales()
    }

    /// How many pieces of surface the local map holds.
    pub fn map_size(&self) -> usize {
        self.matcher.map.size()
    }

    /// How many jumps of odometry have been bridged.
    pub fn resets(&self) -> u64 {
        self.resets
    }

    fn match_waiting(&mut self) {
        let Some(now) = self.wheels.latest().map(|latest| latest.stamp) else {
            return;
        };
        // Stamps are rounded, and a scan that ends with odometry should not wait for the next.
        while let Some(ready) = self.waiting.iter().position(|one| one.end <= now + 1e-4)
            && let Some(view) = self.waiting.remove(ready)
        {
            let stamp = view.middle;
            self.batch.retain(|other| other.source != view.source);
            self.batch.truncate(QUEUE);
            self.batch.push(view);
            if (self.last_match).is_none_or(|last| stamp >= last.stamp + MATCH_PERIOD) {
                self.match_batch(stamp);
            }
        }
    }

    fn match_batch(&mut self, stamp: f64) -> Option<()> {
        let reckoned = self.wheels.pose_at(stamp)?;
        let prediction = self.corrected_from_reckoned * reckoned;
        let last = self.last_match;
        let (since, start) = last.map_or((stamp, prediction), |last| (last.stamp, last.pose));
        let (step, duration) = (start.inv_mul(&prediction), stamp - since);

        let mut patches = Vec::new();
        for view in self.batch.drain(..) {
            for patch in view.patches {
                let now_from_then = reckoned.inv_mul(&self.wheels.pose_at(patch.time)?);
                let phase = (patch.time - view.middle) / duration.max(MATCH_PERIOD);
                patches.push((patch.moved(&now_from_then), phase.clamp(-0.5, 0.5)));
            }
        }
        let settings = &self.settings.matcher;
        let (mut pose, found) =
            (self.matcher).locate(&patches, prediction, (step, duration), settings);
        pose.rotation.renormalize_fast();

        if settings.calibrate && found.observability.by_walls().directions() == 3 {
            self.wheels
                .calibration
                .learn(&step, &start.inv_mul(&pose), self.matcher.jitter);
        } else {
            self.wheels.calibration.interrupt();
        }
        self.corrected_from_reckoned = pose * reckoned.inverse();
        self.last_match = Some(Match {
            stamp,
            pose,
            overlap: found.inliers / patches.len().max(1) as f64,
            constrained: found.observability.directions(),
        });
        Some(())
    }
}
