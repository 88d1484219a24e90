//! How far the odometry topic has strayed from the odometry on TF.
//!
//! A filter often owns TF while the topic is the raw wheels'. A localiser corrects the filter's
//! frame, so what it says reaches the topic's frame only by way of the robot, which is in both.

use crate::control::geometry::Pose;
use crate::control::supervisor::OdometryBuffer;
use crate::ros::Transform;

/// The two agree while they put the robot within this distance, m, and this angle, rad. Less
/// comes of their stamps.
const AGREEMENT: f64 = 0.02;
/// A transform waits no longer than this for odometry to catch up with it, s.
const LONGEST_WAIT: f64 = 2.0;

#[derive(Debug, Default)]
pub struct Alignment {
    /// A stamp and TF's pose then, until odometry has reached that time.
    waiting: Option<(f64, Pose)>,
    /// Once the two have been compared.
    odom_from_tf_odom: Option<Pose>,
}

impl Alignment {
    /// `on_tf` is the stamp and the pose of the robot's latest transform.
    pub fn update(&mut self, on_tf: Option<(f64, Pose)>, odometry: &OdometryBuffer) {
        let Some(((stamp, tf_pose), span)) = self.waiting.take().or(on_tf).zip(odometry.span())
        else {
            return;
        };
        if (0.0..LONGEST_WAIT).contains(&(stamp - span.end())) && !span.contains(&stamp) {
            self.waiting = Some((stamp, tf_pose));
        } else if let Some(pose) = odometry.pose_at(stamp).filter(|_| span.contains(&stamp)) {
            let known = self.odom_from_tf_odom.get_or_insert_default();
            let error = pose.inv_mul(&(*known * tf_pose));
            if error
                .translation
                .vector
                .norm()
                .max(error.rotation.angle().abs())
                > AGREEMENT
            {
                *known = pose * tf_pose.inverse();
            }
        }
    }

    /// None until the two have been compared, and exactly the identity while they agree.
    pub fn odom_from_tf_odom(&self) -> Option<Transform> {
        let pose = self.odom_from_tf_odom?;
        let yaw = nalgebra::Vector3::z() * pose.rotation.angle();
        Some(Transform::new(pose.translation.vector.push(0.0), yaw))
    }
}
