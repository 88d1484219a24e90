//! The parameters of `odometry_node`.

use crate::control::{Robot, odometry, parameters};

parameters! {
    /// How the odometry node is wired to the robot, and how it weighs its sensors.
    pub struct OdometryNodeSettings {
        /// The wheels' radius and separation.
        robot: Robot = Robot::default();
        /// The topic that the wheels are read from.
        source: String = "joint_states".into(), "", &["joint_states", "wheel_counts"];
        /// The left wheel's name in `joint_states`.
        left_joint: String = "left_wheel_joint".into();
        /// The right wheel's name in `joint_states`.
        right_joint: String = "right_wheel_joint".into();
        /// The frame that the pose is given in.
        odom_frame: String = "odom".into();
        /// The robot's frame, midway between the wheels.
        base_frame: String = "base_link".into();
        /// Publish the pose on TF as well.
        publish_tf: bool = true;
        /// The pose at start-up, as x, y, yaw.
        initial_pose: [f64; 3] = [0.0; 3], "", -1e7..=1e7;
        /// The wheel encoders.
        encoder: odometry::EncoderSettings = odometry::EncoderSettings::default();
        /// How far to trust each sensor.
        fusion: odometry::Settings = odometry::Settings::default();
    }
}
