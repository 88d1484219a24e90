//! `scene_node`: for a robot that modern Gazebo or the virtual robot simulates, it does what
//! `sim_node` does besides simulating. It shows the world, and sends the goal.

use std::time::{Duration, Instant};

use super::Scene;
use super::outputs::{GOAL_PERIOD, ODOM};
use super::scenery::Scenery;
use super::watchdog::Watchdog;
use crate::control::Status;
use crate::control::geometry::{Pose, pose};
use crate::control::parameters::Parameters;
use crate::node_settings::SceneSettings;
use crate::ros::msg::geometry_msgs::msg::PoseStamped;
use crate::ros::msg::nav_msgs::msg::Odometry;
use crate::ros::msg::sensor_msgs::msg::LaserScan;
use crate::ros::msg::std_msgs::msg::String as Text;
use crate::ros::{Both, Node, Result, TfBroadcaster, Throttle, convert, qos};
use crate::sim;

/// Serves the scene until the node must end. The robot's odometry is zero at the scene's start,
/// unless in Gazebo its first message says otherwise.
pub fn serve_scene(node: &mut Node) -> Result {
    let (mut settings, mut robot) = (SceneSettings::default(), sim::Settings::default());
    let all = &mut Both(&mut settings, &mut robot);
    node.read_parameters(all)?;
    node.read_only(all.list().into_iter().map(|parameter| parameter.name));
    let scene = Scene::load(&settings)?;
    scene.check_start(robot.clone())?;
    node.end_check()?;

    let (mut odom_from_world, height) = (scene.start.inverse(), robot.sim.scan.height);
    let suggested_goal = scene.goal.filter(|_| !settings.send_goal);
    let mut scenery = Scenery::new(node, &scene, &odom_from_world, height, suggested_goal)?;
    let tf = settings
        .in_gazebo
        .then(|| TfBroadcaster::new(node))
        .transpose()?;
    if let Some(tf) = &tf {
        place_map(tf, &odom_from_world);
    }
    let mut scans = node.subscribe::<LaserScan>("scan", qos::SENSOR.keep_last(1))?;
    let mut odometry = node.subscribe::<Odometry>("odom", qos::SENSOR.keep_last(1))?;
    let mut statuses = node.subscribe::<Text>("status", qos::LATCHED)?;
    let goals = node.advertise("goal_pose", qos::RELIABLE)?;

    let mut unanswered_goal = scene.goal.filter(|_| settings.send_goal);
    let (mut has_scan, mut has_odometry) = (false, false);
    let (mut throttle, mut watchdog) = (Throttle::new(GOAL_PERIOD), Watchdog::default());
    while node.spin(Duration::MAX, &mut Both(&mut settings, &mut robot)) {
        scenery.repeat();
        // The virtual robot keeps its time to itself.
        if settings.in_gazebo {
            scenery.show_actors(node.now());
        }
        has_scan |= scans.take().is_some();
        if let Some(message) = odometry.take()
            && !std::mem::replace(&mut has_odometry, true)
            && let Some(tf) = &tf
        {
            odom_from_world = convert::pose(&message.pose.pose) * scene.start.inverse();
            scenery.place(&scene, &odom_from_world);
            place_map(tf, &odom_from_world);
        }
        if statuses
            .take()
            .is_some_and(|status| status.data != Status::Idle.as_str())
        {
            unanswered_goal = None;
        }
        if !(has_scan && has_odometry) {
            if settings.in_gazebo && watchdog.has_expired(node.now(), Instant::now()) {
                return Err(what_is_missing(node, has_scan, has_odometry).into());
            }
        } else if let Some(goal) = unanswered_goal.map(|goal| odom_from_world * goal)
            && throttle.is_due()
        {
            goals.publish(&PoseStamped {
                header: convert::header(node.now(), ODOM),
                pose: convert::pose_message(&pose(goal.x, goal.y, 0.0)),
            });
        }
    }
    Ok(())
}

fn place_map(tf: &TfBroadcaster, odom_from_world: &Pose) {
    let (header, odom) = (convert::header(0.0, "map"), odom_from_world.inverse());
    tf.send_static(vec![convert::transform_message(header, ODOM, &odom, 0.0)]);
}

fn what_is_missing(node: &Node, has_scan: bool, has_odometry: bool) -> String {
    let (scan, odom) = (node.resolve("scan"), node.resolve("odom"));
    let problem = match (has_scan, has_odometry) {
        (false, false) => format!(
            "Gazebo runs, but nothing comes on {scan} or {odom}: it has rejected the robot, or \
             the description has neither a lidar nor a drive"
        ),
        (false, true) => format!(
            "Gazebo has the robot, but nothing comes on {scan}: the description needs a \
             gpu_lidar with the topic `scan`, and Gazebo needs OpenGL or EGL"
        ),
        (true, _) => format!(
            "Gazebo has the robot, but nothing comes on {odom}: the description needs a \
             DiffDrive system with the topic `odom`"
        ),
    };
    format!("{problem}. Read Gazebo's errors above, and compare with urdf/turtlebot3.urdf.xacro")
}
