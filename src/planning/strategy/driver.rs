//! Drives along the path: by the tracker, and by a manoeuvre where that gets no further.

use super::manoeuvre::{Follower, Step};
use super::plan::{Call, Guidance};
use super::settings::Settings;
use super::tracker::{Tracker, sees_behind};
use crate::control::geometry::{Point, Pose, edges};
use crate::control::{Figure, Goal, Mark, Observation, Twist};

/// A manoeuvre is asked for when the tracker has led nowhere for this long, s.
const BAFFLED_TIME: f64 = 0.4;
/// Or when the robot has taken this much longer than it needs to move by so many body radii, or to
/// turn by so many radians.
const DWELL_TIME: f64 = 1.0;
const LEFT_RADII: f64 = 0.25;
const LEFT_TURN: f64 = 0.8;
/// The search starts from where the robot stands, which it does below this speed of its skin, m/s.
const STANDSTILL: f64 = 0.03;
/// The way is barred after this many manoeuvres in a row have failed early.
const TRIES: u32 = 4;
/// Every so many poses of a manoeuvre are drawn.
const DRAWN_STEPS: usize = 4;

#[derive(Debug, Default)]
enum Phase {
    #[default]
    Track,
    /// Stopping for a manoeuvre, and then waiting for the planner to find one.
    Stop,
    Wait,
    Manoeuvre(Follower),
}

#[derive(Debug, Default)]
pub(super) struct Driver {
    tracker: Tracker,
    phase: Phase,
    failures: u32,
    is_reverse_refused: bool,
    dwell_pose: Pose,
    dwell_time: f64,
    command: Twist,
    outline: Vec<Point>,
}

impl Driver {
    pub fn restart(&mut self) {
        self.tracker.restart();
        (self.phase, self.dwell_time) = (Phase::Track, 0.0);
        self.is_reverse_refused = false;
    }

    /// Whether manoeuvres keep failing, so that the way must be barred. It says so once.
    pub fn give_up(&mut self) -> bool {
        let is_hopeless = self.failures >= TRIES;
        if is_hopeless {
            self.failures = 0;
        }
        is_hopeless
    }

    /// A call for a manoeuvre, if now is the time. The answer is owed to [`take`](Self::take).
    pub fn ask(&mut self, seen: &Observation) -> Option<Call> {
        let speed = seen.velocity.linear.abs()
            + seen.velocity.angular.abs() * seen.robot.footprint.radius();
        let is_ready = matches!(self.phase, Phase::Stop)
            && speed < STANDSTILL.max(0.1 * seen.robot.max_speed)
            && seen.last_command == Twist::ZERO;
        if is_ready {
            self.phase = Phase::Wait;
        }
        is_ready.then(|| Call {
            unseen: seen
                .remembered
                .iter()
                .map(|point| seen.odom_from_robot * point)
                .collect(),
            sees_behind: sees_behind(seen),
            is_reverse_refused: self.is_reverse_refused,
        })
    }

    /// Takes an answer of the planner's, with the manoeuvre if it has found one.
    pub fn take(&mut self, manoeuvre: Option<Vec<Step>>) {
        if matches!(self.phase, Phase::Wait) {
            self.restart();
            self.phase =
                manoeuvre.map_or(Phase::Track, |steps| Phase::Manoeuvre(Follower::new(steps)));
        }
    }

    pub fn step(
        &mut self,
        settings: &Settings,
        seen: &Observation,
        guidance: &Guidance,
        goal: Goal,
    ) -> Twist {
        self.note_pose(seen);
        if let Phase::Manoeuvre(follower) = &mut self.phase {
            match follower.step(&settings.tracker, seen) {
                Some(command) => return command,
                None if follower.is_done() => (self.phase, self.failures) = (Phase::Track, 0),
                None => {
                    self.is_reverse_refused = follower.is_reversing && follower.is_held();
                    self.failures = if follower.has_come_far() {
                        0
                    } else {
                        self.failures + 1
                    };
                    self.phase = Phase::Stop;
                }
            }
        }
        let is_due = self.is_baffled(seen) || guidance.must_manoeuvre;
        if self.is_tracking() && is_due && settings.planner.manoeuvre {
            self.phase = Phase::Stop;
            self.outline = seen.robot.footprint.corners().into();
        }
        self.command = match self.phase {
            Phase::Track => self.tracker.step(settings, seen, guidance, goal),
            _ => Twist::ZERO,
        };
        self.command
    }

    /// Whether the tracker sees no way on, or only fidgets.
    fn is_baffled(&self, seen: &Observation) -> bool {
        let robot = seen.robot;
        let leaving = LEFT_RADII * robot.footprint.radius() / robot.max_speed
            + LEFT_TURN / robot.max_turn_rate;
        self.tracker.baffled_time > BAFFLED_TIME || self.dwell_time > DWELL_TIME + leaving
    }

    fn note_pose(&mut self, seen: &Observation) {
        let change = self.dwell_pose.inv_mul(&seen.odom_from_robot);
        let has_left = change.translation.vector.norm()
            > LEFT_RADII * seen.robot.footprint.radius()
            || change.rotation.angle().abs() > LEFT_TURN;
        self.dwell_time += seen.period;
        if has_left || !self.is_tracking() || self.tracker.is_giving_way {
            (self.dwell_pose, self.dwell_time) = (seen.odom_from_robot, 0.0);
        }
    }

    pub fn is_tracking(&self) -> bool {
        matches!(self.phase, Phase::Track)
    }

    pub fn is_giving_way(&self) -> bool {
        self.is_tracking() && self.tracker.is_giving_way
    }

    pub fn mode(&self) -> &'static str {
        match &self.phase {
            Phase::Stop | Phase::Wait => "plan",
            Phase::Manoeuvre(follower) if follower.is_reversing => "back_out",
            Phase::Manoeuvre(_) => "manoeuvre",
            Phase::Track if self.tracker.is_giving_way => "dodge",
            Phase::Track if self.command.linear < 0.0 => "back_out",
            Phase::Track if self.command.linear == 0.0 && self.command.angular != 0.0 => "turn",
            Phase::Track => "track",
        }
    }

    /// Where the robot is about to go: the tracker's line, or the body along the manoeuvre.
    pub fn explain(&self, robot_from_odom: &Pose) -> Mark {
        let Phase::Manoeuvre(follower) = &self.phase else {
            return Mark::new("trajectory", Figure::Line(self.tracker.trajectory.clone()));
        };
        let poses = follower
            .poses()
            .step_by(DRAWN_STEPS)
            .map(|pose| robot_from_odom * pose);
        let sides = poses
            .flat_map(|pose| edges(&self.outline).flat_map(move |(a, b)| [pose * a, pose * b]));
        Mark::new("manoeuvre", Figure::Segments(sides.collect()))
    }
}
