//! The sensors' messages between their arrival and the supervisor.

use super::delay::DelayLine;
use crate::control::Twist;
use crate::control::fusion::Kind;
use crate::control::supervisor::{MAX_SENSORS, Supervisor, Topic};
use crate::node_settings::StrategyNodeSettings;
use crate::ros::places::Frames;
use crate::ros::sensors::{Message, SensorTopics};
use crate::ros::{Node, Result, convert};

/// A message this old may have newer ones queued behind it, s.
const BACKLOG_AGE: f64 = 0.03;

pub struct Inbox {
    topics: SensorTopics,
    /// Each with the index of its topic, until they are acted on.
    waiting: Vec<(usize, Message)>,
    /// One for each lidar, by its topic and frame.
    delays: Vec<(usize, String, DelayLine<Message>)>,
}

impl Inbox {
    pub fn new(node: &mut Node, settings: &StrategyNodeSettings) -> Result<Self> {
        node.read_only(["scan_topics", "cloud_topics", "range_topics"]);
        let mut topics = SensorTopics::default();
        topics.subscribe(node, Kind::Scan, &settings.scan_topics)?;
        topics.subscribe(node, Kind::Cloud, &settings.cloud_topics)?;
        topics.subscribe(node, Kind::Range, &settings.range_topics)?;
        Ok(Self {
            topics,
            waiting: Vec::new(),
            delays: Vec::new(),
        })
    }

    pub fn topics(&self) -> &[Topic] {
        self.topics.topics()
    }

    /// Takes what has arrived, in place of what that outdates. Says whether more may be queued.
    pub fn receive(&mut self, now: f64) -> bool {
        let mut is_behind = false;
        for (topic, message) in self.topics.take() {
            is_behind |= now - convert::seconds(&message.header().stamp) > BACKLOG_AGE;
            (self.waiting).retain(|(other, older)| *other != topic || !message.replaces(older));
            self.waiting.push((topic, message));
        }
        is_behind
    }

    /// Hands the supervisor the next message, and gives its answer. None once there are no more.
    pub fn deliver(
        &mut self,
        supervisor: &mut Supervisor,
        frames: &Frames,
        from_tf: bool,
    ) -> Option<Option<Twist>> {
        // Scans go last, so that their commands allow for all that came with them.
        let is_scan = |(_, message): &(usize, Message)| matches!(message, Message::Scan(_));
        let first = self.waiting.iter().position(|one| !is_scan(one));
        let first = first.or((!self.waiting.is_empty()).then_some(0))?;
        let (topic, message) = self.waiting.remove(first);
        let stamp_of = |message: &Message| convert::seconds(&message.header().stamp);
        let message = if matches!(message, Message::Scan(_)) {
            let (now, latency) = (supervisor.now(), supervisor.odometry_latency());
            let delay = self.delay_for(topic, message.frame());
            delay.pass(stamp_of(&message), message, now, latency)
        } else {
            &message
        };
        let measurement = message.measurement(frames, from_tf);
        Some(supervisor.on_measurement(topic, message.frame(), stamp_of(message), measurement))
    }

    fn delay_for(&mut self, topic: usize, frame: &str) -> &mut DelayLine<Message> {
        let mut lines = self.delays.iter();
        let known = lines.position(|line| line.0 == topic && line.1 == frame);
        let index = known.unwrap_or_else(|| {
            self.delays.truncate(MAX_SENSORS);
            (self.delays).push((topic, frame.into(), DelayLine::default()));
            self.delays.len() - 1
        });
        &mut self.delays[index].2
    }
}
