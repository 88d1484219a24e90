//! Says how the journey stands, on `~/status`, `~/mode` and `/diagnostics`.

use std::time::Duration;

use super::pilot::Pilot;
use super::wiring::Wiring;
use crate::control::Status;
use crate::ros::fault::Fault;
use crate::ros::msg::std_msgs::msg::String as Text;
use crate::ros::{Diagnostics, Level, Node, Publisher, Result, Throttle, Word, qos};

/// Changes are reported at once. This only bounds how stale the numbers get.
const REFRESH: Duration = Duration::from_millis(500);

pub struct Reporter {
    status: Publisher<Text>,
    mode: Word,
    diagnostics: Diagnostics,
    throttle: Throttle,
    /// With the count of journeys, so that each goal is acknowledged.
    last_status: Option<(Status, u64)>,
    last_fault: Option<Fault>,
}

impl Reporter {
    pub fn new(node: &mut Node) -> Result<Self> {
        Ok(Self {
            status: node.advertise("~/status", qos::LATCHED)?,
            mode: Word::new(node, "~/mode")?,
            diagnostics: Diagnostics::new(node)?,
            throttle: Throttle::new(REFRESH),
            last_status: None,
            last_fault: None,
        })
    }

    pub fn update(&mut self, pilot: &Pilot, wiring: &Wiring) {
        let (status, mode, fault) = (pilot.status(), pilot.navigator.mode(), pilot.fault());
        let is_new_status = self.last_status != Some((status, pilot.journeys));
        if is_new_status || fault != self.last_fault || self.throttle.is_due() {
            self.last_status = Some((status, pilot.journeys));
            self.last_fault = fault;
            self.diagnose(pilot, wiring);
        }
        if is_new_status {
            let data = status.as_str().into();
            self.status.publish(&Text { data });
        }
        self.mode.set(mode);
    }

    fn diagnose(&mut self, pilot: &Pilot, wiring: &Wiring) {
        let status = pilot.status();
        let mut messages = Vec::from_iter(self.last_fault.iter().map(Fault::to_string));
        let is_starting = wiring.is_discovering() && status == Status::Idle;
        messages.extend(wiring.problems().chain(&pilot.refusal).cloned());
        let (level, messages) = match status {
            _ if messages.is_empty() => (Level::Ok, vec![format!("status: {}", status.as_str())]),
            _ if is_starting && pilot.refusal.is_none() => {
                (Level::Ok, vec!["waiting for scan and odom".into()])
            }
            Status::Paused => (Level::Error, messages),
            _ => (Level::Warn, messages),
        };
        let values = [
            ("status", status.as_str().into()),
            ("mode", pilot.navigator.mode().into()),
            (
                "command_delay",
                format!("{:.3}", pilot.navigator.command_delay()),
            ),
        ];
        self.diagnostics
            .report(pilot.now(), level, &messages, &values);
    }
}
