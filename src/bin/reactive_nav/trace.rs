//! A path as a CSV file.

use std::path::Path;

use csv::Writer;
use reactive_nav::control::geometry::{Pose, pose};
use reactive_nav::sim::Sample;
use reactive_nav::{table, text};

use crate::Result;

const COLUMNS: &str =
    "time x y yaw speed turn_rate commanded_speed commanded_turn_rate clearance mode";

pub fn write(file: &Path, trace: &[Sample]) -> Result<()> {
    let mut csv = Writer::from_writer(Vec::new());
    csv.write_record(COLUMNS.split(' '))?;
    for sample in trace {
        let numbers = [
            sample.time,
            sample.pose.translation.x,
            sample.pose.translation.y,
            sample.pose.rotation.angle(),
            sample.velocity.linear,
            sample.velocity.angular,
            sample.command.linear,
            sample.command.angular,
            sample.clearance,
        ];
        let fields = numbers.iter().map(|number| format!("{number:.4}"));
        csv.write_record(fields.chain([sample.mode.into()]))?;
    }
    Ok(text::write_atomically(file, csv.into_inner()?)?)
}

/// The poses and modes, from the columns `x`, `y` and, if it has them, `yaw` and `mode`.
pub fn read(file: &Path) -> Result<Vec<(Pose, String)>> {
    let mut samples = Vec::new();
    table::read(file, &["x", "y", "yaw", "mode"], 2, |row| {
        let yaw = if row.has(2) { row.number(2)? } else { 0.0 };
        let mode = if row.has(3) { row.text(3) } else { "path" };
        samples.push((pose(row.number(0)?, row.number(1)?, yaw), mode.into()));
        Ok(())
    })?;
    Ok(samples)
}
