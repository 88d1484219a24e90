//! The goals of one action: their states, and their results for as long as those are kept.

use alloc::collections::VecDeque;

use super::{GoalState, MAX_POSES, Outcome};
use crate::prelude::*;

/// A result is kept this long, as in Nav2, s.
const KEPT_FOR: f64 = 900.0;
/// The oldest go sooner when there are more than this, or more missed waypoints than this in all.
const MOST_RESULTS: usize = 1_000;
const MOST_MISSES: usize = 2 * MAX_POSES;

/// The name that a client gives its goal.
pub type GoalId = [u8; 16];

/// A goal that has been accepted.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Entry {
    /// Its name.
    pub id: GoalId,
    /// When it was accepted, s.
    pub stamp: f64,
    /// How it ended, once it has.
    pub outcome: Option<Outcome>,
    ended_at: f64,
}

impl Entry {
    /// Where it stands.
    pub fn state(&self) -> GoalState {
        (self.outcome.as_ref()).map_or(GoalState::Executing, Outcome::state)
    }
}

/// Why a request to cancel was not met. The numbers are those of `action_msgs/CancelGoal`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum CancelError {
    /// No goal has this name.
    UnknownGoal = 2,
    /// The goal has ended already.
    Ended = 3,
}

/// The goals of one action, oldest first.
#[derive(Debug, Default)]
pub struct Ledger {
    entries: VecDeque<Entry>,
    revision: u64,
}

impl Ledger {
    /// Every goal that is remembered.
    pub fn entries(&self) -> impl ExactSizeIterator<Item = &Entry> {
        self.entries.iter()
    }

    /// The goal with this name.
    pub fn find(&self, id: GoalId) -> Option<&Entry> {
        self.entries.iter().rfind(|entry| entry.id == id)
    }

    /// A number that changes whenever a goal comes or ends.
    pub fn revision(&self) -> u64 {
        self.revision
    }

    /// The live goals that a request to cancel covers, by ROS's rules: the one named, and all that
    /// were accepted by `stamp`. With neither, all.
    pub fn covered_by(
        &self,
        id: Option<GoalId>,
        stamp: Option<f64>,
    ) -> Result<Vec<Entry>, CancelError> {
        if let (Some(id), None) = (id, stamp) {
            let entry = self.find(id).ok_or(CancelError::UnknownGoal)?;
            let is_live = entry.outcome.is_none();
            return is_live
                .then(|| vec![entry.clone()])
                .ok_or(CancelError::Ended);
        }
        let live = self.entries().filter(|entry| entry.outcome.is_none());
        // A stamp that has been to a client and back may be rounded down.
        let is_early = |entry: &Entry| stamp.is_none_or(|stamp| entry.stamp <= stamp + 1e-6);
        let covered = live.filter(|entry| Some(entry.id) == id || is_early(entry));
        Ok(covered.cloned().collect())
    }

    pub(super) fn open(&mut self, id: GoalId, now: f64) {
        self.expire(now);
        self.entries.push_back(Entry {
            id,
            stamp: now,
            outcome: None,
            ended_at: now,
        });
        self.revision += 1;
    }

    pub(super) fn close(&mut self, id: GoalId, outcome: Outcome, now: f64) {
        if let Some(entry) = self.entries.iter_mut().rfind(|entry| entry.id == id) {
            (entry.outcome, entry.ended_at) = (Some(outcome), now);
            self.revision += 1;
        }
    }

    /// Keeps each result for as long as it had left before the clock jumped.
    pub(super) fn shift(&mut self, jump: f64) {
        (self.entries.iter_mut()).for_each(|entry| entry.ended_at += jump);
    }

    /// Only a new goal makes room, so an idle node has nothing to do.
    fn expire(&mut self, now: f64) {
        let missed = |entry: &Entry| entry.outcome.as_ref().map_or(0, |end| end.misses.len());
        let (mut count, mut misses) = (
            self.entries.len(),
            self.entries().map(missed).sum::<usize>(),
        );
        self.entries.retain(|entry| {
            let is_full = count >= MOST_RESULTS || misses > MOST_MISSES;
            let goes = entry.outcome.is_some() && (is_full || now - entry.ended_at > KEPT_FOR);
            if goes {
                (count, misses) = (count - 1, misses - missed(entry));
            }
            !goes
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Ending;

    fn id(number: u128) -> GoalId {
        number.to_le_bytes()
    }

    /// Goals 1, 2 and 3, accepted at those times. The first has ended.
    fn three_goals() -> Ledger {
        let mut ledger = Ledger::default();
        (1..=3).for_each(|number| ledger.open(id(number), number as f64));
        ledger.close(id(1), Outcome::of(Ending::Reached), 3.0);
        ledger
    }

    #[test]
    fn a_cancel_covers_the_goal_named_and_those_up_to_its_stamp_or_else_all() {
        let covered = |number: Option<u128>, stamp| {
            let entries = three_goals().covered_by(number.map(id), stamp)?;
            Ok(Vec::from_iter(entries.iter().map(|entry| entry.id[0])))
        };
        assert_eq!(covered(None, None), Ok(vec![2, 3]));
        assert_eq!(covered(Some(3), None), Ok(vec![3]));
        assert_eq!(covered(None, Some(2.0)), Ok(vec![2]));
        assert_eq!(covered(Some(3), Some(2.0)), Ok(vec![2, 3]));
        assert_eq!(covered(None, Some(0.5)), Ok(vec![]));
        assert_eq!(covered(Some(1), None), Err(CancelError::Ended));
        assert_eq!(covered(Some(9), None), Err(CancelError::UnknownGoal));
    }

    #[test]
    fn a_result_expires_after_its_time_whatever_the_clock_does_and_a_live_goal_never() {
        let mut ledger = three_goals();
        ledger.shift(5000.0);
        ledger.open(id(4), 5900.0);
        assert!(ledger.find(id(1)).is_some());
        ledger.open(id(5), 5904.0);
        assert!(ledger.find(id(1)).is_none() && ledger.find(id(2)).is_some());
    }

    #[test]
    fn a_flood_of_goals_pushes_out_only_the_oldest_results() {
        let mut ledger = three_goals();
        for number in 4..3000 {
            ledger.open(id(number), 4.0);
            ledger.close(id(number), Outcome::of(Ending::Replaced), 4.0);
        }
        assert_eq!(ledger.entries().count(), MOST_RESULTS);
        assert!(ledger.find(id(2)).is_some() && ledger.find(id(2999)).is_some());
    }
}
