//! The decisions of `reactive_nav`, shared by the simulator, the nodes and the firmware.
//!
//! Data goes one way. A [`Scan`] and a pose become an [`Observation`], a [`Strategy`] asks for a
//! [`Twist`], and the guard lets through what is safe. [`Navigator`] runs that loop for one goal
//! at a time. Nothing here reads a clock or does I/O.

#![no_std]
// With `std` linked, `f64` has its own methods and modules may need nothing from the prelude.
#![cfg_attr(any(test, feature = "std"), allow(unused_imports))]

extern crate alloc;

pub mod geometry;
pub mod kinematics;
pub mod odometry;
pub mod parameters;
pub mod pid;
pub mod pursuit;
pub mod strategies;
pub mod tm4c;

mod detour;
mod footprint;
mod guard;
mod headway;
mod mark;
mod navigator;
mod observation;

mod robot;
mod scan;
mod sensor;
mod strategy;
mod surroundings;
#[cfg(test)]
mod testing;

pub use footprint::Footprint;
pub use kinematics::Twist;
pub use mark::{Figure, Mark};
pub use navigator::{InputError, Navigator, Sensed, Settings, Status};
pub use observation::{Goal, Observation};
pub use robot::Robot;
pub use scan::{Beam, MAX_BEAMS, Mount, RawScan, Reading, Scan, ScanError};
pub use sensor::Sensor;
pub use strategy::{Decision, Strategy};

/// What `std` would put in scope.
mod prelude {
    pub use alloc::{boxed::Box, format, string::String, vec, vec::Vec};
    pub use num_traits::Float as _;
}
