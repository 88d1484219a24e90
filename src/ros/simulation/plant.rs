//! What a simulator must do to be served.

use crate::control::geometry::Pose;
use crate::control::kinematics::Wheels;
use crate::control::{Mount, RawScan, Twist};
use crate::ros::Result;
use crate::sim::{Imu, Simulator};

/// A simulated robot in its world. An error ends the node.
pub trait Plant {
    /// The range sensor's mount, and its height above the floor.
    fn mount(&self) -> (Mount, f64);

    /// Seconds between scans.
    fn scan_period(&self) -> f64;

    /// Seconds from one beam to the next. The last is taken when the scan is read.
    fn time_increment(&self) -> f64 {
        0.0
    }

    /// Where the robot truly is, if odometry says otherwise.
    fn true_pose(&self) -> Option<Pose> {
        None
    }

    /// Sends the base a command, which holds until the next.
    fn command(&mut self, twist: Twist) -> Result;

    /// Lets `duration` seconds pass.
    fn advance(&mut self, duration: f64) -> Result;

    /// Reads the range sensor.
    fn scan(&mut self) -> Result<RawScan<'_>>;

    /// How the robot is now.
    fn state(&self) -> State;

    /// Reads the wheels' angles and the IMU, if they are to be published for it.
    fn feel(&mut self) -> Option<(Wheels, Imu)> {
        None
    }
}

/// A simulated robot at one moment.
#[derive(Debug, Clone, Copy)]
pub struct State {
    /// Simulated time, s.
    pub time: f64,
    /// The pose by odometry, whose frame is the world's at the start.
    pub pose: Pose,
    /// The velocity by odometry.
    pub velocity: Twist,
    /// Whether the body has touched anything so far.
    pub has_touched: bool,
}

impl Plant for Simulator {
    fn mount(&self) -> (Mount, f64) {
        let settings = self.settings();
        (settings.sensor.mount(), settings.sim.scan.height)
    }

    fn scan_period(&self) -> f64 {
        self.scan_period()
    }

    fn time_increment(&self) -> f64 {
        self.settings().sim.scan.time_increment()
    }

    fn true_pose(&self) -> Option<Pose> {
        (!self.settings().sim.odometry.is_exact()).then(|| self.pose())
    }

    fn command(&mut self, twist: Twist) -> Result {
        self.command(twist);
        Ok(())
    }

    fn advance(&mut self, duration: f64) -> Result {
        self.advance(duration);
        Ok(())
    }

    fn scan(&mut self) -> Result<RawScan<'_>> {
        Ok(self.scan())
    }

    fn feel(&mut self) -> Option<(Wheels, Imu)> {
        Some((self.wheel_angles(), self.imu()))
    }

    fn state(&self) -> State {
        let (pose, velocity) = self.odometry();
        State {
            time: self.time(),
            pose,
            velocity,
            has_touched: self.contact().is_some(),
        }
    }
}
