//! The recovery: what drives when the strategy gets nowhere, the same for every strategy.
//!
//! The [`Escape`] leads out of a local minimum. [`BackOut`] makes room when the body is in the way.
//! [`Doors`] takes the robot through gaps that are too narrow to turn in.

mod back_out;
mod doors;
mod escape;
mod trail;

pub(crate) use back_out::BackOut;
pub(crate) use doors::Doors;
pub(crate) use escape::Escape;
pub use escape::EscapeSettings;
