//! The nodes' own parameters. They are declared apart from ROS, so that the command line can check
//! and document a parameter file without it.

mod scan_odometry;
mod scene;
mod topics;

pub use scan_odometry::ScanOdometryWiring;
pub use scene::{SCENE, SceneSettings};
pub use topics::TopicNames;

use crate::control::fusion::LidarSettings;
use crate::control::missions::WaypointSettings;
use crate::control::supervisor::Limits;
use crate::control::{Robot, Sensor, odometry, parameters};
use crate::settings::sim;

/// The name under which a parameter file addresses `gazebo_bridge_node`.
pub const GAZEBO_BRIDGE: &str = "gazebo_bridge";

parameters! {
    /// How a strategy node is wired to the robot.
    pub struct StrategyNodeSettings {
        /// Publish `cmd_vel` as TwistStamped in place of Twist.
        enable_stamped_cmd_vel: bool = false;
        /// Start active. When false the node starts unconfigured, and takes no goal until it has
        /// been configured and activated.
        autostart: bool = true;
        /// Add the services and the frame `map` that Nav2's clients wait for.
        nav2_compat: bool = false;
        /// Arrive facing as a goal on `goal_pose` says. An action's goal always has a heading.
        goal_pose_has_heading: bool = false;
        /// `navigate_through_poses` heads for the next pose when it is this near to one, or twice
        /// `goal_tolerance` if that is more.
        pass_distance: f64 = 0.5, "m", 0.02..=100.0;
        /// How `follow_waypoints` goes from one waypoint to the next.
        waypoints: WaypointSettings = WaypointSettings::default();
        /// The frame that `robot.footprint` and `cmd_vel` are in. Empty takes odometry's child
        /// frame, or `base_link` or `base_footprint` if TF joins the child to one.
        base_frame: String = String::new();
        /// The LaserScan topics, as a list. It is empty for a robot with no lidar.
        scan_topics: TopicNames = TopicNames::of("scan");
        /// The PointCloud2 topics of depth cameras and 3-D lidars.
        cloud_topics: TopicNames = TopicNames::default();
        /// The Range topics of sonars and infrared sensors.
        range_topics: TopicNames = TopicNames::default();
        /// Where the sensor's mount comes from.
        sensor: MountSource = MountSource::default();
        /// How long to wait for each input.
        timeout: Timeouts = Timeouts::default();
        /// What counts as a jump of odometry.
        jump: JumpLimits = JumpLimits::default();
    }
}

impl StrategyNodeSettings {
    /// The timeouts and the limits of a jump, for the supervisor.
    pub fn limits(&self) -> Limits {
        let (mut limits, timeout) = (self.jump.limits(), &self.timeout);
        (limits.scan, limits.odom, limits.clock) = (timeout.scan, timeout.odom, timeout.clock);
        (limits.goal_frame, limits.transform) = (timeout.goal_frame, timeout.transform);
        limits.pass_distance = self.pass_distance;
        (limits.cloud, limits.range) = (timeout.cloud, timeout.range);
        limits
    }
}

impl JumpLimits {
    /// These limits, with no timeouts.
    pub fn limits(&self) -> Limits {
        let mut limits = Limits::default();
        limits.jump = [self.distance, self.angle];
        limits
    }
}

parameters! {
    /// Where the sensor's mount comes from.
    pub struct MountSource {
        /// Take the sensor's mount from TF, and wait until it is there. When false, the other
        /// `sensor` parameters give it.
        from_tf: bool = true;
    }
}

parameters! {
    /// How long to wait for each input.
    pub struct Timeouts {
        /// The robot stops when a lidar sends no scan for this long, or a scan's stamp is this far off.
        scan: f64 = 0.5, "s", 0.01..=600.0;
        /// The same for odometry.
        odom: f64 = 0.5, "s", 0.01..=600.0;
        /// The same for each sensor on `cloud_topics`.
        cloud: f64 = 1.0, "s", 0.01..=600.0;
        /// The same for each sensor on `range_topics`.
        range: f64 = 1.0, "s", 0.01..=600.0;
        /// With `use_sim_time`, the robot stops when `/clock` stands still for this long.
        clock: f64 = 0.5, "s", 0.01..=600.0;
        /// A goal is refused when TF has not placed its frame in this time.
        goal_frame: f64 = 1.0, "s", 0.0..=600.0;
        /// The robot stops when a transform that places the goal, such as a localiser's, has been
        /// coming regularly and is then overdue by this long.
        transform: f64 = 1.5, "s", 0.01..=36000.0;
    }
}

parameters! {
    /// What counts as a jump of odometry.
    pub struct JumpLimits {
        /// Odometry has jumped when one message moves it this much further than the robot can drive.
        distance: f64 = 0.3, "m", 0.01..=1000.0;
        /// The same for its heading.
        angle: f64 = 0.5, "rad", 0.01..=3.2;
    }
}

parameters! {
    /// What a simulator node shows, and how fast.
    pub struct SimNodeSettings {
        /// A bundled world, or a file.
        world: String = "clutter".into();
        /// Go on without what cannot be read of the world.
        skip_unreadable: bool = false;
        /// A CSV file of people who walk through the world. Only the built-in simulator takes one.
        trajectories: String = String::new();
        /// Where the robot starts, as x, y, yaw. Empty takes the world's start.
        start: Vec<f64> = Vec::new();
        /// The goal, as x, y. Empty takes the world's goal.
        goal: Vec<f64> = Vec::new();
        /// Publish the goal on `goal_pose` until a command answers it.
        send_goal: bool = false;
        /// Take `cmd_vel` as TwistStamped in place of Twist.
        enable_stamped_cmd_vel: bool = false;
        /// The base stops when no command comes for this long.
        command_timeout: f64 = 0.5, "s", 0.01..=600.0;
        /// The most simulated seconds per real second.
        real_time_factor: f64 = 1.0, "", 0.01..=10_000.0;
        /// After each scan wait for its command, so that the machine's load does not change the
        /// run. While there are no commands, time passes at the real pace.
        lockstep: bool = false;
    }
}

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

parameters! {
    /// What the mapper maps, and where it saves.
    pub struct MapperNodeSettings {
        /// The body, whose own returns are left out.
        robot: Robot = Robot::default();
        /// The range sensor.
        sensor: Sensor = Sensor::default();
        /// The robot's frame, as for a strategy.
        base_frame: String = String::new();
        /// The LaserScan topics, as a list.
        scan_topics: TopicNames = TopicNames::of("scan");
        /// The width of a cell.
        resolution: f64 = 0.05, "m", 0.005..=10.0;
        /// Returns further than this are not mapped.
        max_range: f64 = 10.0, "m", 0.1..=200.0;
        /// The least real time between two maps.
        publish_period: f64 = 1.0, "s", 0.01..=3600.0;
        /// Where `~/save` writes, without `.yaml` and `.pgm`.
        map_file: String = "map".into();
        /// Also save when the node ends.
        save_on_exit: bool = false;
    }
}

parameters! {
    /// The part of `sensor` that only a node has.
    pub struct MapperMount {
        /// Where the sensor's mount comes from.
        sensor: MountSource = MountSource::default();
    }
}

parameters! {
    /// The part of `sensor` that says how to read a driver's messages.
    pub struct LidarReading {
        /// The lidars.
        sensor: LidarSettings = LidarSettings::default();
    }
}

parameters! {
    /// The robot in Gazebo Classic.
    pub struct GazeboSettings {
        /// The robot's description: a URDF or xacro file like those in urdf/.
        urdf: String = String::new();
        /// Open Gazebo's window.
        gui: bool = false;
        /// The motors' limits, and the wheels as odometry takes them.
        robot: Robot = Robot::default();
        /// Only its command delay, height and minimum range count: the description gives the rest.
        sim: sim::Model = sim::Model::default();
    }
}
