//! Between ROS messages and the plane geometry of the control crate.

use nalgebra::{Quaternion, UnitQuaternion, Vector3};

use super::Transform;
use super::msg::builtin_interfaces::msg::Time;
use super::msg::geometry_msgs::msg as geometry;
use super::msg::nav_msgs::msg::{Odometry, Path};
use super::msg::sensor_msgs::msg::{JointState, LaserScan, PointCloud2, Range};
use super::msg::std_msgs::msg::Header;
use super::msg::std_srvs::srv::Trigger;
use crate::control::fusion::{RawCloud, RawRange};
use crate::control::geometry::{self as plane, Point, Pose};
use crate::control::kinematics::Wheels;
use crate::control::supervisor::{OdometrySample, Refusal, Target};
use crate::control::{RawScan, Twist};

/// A stamp in seconds.
pub fn seconds(stamp: &Time) -> f64 {
    f64::from(stamp.sec) + f64::from(stamp.nanosec) * 1e-9
}

/// A stamp in seconds, or `now` if its sender left it empty.
pub fn stamp_or(stamp: &Time, now: f64) -> f64 {
    Some(seconds(stamp))
        .filter(|&time| time != 0.0)
        .unwrap_or(now)
}

/// The stamp for a time in seconds.
pub fn stamp(seconds: f64) -> Time {
    let time = std::time::Duration::try_from_secs_f64(seconds).unwrap_or_default();
    Time {
        sec: time.as_secs() as i32,
        nanosec: time.subsec_nanos(),
    }
}

/// The header for a time in seconds and a frame.
pub fn header(seconds: f64, frame: &str) -> Header {
    Header {
        stamp: stamp(seconds),
        frame_id: frame.into(),
    }
}

/// A frame's name without the leading slash of ROS 1.
pub fn frame(name: &str) -> &str {
    name.trim_start_matches('/')
}

/// The rotation that a quaternion of any length stands for. All zeros is taken for no rotation.
pub fn rotation(q: &geometry::Quaternion) -> UnitQuaternion<f64> {
    let quaternion = Quaternion::new(q.w, q.x, q.y, q.z);
    if quaternion.norm_squared() == 0.0 {
        return UnitQuaternion::identity();
    }
    UnitQuaternion::from_quaternion(quaternion)
}

/// A transform in space, seen from above.
pub fn flatten(transform: &Transform) -> Pose {
    let (place, ahead) = (transform.translation, transform.rotation * Vector3::x());
    plane::pose(place.x, place.y, ahead.y.atan2(ahead.x))
}

/// A pose message, seen from above.
pub fn pose(message: &geometry::Pose) -> Pose {
    flatten(&pose_in_space(message))
}

fn pose_in_space(message: &geometry::Pose) -> Transform {
    let geometry::Point { x, y, z } = message.position;
    Transform::from_parts([x, y, z].into(), rotation(&message.orientation))
}

/// The parts of a twist message that a differential robot has.
pub fn twist(message: &geometry::Twist) -> Twist {
    Twist::new(message.linear.x, message.angular.z)
}

/// The parts of a scan message that navigation reads.
pub fn scan(message: &LaserScan) -> RawScan<'_> {
    RawScan {
        angle_min: message.angle_min.into(),
        angle_increment: message.angle_increment.into(),
        range_min: message.range_min.into(),
        range_max: message.range_max.into(),
        ranges: &message.ranges,
    }
}

/// The parts of a cloud message that navigation reads.
pub fn cloud(message: &PointCloud2) -> RawCloud<'_> {
    let field = |name| message.fields.iter().find(|field| field.name == name);
    let mut cloud = RawCloud::default();
    cloud.fields = ["x", "y", "z"].map(|name| field(name).map(|one| (one.offset, one.datatype)));
    (cloud.width, cloud.height) = (message.width, message.height);
    (cloud.point_step, cloud.row_step) = (message.point_step, message.row_step);
    (cloud.is_bigendian, cloud.data) = (message.is_bigendian, &message.data);
    cloud
}

/// The parts of a range message that navigation reads.
pub fn range(message: &Range) -> RawRange {
    let limits = [message.min_range, message.max_range];
    RawRange::new(message.range, limits, message.field_of_view)
}

/// What an odometry message says of the robot.
pub fn odometry(message: &Odometry) -> OdometrySample {
    let stamp = seconds(&message.header.stamp);
    OdometrySample::new(stamp, pose(&message.pose.pose), twist(&message.twist.twist))
}

/// The same for a body that is joined to the message's child frame by `child_from_base`.
pub fn odometry_of(message: &Odometry, child_from_base: &Transform) -> OdometrySample {
    let vector = |v: &geometry::Vector3| Vector3::new(v.x, v.y, v.z);
    let [linear, angular] = [&message.twist.twist.linear, &message.twist.twist.angular].map(vector);
    let at_base = linear + angular.cross(&child_from_base.translation.vector);
    let [linear, angular] =
        [at_base, angular].map(|v| child_from_base.inverse_transform_vector(&v));
    let pose = flatten(&(pose_in_space(&message.pose.pose) * child_from_base));
    OdometrySample::new(
        seconds(&message.header.stamp),
        pose,
        Twist::new(linear.x, angular.z),
    )
}

/// The place of a goal, with any heading.
pub fn target(message: &geometry::PoseStamped) -> Target {
    let geometry::Point { x, y, z } = message.pose.position;
    Target::new(frame(&message.header.frame_id), [x, y, z].into())
}

/// The place of a goal, and the way to face there.
pub fn target_with_heading(message: &geometry::PoseStamped) -> Result<Target, Refusal> {
    let geometry::Quaternion { x, y, z, w } = message.pose.orientation;
    // Zero is not normal, and neither are NaN and infinity.
    if !Quaternion::new(w, x, y, z).norm_squared().is_normal() {
        return Err(Refusal::NotAHeading);
    }
    let mut target = target(message);
    target.heading = Some(pose(&message.pose).rotation.angle());
    Ok(target)
}

/// A goal, with no stamp.
pub fn target_message(target: &Target) -> geometry::PoseStamped {
    let (place, yaw) = (target.position, target.heading.unwrap_or(0.0));
    let mut pose = pose_message(&plane::pose(place.x, place.y, yaw));
    pose.position.z = place.z;
    let header = header(0.0, &target.frame);
    geometry::PoseStamped { header, pose }
}

/// A point on the floor.
pub fn point_message(point: Point) -> geometry::Point {
    let (x, y, z) = (point.x, point.y, 0.0);
    geometry::Point { x, y, z }
}

/// A pose on the floor.
pub fn pose_message(pose: &Pose) -> geometry::Pose {
    let (z, w) = (pose.rotation.angle() / 2.0).sin_cos();
    let (x, y) = (0.0, 0.0);
    geometry::Pose {
        position: point_message(plane::position(pose)),
        orientation: geometry::Quaternion { x, y, z, w },
    }
}

/// The velocity of a differential robot.
pub fn twist_message(twist: Twist) -> geometry::Twist {
    let mut message = geometry::Twist::default();
    (message.linear.x, message.angular.z) = (twist.linear, twist.angular);
    message
}

/// A scan taken in one instant, every `period` seconds.
pub fn scan_message(header: Header, scan: &RawScan, period: f64) -> LaserScan {
    let span = scan.angle_increment * scan.ranges.len().saturating_sub(1) as f64;
    LaserScan {
        header,
        angle_min: scan.angle_min as f32,
        angle_max: (scan.angle_min + span) as f32,
        angle_increment: scan.angle_increment as f32,
        scan_time: period as f32,
        range_min: scan.range_min as f32,
        range_max: scan.range_max as f32,
        ranges: scan.ranges.into(),
        ..Default::default()
    }
}

/// Odometry of the frame `base`, with zero covariances.
pub fn odometry_message(header: Header, base: &str, pose: &Pose, velocity: Twist) -> Odometry {
    let mut message = Odometry {
        header,
        child_frame_id: base.into(),
        ..Default::default()
    };
    message.pose.pose = pose_message(pose);
    message.twist.twist = twist_message(velocity);
    message
}

/// The pose of the frame `child` in the header's frame, `height` above it.
pub fn transform_message(
    header: Header,
    child: &str,
    pose: &Pose,
    height: f64,
) -> geometry::TransformStamped {
    let (x, y, z) = (pose.translation.x, pose.translation.y, height);
    geometry::TransformStamped {
        header,
        child_frame_id: child.into(),
        transform: geometry::Transform {
            translation: geometry::Vector3 { x, y, z },
            rotation: pose_message(pose).orientation,
        },
    }
}

/// A path through `poses`.
pub fn path_message(header: Header, poses: impl IntoIterator<Item = Pose>) -> Path {
    let stamped = |pose| geometry::PoseStamped {
        header: header.clone(),
        pose: pose_message(&pose),
    };
    let poses = poses.into_iter().map(stamped).collect();
    Path { header, poses }
}

/// The angles of the wheels, under the names that `urdf/` gives their joints.
pub fn wheels_message(seconds: f64, angles: Wheels) -> JointState {
    JointState {
        header: header(seconds, ""),
        name: vec!["left_wheel_joint".into(), "right_wheel_joint".into()],
        position: vec![angles.left, angles.right],
        ..Default::default()
    }
}

/// The answer to a Trigger: what was done, or why it was not.
pub fn trigger_response(outcome: super::Result<String>) -> Trigger::Response {
    Trigger::Response {
        success: outcome.is_ok(),
        message: outcome.unwrap_or_else(|cause| cause.to_string()),
    }
}
