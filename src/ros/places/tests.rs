use std::f64::consts::PI;

use nalgebra::{Point3, Vector3};

use super::*;
use crate::control::geometry::{Point, Pose, pose};
use crate::control::supervisor::{Limits, OdometrySample, Target};
use crate::control::{Robot, Twist};

fn transform(x: f64, y: f64, yaw: f64) -> Transform {
    Transform::new(Vector3::new(x, y, 0.0), Vector3::z() * yaw)
}

fn follow(frames: &mut Frames, child: &str, base_frame: &str) -> Result<OdometrySample, Fault> {
    let (header, place) = (convert::header(1.0, "odom"), pose(5.0, 0.0, 0.0));
    let message = convert::odometry_message(header, child, &place, Twist::new(-0.3, 1.0));
    frames.follow(&message, base_frame)
}

#[test]
fn odometry_of_a_backward_sensor_gives_the_bodys_pose_and_speed() {
    for (child, base, given) in [("r1/laser", "r1/base_link", ""), ("pose", "hull", "hull")] {
        let mut frames = Frames::default();
        assert!(matches!(
            follow(&mut frames, child, given),
            Err(Fault::NoBase { .. })
        ));
        frames.tree.insert(base, child, transform(-0.2, 0.1, PI));
        let sample = follow(&mut frames, child, given).unwrap();
        assert_eq!(frames.base, base);
        assert!((sample.pose * Point::new(1.0, 0.0) - Point::new(3.8, 0.1)).norm() < 1e-9);
        assert!(
            (sample.velocity.linear - 0.4).abs() + (sample.velocity.angular - 1.0).abs() < 1e-9
        );
    }
}

#[test]
fn a_body_by_another_name_needs_no_transform() {
    let mut frames = Frames::default();
    let sample = follow(&mut frames, "chassis", "").unwrap();
    assert_eq!(
        (sample.pose, frames.base.as_str()),
        (pose(5.0, 0.0, 0.0), "chassis")
    );
}

#[test]
fn heights_count_from_base_footprint_and_a_sensor_must_ride_on_the_robot() {
    let mut frames = Frames::default();
    frames.name("odom", "base_link");
    (frames.tree).insert(
        "base_footprint",
        "base_link",
        Transform::translation(0.0, 0.0, 0.1),
    );
    (frames.tree).insert("base_link", "camera", Transform::translation(0.2, 0.0, 0.3));
    assert_eq!(
        frames.floor_from("camera"),
        Ok(Transform::translation(0.2, 0.0, 0.4))
    );
    (frames.tree).insert("odom", "base_footprint", Transform::identity());
    assert_eq!(
        frames.floor_from("odom"),
        Err(Fault::NotOnRobot("odom".into()))
    );
}

/// The topic has the robot at `wheels` in its frame `odom`, and TF at (4, 0) in its frame `odom`,
/// which is at (1, 0) in `map`.
fn filtered(odom: &str, wheels: Pose) -> Frames {
    let (mut frames, mut odometry) = (Frames::default(), OdometryBuffer::default());
    frames.name(odom, "base_link");
    frames.tree.insert("map", "odom", transform(1.0, 0.0, 0.0));
    frames
        .tree
        .insert("odom", "base_link", transform(4.0, 0.0, 0.0));
    frames.tree.note_arrival("base_link", 2.0, 2.0);
    for stamp in [1.0, 3.0] {
        let sample = OdometrySample::new(stamp, wheels, Twist::ZERO);
        (odometry.push(sample, &Robot::default(), &Limits::default())).unwrap();
        frames.align(&odometry);
    }
    frames
}

#[test]
fn a_goal_and_a_map_are_placed_by_way_of_the_robot_whatever_the_wheels_say() {
    for odom in ["odom", "wheel_odom"] {
        for wheels in [pose(4.0, 0.0, 0.0), pose(4.5, 1.0, 0.4)] {
            let frames = filtered(odom, wheels);
            let goal = Target::new("map", Point3::new(7.0, 0.0, 0.0));
            let found = goal.locate(&FramesAt(&frames, 3.0), &wheels).unwrap();
            assert!((found.position - wheels * Point::new(2.0, 0.0)).norm() < 1e-9);
            assert!(frames.on_robot("map").is_none());
            let odom_from_map = convert::flatten(&frames.odom_from("map", 3.0).unwrap());
            assert!((odom_from_map * Point::new(7.0, 0.0) - found.position).norm() < 1e-9);
        }
    }
}

#[test]
fn corrected_odometry_that_hangs_from_odom_follows_map_and_takes_odom_once() {
    use supervisor::Frames as _;
    let mut frames = filtered("odom_corrected", pose(3.0, 0.0, 0.0));
    (frames.tree).insert("odom", "odom_corrected", transform(1.0, 0.0, 0.0));
    let link = |frame| FramesAt(&frames, 3.0).link(frame);
    assert_eq!(link("map"), Some(Link::Static(transform(-2.0, 0.0, 0.0))));
    assert_eq!(link("odom"), Some(Link::OnRobot(transform(-4.0, 0.0, 0.0))));
}
