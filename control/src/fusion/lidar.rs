//! One lidar: its latest word on each direction, whether it sends a turn in one message or in many.

use core::f64::consts::FRAC_PI_4;

use nalgebra::Point3;

use super::habits::{DeadSector, Habits};
use super::layer::Evidence;
use super::padding::Padding;
use super::segment::Segment;
use super::sweep_order::SweepOrder;
use super::{Context, Sweep};
use crate::geometry::Pose;
use crate::prelude::*;
use crate::{Beam, Reading, Scan, ScanError};

/// The most messages that make up a turn.
const MAX_SEGMENTS: usize = 64;
/// The weight of each scan in the judgement of whether the stamps are of the sweeps' ends.
const STAMP_GAIN: f64 = 0.2;
/// Lidars see the same things if their planes are no further apart than this, m.
const SAME_HEIGHT: f64 = 0.06;

#[derive(Debug, Clone, Default)]
pub struct Lidar {
    /// Oldest first.
    segments: Vec<Segment>,
    /// The last one to have been replaced, whose memory serves again.
    spare: Segment,
    habits: Habits,
    padding: Padding,
    order: SweepOrder,
    height: f64,
    /// The share of late scans whose sweep, had it begun at the stamp, would have ended in the future.
    end_stamped: Option<f64>,
}

impl Lidar {
    /// Takes in a message, and gives the time of its latest beam. `on_replaced` is told of each
    /// older return that it takes the place of, in the odometry frame.
    pub fn read(
        &mut self,
        sweep: &Sweep,
        stamp: f64,
        context: &Context,
        on_replaced: Option<&mut dyn FnMut(Point3<f64>)>,
    ) -> Result<f64, ScanError> {
        let mut new = core::mem::take(&mut self.spare);
        let mount = sweep.mount.unwrap_or_else(|| context.sensor.mount());
        let (raw, count) = (&sweep.scan, sweep.scan.ranges.len());
        match new.scan.read(raw, &mount, context.sensor, context.body) {
            // Another part of the turn may have one.
            Err(ScanError::NoValidBeam) if count > 0 => {}
            outcome => outcome?,
        }
        let is_flipped =
            (raw.angle_increment < 0.0) != mount.upside_down && raw.angle_increment != 0.0;
        let beam_of = |index| if is_flipped { count - 1 - index } else { index };
        self.habits.correct(&mut new.scan, raw, beam_of, context);
        new.current = self.padding.measured(&new.scan);

        let settings = &context.settings.sensor;
        let [start, end] = match settings.deskew && new.scan.is_dense() {
            true => self.times(sweep.duration(), stamp, context.now),
            false => [stamp; 2],
        };
        let is_learnt = settings.sweep_order == "auto" && start != end;
        let is_reversed = settings.sweep_order == "reversed" || is_learnt && self.order.is_reversed;
        let [first, last] = if is_flipped != is_reversed {
            [end, start]
        } else {
            [start, end]
        };
        new.place([first, last], context.pose_at);
        if let [old] = self.segments.as_slice()
            && is_learnt
            && self.order.learn(old, &new)
        {
            new.place([last, first], context.pose_at);
        }
        self.height = sweep.height;
        self.add(new, on_replaced);

        let is_valid = |beam: &Beam| beam.reading != Reading::Invalid;
        let mut beams = self.segments.iter().flat_map(|one| one.scan.beams());
        (beams.any(is_valid).then_some(first.max(last))).ok_or(ScanError::NoValidBeam)
    }

    /// When the message's first range was measured, and its last. The stamp should be of the
    /// first, but some drivers stamp a scan as they send it.
    fn times(&mut self, duration: f64, stamp: f64, now: f64) -> [f64; 2] {
        if duration <= 0.0 {
            return [stamp, stamp + duration];
        }
        let vote = f64::from(stamp + duration / 2.0 > now);
        let share = self.end_stamped.get_or_insert(vote);
        *share += STAMP_GAIN * (vote - *share);
        match *share > 0.5 {
            true => [stamp - duration, stamp],
            false => [stamp, stamp + duration],
        }
    }

    fn add(&mut self, new: Segment, mut on_replaced: Option<&mut dyn FnMut(Point3<f64>)>) {
        let excess = (self.segments.len() + 1).saturating_sub(MAX_SEGMENTS);
        for (age, old) in self.segments.iter_mut().enumerate() {
            let before = old.current.clone();
            if age < excess {
                old.current.end = old.current.start;
            } else {
                old.give_way_to(&new);
            }
            if let Some(tell) = &mut on_replaced {
                let replaced = [before.start..old.current.start, old.current.end..before.end];
                let returns = replaced.into_iter().flat_map(|beams| old.returns(beams));
                returns.for_each(|point| tell(Point3::new(point.x, point.y, self.height)));
            }
        }
        let replaced = self.segments.extract_if(.., |old| old.current.is_empty());
        self.spare = replaced.last().unwrap_or_default();
        self.segments.push(new);
    }

    /// Drops what was measured before `time`.
    pub fn expire(&mut self, time: f64) {
        self.segments.retain(|segment| segment.time >= time);
    }

    pub fn segments(&self) -> &[Segment] {
        &self.segments
    }

    /// How much of the circle it sees, roughly enough not to waver.
    pub fn eighths_in_view(&self) -> u32 {
        let angle = |one: &Segment| one.current.len() as f64 * one.scan.spacing();
        (self.segments.iter().map(angle).sum::<f64>() / FRAC_PI_4).round() as u32
    }

    pub fn is_level_with(&self, other: &Self) -> bool {
        (self.height - other.height).abs() <= SAME_HEIGHT
    }

    /// Its scan, if that is all in one piece and was taken from `pose`.
    pub fn scan_from(&self, pose: &Pose) -> Option<&Scan> {
        match self.segments.as_slice() {
            [only] if only.is_whole() && only.is_from(pose) => Some(&only.scan),
            _ => None,
        }
    }

    pub fn evidence(&self, point_in_odom: Point3<f64>) -> Evidence {
        let is_in_plane = (point_in_odom.z - self.height).abs() <= SAME_HEIGHT;
        if is_in_plane && self.segments.iter().any(|one| one.sees(point_in_odom.xy())) {
            Evidence::InView
        } else {
            Evidence::None
        }
    }

    pub fn dead_sectors(&self) -> Vec<DeadSector> {
        self.habits.dead_sectors()
    }
}
