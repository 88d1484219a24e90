//! A path as a CSV file.

use std::fmt::Write;
use std::path::Path;

use reactive_nav::control::geometry::{Pose, pose};
use reactive_nav::sim::Sample;
use reactive_nav::text;

use crate::{Result, parse};

const MAX_FILE_SIZE: u64 = 256 * text::MIB;

pub fn write(file: &Path, trace: &[Sample]) -> Result<()> {
    let mut csv = String::from(
        "time,x,y,yaw,speed,turn_rate,commanded_speed,commanded_turn_rate,clearance,mode\n",
    );
    for Sample {
        time,
        pose,
        velocity,
        command,
        clearance,
        mode,
        ..
    } in trace
    {
        let (place, yaw) = (pose.translation, pose.rotation.angle());
        for number in [
            *time,
            place.x,
            place.y,
            yaw,
            velocity.linear,
            velocity.angular,
            command.linear,
            command.angular,
            *clearance,
        ] {
            write!(csv, "{number:.4},")?;
        }
        writeln!(csv, "{mode}")?;
    }
    Ok(text::write_atomically(file, csv)?)
}

/// The poses and modes, from the columns `x`, `y` and, if it has them, `yaw` and `mode`.
pub fn read(file: &Path) -> Result<Vec<(Pose, String)>> {
    let (csv, name) = (text::read(file, MAX_FILE_SIZE)?, file.display());
    // Spreadsheets that write a decimal comma part their columns with something else.
    let first_line = csv.trim_start().lines().next().unwrap_or_default();
    let separator = [';', '\t']
        .into_iter()
        .find(|&mark| first_line.contains(mark))
        .unwrap_or(',');
    let fields = |row| fields(row, separator);
    let mut rows = (1..)
        .zip(csv.lines())
        .filter(|(_, row)| !fields(row).iter().all(|field| field.is_empty()));
    let header = rows.next().map(|(_, row)| fields(row)).unwrap_or_default();
    let column = |title| {
        header
            .iter()
            .position(|found| found.eq_ignore_ascii_case(title))
    };
    let [Some(x), Some(y), yaw, mode] = ["x", "y", "yaw", "mode"].map(column) else {
        return Err(format!("{name}: the first line must name the columns: x,y,yaw,mode").into());
    };
    let read_row = |row: Vec<&str>| -> Result<_> {
        if row.len() != header.len() {
            return Err(format!("{} values under {} columns", row.len(), header.len()).into());
        }
        let number = |column: usize| parse::coordinate(&row[column].replace(',', "."));
        let pose = pose(number(x)?, number(y)?, yaw.map_or(Ok(0.0), number)?);
        Ok((pose, mode.map_or("path", |mode| row[mode]).into()))
    };
    rows.map(|(line, row)| {
        read_row(fields(row)).map_err(|problem| format!("{name}:{line}: {problem}").into())
    })
    .collect()
}

fn fields(row: &str, separator: char) -> Vec<&str> {
    row.split(separator)
        .map(|field| field.trim().trim_matches('"'))
        .collect()
}
