//! `~/cancel`, which answers only once the robot stands, or cannot be made to.

use r2r::ServiceRequest;
use tracing::warn;

use super::respond;
use crate::ros::msg::std_srvs::srv::Trigger;
use crate::ros::{Node, Result, Service};
use crate::serial::{Bridge, Refusal};

type Request = ServiceRequest<Trigger::Service>;

pub struct Cancel {
    service: Service<Trigger::Service>,
    /// Each with the time at which it came.
    waiting: Vec<(Request, f64)>,
}

impl Cancel {
    pub fn new(node: &mut Node) -> Result<Self> {
        Ok(Self {
            service: node.offer("~/cancel")?,
            waiting: Vec::new(),
        })
    }

    /// Stops the robot for each new request, and answers those whose outcome is known.
    pub fn serve(&mut self, bridge: &mut Bridge, now: f64) {
        while let Some(request) = self.service.take() {
            match bridge.stop(now) {
                Ok(()) => self.waiting.push((request, now)),
                refused => answer(request, refused),
            }
        }
        for (request, since) in std::mem::take(&mut self.waiting) {
            match bridge.stop_outcome(since, now) {
                Some(outcome) => answer(request, outcome),
                None => self.waiting.push((request, since)),
            }
        }
    }
}

fn answer(request: Request, outcome: std::result::Result<(), Refusal>) {
    if let Err(cause) = request.respond(respond(outcome)) {
        warn!("cannot answer a cancel: {cause}");
    }
}
