//! Looks through the ROS graph for what keeps messages from arriving.

use std::time::{Duration, Instant};

use r2r::QosProfile;
use r2r::qos::{DurabilityPolicy, ReliabilityPolicy};

use crate::control::supervisor::Supervisor;
use crate::ros::{CommandPublisher, Finding, Node, Result, Throttle, qos};

/// Time for discovery, before which nothing counts as missing.
const DISCOVERY: Duration = Duration::from_secs(2);
const PERIOD: Duration = Duration::from_secs(2);
/// An idle node stops probing `cmd_vel` after this, since that makes discovery traffic.
const YOUTH: Duration = Duration::from_secs(20);

/// A subscription: its topic, type and QoS, and whether the node is useless without it.
const INPUTS: [(&str, &str, QosProfile, bool); 4] = [
    ("scan", "sensor_msgs/msg/LaserScan", qos::SENSOR, true),
    ("odom", "nav_msgs/msg/Odometry", qos::SENSOR, true),
    (
        "goal_pose",
        "geometry_msgs/msg/PoseStamped",
        qos::RELIABLE,
        false,
    ),
    ("/tf_static", "tf2_msgs/msg/TFMessage", qos::LATCHED, false),
];

pub struct Wiring {
    started: Instant,
    throttle: Throttle,
    inputs: Vec<Finding>,
    output: Option<Finding>,
    /// For how many inspections the robot's data has been good.
    inspections_with_data: u32,
}

impl Wiring {
    pub fn new() -> Self {
        Self {
            started: Instant::now(),
            throttle: Throttle::new(PERIOD),
            inputs: Vec::new(),
            output: None,
            inspections_with_data: 0,
        }
    }

    pub fn is_discovering(&self) -> bool {
        self.started.elapsed() < DISCOVERY
    }

    /// Looks again, if it is time to.
    pub fn inspect(
        &mut self,
        node: &mut Node,
        commands: &mut CommandPublisher,
        supervisor: &Supervisor,
    ) -> Result {
        if self.is_discovering() || !self.throttle.is_due() {
            return Ok(());
        }
        let has_goal = supervisor.navigator.goal().is_some();
        self.inspections_with_data += u32::from(supervisor.last_step().is_some());
        self.inputs = INPUTS
            .iter()
            .filter_map(|input| inspect_input(node, input))
            .collect();
        if has_goal || commands.has_listeners() || self.started.elapsed() < YOUTH {
            self.output = commands.why_unheard(node)?;
        }
        Ok(())
    }

    /// What is absent is awaited until the robot has come up, which takes a little longer than
    /// its first data.
    pub fn findings(&self) -> impl Iterator<Item = Finding> {
        let is_starting = self.inspections_with_data <= 1;
        let found = self.inputs.iter().chain(&self.output);
        found.map(move |one| Finding::awaited_if(one.is_awaited && is_starting, one.text.clone()))
    }
}

fn inspect_input(node: &Node, input: &(&str, &str, QosProfile, bool)) -> Option<Finding> {
    let (name, kind, wanted, is_needed) = input;
    let topic = node.resolve(name);
    let publishers = node
        .inner
        .get_publishers_info_by_topic(&topic, false)
        .ok()?;
    if publishers.is_empty() && *is_needed {
        let text =
            format!("no publisher on {topic}; start its driver, or remap it with -r {name}:=TOPIC");
        return Some(Finding::awaited_if(true, text));
    }
    let mismatch = publishers.iter().find_map(|publisher| {
        let (source, sent) = (&publisher.node_name, &publisher.topic_type);
        if sent != kind {
            return Some(format!(
                "`{source}` publishes {sent} on {topic}, which must carry {kind}"
            ));
        }
        let lacking = lacking(&publisher.qos_profile, wanted)?;
        Some(format!(
            "incompatible QoS on {topic}: `{source}` must publish it as {lacking}"
        ))
    });
    mismatch.map(Finding::from)
}

fn lacking(offered: &QosProfile, wanted: &QosProfile) -> Option<&'static str> {
    use {DurabilityPolicy::*, ReliabilityPolicy::*};
    if (&offered.reliability, &wanted.reliability) == (&BestEffort, &Reliable) {
        Some("reliable")
    } else if (&offered.durability, &wanted.durability) == (&Volatile, &TransientLocal) {
        Some("transient local")
    } else {
        None
    }
}
