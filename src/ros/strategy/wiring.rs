//! Keeps watch on how a strategy node is wired to the robot.

use std::mem::{Discriminant, discriminant};
use std::time::{Duration, Instant};

use tracing::info;

use crate::control::fusion::Kind;
use crate::control::supervisor::{Fault, Refusal, Supervisor, Topic};
use crate::ros::graph::{self, Publishers};
use crate::ros::sensors::type_of;
use crate::ros::{CommandPublisher, Finding, Node, Result, Throttle, qos};

/// Time for discovery, before which nothing counts as missing.
const DISCOVERY: Duration = Duration::from_secs(2);
const PERIOD: Duration = Duration::from_secs(2);
/// An idle node stops probing `cmd_vel` after this, since that makes discovery traffic.
const YOUTH: Duration = Duration::from_secs(20);

pub struct Wiring {
    started: Instant,
    throttle: Throttle,
    sensors: Vec<Topic>,
    inputs: Vec<Finding>,
    output: Option<Finding>,
    /// That several publish on `odom`, or on `/clock`.
    rivals: Option<String>,
    last_fault: Option<Discriminant<Fault>>,
    /// For how many inspections the robot's data has been good.
    inspections_with_data: u32,
    /// The sensors' topics that the log has named as not read.
    unread: Vec<String>,
}

impl Wiring {
    pub fn new(sensors: &[Topic]) -> Self {
        Self {
            started: Instant::now(),
            throttle: Throttle::new(PERIOD),
            sensors: sensors.into(),
            inputs: Vec::new(),
            output: None,
            rivals: None,
            last_fault: None,
            inspections_with_data: 0,
            unread: Vec::new(),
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
        let fault = supervisor.fault();
        let kind = fault.as_ref().map(discriminant);
        let is_news = std::mem::replace(&mut self.last_fault, kind) != kind;
        let is_due = !self.is_discovering() && self.throttle.is_due();
        // A jump is explained before it is reported.
        if is_due || is_news && fault.as_ref().is_some_and(is_jump) {
            self.rivals = rivals(node, fault.as_ref());
        }
        if !is_due {
            return Ok(());
        }
        self.inspections_with_data += u32::from(supervisor.last_step().is_some());
        self.inputs = self.inspect_inputs(node, supervisor);
        let is_young = self.started.elapsed() < YOUTH;
        if is_young || supervisor.last_step().is_none() {
            self.name_unread_sensors(node);
        }
        if supervisor.navigator.goal().is_some() || commands.has_listeners() || is_young {
            self.output = commands.why_unheard(node)?;
        }
        Ok(())
    }

    /// What is absent is awaited until the robot has come up, which takes a little longer than
    /// its first data.
    pub fn findings(&self) -> impl Iterator<Item = Finding> {
        let is_starting = self.inspections_with_data <= 1;
        let found = self.inputs.iter().chain(&self.output);
        let found = found
            .map(move |one| Finding::awaited_if(one.is_awaited && is_starting, one.text.clone()));
        self.rivals.iter().cloned().map(Finding::from).chain(found)
    }

    /// Whether one of the findings is the cause of `fault`, whose own remedy would then mislead.
    pub fn explains(&self, fault: &Fault) -> bool {
        self.rivals.is_some() && is_jump(fault)
    }

    fn inspect_inputs(&self, node: &Node, supervisor: &Supervisor) -> Vec<Finding> {
        let sensors = self.sensors.iter().enumerate();
        let sensors = sensors
            .map(|(index, topic)| self.inspect_sensor(node, topic, supervisor.sensors_on(index)));
        let [odom, goals, mounts] =
            ["odom", "goal_pose", "/tf_static"].map(|name| node.resolve(name));
        let odometry = Publishers::on(node, &odom);
        let lacks_transform = matches!(supervisor.refusal(), Some(Refusal::UnknownFrame { .. }))
            || supervisor
                .fault()
                .is_some_and(|fault| fault.lacks_transform());
        let others = [
            odometry.absence("remap it with -r odom:=TOPIC"),
            odometry.mismatch("nav_msgs/msg/Odometry", &qos::SENSOR),
            Publishers::on(node, &goals).mismatch("geometry_msgs/msg/PoseStamped", &qos::RELIABLE),
            Publishers::on(node, &mounts).mismatch("tf2_msgs/msg/TFMessage", &qos::LATCHED),
            lacks_transform.then(|| graph::tf_elsewhere(node)).flatten(),
        ];
        sensors.chain(others).flatten().collect()
    }

    /// `frames` is how many sensors have been told apart on the topic.
    fn inspect_sensor(&self, node: &Node, topic: &Topic, frames: usize) -> Option<Finding> {
        let has_others = self.sensors.iter().any(|other| other.kind != Kind::Scan);
        let remedy = match topic.kind {
            Kind::Scan if has_others => {
                "correct scan_topics; with no lidar, set it to [] or launch with scan:=none".into()
            }
            Kind::Scan if self.sensors.len() == 1 => "remap it with -r scan:=TOPIC".into(),
            kind => format!("correct {}_topics", kind.name()),
        };
        let publishers = Publishers::on(node, &topic.name);
        let apart = "each must send, with a frame_id of its own, or else be stopped";
        let excess = || publishers.excess(frames.max(1), apart);
        (publishers.absence(&remedy))
            .or_else(|| publishers.mismatch(type_of(topic.kind), &qos::SENSOR))
            .or_else(|| excess().map(|text| Finding::awaited_if(true, text)))
    }

    fn name_unread_sensors(&mut self, node: &Node) {
        for (topic, kind) in graph::sensor_topics(node) {
            if !self.sensors.iter().any(|read| read.name == topic) && !self.unread.contains(&topic)
            {
                info!(
                    "{topic} is not read; to avoid what it shows, add it to {}_topics",
                    kind.name()
                );
                self.unread.push(topic);
            }
        }
    }
}

fn is_jump(fault: &Fault) -> bool {
    matches!(fault, Fault::PoseJumped { .. } | Fault::ClockJumped(_))
}

/// Two clocks matter only to a node whose own goes wrong.
fn rivals(node: &Node, fault: Option<&Fault>) -> Option<String> {
    let excess = |name| Publishers::on(node, &node.resolve(name)).rivals();
    let is_clock_suspect = fault.is_some() && node.time().is_simulated;
    (is_clock_suspect.then(|| excess("/clock")).flatten()).or_else(|| excess("odom"))
}
