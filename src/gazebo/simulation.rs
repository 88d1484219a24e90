//! A robot in Gazebo Classic, stepped so that no scan is lost however busy the machine is.

use std::io;
use std::time::Duration;

use nalgebra::{Isometry3, Vector3};

use super::GazeboError;
use super::base::Base;
use super::description::Description;
use super::link::{Link, STEP};
use super::messages::{Imu, LaserScan, LaserScanStamped, PosesStamped};
use super::server::{Server, check_installed};
use super::stand_in::StandIn;
use super::transport::Master;
use crate::control::geometry::Pose;
use crate::control::kinematics::Wheels;
use crate::control::{RawScan, Twist};
use crate::node_settings::GazeboSettings;
use crate::world::World;

/// The most physics steps between two updates of the motors.
const TICK: u32 = 10;
/// Real time to wait for a scan that is due, before stepping on to prompt it.
const SCAN_WAIT: Duration = Duration::from_millis(250);
/// Simulated time by which a scan may be late before the sensor is taken for broken.
const LATEST_SCAN: Duration = Duration::from_secs(2);

pub struct Simulation {
    link: Link,
    server: Server,
    stand_ins: Vec<StandIn>,
    settings: GazeboSettings,
    pub description: Description,
    pub base: Base,
    /// The true pose, at the time of `base`.
    pub pose: Isometry3<f64>,
    /// Readings that nobody has taken yet.
    pub imu: Vec<Imu>,
    /// The scoped name of a collision that the chassis has touched since this was last taken.
    pub touched: Option<String>,
    scan: Option<LaserScan>,
    ranges: Vec<f32>,
    scan_due: Duration,
}

impl Simulation {
    /// Finds what [`start`](Self::start) would refuse before it starts a server.
    pub fn check(settings: &GazeboSettings) -> Result<(), GazeboError> {
        Description::load(settings.urdf.as_ref())?;
        check_installed("gzserver")
    }

    /// Starts a server on the bundled world or the file that `world` was read from, and spawns the robot.
    pub fn start(
        source: &str,
        world: &World,
        settings: &GazeboSettings,
        start: Pose,
    ) -> Result<Self, GazeboError> {
        let description = Description::load(settings.urdf.as_ref())?;
        let mut server = Server::start(source)?;
        let floor = world.floor_height();
        let link = server
            .connect()
            .and_then(Master::new)
            .and_then(|master| Link::spawn(master, &description, &start, floor));
        let mut link = link.map_err(|failure| server.explain(&failure))?;
        server.check_world()?;
        let sensor_height = description.laser.origin.translation.z;
        let stand_ins = StandIn::spawn_all(&mut link, world, settings.sim.height, sensor_height)
            .map_err(|failure| server.explain(&failure))?;
        if settings.gui {
            server.open_window()?;
        }
        let controller = description.controller(&settings.robot);
        Ok(Self {
            base: Base::new(controller, link.time.as_secs_f64(), start),
            pose: Isometry3::new(
                start.translation.vector.push(floor),
                Vector3::z() * start.rotation.angle(),
            ),
            imu: Vec::new(),
            touched: None,
            scan: None,
            ranges: Vec::new(),
            scan_due: link.time + description.scan_period,
            settings: settings.clone(),
            link,
            server,
            stand_ins,
            description,
        })
    }

    pub fn time(&self) -> f64 {
        self.link.time.as_secs_f64()
    }

    /// Sends a velocity command. It holds from its arrival until the next one's.
    pub fn command(&mut self, twist: Twist) {
        self.base
            .command(self.time() + self.settings.sim.command_delay, twist);
    }

    /// Lets `duration` pass, or less if a scan comes first.
    pub fn advance(&mut self, duration: Duration) -> Result<(), GazeboError> {
        let outcome = self.run_until(self.link.time + duration);
        outcome.map_err(|failure| self.server.explain(&failure))?;
        if self.pose.translation.z < -1.0 {
            return Err(GazeboError::Fell);
        }
        Ok(())
    }

    /// The next scan, coded by REP 117. Time passes only if it has not come yet.
    pub fn scan(&mut self) -> Result<RawScan<'_>, GazeboError> {
        self.advance(self.description.scan_period + LATEST_SCAN)?;
        let scan = self
            .scan
            .take()
            .ok_or_else(|| GazeboError::Silent("the sensor `scan` sends nothing".into()))?;
        let range_min = self.settings.sim.scan.range_min;
        let code = |&range: &f64| {
            if range < range_min {
                f32::NEG_INFINITY
            } else {
                range as f32
            }
        };
        self.ranges = scan.ranges.iter().map(code).collect();
        Ok(RawScan {
            angle_min: scan.angle_min,
            angle_increment: scan.angle_step,
            range_min,
            range_max: scan.range_max,
            ranges: &self.ranges,
        })
    }

    fn steps_until(&self, time: Duration) -> u32 {
        time.saturating_sub(self.link.time)
            .div_duration_f64(STEP)
            .round() as u32
    }

    fn run_until(&mut self, end: Duration) -> io::Result<()> {
        if self.scan.is_some() {
            return Ok(());
        }
        self.link.hurry(true)?;
        while self.scan.is_none() && self.steps_until(end) > 0 {
            let until_scan = Some(self.steps_until(self.scan_due)).filter(|steps| *steps > 0);
            self.drive(
                self.steps_until(end)
                    .min(until_scan.unwrap_or(TICK))
                    .min(TICK),
            )?;
            self.read_sensors()?;
        }
        self.link.hurry(false)
    }

    fn drive(&mut self, steps: u32) -> io::Result<()> {
        let (time, duration) = (self.time(), (STEP * steps).as_secs_f64());
        for stand_in in &mut self.stand_ins {
            stand_in.steer(time, duration)?;
        }
        let twist = self.base.drive(time, duration);
        // The plugin takes the distance between the joints for that between the wheels.
        let [left, right] = self
            .description
            .wheels
            .each_ref()
            .map(|joint| joint.origin.translation.y);
        let lever = (left - right) / self.base.wheel_separation();
        self.link
            .drive(Twist::new(twist.linear, twist.angular / lever))?;
        if let Some(report) = self.link.advance(steps, &self.description.name)? {
            self.read_poses(&report);
            for stand_in in &mut self.stand_ins {
                stand_in.observe(&report);
            }
        }
        Ok(())
    }

    fn read_sensors(&mut self) -> io::Result<()> {
        // Rays are cast on another thread. Pausing for it keeps a scan and its pose together.
        let wait = if self.steps_until(self.scan_due) == 0 {
            SCAN_WAIT
        } else {
            Duration::ZERO
        };
        let first = self.link.scans.receive(wait)?;
        if let Some(LaserScanStamped { time, scan }) = self.link.scans.drain()?.pop().or(first) {
            self.scan_due = time.duration() + self.description.scan_period;
            self.scan = Some(scan);
        }
        self.imu.extend(self.link.imu.drain()?);
        let own = format!("{}::", self.description.name);
        let contacts = self
            .link
            .contacts
            .drain()?
            .into_iter()
            .flat_map(|report| report.contacts);
        let mut names = contacts.flat_map(|contact| [contact.collision1, contact.collision2]);
        self.touched = self
            .touched
            .take()
            .or_else(|| names.find(|name| !name.starts_with(&own)));
        Ok(())
    }

    fn read_poses(&mut self, report: &PosesStamped) {
        let model = &self.description.name;
        let find = |name: &str| report.poses.iter().find(|pose| pose.name == name);
        let wheel_angles = self.description.wheels.each_ref().map(|joint| {
            let wheel = find(&format!("{model}::{}", joint.child))?;
            let turn = joint.origin.rotation.inverse() * wheel.orientation.rotation();
            Some(2.0 * turn.j.atan2(turn.w))
        });
        if let (Some(pose), [Some(left), Some(right)]) = (find(model), wheel_angles) {
            self.pose = pose.isometry();
            // Skidding wheels cannot tell the heading, so such a robot has it from its IMU.
            let is_skidding = !self.description.more_wheels.is_empty();
            let heading = is_skidding.then(|| self.pose.rotation.euler_angles().2);
            let time = report.time.duration().as_secs_f64();
            self.base.measure(time, Wheels { left, right }, heading);
        }
    }
}
