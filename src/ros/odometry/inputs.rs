//! The wheels' and the IMU's messages, as readings in the base frame.

use nalgebra::Vector3;

use super::QUEUE;
use crate::node_settings::OdometryNodeSettings;
use crate::ros::msg::sensor_msgs::msg::{Imu, JointState};
use crate::ros::msg::std_msgs::msg::{Header, Int32MultiArray};
use crate::ros::{FrameTree, Node, Result, Subscription, TfListener, convert, qos};

pub enum Reading {
    Imu {
        turn_rate: f64,
        acceleration: f64,
    },
    /// TF has placed the IMU, whose axes were taken for the base's until now.
    ImuPlaced,
    Angles([f64; 2]),
    Counts([i32; 2]),
}

pub struct Inputs {
    joints: Subscription<JointState>,
    counts: Subscription<Int32MultiArray>,
    imu: Subscription<Imu>,
    tf: TfListener,
    frames: FrameTree,
    /// The IMU's frame, while TF does not place it.
    pub unplaced_imu: Option<String>,
}

impl Inputs {
    pub fn new(node: &mut Node) -> Result<Self> {
        Ok(Self {
            joints: node.subscribe("joint_states", qos::SENSOR.keep_last(QUEUE))?,
            counts: node.subscribe("wheel_counts", qos::SENSOR.keep_last(QUEUE))?,
            imu: node.subscribe("imu", qos::SENSOR.keep_last(QUEUE))?,
            tf: TfListener::new(node)?,
            frames: FrameTree::default(),
            unplaced_imu: None,
        })
    }

    /// Adds what the last spin brought, and says whether that was anything.
    pub fn gather(
        &mut self,
        now: f64,
        settings: &OdometryNodeSettings,
        readings: &mut Vec<(f64, Reading)>,
    ) -> bool {
        let before = readings.len();
        let time = |header: &Header| convert::stamp_or(&header.stamp, now);
        self.tf.update(&mut self.frames);
        if let Some(message) = self.imu.take() {
            let (time, was_unplaced) = (time(&message.header), self.unplaced_imu.is_some());
            let reading = self.in_base(&message, &settings.base_frame);
            if was_unplaced && self.unplaced_imu.is_none() {
                readings.push((time, Reading::ImuPlaced));
            }
            readings.push((time, reading));
        }
        if let Some(message) = self
            .joints
            .take()
            .filter(|_| settings.source == "joint_states")
        {
            let angle = |joint| {
                message
                    .position
                    .get(message.name.iter().position(|name| name == joint)?)
            };
            if let (Some(&left), Some(&right)) =
                (angle(&settings.left_joint), angle(&settings.right_joint))
            {
                readings.push((time(&message.header), Reading::Angles([left, right])));
            }
        }
        if let Some(message) = self
            .counts
            .take()
            .filter(|_| settings.source == "wheel_counts")
            && let [left, right] = message.data[..]
        {
            readings.push((now, Reading::Counts([left, right])));
        }
        readings.len() > before
    }

    fn in_base(&mut self, message: &Imu, base: &str) -> Reading {
        let frame = convert::frame(&message.header.frame_id);
        let mount = self
            .frames
            .lookup(base, if frame.is_empty() { base } else { frame });
        self.unplaced_imu = mount.is_none().then(|| frame.into());
        let base_from_imu = mount.unwrap_or_default().rotation;
        let [turning, speeding] = [&message.angular_velocity, &message.linear_acceleration]
            .map(|vector| base_from_imu * Vector3::new(vector.x, vector.y, vector.z));
        Reading::Imu {
            turn_rate: turning.z,
            acceleration: speeding.x,
        }
    }
}
