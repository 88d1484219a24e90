//! Says what the sensors leave in doubt, and which parameter would settle it.

use crate::control::supervisor::Supervisor;
use crate::control::{Hindrance, Status};

/// A doubt that has lasted this long is no passing shadow, s.
const LASTING: f64 = 3.0;
/// No more sectors than this are listed.
const MOST_SECTORS: usize = 12;

#[derive(Debug, Default)]
pub struct Advice {
    /// When a blind patch was first and last in the robot's way, with no lasting break between.
    blind: Option<(f64, f64)>,
}

impl Advice {
    /// Call it after every round of messages.
    pub fn watch(&mut self, supervisor: &Supervisor) {
        let (navigator, now) = (&supervisor.navigator, supervisor.now());
        if navigator.status() == Status::Navigating {
            self.blind = self.blind.filter(|(_, last)| (now - last).abs() < LASTING);
            if navigator.doubt() == Some(Hindrance::BlindPatch) {
                self.blind = Some((self.blind.map_or(now, |(first, _)| first), now));
            }
        } else if matches!(navigator.status(), Status::Idle | Status::Reached) {
            self.blind = None;
        }
    }

    /// What to say beside `said`, while the robot is on its way or has failed.
    pub fn lines(&self, supervisor: &Supervisor, said: &[String]) -> Vec<String> {
        if matches!(supervisor.status(), Status::Idle | Status::Reached) {
            return Vec::new();
        }
        let is_said = |cause: Hindrance| said.iter().any(|line| line.contains(&cause.to_string()));
        let is_lasting = self
            .blind
            .is_some_and(|(first, last)| last - first >= LASTING);
        let is_blind = is_lasting || is_said(Hindrance::BlindPatch) || is_said(Hindrance::Unseen);
        let mut lines = Vec::new();
        if is_lasting && !is_said(Hindrance::BlindPatch) {
            lines.push(Hindrance::BlindPatch.to_string());
        }
        if is_said(Hindrance::Unseen) {
            lines.extend(supervisor.failing_sensors().map(|frame| format!(
                "the sensor in `{frame}` gives no valid reading; if it sends 0 or NaN for no return, set sensor.zero_is_no_return or sensor.nan_is_no_return"
            )));
        }
        for (frame, sectors) in supervisor.dead_sectors() {
            let list = |is_too_close: bool| {
                let chosen = sectors
                    .iter()
                    .filter(|one| one.is_too_close == is_too_close);
                let angles = chosen.take(MOST_SECTORS).flat_map(|one| one.angles);
                let angles = Vec::from_iter(angles.map(|angle| format!("{angle:.2}")));
                (!angles.is_empty()).then(|| angles.join(", "))
            };
            lines.extend(list(true).map(|angles| format!(
                "part of the scan in `{frame}` has always read -inf, which counts as an obstacle at the robot's skin; if it is a post or a housing, add [{angles}] to sensor.masked_sectors"
            )));
            lines.extend(list(false).filter(|_| is_blind).map(|angles| format!(
                "part of the scan in `{frame}` has never been valid; if that is open space, set sensor.zero_is_no_return, sensor.nan_is_no_return or sensor.no_return_ranges, and if it is masked or hidden, add [{angles}] to sensor.masked_sectors"
            )));
        }
        lines
    }
}
