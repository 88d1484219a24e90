//! `scan_odometry_node`: `scan` and `odom` in, `odom_corrected` and TF out.

mod health;
mod output;

use std::time::Duration;

use self::{health::Health, output::Output};
use super::msg::nav_msgs::msg::Odometry;
use super::places::Frames;
use super::sensors::{Message, SensorTopics};
use super::{Both, Node, Result, TfListener, convert, qos};
use crate::control::fusion::{Kind, Measurement};
use crate::node_settings::{LidarReading, ScanOdometryWiring};
use crate::scan_odometry::ScanOdometry;

const QUEUE: usize = 100;

/// Runs the node until it must end.
pub fn serve(node: &mut Node) -> Result {
    let (mut corrector, mut wiring) = (ScanOdometry::default(), ScanOdometryWiring::default());
    let mut lidars = LidarReading::default();
    node.configure(&mut Both(
        &mut corrector.settings,
        &mut Both(&mut wiring, &mut lidars),
    ))?;
    corrector.reading.sensor = lidars.sensor.clone();
    node.read_only(["corrected_frame", "scan_topics"]);
    let mut scans = SensorTopics::default();
    scans.subscribe(node, Kind::Scan, &wiring.scan_topics)?;
    let mut wheels = node.subscribe::<Odometry>("odom", qos::SENSOR.keep_last(QUEUE))?;
    let (mut tf, mut frames) = (TfListener::new(node)?, Frames::default());
    let (mut output, mut health) = (Output::new(node)?, Health::new(node)?);

    while node.spin(
        Duration::MAX,
        &mut Both(&mut corrector.settings, &mut Both(&mut wiring, &mut lidars)),
    ) {
        if node.parameters_changed() {
            corrector.reading.sensor = lidars.sensor.clone();
        }
        tf.update_at(&mut frames.tree, Some(node.now()));
        if let Some(message) = wheels.take() {
            let outcome =
                output.correct(&message, node.now(), &mut corrector, &mut frames, &wiring);
            health.odometry.note(outcome);
        }
        for (topic, message) in scans.take() {
            // Until odometry has named the robot's frame, no mount can be found.
            if !frames.base.is_empty() {
                let outcome = add_scan(node, (topic, &message), &mut corrector, &frames, &wiring);
                health.scans.note(outcome);
            }
        }
        health.report(
            node,
            &corrector,
            scans.topics(),
            output.rival_parent.as_deref(),
        );
    }
    Ok(())
}

fn add_scan(
    node: &Node,
    (topic, message): (usize, &Message),
    corrector: &mut ScanOdometry,
    frames: &Frames,
    wiring: &ScanOdometryWiring,
) -> Result {
    if let Measurement::Scan(sweep) = message.measurement(frames, wiring.sensor.from_tf)? {
        let stamp = convert::stamp_or(&message.header().stamp, node.now());
        // A scan can overtake `/clock`, and would then seem to be stamped with its end.
        let arrival = (!node.time().is_simulated).then(|| node.now());
        let lidar = format!("{topic} {}", message.frame());
        corrector.add_scan(&lidar, stamp, &sweep, arrival)?;
    }
    Ok(())
}
