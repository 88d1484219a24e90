//! The reasons not to drive, each in the user's terms and with its remedy.

use super::MAX_SENSORS;
use crate::InputError;
use crate::fusion::SensorError;
use crate::prelude::*;

/// Why the robot must not drive at present.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages describe the variants")]
pub enum Fault {
    #[error(
        "use_sim_time is true, but no time has come on /clock; start the simulator, or set use_sim_time to false"
    )]
    NoClock,
    #[error("the clock is paused; resume the simulator, or raise timeout.clock if it is only slow")]
    ClockPaused,
    #[error("the clock jumped by {0:.2} s")]
    ClockJumped(f64),
    #[error(
        "the pose in odom jumped by {distance:.2} m and {angle:.2} rad; if the robot can really move so, raise jump.distance or jump.angle"
    )]
    PoseJumped { distance: f64, angle: f64 },
    #[error("odom holds NaN or infinity; check the odometry source")]
    OdometryNotFinite,
    #[error("no {0} message has come yet")]
    Missing(&'static str),
    #[error("{0} is silent for longer than timeout.{0}")]
    Silent(&'static str),
    #[error(
        "{0} is stamped in simulated time, but use_sim_time is false; set use_sim_time to true"
    )]
    SimulatedStamps(&'static str),
    #[error(
        "{0} is stamped in real time, but use_sim_time is true; set use_sim_time to false, or to true in the source"
    )]
    RealStamps(&'static str),
    #[error("{input} is stamped {:.2} s in the {}; synchronise the clocks, check use_sim_time, or raise timeout.{input}", age.abs(), if *age > 0.0 { "past" } else { "future" })]
    Untimely { input: &'static str, age: f64 },
    #[error(
        "there is no transform from `{base}` to the lidar's frame `{sensor}`; publish it on TF, or set sensor.from_tf to false and give sensor.x, sensor.y and sensor.yaw"
    )]
    NoMount { base: String, sensor: String },
    #[error(
        "there is no transform from `{base}` to the sensor's frame `{sensor}`; publish it on TF"
    )]
    NoTransform { base: String, sensor: String },
    #[error(
        "odom gives the pose of `{child}`, and there is no transform from that to the robot's `{base}`; publish it on TF, or set base_frame to the frame that robot.footprint and cmd_vel are in"
    )]
    NoBase { child: String, base: String },
    #[error(
        "the frame `{0}` does not ride on the robot, so there is no telling what the sensor can see; publish its messages in the sensor's own frame"
    )]
    NotOnRobot(String),
    #[error("no sensor is read; name a topic in scan_topics, cloud_topics or range_topics")]
    NoSensor,
    #[error(
        "the sensors' messages come in over {MAX_SENSORS} frames, which is the limit; read fewer topics"
    )]
    TooManySensors,
    #[error("{sensor}: {cause}")]
    Of { sensor: String, cause: Box<Fault> },
    #[error(
        "by TF the lidar's frame `{0}` is not level, so its scan is no map of the floor; correct the transform"
    )]
    Tilted(String),
    #[error(
        "the transform from the goal's frame `{frame}` to `{odom}` has stopped coming; check the localiser, or raise timeout.transform"
    )]
    TransformSilent { frame: String, odom: String },
    #[error("odometry has jumped, and the localiser has yet to correct the goal's frame `{0}`")]
    NotRelocalised(String),
    #[error("the node is not active; activate it with `ros2 lifecycle set`")]
    Inactive,
    #[error("the node is shutting down")]
    ShuttingDown,
    #[error("the node has panicked, which is a bug; please report its log")]
    Panicked,
    #[error(transparent)]
    Input(#[from] InputError),
    #[error(transparent)]
    Sensor(#[from] SensorError),
}

impl Fault {
    /// Whether, before the first good data, it may only be that something is still starting.
    /// A simulator that loads gives its first messages in fits and starts.
    pub fn is_usual_at_start(&self) -> bool {
        matches!(
            self.cause(),
            Self::NoClock
                | Self::ClockPaused
                | Self::ClockJumped(_)
                | Self::Missing(_)
                | Self::Silent(_)
        ) || self.lacks_transform()
    }

    /// Whether it is that TF does not join a sensor to the body.
    pub fn lacks_transform(&self) -> bool {
        matches!(
            self.cause(),
            Self::NoMount { .. } | Self::NoTransform { .. } | Self::NoBase { .. }
        )
    }

    /// The same without the name of the sensor that has it.
    pub fn cause(&self) -> &Self {
        match self {
            Self::Of { cause, .. } => cause,
            fault => fault,
        }
    }
}
