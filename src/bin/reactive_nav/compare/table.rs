//! The comparison as text.

use std::fmt::Write;

use super::measures::{Findings, Results, Totals};
use super::study::Study;
use crate::Result;

pub fn write(study: &Study, findings: &[Findings]) -> Result<String> {
    let rows: Vec<_> = findings.iter().flat_map(labelled).collect();
    let mut table = String::from(
        "strategy          success  contact   time s   path m  /shortest  clearance m  rough rad/s²  switches",
    );
    let drifts = !study.experiment.settings.sim.odometry.is_exact();
    if drifts {
        table += "  off goal m";
    }
    for (label, Results { totals, .. }) in &rows {
        write!(
            table,
            "\n{label:<16} {:>6.0} % {:>6.0} % {:>8} {:>8} {:>10} {:>12} {:>13} {:>9}",
            100.0 * totals.success_rate,
            100.0 * totals.collision_rate,
            shown(totals.time_s, 1),
            shown(totals.path_length_m, 2),
            shown(totals.path_ratio, 2),
            shown(totals.min_clearance_m, 3),
            shown(totals.turn_roughness_rad_s2, 1),
            shown(totals.mode_switches, 0),
        )?;
        if drifts {
            write!(table, " {:>11}", shown(totals.goal_error_m, 2))?;
        }
    }
    write_sweeps(&mut table, &rows)?;
    write!(table, "\n\n{}", study.method())?;
    Ok(table)
}

fn labelled(found: &Findings) -> [(&str, &Results); 2] {
    [
        (found.full.first_run.strategy, &found.full),
        ("  law alone", &found.law_alone),
    ]
}

fn write_sweeps(table: &mut String, rows: &[(&str, &Results)]) -> Result<()> {
    let sweeps = rows.iter().take(1).flat_map(|(_, first)| &first.sweeps);
    for (index, sweep) in sweeps.enumerate() {
        write!(
            table,
            "\n\n{}: success, contact and mean time\n{:16}",
            sweep.title, ""
        )?;
        for point in &sweep.points {
            write!(table, " {:>19}", point.level)?;
        }
        for (label, results) in rows {
            write!(table, "\n{label:<16}")?;
            for point in &results.sweeps[index].points {
                let Totals {
                    success_rate,
                    collision_rate,
                    time_s,
                    ..
                } = point.totals;
                write!(
                    table,
                    " {:>4.0} % {:>2.0} % {:>5} s",
                    100.0 * success_rate,
                    100.0 * collision_rate,
                    shown(time_s, 1)
                )?;
            }
        }
    }
    Ok(())
}

fn shown(value: Option<f64>, decimals: usize) -> String {
    value.map_or("-".into(), |value| format!("{value:.decimals$}"))
}
