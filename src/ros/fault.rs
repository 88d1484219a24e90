//! The reasons not to drive, each in the user's terms and with its remedy.

use super::clock::Time;
use crate::control::InputError;

/// Stamps further than this from the clock come from another kind of clock, s.
const OTHER_EPOCH: f64 = 1e8;

#[derive(Debug, Clone, PartialEq, thiserror::Error)]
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
        "by TF the lidar's frame `{0}` is not level, so its scan is no map of the floor; correct the transform"
    )]
    Tilted(String),
    #[error("the node is shutting down")]
    ShuttingDown,
    #[error("the node has panicked, which is a bug; please report its log")]
    Panicked,
    #[error(transparent)]
    Input(#[from] InputError),
}

/// When a message with this stamp was measured, if that is near enough to now to act on.
pub fn check_stamp(input: &'static str, stamp: f64, time: Time, limit: f64) -> Result<f64, Fault> {
    // Drivers on microcontrollers often leave the stamp empty.
    let stamp = if stamp == 0.0 { time.now } else { stamp };
    match time.now - stamp {
        age if age.abs() <= limit => Ok(stamp),
        age if age > OTHER_EPOCH && !time.is_simulated => Err(Fault::SimulatedStamps(input)),
        age if age < -OTHER_EPOCH && time.is_simulated => Err(Fault::RealStamps(input)),
        age => Err(Fault::Untimely { input, age }),
    }
}

/// The health of one input topic.
#[derive(Debug, Default)]
pub struct Pulse {
    /// When the last message came, and what was wrong with it.
    last: Option<(f64, Option<Fault>)>,
}

impl Pulse {
    pub fn beat(&mut self, now: f64, fault: Option<Fault>) {
        self.last = Some((now, fault));
    }

    /// Keeps the wait for the next message as it was before the clock jumped.
    pub fn shift(&mut self, jump: f64) {
        if let Some((arrival, _)) = &mut self.last {
            *arrival += jump;
        }
    }

    pub fn check(&self, input: &'static str, now: f64, timeout: f64) -> Result<(), Fault> {
        match &self.last {
            None => Err(Fault::Missing(input)),
            Some((arrival, _)) if now - arrival > timeout => Err(Fault::Silent(input)),
            Some((_, fault)) => fault.clone().map_or(Ok(()), Err),
        }
    }
}
