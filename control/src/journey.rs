//! A journey: its identity, where it leads, and how it ended and why.

use core::fmt;

use crate::geometry::Point;

/// Tells one journey of a navigator from another. They count up from 1.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct JourneyId(pub(crate) u64);

impl fmt::Display for JourneyId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// Where a journey leads, in the odometry frame.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Destination {
    /// The place.
    pub position: Point,
    /// The way to face there, if that matters, rad.
    pub heading: Option<f64>,
}

impl Destination {
    /// A place, with any heading.
    pub fn at(position: Point) -> Self {
        let heading = None;
        Self { position, heading }
    }

    /// The same place, facing `heading`.
    pub fn facing(self, heading: f64) -> Self {
        let heading = Some(heading);
        Self { heading, ..self }
    }
}

/// One drive to one destination, which may move meanwhile.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Journey {
    /// Its identity.
    pub id: JourneyId,
    /// Where it leads now.
    pub destination: Destination,
}

/// A journey that is over.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct JourneyResult {
    /// The journey as it last was.
    pub journey: Journey,
    /// Why it is over.
    pub ending: Ending,
}

/// Why a journey is over. It displays as a reason in the user's terms.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages describe the variants")]
pub enum Ending {
    #[error("the robot is at the goal")]
    Reached,
    #[error("the goal was cancelled")]
    Cancelled,
    #[error("another goal took its place")]
    Replaced,
    #[error("no way that is wide enough for the robot leads to the goal")]
    NoPath,
    #[error(
        "odometry jumped, so the goal's coordinates no longer name the same place; send the goal again, or send goals in `map`"
    )]
    OdometryJumped,
    #[error("the robot failed to make progress: {0}")]
    Stalled(Hindrance),
    #[error(
        "the robot failed to make progress: it kept to old ground and came no nearer for longer than stuck.wander_time"
    )]
    Wandered,
    #[error("the strategy met a local minimum, and the escape found no way round the obstacle")]
    NoWayRound,
    #[error("the strategy gave up: {0}")]
    GaveUp(Hindrance),
    #[error(
        "the robot is at the goal's place, but has no room to turn to its heading either way round; send a pose with more room, or raise goal_heading_tolerance"
    )]
    NoRoomToTurn,
    #[error(
        "the robot is near the goal, but does not come to rest within goal_tolerance and goal_heading_tolerance; raise them, or check robot.min_wheel_speed"
    )]
    NotSettled,
    #[error("the node was deactivated")]
    Deactivated,
}

impl Ending {
    /// The status that it leaves behind.
    pub fn status(self) -> Status {
        match self {
            Self::Reached => Status::Reached,
            Self::Cancelled | Self::Replaced | Self::Deactivated => Status::Idle,
            Self::NoPath | Self::OdometryJumped => Status::Unreachable,
            Self::Stalled(_) | Self::Wandered | Self::NoWayRound | Self::GaveUp(_) => Status::Stuck,
            Self::NoRoomToTurn | Self::NotSettled => Status::Stuck,
        }
    }
}

/// What keeps a robot with good data from getting on. It displays as a cause and its remedy.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages describe the variants")]
pub enum Hindrance {
    #[error("the strategy finds no way forward")]
    NoWayForward,
    #[error("an obstacle is too close to the footprint to move as the strategy asks")]
    Obstacle,
    #[error("something is moving close by")]
    MovingObstacle,
    #[error("the sensor has not seen the space that the robot would drive into")]
    Unseen,
    #[error(
        "a blind patch of invalid beams may hide an obstacle in the robot's way; if the lidar sends 0 or NaN for no return, set sensor.zero_is_no_return or sensor.nan_is_no_return"
    )]
    BlindPatch,
    #[error(
        "the lidar sees something inside robot.footprint that may not be the robot; move it away, pad with guard.margin in place of the footprint, or set sensor.ignore_inside_footprint if it is the robot"
    )]
    InsideFootprint,
    #[error(
        "the base is not following cmd_vel; check for an emergency stop, a mux or stalled motors"
    )]
    BaseNotFollowing,
    #[error("the planner has not answered; if it is only slow, raise stuck.planning_time")]
    Planning,
    #[error("the planner has died, which is a bug; restart the node, and please report its log")]
    PlannerDied,
    #[error("the map has no path to the goal at present")]
    NoPath,
    #[error(
        "somebody may be standing in the only way; clear it, or raise stuck.wait_time to wait longer"
    )]
    WayBlocked,
}

/// Where the journey stands.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Status {
    /// There is no goal.
    Idle,
    /// Driving to the goal.
    Navigating,
    /// There is a goal, but no data to drive on.
    Paused,
    /// The last goal was reached.
    Reached,
    /// No path led to the last goal.
    Unreachable,
    /// The robot failed to make progress toward the last goal.
    Stuck,
}

impl Status {
    /// The word published on `~/status`.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Idle => "idle",
            Self::Navigating => "navigating",
            Self::Paused => "paused",
            Self::Reached => "reached",
            Self::Unreachable => "unreachable",
            Self::Stuck => "stuck",
        }
    }
}
