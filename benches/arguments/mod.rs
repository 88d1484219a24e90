//! The command line that the benchmarks share.

use reactive_nav::world::{LoadOptions, World, WorldError};

/// The world named after `--`, or `clutter`. Cargo adds flags of its own.
pub fn world() -> Result<World, WorldError> {
    let name = std::env::args().skip(1).find(|word| !word.starts_with('-'));
    World::load(
        name.as_deref().unwrap_or("clutter"),
        &LoadOptions::default(),
    )
}
