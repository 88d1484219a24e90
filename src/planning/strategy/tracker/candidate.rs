//! The ways of driving that are tried, and how new ones are made.

use std::f32::consts::PI;

use rand::Rng;
use wide::CmpGt;

use super::super::lanes::{LANES, Lanes, Pair, each};

const PHASES: usize = 4;

/// For a time, the robot heads at an angle to the way that follows the path.
#[derive(Debug, Clone, Copy, PartialEq)]
struct Phase {
    /// When it ends, s. The last phase never does.
    until: f32,
    /// To the left, rad.
    turn: f32,
    /// As a share of the top speed. Negative to reverse.
    pace: f32,
}

/// A policy rather than a list of commands: it steers by the path, so even a crude one keeps to it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Candidate([Phase; PHASES]);

impl Candidate {
    /// Along the path.
    pub fn onward(pace: f32) -> Self {
        Self::detour(0.0, pace, 0.4, pace)
    }

    /// Off at an angle for `duration`, and then along the path at `later_pace`.
    fn detour(turn: f32, pace: f32, duration: f32, later_pace: f32) -> Self {
        let later = |more: f32| Phase {
            until: duration + more,
            turn: 0.0,
            pace: later_pace,
        };
        let first = Phase {
            until: duration,
            turn,
            pace,
        };
        Self([first, later(0.5), later(1.1), later(1.8)])
    }

    /// What is left of it after `time`.
    pub fn after(mut self, time: f32) -> Self {
        self.0.iter_mut().for_each(|phase| phase.until -= time);
        if self.0[0].until <= 0.0 {
            self.0.rotate_left(1);
            let last = self.0[PHASES - 2];
            self.0[PHASES - 1] = Phase {
                until: last.until + 0.6,
                ..last
            };
        }
        self
    }

    /// One like it. `boldness` is about the largest change, in radians and shares of the top speed.
    pub fn varied(mut self, random: &mut impl Rng, boldness: f32) -> Self {
        let mut signed = || random.random::<f32>() * 2.0 - 1.0;
        // Small changes polish, and large ones find what is new.
        let size = boldness * (0.1 + 0.9 * signed().powi(2));
        let mut start = 0.0;
        let is_all = signed() > 0.4;
        let common = 1.0 + size * signed();
        for phase in &mut self.0 {
            if is_all {
                phase.pace *= common;
            }
            if signed() > 0.0 {
                phase.turn += size * signed() - 0.3 * size * phase.turn.clamp(-1.0, 1.0);
                phase.pace += 0.7 * size * signed() * (0.3 + phase.pace.abs());
                phase.until += 0.5 * size * signed();
            }
            phase.pace = phase.pace.clamp(-1.0, 1.0);
            phase.until = phase.until.max(start + 0.1);
            start = phase.until;
        }
        self
    }

    /// Those that are always tried: each pace, top speed first, then small corrections, turning first, and reversing.
    pub fn usual() -> impl Iterator<Item = Self> {
        let paces = [1.0, 0.8, 0.62, 0.47, 0.34, 0.23, 0.14, 0.07].map(Self::onward);
        let corrections = [0.2, -0.2, 0.5, -0.5].into_iter().flat_map(|turn| {
            [(0.7, 0.4), (0.35, 0.6), (0.12, 0.8)]
                .map(|(pace, duration)| Self::detour(turn, pace, duration, pace))
        });
        let turning = [(0.3, 0.7), (0.6, 0.4), (1.0, 0.2), (1.0, 1.0), (10.0, 0.0)]
            .map(|(duration, pace)| Self::detour(0.0, 0.0, duration, pace));
        let braking =
            [(1.0, 0.5), (0.6, 0.2)].map(|(now, later)| Self::detour(0.0, now, 0.5, later));
        let reversing = [0.5, 0.2].map(|pace| Self::detour(PI, -pace, 10.0, 0.0));
        let backing_off = [0.3, 0.7].map(|duration| Self::detour(0.0, -0.2, duration, 0.2));
        (paces.into_iter().chain(corrections).chain(turning))
            .chain(braking)
            .chain(reversing)
            .chain(backing_off)
    }

    /// Those that are tried too when something moves: they swerve, wait, hurry or reverse.
    pub fn evasive(horizon: f32) -> impl Iterator<Item = Self> {
        let both_ways = |turns: &'static [f32]| turns.iter().flat_map(|&turn| [turn, -turn]);
        let forward = both_ways(&[0.3, 0.6, 0.9, 1.25, 1.65, 2.1, 2.7])
            .flat_map(|turn| [(turn, 1.0), (turn, 0.5)]);
        let backward = both_ways(&[0.3, 1.2]).map(|turn| (turn, -1.0));
        let waiting = both_ways(&[0.0, 0.9]).map(|turn| (turn, 0.0));
        (forward.chain(backward).chain(waiting)).flat_map(move |(turn, pace)| {
            [0.22, 0.45, 0.9].map(|share| Self::detour(turn, pace, share * horizon, 1.0))
        })
    }
}

/// The phases of eight candidates.
pub(super) struct Batch([(Lanes, Pair, Lanes); PHASES]);

impl Batch {
    pub fn of(candidates: &[Candidate; LANES]) -> Self {
        Self(std::array::from_fn(|index| {
            let phase = |lane: usize| candidates[lane].0[index];
            let (y, x) = each(|lane| phase(lane).turn).sin_cos();
            (
                each(|lane| phase(lane).until),
                Pair { x, y },
                each(|lane| phase(lane).pace),
            )
        }))
    }

    /// The turn and the pace at `time`.
    #[inline(always)]
    pub fn at(&self, time: f32) -> (Pair, Lanes) {
        let [earlier @ .., (_, turn, pace)] = self.0;
        (earlier.iter().rev()).fold((turn, pace), |later, &(until, turn, pace)| {
            let is_on = until.cmp_gt(Lanes::splat(time));
            (turn.or_else(is_on, later.0), is_on.blend(pace, later.1))
        })
    }
}
