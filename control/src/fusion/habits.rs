//! A lidar's ways of saying "nothing", and the directions in which it has never seen anything.

use core::f64::consts::{PI, TAU};

use super::Context;
use crate::geometry::wrap_angle;
use crate::prelude::*;
use crate::{RawScan, Reading, Scan};

const BINS: usize = 360;
const BIN_ANGLE: f64 = TAU / BINS as f64;
/// The edge of a post flickers by up to this many bins.
const EDGE_BINS: usize = 2;
/// A direction has shown its habit once it has read otherwise this many times in a row.
const READINGS: u8 = 10;
/// The lidar has no habits if so many messages in a row show none.
const LEARNING_SCANS: u8 = 100;
/// The least range may reach this far out of the footprint, and still be the robot's own, m.
const SKIN: f64 = 0.01;
/// Some drivers say "no return" with a range this near to `range_max`, m.
const SHORT_OF_MAX: f32 = 0.0015;
/// Others pass on the largest 16-bit numbers of millimetres.
const ALL_BITS_SET: core::ops::RangeInclusive<f32> = 65.5305..=65.5355;
/// A narrower sector that gives no range is no obstacle to anybody, in bins.
const NARROWEST_BLANK: usize = 4;

/// What the beams in one direction have read since the first scan.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Habit {
    #[default]
    Unseen,
    /// Nothing valid.
    Blank,
    Ordinary,
    /// Something too close to measure, which may be outside the footprint.
    TooClose,
    /// Something inside the footprint, which must be the robot itself.
    OwnPart,
}

/// A sector in a scan's own angles that has never shown anything else.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct DeadSector {
    /// From and to, counter-clockwise, with a little to spare.
    pub angles: [f64; 2],
    /// Whether it reads −inf. Otherwise it reads nothing valid.
    pub is_too_close: bool,
}

#[derive(Debug, Clone, Copy, Default)]
struct Bin {
    habit: Habit,
    /// The readings in a row that have gone against it.
    against: u8,
    /// Whether an earlier message had a beam in it.
    is_known: bool,
}

impl Bin {
    fn learn(&mut self, shown: Habit) {
        // Of its beams in the first message, a thin post may meet only one.
        if !self.is_known || self.habit == shown {
            (self.habit, self.against) = (self.habit.max(shown), 0);
        } else if self.habit == Habit::Blank || self.against == READINGS {
            self.habit = Habit::Ordinary;
        } else {
            self.against += 1;
        }
    }
}

#[derive(Debug, Clone)]
pub struct Habits {
    bins: [Bin; BINS],
    /// The scans in a row in which every direction was ordinary.
    ordinary_scans: u8,
    sends_infinity: bool,
}

impl Default for Habits {
    fn default() -> Self {
        Self {
            bins: [Default::default(); BINS],
            ordinary_scans: 0,
            sends_infinity: false,
        }
    }
}

impl Habits {
    /// Mends `scan`, which was read from `raw`. `beam_of` gives the beam of a range by its index.
    pub fn correct(
        &mut self,
        scan: &mut Scan,
        raw: &RawScan,
        beam_of: impl Fn(usize) -> usize,
        context: &Context,
    ) {
        let settings = &context.settings.sensor;
        let nearly_max = raw.range_max as f32 - SHORT_OF_MAX;
        let is_far =
            |range: &f32| (nearly_max.min(*ALL_BITS_SET.start())..f32::INFINITY).contains(range);
        let is_learning = self.ordinary_scans < LEARNING_SCANS;
        let is_told = !settings.masked_sectors.is_empty() || !settings.no_return_ranges.is_empty();
        // Most scans of most lidars need nothing.
        if !(is_learning || is_told || raw.ranges.iter().fold(false, |any, r| any | is_far(r))) {
            return;
        }
        self.sends_infinity |= raw.ranges.contains(&f32::INFINITY);
        let angle_of = |index: usize| raw.angle_min + raw.angle_increment * index as f64;
        let is_listed = |range: f32| {
            let mut listed = settings.no_return_ranges.iter();
            listed.any(|other| (f64::from(range) - other).abs() < 1e-4)
        };
        for (index, &range) in raw.ranges.iter().enumerate() {
            let (beam, angle) = (beam_of(index), angle_of(index));
            // That is how laser_filters masks. A driver that says +inf has no other use for it.
            let is_filtered = self.sends_infinity && range == raw.range_max as f32 + 1.0;
            if is_filtered || settings.masked_sectors.contains(angle) {
                scan.mask(beam);
                self.bins[bin_of(angle)].habit = Habit::Ordinary;
                continue;
            }
            if range >= nearly_max || ALL_BITS_SET.contains(&range) || is_listed(range) {
                scan.overrule(beam, Reading::Clear);
            }
            if is_learning {
                self.bins[bin_of(angle)].learn(habit_shown(scan, beam, context));
            }
        }
        for index in (0..raw.ranges.len()).filter(|&at| raw.ranges[at] == f32::NEG_INFINITY) {
            let bin = bin_of(angle_of(index)) + BINS;
            let mut near = bin - EDGE_BINS..=bin + EDGE_BINS;
            if near.any(|bin| self.bins[bin % BINS].habit == Habit::OwnPart) {
                scan.mask(beam_of(index));
            }
        }
        (self.bins.iter_mut()).for_each(|bin| bin.is_known = bin.habit != Habit::Unseen);
        let is_ordinary =
            (self.bins.iter()).all(|bin| matches!(bin.habit, Habit::Unseen | Habit::Ordinary));
        self.ordinary_scans = u8::from(is_ordinary) * self.ordinary_scans.saturating_add(1);
    }

    pub fn dead_sectors(&self) -> Vec<DeadSector> {
        // Starting at a change, so that a sector across the seam is one.
        let habit = |bin: usize| self.bins[bin % BINS].habit;
        let start = (1..=BINS).find(|&bin| habit(bin) != habit(bin - 1));
        let bins = Vec::from_iter(start.into_iter().flat_map(|start| start..start + BINS));
        let runs = bins.chunk_by(|a, b| habit(*a) == habit(*b));
        let dead = runs.filter(|run| match habit(run[0]) {
            Habit::TooClose => true,
            Habit::Blank => run.len() >= NARROWEST_BLANK,
            _ => false,
        });
        let spare = (EDGE_BINS as f64 + 0.5) * BIN_ANGLE;
        let angle = |bin: usize, spare: f64| wrap_angle(bin as f64 * BIN_ANGLE - PI + spare);
        let sector = |run: &[usize]| DeadSector {
            angles: [angle(run[0], -spare), angle(run[run.len() - 1], spare)],
            is_too_close: habit(run[0]) == Habit::TooClose,
        };
        dead.map(sector).collect()
    }
}

fn habit_shown(scan: &Scan, index: usize, context: &Context) -> Habit {
    let beam = scan.beams()[index];
    let skin = || context.body.exit_distance(scan.origin(), beam.direction) + SKIN;
    match beam.reading {
        // One of a few single beams is aimed clear of the robot, and too precious to lose.
        _ if !scan.is_dense() => Habit::Ordinary,
        Reading::TooClose if scan.range_min() <= skin() => Habit::OwnPart,
        Reading::TooClose => Habit::TooClose,
        Reading::Invalid if scan.is_blind(index) => Habit::Blank,
        Reading::Invalid => Habit::OwnPart,
        Reading::Hit(_) | Reading::Clear => Habit::Ordinary,
    }
}

fn bin_of(angle: f64) -> usize {
    ((wrap_angle(angle) + PI) / BIN_ANGLE + 0.5) as usize % BINS
}
