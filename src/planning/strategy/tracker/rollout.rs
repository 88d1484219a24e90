//! Plays eight candidates forward in time, and says what each costs, in seconds.

use wide::{CmpGt, CmpLt};

use super::super::lanes::{LANES, Lanes, Pair, positive, splat};
use super::super::settings::Settings;
use super::candidate::{Batch, Candidate};
use super::model::{DT, Model, STEP, State};
use super::surroundings::Surroundings;
use crate::control::{Goal, Observation, Twist};

/// Risks fade over this time, since there will be better predictions before they arise, s.
const FADING: f64 = 1.3;
/// What it costs, as a share of the time that the same distance takes at top speed: to drive with
/// no clearance, to reverse, and to drive faster than the gap allows.
const NEARNESS_COST: f32 = 0.5;
const REVERSE_COST: f32 = 0.5;
const HASTE_COST: f32 = 4.0;
/// What it costs for a second to change the turn rate by the top turn rate at every step.
const JERK_COST: f32 = 0.8;
/// What it costs to be stopped by a wall: at all, and on top of that at top speed.
const CRASH_COSTS: [f32; 2] = [0.3, 6.0];
/// A wall stops the robot this far outside the guard's margin, m.
const SPARE_GAP: f64 = 0.005;
/// The robot is taken to have arrived within this share of the goal's tolerance.
const TOLERANCE_SHARE: f64 = 0.9;

/// What came of eight candidates.
#[derive(Debug, Clone, Copy)]
pub(super) struct Outcome {
    pub cost: Lanes,
    /// The part of it that is owed to what moves.
    pub risk: Lanes,
    /// How far the furthest point of the body has still to go at the end.
    pub to_go: Lanes,
}

/// All in the robot's frame.
pub(super) struct Rollout<'a> {
    surroundings: &'a Surroundings,
    model: Model<'a>,
    start: State,
    goal: Pair,
    tolerance: f32,
    /// A gap below this is a contact.
    least_gap: Lanes,
    margin: f32,
    per_clearance: f32,
    per_passing_time: f32,
}

impl<'a> Rollout<'a> {
    pub fn new(
        settings: &Settings,
        seen: &Observation,
        surroundings: &'a Surroundings,
        goal: Goal,
    ) -> Self {
        let model = Model::new(&settings.tracker, seen, surroundings);
        let start = model.start(seen);
        let gap = surroundings.clearance.gap(start.position, start.heading);
        Self {
            surroundings,
            model,
            start,
            goal: Pair::splat(seen.in_robot(goal.position).coords),
            tolerance: (TOLERANCE_SHARE * goal.tolerance) as f32,
            least_gap: gap.fast_min(splat(seen.margin + SPARE_GAP)) - 1e-4,
            margin: seen.margin as f32,
            per_clearance: settings.planner.clearance.max(0.01).recip() as f32,
            per_passing_time: (settings.tracker.passing_time + seen.reaction_time()).recip() as f32,
        }
    }

    /// The command with which `candidate` begins.
    pub fn command(&self, seen: &Observation, candidate: Candidate) -> Twist {
        let phase = Batch::of(&[candidate; LANES]).at(0.0);
        self.model
            .command(seen, self.model.steer(&self.start, phase))
    }

    /// How far the furthest point of the body has to go now.
    pub fn to_go(&self) -> f32 {
        let (distance, turn) = self.model.remainder(&self.start);
        (distance + turn * self.model.radius).to_array()[0]
    }

    /// Plays `candidates`, and shows `visit` where they are after each step. It gives up once all
    /// cost more than `bound`.
    #[inline(always)]
    pub fn play(
        &self,
        candidates: &[Candidate; LANES],
        bound: f32,
        mut visit: impl FnMut(Pair),
    ) -> Outcome {
        let (
            Surroundings {
                route,
                clearance,
                forecast,
                steps,
                ..
            },
            model,
        ) = (self.surroundings, &self.model);
        let (batch, mut state) = (Batch::of(candidates), self.start);
        let (mut cost, mut risk) = (Lanes::ZERO, Lanes::ZERO);
        let mut is_under_way = Lanes::ONE.cmp_gt(Lanes::ZERO);
        let mut is_free = is_under_way;
        let (mut weight, fading, per_speed) =
            (1.0, (-STEP / FADING).exp() as f32, model.speed.recip());
        for step in 0..*steps {
            let next = model.advance(
                &state,
                model.steer(&state, batch.at((step as f32 + 0.4) * DT)),
            );
            let gap = clearance.gap(next.position, next.heading);
            let is_clear = gap.cmp_gt(self.least_gap);
            // Were a late crash much cheaper than an early one, the robot would put everything off.
            let crash = (CRASH_COSTS[0] + CRASH_COSTS[1] * self.pace(&next)) * (0.5 + 0.5 * weight);
            let effort = is_clear.blend(self.effort(&state, &next, gap) * DT, crash);
            cost += is_under_way & (DT + (is_free & effort));

            // A wall stops the robot, as the guard would, and leaves it in the way of what moves.
            is_free &= is_clear;
            state = State {
                position: next.position.or_else(is_free, state.position),
                heading: next.heading.or_else(is_free, state.heading),
                speed: is_free & next.speed,
                turn_rate: is_free & next.turn_rate,
                ..state
            };
            (state.progress, state.stray) = route.locate(state.position, state.progress);
            let danger = forecast.risk(step, state.position, state.heading, state.speed);
            risk += is_under_way & (danger * (weight * DT));
            weight *= fading;
            visit(state.position);

            let distance = (self.goal - state.position).norm();
            let has_arrived = distance.cmp_lt(Lanes::splat(self.tolerance));
            cost += is_under_way & has_arrived & (distance * per_speed);
            is_under_way &= !has_arrived;
            let soonest =
                positive((model.end - state.position).norm() - 2.0 * self.tolerance) * per_speed;
            if (is_under_way & (cost + risk + soonest).cmp_lt(Lanes::splat(bound))).none() {
                break;
            }
        }
        let (distance, turn) = model.remainder(&state);
        let later = distance * per_speed + turn * model.turn_rate.recip();
        Outcome {
            cost: cost + risk + (is_under_way & later),
            risk,
            to_go: is_under_way & (distance + turn * model.radius),
        }
    }

    /// How fast the body moves, as a share of the top speed.
    #[inline(always)]
    fn pace(&self, state: &State) -> Lanes {
        (state.speed.abs() + state.turn_rate.abs() * (0.5 * self.model.radius))
            * self.model.speed.recip()
    }

    /// The cost per second of a step that ends with `gap` round the body.
    #[inline(always)]
    fn effort(&self, from: &State, to: &State, gap: Lanes) -> Lanes {
        let (model, pace, spare) = (&self.model, self.pace(to), positive(gap - self.margin));
        let safe_pace = (model.creep + spare * self.per_passing_time) * model.speed.recip();
        let is_near = gap.cmp_lt(splat(0.95 * self.surroundings.clearance.reach()));
        let nearness = positive(1.0 - spare * self.per_clearance);
        let jerk = (to.turn_rate - from.turn_rate) * model.turn_rate.recip();
        NEARNESS_COST * nearness * nearness * pace
            + REVERSE_COST * positive(-to.speed) * model.speed.recip()
            + HASTE_COST * (is_near & positive(pace - safe_pace))
            + JERK_COST * jerk * jerk
    }
}
