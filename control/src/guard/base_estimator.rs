//! Measures how much later than declared the base obeys, and how much faster than told it turns,
//! by replaying commands against odometry.

use alloc::collections::VecDeque;

use crate::geometry::{Pose, Vector};
use crate::prelude::*;
use crate::{Robot, Sensed, Twist};

/// The extra delays that are tried are this many, and this far apart, s.
const GUESSES: usize = 13;
const GUESS_SPACING: f64 = 0.025;
/// Misfits fade over this much time of changing speed, and turn gains of turning, s.
const MEMORY: f64 = 10.0;
/// A guess is believed when its misfit is below this share of its rivals'.
const CONVINCING: f64 = 0.7;
/// The misfit of noise, which every guess starts from, m²/s.
const NOISE: f64 = 1e-3;
/// A step teaches nothing unless the guesses differ by this much, m/s.
const TELLING: f64 = 0.01;
/// The most commands that are kept.
const CAPACITY: usize = 64;
/// A turn gain is believed from the first of these, and is never more than the second.
const TURN_GAINS: [f64; 2] = [1.05, 2.0];
/// Every fit of a turn gain starts from this much turning as told, which outweighs noise, rad²/s.
const TURNING_AS_TOLD: f64 = 0.1;
/// A slower turn than this teaches nothing of the gain, rad/s.
const TELLING_TURN: f64 = 0.1;
/// Nor does a base that makes less than this share of the motion expected, since it is held.
const HELD_SHARE: f64 = 0.15;

/// A base that is late by a given time.
#[derive(Debug, Clone, Copy, Default)]
struct Guess {
    velocity: Twist,
    misfit: f64,
    /// The sums of a least-squares fit: the turn told times itself, and times the turn made.
    told_squared: f64,
    told_by_made: f64,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct BaseEstimator {
    /// When each command was sent, oldest first.
    sent: VecDeque<(f64, Twist)>,
    last_seen: Option<(f64, Pose)>,
    answer_time: f64,
    guesses: [Guess; GUESSES],
    /// The misfit of a base that does not move at all.
    stalled_misfit: f64,
    /// The index of the guess that is believed.
    believed: usize,
    /// The sum of the squared turns of a base that obeys at once.
    prompt_squared: f64,
    /// The believed turn gain, less 1.
    oversteer: f64,
}

impl BaseEstimator {
    /// The time by which the base is later than `robot.command_delay`, s.
    pub fn extra_delay(&self) -> f64 {
        self.believed as f64 * GUESS_SPACING
    }

    /// How many times as fast as it is told the base turns. Never less than 1.
    pub fn turn_gain(&self) -> f64 {
        1.0 + self.oversteer
    }

    /// Takes the answer to the last scan, as it was sent.
    pub fn note_command(&mut self, command: Twist) {
        if self.sent.len() == CAPACITY {
            self.sent.pop_front();
        }
        self.sent.reserve(CAPACITY - self.sent.len());
        self.sent.push_back((self.answer_time, command));
    }

    /// Somebody else may drive until the next command, so that time teaches nothing.
    pub fn interrupt(&mut self) {
        self.sent.clear();
        self.last_seen = None;
    }

    /// Scores each guess by the motion since the last scan. A reported velocity is often
    /// smoothed, and would make any base seem late.
    pub fn note_pose(&mut self, robot: &Robot, sensed: &Sensed) {
        let (now, pose) = (sensed.time, sensed.odom_from_robot);
        self.answer_time = now + sensed.age;
        let last = self.last_seen.replace((now, pose));
        let Some((then, before)) = last.filter(|(then, _)| (1e-4..1.0).contains(&(now - then)))
        else {
            self.sent.clear();
            for guess in &mut self.guesses {
                guess.velocity = sensed.velocity;
            }
            return;
        };
        let (moved, period, gain) = (before.inv_mul(&pose), now - then, self.turn_gain());
        // Motions are vectors of the distance and of the turn at the body's skin.
        let radius = robot.footprint.radius();
        let moved = Vector::new(moved.translation.x, moved.rotation.angle() * radius);
        let told: [Vector; GUESSES] = core::array::from_fn(|index| {
            let delay = robot.command_delay + index as f64 * GUESS_SPACING;
            let times = [then - delay, now - delay];
            let (distance, turn) = self.guesses[index].replay(robot, gain, &self.sent, times);
            Vector::new(distance, turn * radius)
        });
        if moved.norm() >= HELD_SHARE * told[self.believed].norm() {
            self.fit_gains(told.map(|told| told.y / radius), moved.y / radius, period);
        }
        self.score_delays(&told, moved, period);
        self.oversteer = self.proven_gain().map_or(0.0, |gain| gain - 1.0);
    }

    fn fit_gains(&mut self, told: [f64; GUESSES], made: f64, period: f64) {
        let prompt = self.sent.back().map_or(0.0, |sent| sent.1.angular * period);
        if prompt.abs().max(told[self.believed].abs()) < TELLING_TURN * period {
            return;
        }
        accumulate(&mut self.prompt_squared, prompt * prompt, period);
        for (guess, told) in self.guesses.iter_mut().zip(told) {
            accumulate(&mut guess.told_squared, told * told, period);
            accumulate(&mut guess.told_by_made, told * made, period);
        }
    }

    fn score_delays(&mut self, told: &[Vector; GUESSES], moved: Vector, period: f64) {
        // A long straight run must not wear away what the last turns have shown.
        if (told.iter()).all(|guess| (guess - told[0]).norm() < TELLING * period) {
            return;
        }
        accumulate(&mut self.stalled_misfit, moved.norm_squared(), period);
        for (guess, told) in self.guesses.iter_mut().zip(told) {
            let error = moved - Vector::new(told.x, told.y * guess.turn_gain());
            accumulate(&mut guess.misfit, error.norm_squared(), period);
        }
        let misfit = |index: &usize| self.guesses[*index].misfit + NOISE;
        let best = (0..GUESSES).min_by(|a, b| misfit(a).total_cmp(&misfit(b)));
        self.believed = best
            .filter(|best| misfit(best) < CONVINCING * misfit(&0).min(self.stalled_misfit))
            .unwrap_or(0);
    }

    /// A base that is only prompter than declared also seems to oversteer as a turn begins. But
    /// it can never have turned more than one that obeys at once.
    fn proven_gain(&self) -> Option<f64> {
        let guess = &self.guesses[self.believed];
        let gain = guess.turn_gain();
        let made_squared = gain * gain * (guess.told_squared + TURNING_AS_TOLD);
        let least = TURN_GAINS[0].powi(2) * (self.prompt_squared + TURNING_AS_TOLD);
        (gain > TURN_GAINS[0] && made_squared > least).then_some(gain)
    }
}

/// Adds a step's product of two motions to a fading sum.
fn accumulate(sum: &mut f64, product: f64, period: f64) {
    *sum = *sum * (1.0 - period / MEMORY) + product / period;
}

impl Guess {
    fn turn_gain(&self) -> f64 {
        let fitted = (self.told_by_made + TURNING_AS_TOLD) / (self.told_squared + TURNING_AS_TOLD);
        fitted.clamp(1.0, TURN_GAINS[1])
    }

    /// The distance and the turn that the commands in force between two times ask for. The
    /// acceleration limits hold for the true motion, which turns `gain` times as fast.
    fn replay(
        &mut self,
        robot: &Robot,
        gain: f64,
        sent: &VecDeque<(f64, Twist)>,
        [from, to]: [f64; 2],
    ) -> (f64, f64) {
        let in_truth = |told: Twist| Twist::new(told.linear, told.angular * gain);
        let next = sent.partition_point(|(time, _)| *time <= from);
        let mut target = next
            .checked_sub(1)
            .map_or(self.velocity, |at| in_truth(sent[at].1));
        let changes = sent.range(next..).take_while(|(time, _)| *time < to);
        let (mut time, mut distance, mut turn) = (from, 0.0, 0.0);
        for &(until, command) in changes.chain(&[(to, Twist::ZERO)]) {
            let (start, duration) = (self.velocity, until - time);
            self.velocity = robot.accelerate(start, target, duration);
            let ramp = robot.time_to_change(start, self.velocity);
            let covered = |start: f64, end: f64| end * duration + (start - end) * ramp / 2.0;
            distance += covered(start.linear, self.velocity.linear);
            turn += covered(start.angular, self.velocity.angular);
            (time, target) = (until, in_truth(command));
        }
        (distance, turn / gain)
    }
}
