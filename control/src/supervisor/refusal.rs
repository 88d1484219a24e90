//! The reasons not to take a goal, each in the user's terms and with its remedy.

use crate::prelude::*;

/// Why a goal was not taken.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages describe the variants")]
pub enum Refusal {
    #[error("refused a goal: {0:?} is not a place; send finite metres")]
    NotAPlace([f64; 3]),
    #[error(
        "refused a goal: there is no transform from its frame `{frame}` to `{odom}`; publish that on TF, or send the goal in `{odom}` (in RViz, the Fixed Frame)"
    )]
    UnknownFrame { frame: String, odom: String },
    #[error(
        "refused a goal: its orientation is no rotation; send a finite quaternion that is not of zero length, such as w: 1"
    )]
    NotAHeading,
    #[error("refused a goal: its list of poses is empty")]
    NoPoses,
    #[error("refused a goal: it has {count} poses, and the limit is {limit}; send them in parts")]
    TooManyPoses { count: usize, limit: usize },
    #[error(
        "refused a goal: its goal_index is {index}, but it has only {count} poses, counted from 0"
    )]
    NoSuchWaypoint { index: usize, count: usize },
    #[error("refused a goal: one of {0} is under way; cancel that first")]
    Busy(&'static str),
    #[error("refused a goal: its id has been used already; give each goal its own")]
    RepeatedId,
    #[error("refused a goal: the node is not active; activate it with `ros2 lifecycle set`")]
    Inactive,
}
