//! Gazebo Classic as a [`Plant`], with the topics that only a physics engine can fill.

use std::time::Duration;

use nalgebra::{UnitQuaternion, Vector3};
use tracing::warn;

use super::{Plant, State};
use crate::control::geometry::Pose;
use crate::control::kinematics::Wheels;
use crate::control::{Mount, RawScan, Twist};
use crate::gazebo::{self, BASE, IMU, Joint, Simulation};
use crate::node_settings::GazeboSettings;
use crate::ros::msg::geometry_msgs::msg as geometry;
use crate::ros::msg::nav_msgs::msg::Odometry;
use crate::ros::msg::sensor_msgs::msg::{Imu, JointState};
use crate::ros::msg::std_msgs::msg as std_msgs;
use crate::ros::node::CheckPassed;
use crate::ros::{Node, Publisher, Result, TfBroadcaster, Transform, convert, qos};
use crate::sim::Settings;

/// The world's frame. Odometry starts out the same, and drifts.
const MAP: &str = "map";

/// Starts Gazebo Classic, and serves its robot until the node must end.
pub fn serve_gazebo(node: &mut Node) -> Result {
    let topics = Topics {
        truth: node.advertise("ground_truth", qos::RELIABLE)?,
        imu: node.advertise("imu", qos::RELIABLE.keep_last(100))?,
        joints: node.advertise("joint_states", qos::RELIABLE)?,
        touching: node.advertise("~/touching", qos::RELIABLE)?,
        description: node.advertise("robot_description", qos::LATCHED)?,
        tf: TfBroadcaster::new(node)?,
    };
    let is_check = node.is_check();
    super::serve(node, |scene, settings: &GazeboSettings| {
        if settings.gui && std::env::var_os("DISPLAY").is_none() {
            warn!("Gazebo's window cannot open, as DISPLAY is not set");
        }
        if scene.has_trajectories {
            return Err(
                "Gazebo cannot play `trajectories`; give the world an <actor> for each".into(),
            );
        }
        scene.check_start(Settings {
            robot: settings.robot.clone(),
            sim: settings.sim.clone(),
            ..Settings::default()
        })?;
        if is_check {
            Simulation::check(settings)?;
            return Err(CheckPassed.into());
        }
        let simulation = Simulation::start(&scene.source, &scene.world, settings, scene.start)?;
        topics.publish_description(&simulation);
        let last_truth = (simulation.time(), scene.start);
        Ok(Bridge {
            simulation,
            topics,
            last_truth,
            has_touched: false,
        })
    })
}

struct Bridge {
    simulation: Simulation,
    topics: Topics,
    /// The true pose that was last published, and its time.
    last_truth: (f64, Pose),
    has_touched: bool,
}

impl Plant for Bridge {
    fn mount(&self) -> (Mount, f64) {
        let origin = &self.simulation.description.laser.origin;
        let mount = Mount {
            robot_from_sensor: convert::flatten(origin),
            upside_down: (origin * Vector3::z()).z < 0.0,
        };
        (mount, origin.translation.z)
    }

    fn scan_period(&self) -> f64 {
        self.simulation.description.scan_period.as_secs_f64()
    }

    fn command(&mut self, twist: Twist) -> Result {
        self.simulation.command(twist);
        Ok(())
    }

    fn advance(&mut self, duration: f64) -> Result {
        self.simulation.advance(Duration::from_secs_f64(duration))?;
        for reading in self.simulation.imu.drain(..) {
            self.topics.imu.publish(&imu_message(&reading));
        }
        if let Some(data) = self.simulation.touched.take() {
            self.has_touched = true;
            self.topics.touching.publish(&std_msgs::String { data });
        }
        if self.simulation.base.time > self.last_truth.0 {
            self.publish_truth();
            self.topics.publish_wheels(&self.simulation);
        }
        Ok(())
    }

    fn scan(&mut self) -> Result<RawScan<'_>> {
        Ok(self.simulation.scan()?)
    }

    fn state(&self) -> State {
        let (time, base) = (self.simulation.time(), &self.simulation.base);
        State {
            time,
            // On a busy machine the wheels' last reading can be a few steps old.
            pose: base.odometry * base.velocity.displacement(time - base.time),
            velocity: base.velocity,
            has_touched: self.has_touched,
        }
    }
}

impl Bridge {
    fn publish_truth(&mut self) {
        let (time, pose) = (
            self.simulation.base.time,
            convert::flatten(&self.simulation.pose),
        );
        let (then, before) = std::mem::replace(&mut self.last_truth, (time, pose));
        let moved = before.inv_mul(&pose);
        let velocity =
            Twist::new(moved.translation.x, moved.rotation.angle()).scaled((time - then).recip());
        let mut truth =
            convert::odometry_message(convert::header(time, MAP), BASE, &pose, velocity);
        truth.twist.twist.linear.y = moved.translation.y / (time - then);
        self.topics.truth.publish(&truth);
    }
}

struct Topics {
    truth: Publisher<Odometry>,
    imu: Publisher<Imu>,
    joints: Publisher<JointState>,
    touching: Publisher<std_msgs::String>,
    description: Publisher<std_msgs::String>,
    tf: TfBroadcaster,
}

impl Topics {
    fn publish_description(&self, simulation: &Simulation) {
        let robot = &simulation.description;
        self.description.publish(&std_msgs::String {
            data: robot.urdf.clone(),
        });
        let map =
            convert::transform_message(convert::header(0.0, MAP), "odom", &Pose::identity(), 0.0);
        let links = robot
            .fixed_joints
            .iter()
            .map(|joint| joint_message(0.0, joint, 0.0));
        self.tf.send_static(links.chain([map]).collect());
    }

    fn publish_wheels(&self, simulation: &Simulation) {
        let (base, robot) = (&simulation.base, &simulation.description);
        let wheels: Vec<_> = [&robot.wheels]
            .into_iter()
            .chain(&robot.more_wheels)
            .flatten()
            .collect();
        let each = |sides: Wheels| [sides.left, sides.right].repeat(wheels.len() / 2);
        self.joints.publish(&JointState {
            header: convert::header(base.time, ""),
            name: wheels.iter().map(|joint| joint.name.clone()).collect(),
            position: each(base.wheel_angles),
            velocity: each(base.wheel_speeds()),
            effort: Vec::new(),
        });
        let turned = wheels.iter().zip(each(base.wheel_angles));
        self.tf.send(
            turned
                .map(|(joint, angle)| joint_message(base.time, joint, angle))
                .collect(),
        );
    }
}

/// The transform across `joint`, turned by `angle` about its y axis.
fn joint_message(time: f64, joint: &Joint, angle: f64) -> geometry::TransformStamped {
    let transform = joint.origin * Transform::rotation(Vector3::y() * angle);
    geometry::TransformStamped {
        header: convert::header(time, &joint.parent),
        child_frame_id: joint.child.clone(),
        transform: geometry::Transform {
            translation: vector_message(transform.translation.vector),
            rotation: rotation_message(transform.rotation),
        },
    }
}

fn imu_message(reading: &gazebo::Imu) -> Imu {
    Imu {
        header: convert::header(reading.stamp.duration().as_secs_f64(), IMU),
        orientation: rotation_message(reading.orientation.rotation()),
        angular_velocity: vector_message(reading.angular_velocity.vector()),
        linear_acceleration: vector_message(reading.linear_acceleration.vector()),
        ..Imu::default()
    }
}

fn vector_message(vector: Vector3<f64>) -> geometry::Vector3 {
    let [x, y, z] = vector.into();
    geometry::Vector3 { x, y, z }
}

fn rotation_message(rotation: UnitQuaternion<f64>) -> geometry::Quaternion {
    let [x, y, z, w] = rotation.coords.into();
    geometry::Quaternion { x, y, z, w }
}
