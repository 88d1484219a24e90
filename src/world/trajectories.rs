//! Actors from a CSV file, with a row for each person and time.

use std::collections::HashMap;
use std::path::Path;

use super::actor::MAX_ACTORS;
use super::{Actor, Script, World, WorldError};
use crate::control::geometry::Point;
use crate::table;

const MAX_ROWS: usize = 2_000_000;
const MAX_RADIUS: f64 = 100.0;
/// If nobody appears within this long, the file's times are likely to be a recording's, s.
const LATEST_START: f64 = 60.0;

/// The rows of one actor.
struct Walk {
    key: Vec<String>,
    radius: f64,
    waypoints: Vec<(f64, Point)>,
}

impl World {
    /// Adds the people of a CSV file with the columns `person`, `t`, `x`, `y` and perhaps `radius`.
    /// Each walks straight from row to row, and exists only from its first time to its last.
    /// Those with a single row are noted in [`skipped`](Self::skipped), as are times that miss the run.
    pub fn add_trajectories(&mut self, file: &Path) -> Result<(), WorldError> {
        let keys = ["person|id|name|actor|track"];
        let people = read_trajectories(file, &keys, Actor::PERSON_RADIUS, Script::Pass)?;
        if self.actors.len() + people.len() > MAX_ACTORS {
            return Err(WorldError::TooLarge {
                path: file.into(),
                limit: format!("a world may have {MAX_ACTORS} actors"),
            });
        }
        // One misspelt name is enough to make such a person, and to cut another's walk short.
        let mut fleeting = people
            .iter()
            .filter(|(_, actor)| actor.times()[0] == actor.times()[1]);
        if let Some((name, _)) = fleeting.next() {
            self.skipped.push(format!(
                "{}: whoever has only one row never appears: `{:.80}` and {} more; check the names",
                file.display(),
                name.concat(),
                fleeting.count()
            ));
        }
        let is_early =
            |(_, actor): &(_, Actor)| actor.times()[0] <= LATEST_START && actor.times()[1] >= 0.0;
        if !people.iter().any(is_early) {
            self.skipped.push(format!("{}: nobody appears in the first {LATEST_START} s; `t` counts from the start of the run", file.display()));
        }
        self.actors
            .extend(people.into_iter().map(|(_, actor)| actor));
        Ok(())
    }
}

/// An actor for each set of rows with the same values in the columns `keys`, with those values, in
/// the order in which they first come. It has this `radius` unless its first row gives one.
pub fn read_trajectories(
    file: &Path,
    keys: &[&str],
    radius: f64,
    script: Script,
) -> Result<Vec<(Vec<String>, Actor)>, WorldError> {
    let columns = [keys, &["t|time", "x", "y", "radius"]].concat();
    let [t, x, y, own_radius] = [0, 1, 2, 3].map(|column| keys.len() + column);
    let (mut order, mut walks, mut rows) = (HashMap::new(), Vec::new(), 0);
    table::read(file, &columns, own_radius, |row| {
        rows += 1;
        if rows > MAX_ROWS {
            return Err(format!("a trajectory file may have {MAX_ROWS} rows"));
        }
        let key: Vec<_> = (0..t).map(|column| row.text(column).to_owned()).collect();
        if key.iter().any(String::is_empty) {
            return Err("the row does not say whose it is".into());
        }
        let index = *order.entry(key.clone()).or_insert(walks.len());
        if index == walks.len() {
            let radius = if row.text(own_radius).is_empty() {
                radius
            } else {
                row.number(own_radius)?
            };
            if radius <= 0.0 || radius > MAX_RADIUS {
                return Err(format!(
                    "a radius must be above 0, and at most {MAX_RADIUS} m"
                ));
            }
            walks.push(Walk {
                key,
                radius,
                waypoints: Vec::new(),
            });
        }
        let (walk, time) = (&mut walks[index], row.number(t)?);
        if walk
            .waypoints
            .last()
            .is_some_and(|(before, _)| *before >= time)
        {
            let who = walk.key.join(", ");
            return Err(format!(
                "the times of `{who:.80}` must rise from row to row"
            ));
        }
        walk.waypoints
            .push((time, Point::new(row.number(x)?, row.number(y)?)));
        Ok(())
    })?;
    if walks.is_empty() {
        return Err(WorldError::Invalid {
            path: file.into(),
            line: 1,
            problem: "there are no rows under the names of the columns".into(),
        });
    }
    let actor = |walk: Walk| Some((walk.key, Actor::new(walk.radius, walk.waypoints, script)?));
    Ok(walks.into_iter().filter_map(actor).collect())
}
