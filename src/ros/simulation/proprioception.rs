//! The encoders and the IMU of a simulated robot, as `joint_states` and `imu`.

use super::outputs::BASE;
use crate::control::kinematics::Wheels;
use crate::control::odometry::STANDARD_GRAVITY;
use crate::ros::msg::sensor_msgs::msg::{Imu, JointState};
use crate::ros::{Node, Publisher, Result, convert, qos};
use crate::sim;

pub struct Proprioception {
    joints: Publisher<JointState>,
    imu: Publisher<Imu>,
}

impl Proprioception {
    pub fn new(node: &mut Node) -> Result<Self> {
        Ok(Self {
            joints: node.advertise("joint_states", qos::RELIABLE)?,
            imu: node.advertise("imu", qos::RELIABLE)?,
        })
    }

    pub fn publish(&self, time: f64, (angles, felt): (Wheels, sim::Imu)) {
        let mut imu = Imu {
            header: convert::header(time, BASE),
            ..Default::default()
        };
        // By the message's convention, this says that there is no orientation.
        imu.orientation_covariance = [vec![-1.0], vec![0.0; 8]].concat();
        imu.angular_velocity.z = felt.turn_rate;
        imu.linear_acceleration.x = felt.forward_acceleration;
        imu.linear_acceleration.y = felt.sideways_acceleration;
        imu.linear_acceleration.z = STANDARD_GRAVITY;
        self.imu.publish(&imu);
        self.joints.publish(&convert::wheels_message(time, angles));
    }
}
