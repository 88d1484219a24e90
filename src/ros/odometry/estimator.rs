//! Moves the estimate by each reading, and publishes it.

use std::time::{Duration, Instant};

use super::QUEUE;
use super::inputs::{Inputs, Reading};
use crate::control::geometry::pose;
use crate::control::odometry::{Encoders, Odometry};
use crate::node_settings::OdometryNodeSettings;
use crate::ros::msg::nav_msgs::msg::Odometry as OdometryMessage;
use crate::ros::{Diagnostics, Level, Node, Publisher, Result, TfBroadcaster, convert, qos};

/// Wheels that have not been heard for this long are reported.
const SILENCE: Duration = Duration::from_secs(2);
/// The variance of what a robot on a floor does not estimate: height, roll and pitch.
const UNKNOWN: f64 = 1e6;

pub struct Estimator {
    encoders: Encoders,
    odometry: Odometry,
    wheels_heard: Instant,
    publisher: Publisher<OdometryMessage>,
    tf: TfBroadcaster,
    diagnostics: Diagnostics,
}

impl Estimator {
    pub fn new(node: &mut Node, settings: &OdometryNodeSettings) -> Result<Self> {
        let [x, y, yaw] = settings.initial_pose;
        Ok(Self {
            encoders: Encoders::default(),
            odometry: Odometry::starting_at(pose(x, y, yaw)),
            wheels_heard: Instant::now(),
            publisher: node.advertise("odom", qos::RELIABLE.keep_last(QUEUE))?,
            tf: TfBroadcaster::new(node)?,
            diagnostics: Diagnostics::new(node)?,
        })
    }

    pub fn take(&mut self, settings: &OdometryNodeSettings, time: f64, reading: Reading) {
        let turned = match reading {
            Reading::Imu {
                turn_rate,
                acceleration,
            } => {
                return self
                    .odometry
                    .add_imu(&settings.fusion, time, turn_rate, acceleration);
            }
            Reading::ImuPlaced => return self.odometry.forget_imu(),
            Reading::Angles(angles) => self.encoders.angles(&settings.encoder, time, angles),
            Reading::Counts(counts) => self.encoders.counts(&settings.encoder, time, counts),
        };
        // Silence, unlike a pose that stands still, makes a strategy node stop the robot.
        let Some(turned) = turned else { return };
        self.wheels_heard = Instant::now();
        self.odometry
            .add_wheels(&settings.fusion, &settings.robot.drive(), time, turned);
        self.publish(settings, time);
    }

    fn publish(&self, settings: &OdometryNodeSettings, time: f64) {
        let (header, base) = (
            convert::header(time, &settings.odom_frame),
            &settings.base_frame,
        );
        let (pose, uncertainty) = (self.odometry.pose(), self.odometry.uncertainty());
        if settings.publish_tf {
            self.tf.send(vec![convert::transform_message(
                header.clone(),
                base,
                &pose,
                0.0,
            )]);
        }
        let mut message = convert::odometry_message(header, base, &pose, self.odometry.velocity());
        let (speed, turn_rate) = (uncertainty.speed, uncertainty.turn_rate);
        message.pose.covariance = spatial(|row, column| uncertainty.pose[(row, column)]);
        message.twist.covariance = spatial(|row, column| {
            if row == column {
                [speed, speed, turn_rate][row]
            } else {
                0.0
            }
        });
        self.publisher.publish(&message);
    }

    pub fn report(&mut self, node: &Node, settings: &OdometryNodeSettings, inputs: &Inputs) {
        let (left, right) = (&settings.left_joint, &settings.right_joint);
        let (level, message) = if self.wheels_heard.elapsed() > SILENCE {
            let wanted = match settings.source.as_str() {
                "joint_states" => {
                    format!("positions of `{left}` and `{right}` (left_joint, right_joint)")
                }
                _ => "counts, as an Int32MultiArray of left and right".into(),
            };
            (
                Level::Error,
                format!(
                    "{} brings no usable {wanted}",
                    node.resolve(&settings.source)
                ),
            )
        } else if !self.odometry.has_imu(&settings.fusion) {
            (Level::Ok, "using the encoders alone".into())
        } else if let Some(frame) = &inputs.unplaced_imu {
            let base = &settings.base_frame;
            (
                Level::Warn,
                format!(
                    "TF does not place the IMU's frame `{frame}`; its axes are taken for those of `{base}`"
                ),
            )
        } else {
            (Level::Ok, "using the encoders and the IMU".into())
        };
        let bias = self
            .odometry
            .gyro_bias()
            .map_or("unknown".into(), |bias| format!("{bias:.5}"));
        let values = [
            ("gyro_bias", bias),
            ("slip", format!("{:.2}", self.odometry.slip())),
        ];
        self.diagnostics
            .report(node.now(), level, &[message], &values);
    }
}

/// The 6 × 6 covariance for one over x, y and yaw.
fn spatial(planar: impl Fn(usize, usize) -> f64) -> Vec<f64> {
    let planar_index = |axis| [0, 1, 5].iter().position(|&known| known == axis);
    let entry = |index: usize| match (planar_index(index / 6), planar_index(index % 6)) {
        (Some(row), Some(column)) => planar(row, column),
        _ if index / 6 == index % 6 => UNKNOWN,
        _ => 0.0,
    };
    (0..36).map(entry).collect()
}
