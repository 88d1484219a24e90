//! Places each scan in the grid, by the poses at which its beams were sent.

use std::collections::{HashMap, VecDeque};
use std::path::Path;
use std::time::{Duration, Instant};

use tracing::{info, warn};

use crate::control::fusion::{Context, Fusion, FusionSettings, Sweep};
use crate::control::supervisor::{MAX_SENSORS, OdometryBuffer, Topic};
use crate::mapping::{Map, OccupancyGrid};
use crate::node_settings::{JumpLimits, LidarReading, MapperNodeSettings};
use crate::ros::graph::{self, Publishers};
use crate::ros::msg::nav_msgs::msg::Odometry;
use crate::ros::places::Frames;
use crate::ros::sensors::Message;
use crate::ros::{Error, Finding, Level, Node, Result, convert};

pub const QUEUE: usize = 100;
/// A scan this much older than the latest odometry is not placed, s.
const OLDEST_SCAN: f64 = 5.0;
/// When no scan has been mapped for this long, the reason is reported.
const SILENCE: Duration = Duration::from_secs(2);

/// A scan, until odometry has caught up with it.
struct Waiting {
    topic: usize,
    message: Message,
    stamp: f64,
    arrival: f64,
}

pub struct ScanIntegrator {
    pub grid: OccupancyGrid,
    pub frames: Frames,
    history: OdometryBuffer,
    waiting: VecDeque<Waiting>,
    /// Each lidar, by its topic and frame, is mapped from its own place.
    lidars: HashMap<(usize, String), Fusion>,
    /// The stamp of the last scan that the published map lacks.
    pub changed_at: Option<f64>,
    last_mapped: Instant,
    has_mapped: bool,
    /// Why the last scan was not mapped.
    refusal: Option<Error>,
}

impl ScanIntegrator {
    pub fn new(resolution: f64) -> Self {
        Self {
            grid: OccupancyGrid::new(resolution),
            frames: Frames::default(),
            history: OdometryBuffer::default(),
            waiting: VecDeque::new(),
            lidars: HashMap::new(),
            changed_at: None,
            last_mapped: Instant::now(),
            has_mapped: false,
            refusal: None,
        }
    }

    pub fn follow(&mut self, node: &Node, message: &Odometry, settings: &MapperNodeSettings) {
        let mut sample = match self.frames.follow(message, &settings.base_frame) {
            Ok(sample) => sample,
            Err(fault) => return self.refusal = Some(fault.into()),
        };
        sample.stamp = convert::stamp_or(&message.header.stamp, node.now());
        // The clock was set back, as when a bag starts again.
        if (self.history.latest()).is_some_and(|latest| latest.stamp - sample.stamp > OLDEST_SCAN) {
            self.history = OdometryBuffer::default();
            self.waiting.clear();
        }
        let limits = JumpLimits::default().limits();
        if sample.is_finite() && self.history.push(sample, &settings.robot, &limits).is_err() {
            let rivals = Publishers::on(node, &node.resolve("odom")).rivals();
            let cause = rivals.as_deref().unwrap_or("odometry has jumped");
            warn!("{cause}. New scans may not fit the map; ~/reset starts a new one");
            self.waiting.clear();
        }
    }

    pub fn queue(&mut self, topic: usize, message: Message, now: f64) {
        if self.waiting.len() == QUEUE {
            self.waiting.pop_front();
        }
        self.waiting.push_back(Waiting {
            topic,
            stamp: convert::stamp_or(&message.header().stamp, now),
            message,
            arrival: now,
        });
    }

    pub fn place_scans(
        &mut self,
        settings: &MapperNodeSettings,
        lidars: &LidarReading,
        from_tf: bool,
    ) {
        let Some(latest) = self.history.latest().map(|sample| sample.stamp) else {
            return;
        };
        while (self.waiting.front()).is_some_and(|scan| scan.end() <= latest)
            && let Some(scan) = self.waiting.pop_front()
        {
            let outcome = match latest - scan.stamp <= OLDEST_SCAN {
                true => self.place(&scan, settings, lidars, from_tf),
                false => {
                    Err("scans are stamped long before odometry; both must use one clock".into())
                }
            };
            self.refusal = outcome.err();
        }
    }

    fn place(
        &mut self,
        scan: &Waiting,
        settings: &MapperNodeSettings,
        lidars: &LidarReading,
        from_tf: bool,
    ) -> Result {
        let measurement = scan.message.measurement(&self.frames, from_tf)?;
        let mut sensing = FusionSettings::default();
        sensing.sensor = lidars.sensor.clone();
        let pose_at = |time| self.history.pose_at(time).unwrap_or_default();
        let body = &settings.robot.footprint;
        let context = Context::new(body, &settings.sensor, &sensing, &pose_at, scan.arrival);
        if self.lidars.len() > MAX_SENSORS {
            self.lidars.clear();
        }
        let lidar = self.lidars.entry((scan.topic, scan.message.frame().into()));
        let lidar = lidar.or_default();
        let time = lidar.take(0, scan.stamp, &measurement, &context)?;
        // The earlier parts of a turn are on the map already.
        lidar.expire(time);
        (self.grid).insert_scan(
            &pose_at(time),
            lidar.scan_at(time, &context),
            settings.max_range,
        );
        (self.changed_at, self.last_mapped) = (Some(scan.stamp), Instant::now());
        self.has_mapped = true;
        Ok(())
    }

    pub fn save(&self, settings: &MapperNodeSettings) -> Result<String> {
        let map = Map::of(&self.grid).ok_or("nothing has been mapped yet")?;
        let message = format!(
            "saved {}",
            map.save(Path::new(&settings.map_file))?.display()
        );
        info!("{message}");
        Ok(message)
    }

    pub fn health(&self, node: &Node, topics: &[Topic]) -> (Level, Vec<Finding>) {
        if self.last_mapped.elapsed() < SILENCE {
            let state = match self.history.latest() {
                Some(_) => "mapping",
                None => "waiting for scan and odom",
            };
            return (Level::Ok, vec![state.to_string().into()]);
        }
        if let Some(refusal) = &self.refusal {
            let findings = graph::refused(node, refusal, refusal.to_string(), !self.has_mapped);
            return (Level::Warn, findings);
        }
        let problem = if self.waiting.is_empty() {
            let names = Vec::from_iter(topics.iter().map(|topic| topic.name.as_str()));
            format!("no scan comes on {}", names.join(" or "))
        } else {
            let odom = node.resolve("odom");
            format!("{odom} brings no pose as late as the scans' stamps")
        };
        (
            Level::Warn,
            vec![Finding::awaited_if(!self.has_mapped, problem)],
        )
    }
}

impl Waiting {
    /// When its last beam was sent, at the latest.
    fn end(&self) -> f64 {
        let Message::Scan(scan) = &self.message else {
            return self.stamp;
        };
        let duration = Sweep::new(convert::scan(scan), scan.time_increment.into()).duration();
        (self.stamp + duration).min(self.arrival).max(self.stamp)
    }
}
