use nalgebra::{Isometry3, Point3};

use super::*;
use crate::geometry::pose;
use crate::prelude::*;
use crate::{RawScan, strategies};

/// A supervisor with a robot that stands where the test puts it, in the open.
struct Rig {
    supervisor: Supervisor,
    time: Time,
    x: f64,
    map: Option<Link>,
}

struct Tree(Option<Link>);

impl Frames for Tree {
    fn odom(&self) -> &str {
        "odom"
    }

    fn link(&self, frame: &str) -> Option<Link> {
        self.0.filter(|_| frame == "map")
    }
}

fn shift(x: f64) -> Isometry3<f64> {
    Isometry3::translation(x, 0.0, 0.0)
}

impl Rig {
    /// At x = 20, and driving to a goal 1 m ahead that was sent in `frame`.
    fn under_way(frame: &str, map: Link) -> Self {
        let limits = Limits {
            scan: 5.0,
            odom: 0.5,
            goal_frame: 1.0,
            transform: 2.0,
            jump: [0.3, 0.5],
            ..Limits::default()
        };
        let navigator = Navigator::new(strategies::boxed::<strategies::PotentialField>());
        let mut rig = Self {
            supervisor: Supervisor::new(navigator, limits),
            time: Time::default(),
            x: 20.0,
            map: Some(map),
        };
        rig.run(2, true);
        rig.send(frame, 21.0);
        assert!(rig.run(2, true).iter().all(|command| command.linear > 0.0));
        rig
    }

    fn in_odom() -> Self {
        Self::under_way("odom", Link::Static(shift(0.0)))
    }

    fn send(&mut self, frame: &str, x: f64) {
        (self.supervisor).on_goal(Target::new(frame, Point3::new(x, 0.0, 0.0)));
        self.supervisor.watch(&Tree(self.map));
    }

    /// The commands of so many tenths of a second.
    fn run(&mut self, tenths: usize, has_scans: bool) -> Vec<Twist> {
        let scan = RawScan {
            angle_min: -3.0,
            angle_increment: 0.05,
            range_min: 0.1,
            range_max: 8.0,
            ranges: &[f32::INFINITY; 120],
        };
        let mut commands = Vec::new();
        for _ in 0..tenths {
            self.time.now += 0.1;
            let (supervisor, now) = (&mut self.supervisor, self.time.now);
            supervisor.on_time(self.time);
            let sample = OdometrySample::new(now, pose(self.x, 0.0, 0.0), Twist::ZERO);
            commands.extend(supervisor.on_odometry(sample));
            if has_scans {
                commands.extend(supervisor.on_scan(now, scan, Ok(None)));
            }
            commands.extend(supervisor.watch(&Tree(self.map)));
        }
        commands
    }

    fn stands_for(&mut self, tenths: usize) -> bool {
        let commands = self.run(tenths, true);
        commands.iter().all(|command| *command == Twist::ZERO)
    }

    fn ending(&self) -> Option<Ending> {
        let result = self.supervisor.navigator.last_result();
        result.map(|result| result.ending)
    }
}

#[test]
fn a_command_lapses_long_before_scans_time_out_and_the_next_scan_drives_on() {
    let mut rig = Rig::in_odom();
    assert_eq!(rig.run(2, false), []);
    assert_eq!(rig.run(1, false), [Twist::ZERO]);
    assert!(rig.supervisor.is_scan_late() && rig.supervisor.status() == Status::Navigating);
    assert!(rig.run(1, true)[0].linear > 0.0 && !rig.supervisor.is_scan_late());
}

#[test]
fn a_stop_is_repeated_briefly_however_the_journey_ends() {
    let mut rig = Rig::in_odom();
    assert_eq!(rig.supervisor.cancel(), Some(Twist::ZERO));
    assert_eq!(rig.run(20, true), [Twist::ZERO; 4]);

    let mut rig = Rig::in_odom();
    rig.send("odom", 20.1);
    assert_eq!(rig.run(20, true), [Twist::ZERO; 5]);
    assert_eq!(rig.ending(), Some(Ending::Reached));
}

#[test]
fn a_goal_that_is_sent_again_or_creeps_is_the_same_journey() {
    let mut rig = Rig::in_odom();
    let id = |rig: &Rig| rig.supervisor.navigator.journey().unwrap().id;
    let first = id(&rig);
    (0..20).for_each(|step| rig.send("odom", 21.0 + 0.3 * f64::from(step)));
    assert_eq!((id(&rig), rig.supervisor.goal_counts()), (first, (21, 0)));
    rig.send("odom", 10.0);
    assert!(id(&rig) > first && rig.ending() == Some(Ending::Replaced));
}

#[test]
fn a_refused_or_waiting_goal_does_not_inherit_success() {
    for (frame, x) in [("nowhere", 1.0), ("odom", f64::NAN)] {
        let mut rig = Rig::in_odom();
        rig.send("odom", 20.1);
        rig.run(1, true);
        assert_eq!(rig.supervisor.status(), Status::Reached);
        rig.send(frame, x);
        assert_eq!(rig.supervisor.status(), Status::Idle);
        rig.run(15, true);
        assert!(rig.supervisor.refusal().is_some() && rig.supervisor.status() == Status::Idle);
    }
}

#[test]
fn a_goal_stays_put_when_its_frame_turns_out_to_ride_on_the_robot() {
    let mut rig = Rig::under_way("map", Link::Static(shift(0.0)));
    rig.map = Some(Link::OnRobot(shift(-15.0)));
    assert!(rig.run(3, true).iter().all(|command| command.linear > 0.0));
    assert_eq!(rig.supervisor.fault(), None);
    assert_eq!(rig.supervisor.navigator.goal().unwrap().x, 21.0);
    rig.x = 0.0;
    assert!(rig.stands_for(3) && rig.ending() == Some(Ending::OdometryJumped));
}

#[test]
fn a_frame_that_rides_on_the_robot_cannot_put_a_goal_back_after_a_jump() {
    let mut rig = Rig::under_way("map", Link::Live(shift(0.0), 0.0));
    rig.x = 0.0;
    assert!(rig.stands_for(3) && rig.ending().is_none());
    rig.map = Some(Link::OnRobot(shift(-20.0)));
    assert!(rig.stands_for(3) && rig.ending() == Some(Ending::OdometryJumped));
}

#[test]
fn a_reset_of_odometry_ends_a_goal_that_is_fixed_in_it() {
    for frame in ["odom", "", "map"] {
        let mut rig = Rig::under_way(frame, Link::Static(shift(0.0)));
        rig.x = 0.0;
        assert!(rig.stands_for(100));
        assert_eq!(rig.ending(), Some(Ending::OdometryJumped), "`{frame}`");
        assert_eq!(rig.supervisor.status(), Status::Unreachable);
    }
}

#[test]
fn after_a_reset_a_goal_in_map_waits_for_the_localiser_and_goes_on() {
    let mut rig = Rig::under_way("map", Link::Live(shift(0.0), 0.0));
    rig.x = 0.0;
    assert!(rig.stands_for(20));
    rig.send("map", 21.0);
    assert!(rig.stands_for(10));
    let fault = rig.supervisor.fault();
    assert_eq!(fault, Some(Fault::NotRelocalised("map".into())));
    rig.map = Some(Link::Live(shift(-20.0), 0.0));
    assert!(!rig.stands_for(2));
    assert_eq!(rig.supervisor.navigator.goal(), Some([1.0, 0.0].into()));
}

#[test]
fn a_silent_localiser_pauses_a_goal_in_its_frame_and_no_other() {
    for (frame, status) in [("map", Status::Paused), ("odom", Status::Navigating)] {
        let mut rig = Rig::under_way(frame, Link::Live(shift(0.0), 0.0));
        rig.map = Some(Link::Live(shift(0.0), 2.1));
        rig.run(2, true);
        assert_eq!(rig.supervisor.status(), status);
        rig.map = Some(Link::Live(shift(0.0), 0.0));
        assert!(!rig.stands_for(2));
    }
}

#[test]
fn a_goals_heading_turns_with_its_frame() {
    let turned = Isometry3::rotation(nalgebra::Vector3::z());
    let mut rig = Rig::under_way("odom", Link::Static(turned));
    let mut target = Target::new("map", Point3::origin());
    target.heading = Some(0.5);
    rig.supervisor.on_goal(target);
    rig.run(1, true);
    let destination = rig.supervisor.navigator.journey().unwrap().destination;
    assert!((destination.heading.unwrap() - 1.5).abs() < 1e-9);
}
