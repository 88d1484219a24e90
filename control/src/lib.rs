//! The decisions of `reactive_nav`, shared by the simulator, the nodes and the firmware.
//!
//! Data goes one way, through stages that each have one job:
//!
//! ```text
//! perception → goal check → progress check → strategy → recovery → dodge → guard → Twist
//! ```
//!
//! [`Navigator`] runs them for each scan, and the [`supervisor`] decides when it may. Nothing here
//! reads a clock or does I/O.

#![no_std]
// With `std` linked, `f64` has its own methods and modules may need nothing from the prelude.
#![cfg_attr(any(test, feature = "std"), allow(unused_imports))]

extern crate alloc;

pub mod fusion;
pub mod geometry;
pub mod kinematics;
pub mod lifecycle;
pub mod missions;
pub mod odometry;
pub mod parameters;
pub mod pid;
pub mod steering;
pub mod strategies;
pub mod supervisor;
pub mod testing;
pub mod tm4c;

mod berth;
mod boundary_following;
mod closest_approach;
mod dodge;
mod dodge_settings;
mod footprint;
mod goal_checker;
mod guard;
mod journey;
mod mark;
mod navigator;
mod observation;
mod perception;
mod progress_checker;
mod recovery;
mod robot;
mod scan;
mod sensor;
mod slip_estimator;
mod sparse_beams;
mod speed_limit;
mod strategy;
mod track;

pub use berth::Berth;
pub use boundary_following::BoundarySettings;
pub use dodge_settings::DodgeSettings;
pub use footprint::{Corners, Footprint};
pub use journey::{Destination, Ending, Hindrance, Journey, JourneyId, JourneyResult, Status};
pub use kinematics::Twist;
pub use mark::{Figure, Mark};
pub use navigator::{Navigator, Settings};
pub use observation::{Goal, Observation, Sensed};
pub use perception::InputError;
pub use recovery::EscapeSettings;
pub use robot::Robot;
pub use scan::{Beam, MAX_BEAMS, RawScan, Reading, Scan, ScanError};
pub use sensor::{Mount, Sensor};
pub use speed_limit::SpeedLimit;
pub use strategy::{Activity, Decision, Strategy};
pub use track::Track;

/// Another name for [`steering`].
pub mod pursuit {
    pub use crate::steering::{pursue, room_toward, speed_toward, turn_rate_toward};
}

/// What `std` would put in scope.
mod prelude {
    pub use alloc::{boxed::Box, format, string::String, vec, vec::Vec};
    pub use num_traits::Float as _;
}
