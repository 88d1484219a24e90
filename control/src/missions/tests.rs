use nalgebra::{Isometry3, Point3};

use super::Action::{FollowWaypoints, NavigateThroughPoses, NavigateToPose};
use super::GoalState::{Aborted, Canceled, Executing, Succeeded};
use super::*;
use crate::geometry::{Point, Pose, pose, position};
use crate::prelude::*;
use crate::supervisor::{Limits, Link, OdometrySample, Target, Time};
use crate::{Navigator, RawScan, Status, strategies};

/// A robot in the open that does as it is told. Its `map` is 10 m behind its odometry.
struct Rig {
    missions: Missions,
    supervisor: Supervisor,
    time: Time,
    pose: Pose,
    command: Twist,
    track: Vec<(Point, Twist)>,
    goals: u8,
}

struct Tree;

impl Frames for Tree {
    fn odom(&self) -> &str {
        "odom"
    }

    fn link(&self, frame: &str) -> Option<Link> {
        match frame {
            "map" => Some(Link::Static(Isometry3::translation(-10.0, 0.0, 0.0))),
            "base_link" => Some(Link::OnRobot(Isometry3::identity())),
            _ => None,
        }
    }
}

type Goal = (Action, GoalId);

fn order(places: &[(&str, f64, f64)]) -> Result<Order, Refusal> {
    let target = |&(frame, x, y): &_| Ok(Target::new(frame, Point3::new(x, y, 0.0)));
    Order::new(places.iter().map(target))
}

impl Rig {
    fn new() -> Self {
        let mut limits = Limits::default();
        (limits.goal_frame, limits.pass_distance, limits.jump) = (1.0, 0.5, [0.3, 0.5]);
        let navigator = Navigator::new(strategies::boxed::<strategies::PotentialField>());
        let mut rig = Self {
            missions: Missions::default(),
            supervisor: Supervisor::new(navigator, limits),
            time: Time::default(),
            pose: Pose::identity(),
            command: Twist::ZERO,
            track: Vec::new(),
            goals: 0,
        };
        rig.run(2);
        rig
    }

    fn send_order(&mut self, action: Action, order: Result<Order, Refusal>) -> Goal {
        self.goals += 1;
        let goal = (action, [self.goals; 16]);
        self.missions.on_goal(&mut self.supervisor, goal, order);
        self.missions.watch(&mut self.supervisor, &Tree);
        goal
    }

    fn send(&mut self, action: Action, places: &[(&str, f64, f64)]) -> Goal {
        self.send_order(action, order(places))
    }

    fn set_off(&mut self, action: Action) -> Goal {
        let goal = self.send(action, &[("odom", 3.0, 0.0)]);
        self.run(10);
        goal
    }

    fn run(&mut self, tenths: usize) {
        let scan = RawScan {
            angle_min: -3.1,
            angle_increment: 0.05,
            range_min: 0.1,
            range_max: 8.0,
            ranges: &[f32::INFINITY; 125],
        };
        for _ in 0..tenths {
            self.time.now += 0.1;
            self.pose *= self.command.displacement(0.1);
            let (supervisor, now) = (&mut self.supervisor, self.time.now);
            supervisor.on_time(self.time);
            self.missions.on_time(now, None);
            let stop = supervisor.on_odometry(OdometrySample::new(now, self.pose, self.command));
            let command = supervisor.on_scan(now, scan, Ok(None)).or(stop);
            self.missions.follow(supervisor, &Tree);
            let command = self.missions.watch(supervisor, &Tree).or(command);
            self.command = command.unwrap_or(self.command);
            self.track.push((position(&self.pose), self.command));
        }
    }

    fn entry(&self, (action, id): Goal) -> &Entry {
        self.missions.ledger(action).find(id).unwrap()
    }

    fn state(&self, goal: Goal) -> GoalState {
        self.entry(goal).state()
    }

    fn finish(&mut self, goal: Goal) -> Outcome {
        while self.state(goal) == Executing {
            assert!(self.time.now < 600.0);
            self.run(1);
        }
        self.entry(goal).outcome.clone().unwrap()
    }

    fn nearest(&self, x: f64, y: f64) -> f64 {
        let distances = self
            .track
            .iter()
            .map(|(at, _)| (at - Point::new(x, y)).norm());
        distances.fold(f64::INFINITY, f64::min)
    }

    /// How often the robot has gone from moving to standing.
    fn stops(&self) -> usize {
        let stands = |at: usize| self.track[at].1 == Twist::ZERO;
        (1..self.track.len())
            .filter(|&at| stands(at) && !stands(at - 1))
            .count()
    }

    fn feedback(&self) -> Feedback {
        self.missions.feedback(&self.supervisor, &Tree).unwrap()
    }
}

#[test]
fn a_goal_succeeds_and_its_feedback_is_in_its_own_frame() {
    let mut rig = Rig::new();
    let goal = rig.send(NavigateToPose, &[("map", 12.0, 0.0)]);
    rig.run(20);
    let (feedback, x) = (rig.feedback(), rig.pose.translation.x);
    assert_eq!(
        (feedback.stage.id, feedback.frame.as_str()),
        (goal.1, "map")
    );
    assert!((feedback.pose.translation.x - 10.0 - x).abs() < 1e-9);
    assert!((feedback.distance_remaining - (2.0 - x)).abs() < 1e-9);
    assert!((feedback.time_remaining - (2.0 - x) / 0.3).abs() < 0.1);
    assert!((feedback.time - 2.0).abs() < 1e-9);
    let outcome = rig.finish(goal);
    assert_eq!((outcome.state(), outcome.cause.code()), (Succeeded, 0));
    assert_eq!(outcome.message(), "");
}

#[test]
fn a_new_goal_takes_over_without_a_stop_and_the_old_is_aborted_with_no_code() {
    let mut rig = Rig::new();
    let (old, new) = (rig.set_off(NavigateToPose), rig.set_off(NavigateToPose));
    let outcome = rig.finish(old);
    assert_eq!((outcome.state(), outcome.cause.code()), (Aborted, 0));
    assert_eq!((rig.finish(new).state(), rig.stops()), (Succeeded, 1));
}

#[test]
fn the_navigate_actions_do_not_preempt_each_other_but_all_else_does() {
    let all = [NavigateToPose, NavigateThroughPoses, FollowWaypoints];
    for (first, second) in all
        .into_iter()
        .flat_map(|one| all.map(|other| (one, other)))
    {
        let mut rig = Rig::new();
        let (old, new) = (rig.set_off(first), rig.set_off(second));
        let are_rivals = first != second && ![first, second].contains(&FollowWaypoints);
        let (winner, loser) = if are_rivals { (old, new) } else { (new, old) };
        assert_eq!(
            [winner, loser].map(|goal| rig.state(goal)),
            [Executing, Aborted]
        );

        let from_topic = order(&[("odom", 0.0, 2.0)]);
        (rig.missions).on_topic_goal(&mut rig.supervisor, [99; 16], from_topic);
        rig.run(1);
        assert_eq!(rig.state((NavigateToPose, [99; 16])), Executing);
        assert_eq!(rig.state(winner), Aborted);
    }
}

#[test]
fn a_bad_goal_is_aborted_with_its_reason_and_the_running_one_goes_on() {
    let good = ("odom", 1.0, 1.0);
    let mut past_the_end = order(&[good]).unwrap();
    past_the_end.first = 1;
    let cases = [
        (NavigateToPose, order(&[("moon", 1.0, 0.0)]), 202, "`moon`"),
        (
            NavigateToPose,
            order(&[("odom", f64::NAN, 0.0)]),
            200,
            "NaN",
        ),
        (
            NavigateThroughPoses,
            order(&[good, ("moon", 1.0, 0.0)]),
            202,
            "`moon`",
        ),
        (NavigateThroughPoses, order(&[]), 200, "empty"),
        (
            NavigateThroughPoses,
            order(&vec![good; MAX_POSES + 1]),
            200,
            "10000",
        ),
        (
            FollowWaypoints,
            order(&[("moon", 1.0, 0.0); 50]),
            202,
            "`moon`",
        ),
        (FollowWaypoints, Ok(past_the_end), 200, "goal_index"),
    ];
    for (action, order, code, reason) in cases {
        let mut rig = Rig::new();
        let (running, bad) = (rig.set_off(action), rig.send_order(action, order));
        rig.run(12);
        let outcome = rig.entry(bad).outcome.clone().unwrap();
        assert_eq!((outcome.state(), outcome.cause.code()), (Aborted, code));
        assert!(outcome.message().contains(reason), "{}", outcome.message());
        assert_eq!((rig.finish(running).state(), rig.stops()), (Succeeded, 1));
    }
}

#[test]
fn a_cancel_ends_only_the_goal_that_it_names() {
    for cancels_running in [true, false] {
        let mut rig = Rig::new();
        let running = rig.set_off(NavigateToPose);
        let waiting = rig.send(NavigateToPose, &[("moon", 1.0, 0.0)]);
        let (action, id) = if cancels_running { running } else { waiting };
        let stop = rig.missions.cancel(&mut rig.supervisor, action, id);
        assert_eq!(stop, cancels_running.then_some(Twist::ZERO));
        let states = [running, waiting].map(|goal| rig.finish(goal).state());
        let expected = if cancels_running {
            [Canceled, Aborted]
        } else {
            [Succeeded, Canceled]
        };
        assert_eq!(states, expected);
    }
}

#[test]
fn a_route_passes_each_pose_in_order_and_stops_only_at_the_last() {
    let mut rig = Rig::new();
    let places = [
        ("base_link", 2.0, 0.0),
        ("map", 13.0, 1.0),
        ("base_link", 3.0, 3.0),
    ];
    let goal = rig.send(NavigateThroughPoses, &places);
    let feedback = rig.feedback();
    assert_eq!(feedback.stage.poses_remaining, 3);
    assert!((feedback.distance_remaining - 4.0 - 2f64.sqrt()).abs() < 1e-9);
    assert_eq!((rig.finish(goal).state(), rig.stops()), (Succeeded, 1));
    assert!(rig.nearest(2.0, 0.0) <= 0.5 && rig.nearest(3.0, 1.0) <= 0.5);
    assert!(rig.nearest(3.0, 3.0) <= 0.15);
}

#[test]
fn a_route_goes_on_from_a_pose_that_the_robot_happened_to_reach() {
    let mut rig = Rig::new();
    rig.supervisor.limits.jump = [9.0; 2];
    let goal = rig.send(
        NavigateThroughPoses,
        &[("odom", 1.0, 0.0), ("odom", 3.0, 0.0)],
    );
    rig.pose = pose(1.0, 0.0, 0.0);
    rig.run(3);
    assert_eq!(rig.state(goal), Executing);
    assert!(rig.finish(goal).state() == Succeeded && rig.nearest(3.0, 0.0) <= 0.15);
}

#[test]
fn waypoints_start_at_the_index_and_go_round_again_from_the_first() {
    let mut rig = Rig::new();
    let mut rounds = order(&[("odom", 1.0, 0.0), ("odom", 1.0, 1.0), ("odom", 0.0, 1.0)]).unwrap();
    (rounds.first, rounds.extra_rounds) = (1, 1);
    let (goal, mut visits) = (rig.send_order(FollowWaypoints, Ok(rounds)), Vec::new());
    while rig.state(goal) == Executing {
        visits.push(rig.feedback().stage.waypoint);
        rig.run(1);
    }
    visits.dedup();
    assert_eq!((visits, rig.stops()), (vec![1, 2, 0, 1, 2], 5));
}

#[test]
fn a_missed_waypoint_is_listed_and_ends_the_goal_only_if_it_is_told_to() {
    for (stop_on_failure, state) in [(false, Succeeded), (true, Aborted)] {
        let mut rig = Rig::new();
        rig.missions.waypoints.stop_on_failure = stop_on_failure;
        let places = [("odom", 1.0, 0.0), ("moon", 0.0, 0.0), ("odom", 2.0, 0.0)];
        let goal = rig.send(FollowWaypoints, &places);
        let outcome = rig.finish(goal);
        let misses = Vec::from_iter(
            outcome
                .misses
                .iter()
                .map(|miss| (miss.index, miss.cause.code())),
        );
        assert_eq!((outcome.state(), misses), (state, vec![(1, 202)]));
        assert!(outcome.message().contains("missed waypoint 1"));
        assert_eq!(rig.nearest(2.0, 0.0) <= 0.15, !stop_on_failure);
    }
}

#[test]
fn endless_rounds_of_misses_come_to_an_end() {
    let mut rig = Rig::new();
    let mut endless = order(&[("moon", 1.0, 0.0)]).unwrap();
    endless.extra_rounds = u32::MAX;
    let goal = rig.send_order(FollowWaypoints, Ok(endless));
    let outcome = rig.finish(goal);
    assert_eq!(
        (outcome.state(), outcome.misses.len()),
        (Aborted, MAX_POSES)
    );
}

#[test]
fn a_jump_of_odometry_ends_a_goal_with_any_pose_that_rests_on_it() {
    for action in [NavigateThroughPoses, FollowWaypoints] {
        let mut rig = Rig::new();
        let goal = rig.send(action, &[("map", 13.0, 0.0), ("odom", 5.0, 0.0)]);
        rig.run(10);
        rig.pose = pose(0.7, 0.0, 0.0);
        rig.run(1);
        let outcome = rig.finish(goal);
        assert_eq!(outcome.cause, Ending::OdometryJumped.into());
        assert_eq!(
            (rig.supervisor.status(), rig.command),
            (Status::Unreachable, Twist::ZERO)
        );
    }
}

#[test]
fn a_repeated_id_is_not_admitted_nor_is_any_goal_while_inactive() {
    let mut rig = Rig::new();
    let (action, id) = rig.set_off(NavigateToPose);
    let admits = |rig: &Rig, id| rig.missions.admits(&rig.supervisor, action, id);
    assert_eq!(admits(&rig, id), Err(Refusal::RepeatedId));
    assert_eq!(rig.supervisor.set_active(false), Some(Twist::ZERO));
    assert_eq!(admits(&rig, [9; 16]), Err(Refusal::Inactive));
    rig.supervisor.set_active(true);
    assert_eq!(admits(&rig, [9; 16]), Ok(()));
}
