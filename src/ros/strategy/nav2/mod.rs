//! What needs `nav2_msgs`: the three actions, `speed_limit`, and `nav2_compat`.

mod action_server;
mod compat;
mod localiser;
mod messages;

use r2r::nav2_msgs::action::{FollowWaypoints, NavigateThroughPoses, NavigateToPose};
use r2r::nav2_msgs::msg as wire;
use tracing::{info, warn};

use self::action_server::{ActionServer, Server};
use self::compat::Compat;
use super::controls::Controls;
use super::lifecycle::Machine;
use crate::control::missions::{Missions, Stage};
use crate::control::supervisor::Supervisor;
use crate::control::{Navigator, SpeedLimit};
use crate::ros::places::{Frames, FramesAt};
use crate::ros::{Node, Result, Subscription, qos};

/// Feedback follows a scan's command, so that no scan waits for it, but no more often than this, s.
const SHORTEST_FEEDBACK_PERIOD: f64 = 0.045;
/// Between slow scans, or with none, it is sent this often, s.
const LONGEST_FEEDBACK_PERIOD: f64 = 0.12;

pub struct Nav2 {
    /// In the order of `Action`.
    servers: [Box<dyn Server>; 3],
    speed_limits: Subscription<wire::SpeedLimit>,
    speed_limit: Option<SpeedLimit>,
    compat: Option<Compat>,
    last_scan: Option<f64>,
    /// What the last feedback was of, and when it was sent.
    last_feedback: Option<(Stage, f64)>,
}

impl Nav2 {
    pub fn new(node: &mut Node, is_compatible: bool) -> Result<Self> {
        Ok(Self {
            servers: [
                Box::new(ActionServer::<NavigateToPose::Action>::new(node)?),
                Box::new(ActionServer::<NavigateThroughPoses::Action>::new(node)?),
                Box::new(ActionServer::<FollowWaypoints::Action>::new(node)?),
            ],
            speed_limits: node.subscribe("speed_limit", qos::RELIABLE)?,
            speed_limit: None,
            compat: is_compatible.then(|| Compat::new(node)).transpose()?,
            last_scan: None,
            last_feedback: None,
        })
    }

    /// Takes the requests and the messages that have arrived.
    pub fn serve(
        &mut self,
        node: &mut Node,
        controls: &mut Controls,
        lifecycle: &mut Machine,
        frames: &Frames,
    ) -> Result {
        if let Some(message) = self.speed_limits.take() {
            self.limit_speed(&message, &mut controls.supervisor.navigator);
        }
        for server in &mut self.servers {
            server.serve(controls);
        }
        match &mut self.compat {
            Some(compat) => compat.serve(node, controls, lifecycle, frames),
            None => Ok(()),
        }
    }

    /// Sends the states, the results and the feedback that are due.
    pub fn tell(&mut self, missions: &Missions, supervisor: &Supervisor, frames: &FramesAt) {
        for server in &mut self.servers {
            server.tell(missions);
        }
        let scan = supervisor.last_step().map(|(stamp, _)| stamp);
        let period = match std::mem::replace(&mut self.last_scan, scan) == scan {
            true => LONGEST_FEEDBACK_PERIOD,
            false => SHORTEST_FEEDBACK_PERIOD,
        };
        let (Some(stage), now) = (missions.stage(supervisor), supervisor.now()) else {
            return;
        };
        let is_fresh = |(last, sent): (Stage, f64)| last == stage && (now - sent).abs() < period;
        if self.last_feedback.is_some_and(is_fresh) {
            return;
        }
        self.last_feedback = Some((stage, now));
        let server = &self.servers[stage.action as usize];
        if server.has_listeners()
            && let Some(feedback) = missions.feedback(supervisor, frames)
        {
            server.send_feedback(&feedback, now);
        }
    }

    fn limit_speed(&mut self, message: &wire::SpeedLimit, navigator: &mut Navigator) {
        let value = message.speed_limit;
        if value.is_nan() || value < 0.0 {
            warn!(
                "ignored the speed_limit {value}, and kept the last; send a positive number, or 0 to lift it"
            );
            return;
        }
        let limit = SpeedLimit::new(value, message.percentage);
        if std::mem::replace(&mut self.speed_limit, limit) == limit {
            return;
        }
        navigator.set_speed_limit(limit);
        let robot = &navigator.settings().robot;
        match limit.map(|limit| limit.slow(robot).max_speed) {
            None => info!("the speed limit is lifted"),
            Some(speed) if speed < robot.slowest_speed() => warn!(
                "the speed limit is {speed:.2} m/s, but by robot.min_wheel_speed the motors stall below {:.2} m/s; raise the limit",
                robot.slowest_speed()
            ),
            Some(speed) => info!("the speed limit is {speed:.2} m/s"),
        }
    }
}
