//! The on-board supervisors: the nodes' own navigator, guard included.

use alloc::boxed::Box;

use reactive_nav_control::geometry::{Point, Pose};
use reactive_nav_control::parameters::{ParameterError, Parameters, Value};
use reactive_nav_control::strategies::{Fuzzy, Hybrid};
use reactive_nav_control::tm4c::infrared::{Fan, Ranges};
use reactive_nav_control::tm4c::{Behaviour, Supervisor, TICK};
use reactive_nav_control::{Activity, Navigator, Sensed, Status, Twist};

use crate::settings::{FOOTPRINT, NAVIGATOR};

/// A verdict steers for at most this long after its task was set, ms.
const VERDICT_LIFE: u64 = 250;

/// One tick's work for the [`OnboardNavigator`].
#[derive(Debug, Clone, Copy)]
pub struct Task {
    /// Milliseconds since the reset.
    pub time: u64,
    /// Changes whenever a journey begins.
    pub trip: u32,
    /// Changes whenever the pose is set.
    pub epoch: u8,
    /// Who drives.
    pub supervisor: Supervisor,
    /// Where to.
    pub goal: Point,
    /// The pose by odometry.
    pub pose: Pose,
    /// The measured velocity.
    pub velocity: Twist,
    /// The filtered ranges.
    pub ranges: Ranges,
}

/// The navigator's answer to a [`Task`].
#[derive(Debug, Clone, Copy)]
pub struct Verdict {
    /// When it stops steering.
    pub(crate) until: u64,
    pub(crate) trip: u32,
    /// How to move.
    pub twist: Twist,
    /// Where the journey stands.
    pub status: Status,
    /// What the supervisor is doing.
    pub behaviour: Behaviour,
}

/// Runs whichever supervisor a task names. `Pilot` is another name for it.
#[derive(Default)]
pub struct OnboardNavigator {
    last: Option<(Task, Navigator)>,
    hybrid_changes: &'static [(&'static str, f64)],
}

impl OnboardNavigator {
    /// A navigator whose hybrid supervisor has these parameters changed.
    pub fn with_hybrid(hybrid_changes: &'static [(&'static str, f64)]) -> Self {
        Self {
            last: None,
            hybrid_changes,
        }
    }

    /// A navigator with this robot's parameters, or the first of them that it refuses.
    pub fn navigator(&self, supervisor: Supervisor) -> Result<Navigator, ParameterError> {
        let mut navigator = Navigator::new(match supervisor {
            Supervisor::Hybrid => Box::<Hybrid>::default(),
            Supervisor::Fuzzy => Box::<Fuzzy>::default(),
        });
        navigator.set("robot.footprint", &Value::Floats(FOOTPRINT.concat()))?;
        let changes = self
            .hybrid_changes
            .iter()
            .filter(|_| supervisor == Supervisor::Hybrid);
        for &(name, value) in NAVIGATOR.iter().chain(changes) {
            navigator.set(name, &Value::Float(value))?;
        }
        Ok(navigator)
    }

    /// Decides one tick. With parameters that are refused, the robot stays `stuck` where it is.
    pub fn decide(&mut self, task: &Task) -> Verdict {
        let mut verdict = Verdict {
            until: task.time + VERDICT_LIFE,
            trip: task.trip,
            twist: Twist::ZERO,
            status: Status::Stuck,
            behaviour: Behaviour::Stop,
        };
        let Some(navigator) = self.prepare(task) else {
            return verdict;
        };
        let fan = Fan::new(task.ranges);
        let command = navigator.step(&Sensed {
            time: seconds(task.time),
            age: 0.0,
            scan: fan.scan(),
            mount: None,
            odom_from_robot: task.pose,
            velocity: task.velocity,
        });
        verdict.twist = command.ok().flatten().unwrap_or(Twist::ZERO);
        verdict.status = navigator.status();
        verdict.behaviour = behaviour(navigator.activity());
        if let Some(cleared) = navigator.command_holds_for() {
            verdict.until = verdict
                .until
                .min(task.time + (1000.0 * cleared + 0.5) as u64);
        }
        verdict
    }

    /// The navigator that decided the last tick.
    pub fn current(&self) -> Option<&Navigator> {
        self.last.as_ref().map(|(_, navigator)| navigator)
    }

    /// The navigator for `task`. It keeps its memory of obstacles from one goal to the next.
    fn prepare(&mut self, task: &Task) -> Option<&mut Navigator> {
        let suits = |last: &Task| (last.supervisor, last.epoch) == (task.supervisor, task.epoch);
        let kept = self.last.take().filter(|(last, _)| suits(last));
        let (last, mut navigator) = match kept {
            Some((last, navigator)) => (Some(last), navigator),
            None => (None, self.navigator(task.supervisor).ok()?),
        };
        if last.is_none_or(|last| last.trip != task.trip) {
            navigator.set_goal(task.goal);
        }
        // The wheels have stopped since a task that long ago.
        if last.is_some_and(|last| seconds(task.time - last.time) > 2.5 * TICK) {
            navigator.pause();
        }
        Some(&mut self.last.insert((*task, navigator)).1)
    }
}

fn seconds(milliseconds: u64) -> f64 {
    milliseconds as f64 / 1000.0
}

/// The nearest of the stock firmware's five words.
fn behaviour(activity: Activity) -> Behaviour {
    match activity {
        Activity::Stop => Behaviour::Stop,
        Activity::GoToGoal => Behaviour::GoToGoal,
        Activity::Blend => Behaviour::Blend,
        Activity::FollowBoundary => Behaviour::FollowWall,
        _ => Behaviour::Avoid,
    }
}
