//! Shows in RViz the journey of a strategy node.

use super::View;
use crate::control::{JourneyId, Status};
use crate::ros::markers::{Dashboard, Snapshot};
use crate::ros::{Node, Result};

pub struct Display {
    dashboard: Dashboard,
    journey: Option<JourneyId>,
}

impl Display {
    pub fn new(node: &mut Node) -> Result<Self> {
        Ok(Self {
            dashboard: Dashboard::new(node)?,
            journey: None,
        })
    }

    /// Lengthens the trail. Each journey starts a new one.
    pub fn track(&mut self, view: &View, status: Status) {
        if let Some(journey) = view.navigator.journey()
            && self.journey.replace(journey.id) != Some(journey.id)
        {
            self.dashboard.begin_journey();
        }
        if let Some(snapshot) = snapshot(view, status) {
            self.dashboard.track(&snapshot);
        }
    }

    pub fn publish(&mut self, view: &View, status: Status, now: f64) {
        if let Some(snapshot) = snapshot(view, status) {
            self.dashboard
                .publish(now, &snapshot, || view.navigator.explain());
        }
    }
}

fn snapshot<'a>(view: &View<'a>, status: Status) -> Option<Snapshot<'a>> {
    let (stamp, odom_from_robot) = view.last_step?;
    Some(Snapshot {
        stamp,
        odom_frame: view.odom_frame,
        odom_from_robot,
        status,
        mode: view.navigator.mode(),
        goal: view.navigator.goal(),
    })
}
