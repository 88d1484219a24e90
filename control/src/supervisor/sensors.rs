//! The robot's sensors: which there are, and whether each is still heard and in order.
//!
//! A topic may carry several sensors, which are told apart by their frames.

use super::{Fault, Limits};
use crate::fusion::Kind;
use crate::prelude::*;

/// The most sensors, on all topics together.
pub const MAX_SENSORS: usize = 32;
/// A frame that has come this many times is a sensor, and more of it is expected.
const ESTABLISHED: u32 = 3;

/// A topic on which sensors are expected.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Topic {
    /// Its name, for messages to the user.
    pub name: String,
    /// What it carries.
    pub kind: Kind,
}

impl Topic {
    /// From its fields.
    pub fn new(name: &str, kind: Kind) -> Self {
        let name = name.into();
        Self { name, kind }
    }
}

#[derive(Debug)]
struct Heard {
    id: u64,
    topic: usize,
    frame: String,
    arrival: f64,
    messages: u32,
    fault: Option<Fault>,
}

#[derive(Debug)]
pub(super) struct Sensors {
    topics: Vec<Topic>,
    heard: Vec<Heard>,
    next_id: u64,
    /// When a sensor was last turned away for lack of room.
    overflow: Option<f64>,
}

impl Default for Sensors {
    fn default() -> Self {
        Self::new(vec![Topic::new("scan", Kind::Scan)])
    }
}

impl Sensors {
    pub fn new(topics: Vec<Topic>) -> Self {
        Self {
            topics,
            heard: Vec::new(),
            next_id: 0,
            overflow: None,
        }
    }

    pub fn kind_of(&self, topic: usize) -> Option<Kind> {
        self.topics.get(topic).map(|topic| topic.kind)
    }

    /// The identity and the frame of each sensor that has been heard.
    pub fn all(&self) -> impl Iterator<Item = (u64, &str)> {
        self.heard.iter().map(|one| (one.id, one.frame.as_str()))
    }

    /// The same for one topic.
    pub fn on_topic(&self, topic: usize) -> impl Iterator<Item = (u64, &str)> {
        let heard = self.heard.iter().filter(move |one| one.topic == topic);
        heard.map(|one| (one.id, one.frame.as_str()))
    }

    /// Notes that a message has come, and gives its sensor's identity.
    pub fn hear(&mut self, topic: usize, frame: &str, now: f64) -> Option<u64> {
        let is_it = |one: &Heard| one.topic == topic && one.frame == frame;
        if !self.heard.iter().any(is_it) {
            if self.heard.len() == MAX_SENSORS {
                self.overflow = Some(now);
                return None;
            }
            self.next_id += 1;
            self.heard.push(Heard {
                id: self.next_id,
                topic,
                frame: frame.into(),
                arrival: now,
                messages: 0,
                fault: None,
            });
        }
        let one = self.heard.iter_mut().find(|one| is_it(one))?;
        (one.arrival, one.messages) = (now, one.messages.saturating_add(1));
        Some(one.id)
    }

    /// Notes what was wrong with a sensor's last message.
    pub fn judge(&mut self, id: u64, fault: Option<Fault>) {
        if let Some(one) = self.heard.iter_mut().find(|one| one.id == id) {
            one.fault = fault;
        }
    }

    /// Whether this sensor's messages are each to be answered with a command: every lidar's are,
    /// and with no lidar those of one sensor.
    pub fn sets_the_pace(&self, id: u64) -> bool {
        let rank = |one: &Heard| (self.topics[one.topic].kind, one.id);
        match self.topics.iter().map(|topic| topic.kind).min() {
            Some(Kind::Scan) => self.heard.iter().any(|one| rank(one) == (Kind::Scan, id)),
            _ => self
                .heard
                .iter()
                .map(rank)
                .min()
                .is_some_and(|first| first.1 == id),
        }
    }

    /// Drops a stray frame that has fallen silent beside others on its topic, and gives its identity.
    pub fn drop_stray(&mut self, now: f64, limits: &Limits) -> Option<u64> {
        let is_stray = |one: &Heard| {
            one.messages < ESTABLISHED
                && self.is_silent(one, now, limits)
                && self.on_topic(one.topic).count() > 1
        };
        let index = self.heard.iter().position(is_stray)?;
        Some(self.heard.remove(index).id)
    }

    /// Keeps the wait for each message as long as it was before the clock jumped.
    pub fn shift(&mut self, jump: f64) {
        self.heard.iter_mut().for_each(|one| one.arrival += jump);
        self.overflow = None;
    }

    pub fn check(&self, now: f64, limits: &Limits) -> Result<(), Fault> {
        if self.topics.is_empty() {
            return Err(Fault::NoSensor);
        }
        if self.overflow.is_some_and(|time| now - time <= limits.scan) {
            return Err(Fault::TooManySensors);
        }
        let unheard = |(index, _): &(usize, &Topic)| self.on_topic(*index).next().is_none();
        if let Some((_, topic)) = self.topics.iter().enumerate().find(unheard) {
            return Err(self.blame(topic, "", Fault::Missing(topic.kind.name())));
        }
        self.heard.iter().try_for_each(|one| {
            let topic = &self.topics[one.topic];
            let silence = self
                .is_silent(one, now, limits)
                .then(|| Fault::Silent(topic.kind.name()));
            let fault = silence.or_else(|| one.fault.clone());
            fault.map_or(Ok(()), |fault| Err(self.blame(topic, &one.frame, fault)))
        })
    }

    fn is_silent(&self, one: &Heard, now: f64, limits: &Limits) -> bool {
        now - one.arrival > limits.timeout_of(self.topics[one.topic].kind)
    }

    /// Says which sensor it is, unless there is only one.
    fn blame(&self, topic: &Topic, frame: &str, cause: Fault) -> Fault {
        if self.topics.len() == 1 && self.heard.len() <= 1 {
            return cause;
        }
        let sensor = match frame {
            "" => topic.name.clone(),
            frame => format!("`{frame}` on {}", topic.name),
        };
        let cause = Box::new(cause);
        Fault::Of { sensor, cause }
    }
}
