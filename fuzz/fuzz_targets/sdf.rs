//! Any bytes give an error or a world of finite shapes. Seed the corpus with `worlds/`.

#![no_main]

use std::path::Path;

use reactive_nav::text::decode;
use reactive_nav::world::{LoadOptions, World};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some(text) = decode(bytes) else { return };
    let mut options = LoadOptions::default().skipping_unreadable(bytes.len().is_multiple_of(2));
    options.model_path.clear();
    let Ok(world) = World::from_sdf(&text, Path::new("absent/worlds/fuzz.sdf"), &options) else {
        return;
    };
    let actors = Vec::from_iter(world.moving_between(0.0, 0.5).at(1.5));
    for shape in [world.slice(0.1), world.between(0.0, 0.5), actors].concat() {
        let (min, max) = shape.bounds();
        assert!((max - min).norm().is_finite(), "{shape:?}");
    }
});
