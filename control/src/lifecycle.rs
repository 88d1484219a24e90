//! The states of a managed ROS 2 node, and the transitions between them.
//!
//! The numbers and the labels are those of `lifecycle_msgs`.

use State::{Active, Finalized, Inactive, Unconfigured};

/// A state that a node rests in. Only an active one takes goals.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the names are ROS's")]
pub enum State {
    Unconfigured = 1,
    Inactive = 2,
    Active = 3,
    Finalized = 4,
}

/// A way from one state to another.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Transition {
    /// Its number.
    pub id: u8,
    /// Its name, which the three ways to shut down share.
    pub label: &'static str,
    /// The state that it leaves.
    pub from: State,
    /// The state that it leads to.
    pub to: State,
}

const TRANSITIONS: [(&str, State, State); 7] = [
    ("configure", Unconfigured, Inactive),
    ("cleanup", Inactive, Unconfigured),
    ("activate", Inactive, Active),
    ("deactivate", Active, Inactive),
    ("shutdown", Unconfigured, Finalized),
    ("shutdown", Inactive, Finalized),
    ("shutdown", Active, Finalized),
];

impl State {
    /// Every one.
    pub const ALL: [Self; 4] = [Unconfigured, Inactive, Active, Finalized];

    /// Its name.
    pub fn label(self) -> &'static str {
        match self {
            Unconfigured => "unconfigured",
            Inactive => "inactive",
            Active => "active",
            Finalized => "finalized",
        }
    }

    /// The ways out of it.
    pub fn transitions(self) -> impl Iterator<Item = Transition> {
        let numbered = (1..).zip(TRANSITIONS);
        let all = numbered.map(|(id, (label, from, to))| Transition {
            id,
            label,
            from,
            to,
        });
        all.filter(move |transition| transition.from == self)
    }

    /// The way out that a request names. As in ROS, a label counts before a number.
    pub fn transition(self, id: u8, label: &str) -> Option<Transition> {
        self.transitions().find(|transition| match label {
            "" => transition.id == id,
            _ => transition.label == label,
        })
    }

    /// The first transition on the way to `goal`. None if it is there, or can never get there.
    pub fn toward(self, goal: Self) -> Option<Transition> {
        let next = match (self, goal) {
            _ if self == goal => return None,
            (Unconfigured, Active) | (Active, Unconfigured) => Inactive,
            _ => goal,
        };
        self.transitions().find(|transition| transition.to == next)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::prelude::*;

    #[test]
    fn a_transition_is_found_by_label_or_number_and_only_from_its_own_state() {
        let to = |state: State, id, label| state.transition(id, label).map(|found| found.to);
        assert_eq!(to(Active, 4, ""), Some(Inactive));
        assert_eq!(to(Active, 4, "shutdown"), Some(Finalized));
        assert_eq!(to(Active, 3, ""), None);
        assert_eq!(to(Active, 4, "sleep"), None);
    }

    #[test]
    fn every_state_is_reached_step_by_step_and_nothing_leaves_the_last() {
        let way = |from: State, goal| {
            let steps = core::iter::successors(from.toward(goal), |step| step.to.toward(goal));
            Vec::from_iter(steps.map(|step| step.label))
        };
        assert_eq!(way(Unconfigured, Active), ["configure", "activate"]);
        assert_eq!(way(Active, Unconfigured), ["deactivate", "cleanup"]);
        assert_eq!(way(Active, Finalized), ["shutdown"]);
        assert!(way(Active, Active).is_empty() && way(Finalized, Active).is_empty());
    }
}
