//! Says how the journey stands and why, on `~/status`, `~/mode`, `/diagnostics` and in the log.

use std::time::Duration;

use tracing::{info, warn};

use super::advice::Advice;
use super::wiring::Wiring;
use crate::control::supervisor::{Fault, Refusal, Supervisor};
use crate::control::{Ending, Hindrance, JourneyId, Status};
use crate::ros::msg::std_msgs::msg::String as Text;
use crate::ros::{Diagnostics, Finding, Level, Node, Publisher, Result, Throttle, Word, qos};

/// Changes are reported at once. This only bounds how stale the numbers get.
const REFRESH: Duration = Duration::from_millis(500);

pub struct Reporter {
    status: Publisher<Text>,
    mode: Word,
    diagnostics: Diagnostics,
    advice: Advice,
    throttle: Throttle,
    last: Option<State>,
}

/// All that is worth a report as soon as it changes.
#[derive(Debug, Clone, PartialEq)]
struct State {
    status: Status,
    /// The journey under way, or else the last.
    journey: Option<JourneyId>,
    /// Why that one failed, while the status says so.
    failure: Option<Ending>,
    is_cancelled: bool,
    fault: Option<Fault>,
    wait: Option<Hindrance>,
    is_scan_late: bool,
    refusal: Option<Refusal>,
    goals_taken: u64,
    goals_refused: u64,
}

impl Reporter {
    pub fn new(node: &mut Node) -> Result<Self> {
        Ok(Self {
            status: node.advertise("~/status", qos::LATCHED)?,
            mode: Word::new(node, "~/mode")?,
            diagnostics: Diagnostics::new(node)?,
            advice: Advice::default(),
            throttle: Throttle::new(REFRESH),
            last: None,
        })
    }

    pub fn update(&mut self, supervisor: &Supervisor, wiring: &Wiring, odom_frame: &str) {
        let state = State::of(supervisor);
        let last = self.last.take();
        self.advice.watch(supervisor);
        if last.as_ref() != Some(&state) || self.throttle.is_due() {
            log_goals(supervisor, &state, last.as_ref(), odom_frame);
            self.diagnose(supervisor, &state, wiring);
        }
        // Each goal that is taken is acknowledged, whether or not the status changes.
        let acknowledged = |state: &State| (state.status, state.goals_taken);
        if last.as_ref().map(acknowledged) != Some(acknowledged(&state)) {
            let data = state.status.as_str().into();
            self.status.publish(&Text { data });
        }
        self.mode.set(supervisor.navigator.mode());
        self.last = Some(state);
    }

    fn diagnose(&mut self, supervisor: &Supervisor, state: &State, wiring: &Wiring) {
        let (navigator, status) = (&supervisor.navigator, state.status.as_str());
        let is_usual = state.fault.iter().any(Fault::is_usual_at_start);
        let is_awaited = is_usual && supervisor.last_step().is_none();
        let fault = state.fault.as_ref().filter(|fault| !wiring.explains(fault));
        let fault = fault.map(|fault| Finding::awaited_if(is_awaited, fault.to_string()));
        let mut others = state.problems(navigator.doubt());
        others.extend(self.advice.lines(supervisor, &others));
        let problems = fault
            .into_iter()
            .chain(others.into_iter().map(Finding::from));
        let problems = Vec::from_iter(problems.chain(wiring.findings()));
        let is_starting = wiring.is_discovering() && state.refusal.is_none();
        let all_is_well = |text: String| (Level::Ok, vec![text.into()]);
        let (level, findings) = match state.status {
            Status::Idle if problems.is_empty() && state.is_cancelled => {
                all_is_well(format!("status: idle, because {}", Ending::Cancelled))
            }
            _ if problems.is_empty() => all_is_well(format!("status: {status}")),
            _ if state.fault == Some(Fault::ShuttingDown) => {
                all_is_well(Fault::ShuttingDown.to_string())
            }
            Status::Idle if is_starting => all_is_well("waiting for scan and odom".into()),
            Status::Paused if is_starting && is_awaited => (Level::Ok, problems),
            Status::Paused => (Level::Error, problems),
            _ => (Level::Warn, problems),
        };
        let journey = state.journey.map(|id| id.to_string());
        let values = [
            ("status", status.into()),
            ("mode", navigator.mode().into()),
            ("command_delay", format!("{:.3}", navigator.command_delay())),
            ("turn_gain", format!("{:.2}", navigator.turn_gain())),
            ("journey", journey.unwrap_or_default()),
        ];
        (self.diagnostics).report_findings(supervisor.now(), level, &findings, &values);
    }
}

impl State {
    fn of(supervisor: &Supervisor) -> Self {
        let (navigator, status) = (&supervisor.navigator, supervisor.status());
        let (result, (goals_taken, goals_refused)) =
            (navigator.last_result(), supervisor.goal_counts());
        let journey = navigator.journey().or(result.map(|result| result.journey));
        let has_failed = matches!(status, Status::Unreachable | Status::Stuck);
        Self {
            status,
            journey: journey.map(|journey| journey.id),
            failure: result.map(|result| result.ending).filter(|_| has_failed),
            is_cancelled: result.is_some_and(|result| result.ending == Ending::Cancelled),
            fault: supervisor.fault(),
            wait: navigator.long_wait(),
            is_scan_late: supervisor.is_scan_late(),
            refusal: supervisor.refusal().cloned(),
            goals_taken,
            goals_refused,
        }
    }

    /// `doubt` is what the last scan left open, which may be the real cause of a failure.
    fn problems(&self, doubt: Option<Hindrance>) -> Vec<String> {
        let status = self.status.as_str();
        let is_unexplained = |ending| matches!(ending, Ending::NoPath | Ending::NoWayRound);
        let doubt = doubt.filter(|_| self.failure.is_some_and(is_unexplained));
        let late = "braking for a late scan; if that is usual, raise guard.spare_time";
        let problems = [
            (self.failure).map(|ending| format!("status: {status}, because {ending}")),
            doubt.map(|doubt| doubt.to_string()),
            self.wait.map(|cause| format!("waiting, because {cause}")),
            self.is_scan_late.then(|| late.into()),
            self.refusal.as_ref().map(Refusal::to_string),
        ];
        problems.into_iter().flatten().collect()
    }
}

/// Gives each new journey and each refusal its line.
fn log_goals(supervisor: &Supervisor, state: &State, last: Option<&State>, odom_frame: &str) {
    let (Some(last), navigator) = (last, &supervisor.navigator) else {
        return;
    };
    if let Some(goal) = navigator.goal().filter(|_| state.journey != last.journey) {
        info!("new goal at ({:.2}, {:.2}) in {odom_frame}", goal.x, goal.y);
    }
    // The diagnostics log a refusal that stands only once.
    if let Some(refusal) = &state.refusal
        && last.refusal.is_some()
        && state.goals_refused > last.goals_refused
    {
        warn!("{refusal}");
    }
}
