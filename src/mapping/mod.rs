//! Maps made from scans, and maps in map_server's files.

mod evidence;
mod grid;
mod image;
mod map;
mod map_server;
mod tiles;

pub use grid::{Occupancy, OccupancyGrid};
pub use map::Map;
pub use map_server::MapError;
