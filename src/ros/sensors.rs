//! The sensors' topics, and their messages as the control crate takes them.

use super::msg::sensor_msgs::msg::{LaserScan, PointCloud2, Range};
use super::msg::std_msgs::msg::Header;
use super::places::Frames;
use super::{Node, Result, Subscription, convert, qos};
use crate::control::fusion::{Kind, Measurement, Sweep};
use crate::control::supervisor::{Fault, Topic};
use crate::node_settings::TopicNames;

/// Several sensors may share a topic, and send at the same moment. Clouds are large.
const QUEUE: usize = 40;
const CLOUD_QUEUE: usize = 4;

#[derive(Debug)]
pub enum Message {
    Scan(LaserScan),
    Cloud(PointCloud2),
    Range(Range),
}

impl Message {
    pub fn frame(&self) -> &str {
        convert::frame(&self.header().frame_id)
    }

    pub fn header(&self) -> &Header {
        match self {
            Self::Scan(scan) => &scan.header,
            Self::Cloud(cloud) => &cloud.header,
            Self::Range(range) => &range.header,
        }
    }

    /// Whether it says again all that an `older` one on its topic said.
    pub fn replaces(&self, older: &Self) -> bool {
        let is_same_sector = match (self, older) {
            (Self::Scan(new), Self::Scan(old)) => {
                let span = new.angle_increment.abs() * new.ranges.len() as f32;
                (new.angle_min - old.angle_min).abs() <= span / 10.0
            }
            _ => true,
        };
        is_same_sector && self.frame() == older.frame()
    }

    /// What it says. A lidar's mount comes from `frames` only if `from_tf` says so.
    pub fn measurement(
        &self,
        frames: &Frames,
        from_tf: bool,
    ) -> std::result::Result<Measurement<'_>, Fault> {
        let mount = || frames.floor_from(self.frame());
        Ok(match self {
            Self::Scan(scan) => {
                let mut sweep = Sweep::new(convert::scan(scan), scan.time_increment.into());
                if from_tf {
                    let (mount, height) = frames.lidar_mount(self.frame())?;
                    (sweep.mount, sweep.height) = (Some(mount), height);
                }
                Measurement::Scan(sweep)
            }
            Self::Cloud(cloud) => Measurement::Cloud(convert::cloud(cloud), mount()?),
            Self::Range(range) => Measurement::Range(convert::range(range), mount()?),
        })
    }
}

/// The type of a kind's messages.
pub fn type_of(kind: Kind) -> &'static str {
    match kind {
        Kind::Cloud => "sensor_msgs/msg/PointCloud2",
        Kind::Range => "sensor_msgs/msg/Range",
        _ => "sensor_msgs/msg/LaserScan",
    }
}

/// One subscription for each sensor topic.
#[derive(Default)]
pub struct SensorTopics {
    topics: Vec<Topic>,
    subscriptions: Vec<Subscription<Message>>,
}

impl SensorTopics {
    pub fn subscribe(&mut self, node: &mut Node, kind: Kind, names: &TopicNames) -> Result {
        let [queue, short] = [QUEUE, CLOUD_QUEUE].map(|depth| qos::SENSOR.keep_last(depth));
        for name in names.iter() {
            let topic = Topic::new(&node.resolve(name), kind);
            if self.topics.iter().any(|known| known.name == topic.name) {
                return Err(
                    format!("{} is named twice among the sensors' topics", topic.name).into(),
                );
            }
            self.subscriptions.push(match kind {
                Kind::Cloud => node.subscribe(name, short.clone())?.map(Message::Cloud),
                Kind::Range => node.subscribe(name, queue.clone())?.map(Message::Range),
                _ => node.subscribe(name, queue.clone())?.map(Message::Scan),
            });
            self.topics.push(topic);
        }
        Ok(())
    }

    /// With their full names.
    pub fn topics(&self) -> &[Topic] {
        &self.topics
    }

    /// What has arrived, each with the index of its topic. Call it after every spin.
    pub fn take(&mut self) -> impl Iterator<Item = (usize, Message)> {
        let subscriptions = self.subscriptions.iter_mut().enumerate();
        subscriptions.filter_map(|(index, subscription)| Some((index, subscription.take()?)))
    }
}
