//! The parameters that a strategy has only as a node.

use super::{JumpLimits, MountSource, TopicNames};
use crate::control::missions::WaypointSettings;
use crate::control::parameters;
use crate::control::supervisor::Limits;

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
