//! Journeys on sensors as real robots have them, through the supervisor.

#![allow(clippy::unwrap_used, reason = "helpers of tests may fail as tests do")]

mod any_input;
mod cameras;
mod devices;
mod lidars;
mod rig;
mod sonars;
