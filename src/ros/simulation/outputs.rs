//! The topics of a simulated robot.

use std::time::Duration;

use tracing::warn;

use super::scenery::Scenery;
use super::{Plant, Scene, State};
use crate::control::RawScan;
use crate::control::geometry::{Point, Pose, pose};
use crate::ros::msg::geometry_msgs::msg::{PoseStamped, Quaternion};
use crate::ros::msg::nav_msgs::msg::Odometry;
use crate::ros::msg::rosgraph_msgs::msg::Clock;
use crate::ros::msg::sensor_msgs::msg::LaserScan;
use crate::ros::msg::std_msgs::msg::Bool;
use crate::ros::{Node, Publisher, Result, TfBroadcaster, Throttle, convert, qos};

pub(super) const ODOM: &str = "odom";
pub(super) const BASE: &str = "base_link";
const SENSOR: &str = "laser";
pub(super) const GOAL_PERIOD: Duration = Duration::from_secs(1);

pub struct Outputs {
    clock: Publisher<Clock>,
    odometry: Publisher<Odometry>,
    truth: Option<Publisher<PoseStamped>>,
    scans: Publisher<LaserScan>,
    tf: TfBroadcaster,
    contact: Publisher<Bool>,
    has_touched: bool,
    goals: Publisher<PoseStamped>,
    /// The goal, until a command shows that somebody has heard it.
    unanswered_goal: Option<Point>,
    goal_throttle: Throttle,
    scenery: Scenery,
}

impl Outputs {
    /// Advertises everything, and publishes what never changes.
    pub fn new(
        node: &mut Node,
        scene: &Scene,
        plant: &impl Plant,
        send_goal: bool,
    ) -> Result<Self> {
        let (mount, height) = plant.mount();
        let outputs = Self {
            clock: node.advertise("/clock", qos::RELIABLE)?,
            odometry: node.advertise("odom", qos::RELIABLE)?,
            truth: (plant.true_pose())
                .map(|_| node.advertise("~/true_pose", qos::RELIABLE))
                .transpose()?,
            scans: node.advertise("scan", qos::RELIABLE)?,
            tf: TfBroadcaster::new(node)?,
            contact: node.advertise("~/contact", qos::LATCHED)?,
            has_touched: false,
            goals: node.advertise("goal_pose", qos::RELIABLE)?,
            unanswered_goal: scene.goal.filter(|_| send_goal),
            goal_throttle: Throttle::new(GOAL_PERIOD),
            scenery: Scenery::new(node, scene, &Pose::identity(), height, None)?,
        };
        outputs.contact.publish(&Bool { data: false });

        let (header, place) = (convert::header(0.0, BASE), mount.robot_from_sensor);
        let mut base_from_sensor = convert::transform_message(header, SENSOR, &place, height);
        if mount.upside_down {
            // The same yaw, after half a turn about x.
            let Quaternion { z: y, w: x, .. } = base_from_sensor.transform.rotation;
            base_from_sensor.transform.rotation = Quaternion {
                x,
                y,
                z: 0.0,
                w: 0.0,
            };
        }
        outputs.tf.send_static(vec![base_from_sensor]);
        Ok(outputs)
    }

    pub fn publish_state(&mut self, state: &State) {
        let State {
            time,
            pose,
            velocity,
            ..
        } = *state;
        let header = convert::header(time, ODOM);
        self.clock.publish(&Clock {
            clock: convert::stamp(time),
        });
        self.odometry.publish(&convert::odometry_message(
            header.clone(),
            BASE,
            &pose,
            velocity,
        ));
        self.tf
            .send(vec![convert::transform_message(header, BASE, &pose, 0.0)]);
        self.scenery.show_actors(time);
        if state.has_touched && !self.has_touched {
            self.has_touched = true;
            self.contact.publish(&Bool { data: true });
            warn!("the robot has touched an obstacle");
        }
    }

    pub fn publish_truth(&self, plant: &impl Plant) {
        if let Some((publisher, pose)) = self.truth.as_ref().zip(plant.true_pose()) {
            publisher.publish(&PoseStamped {
                header: convert::header(plant.state().time, "world"),
                pose: convert::pose_message(&pose),
            });
        }
    }

    /// `time` is that of the last beam, and the stamp is that of the first.
    pub fn publish_scan(&mut self, time: f64, scan: &RawScan, period: f64, time_increment: f64) {
        let stamp = time - time_increment * scan.ranges.len().saturating_sub(1) as f64;
        let mut message = convert::scan_message(convert::header(stamp, SENSOR), scan, period);
        message.time_increment = time_increment as f32;
        self.scans.publish(&message);
        self.scenery.repeat();
        if let Some(goal) = self.unanswered_goal
            && self.goal_throttle.is_due()
        {
            self.goals.publish(&PoseStamped {
                header: convert::header(time, ODOM),
                pose: convert::pose_message(&pose(goal.x, goal.y, 0.0)),
            });
        }
    }

    pub fn stop_sending_goal(&mut self) {
        self.unanswered_goal = None;
    }
}
