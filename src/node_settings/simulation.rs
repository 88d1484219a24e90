//! The parameters of `sim_node` and `gazebo_bridge_node`.

use crate::control::{Robot, parameters};
use crate::settings::sim;

/// The name under which a parameter file addresses `gazebo_bridge_node`.
pub const GAZEBO_BRIDGE: &str = "gazebo_bridge";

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
