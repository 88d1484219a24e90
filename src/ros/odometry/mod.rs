//! `odometry_node`: wheel encoders and an IMU in, `odom` and TF out.

mod estimator;
mod inputs;

use std::time::Duration;

use self::{estimator::Estimator, inputs::Inputs};
use super::{Node, Result};
use crate::node_settings::OdometryNodeSettings;

const QUEUE: usize = 200;

/// Runs the node until it must end.
pub fn serve(node: &mut Node) -> Result {
    let mut settings = OdometryNodeSettings::default();
    node.configure(&mut settings)?;
    node.read_only(["source", "initial_pose", "left_joint", "right_joint"]);
    let mut inputs = Inputs::new(node)?;
    let mut estimator = Estimator::new(node, &settings)?;
    let mut readings = Vec::new();
    let mut timeout = Duration::MAX;
    while node.spin(timeout, &mut settings) {
        // A backlog leaves the topics' queues in turns, so it is gathered and put in order.
        timeout = Duration::ZERO;
        if inputs.gather(node.now(), &settings, &mut readings) && readings.len() < 2 * QUEUE {
            continue;
        }
        timeout = Duration::MAX;
        readings.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (time, reading) in readings.drain(..) {
            estimator.take(&settings, time, reading);
        }
        estimator.report(node, &settings, &inputs);
    }
    Ok(())
}
