//! One robot's topics in a paused world, which moves only when told to.

use std::io;
use std::time::Duration;

use super::description::{BASE, Description};
use super::messages::{
    self, Contacts, Factory, Imu, LaserScanStamped, Physics, PosesStamped, WorldControl, Wrench,
};
use super::transport::{Channel, Master, PATIENCE, timed_out};
use crate::control::Twist;
use crate::control::geometry::Pose;

/// One step of the physics. Longer ones make the wheels slip.
pub const STEP: Duration = Duration::from_millis(1);
/// Gazebo's loop rates, Hz. It loops even while paused, so the fast one would keep a core busy.
const STEPPING_RATE: f64 = 20_000.0;
const IDLE_RATE: f64 = 500.0;

pub struct Link {
    master: Master,
    factory: Channel<Factory>,
    physics: Channel<Physics>,
    control: Channel<WorldControl>,
    drive: Channel<messages::Pose>,
    poses: Channel<PosesStamped>,
    pub scans: Channel<LaserScanStamped>,
    pub imu: Channel<Imu>,
    pub contacts: Channel<Contacts>,
    pub time: Duration,
}

impl Link {
    pub fn spawn(
        mut master: Master,
        robot: &Description,
        start: &Pose,
        floor: f64,
    ) -> io::Result<Self> {
        // A request crashes a server that is still loading. Poses come once it has finished.
        let mut poses = master.subscribe("pose/local/info")?;
        let time = next(&mut poses)?.time.duration();

        let mut physics = master.advertise("physics")?;
        physics.send(&pace(false))?;
        let mut factory = master.advertise("factory")?;
        factory.send(&order(robot.urdf.clone(), start, floor))?;

        let sensor = |name| format!("{}/{BASE}/{name}", robot.name);
        Ok(Self {
            scans: master.subscribe(&sensor("scan/scan"))?,
            imu: master.subscribe(&sensor("imu/imu"))?,
            contacts: master.subscribe(&sensor("bumper"))?,
            drive: master.advertise(&format!("{}/vel_cmd", robot.name))?,
            control: master.advertise("world_control")?,
            poses,
            time,
            physics,
            factory,
            master,
        })
    }

    /// Asks for another model, standing at the height `floor`.
    pub fn add(&mut self, sdf: String, place: &Pose, floor: f64) -> io::Result<()> {
        self.factory.send(&order(sdf, place, floor))
    }

    /// Waits for the link `MODEL/LINK`, and gives the means to push it.
    pub fn pushes_on(&mut self, link: &str) -> io::Result<Channel<Wrench>> {
        self.master.advertise(&format!("{link}/wrench"))
    }

    /// Speeds the server's loop up for stepping, or slows it down again.
    pub fn hurry(&mut self, is_stepping: bool) -> io::Result<()> {
        self.physics.send(&pace(is_stepping))
    }

    /// Sets the velocity as the drive plugin takes it: a pose, whose yaw is the clockwise rate.
    pub fn drive(&mut self, twist: Twist) -> io::Result<()> {
        // At π the quaternion would wrap round, and the robot turn the other way.
        let clockwise = (-twist.angular).clamp(-3.1, 3.1);
        self.drive
            .send(&messages::Pose::level(twist.linear, 0.0, clockwise))
    }

    /// Runs `steps` steps. Gives the last report in them that places the model `name`: a busy
    /// server drops some.
    pub fn advance(&mut self, steps: u32, name: &str) -> io::Result<Option<PosesStamped>> {
        let end = self.time + STEP * steps;
        self.control.send(&WorldControl { multi_step: steps })?;
        let mut latest = None;
        while self.time + STEP / 2 < end {
            let report = next(&mut self.poses)?;
            self.time = report.time.duration();
            if report.poses.iter().any(|pose| pose.name == name) {
                latest = Some(report);
            }
        }
        Ok(latest)
    }
}

fn order(sdf: String, place: &Pose, floor: f64) -> Factory {
    let [x, y] = place.translation.vector.into();
    let mut pose = messages::Pose::level(x, y, place.rotation.angle());
    pose.position.z = floor;
    Factory { sdf, pose }
}

fn pace(is_stepping: bool) -> Physics {
    Physics {
        real_time_update_rate: if is_stepping {
            STEPPING_RATE
        } else {
            IDLE_RATE
        },
        max_step_size: STEP.as_secs_f64(),
    }
}

fn next(poses: &mut Channel<PosesStamped>) -> io::Result<PosesStamped> {
    poses
        .receive(PATIENCE)?
        .ok_or_else(|| timed_out("the world to run"))
}
