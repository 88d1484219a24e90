//! Places each scan in the grid, by the pose at its stamp.

use std::collections::VecDeque;
use std::path::Path;
use std::time::{Duration, Instant};

use tracing::{info, warn};

use crate::control::Scan;
use crate::control::supervisor::OdometryBuffer;
use crate::mapping::{Map, OccupancyGrid};
use crate::node_settings::{JumpLimits, MapperNodeSettings};
use crate::ros::msg::nav_msgs::msg::Odometry;
use crate::ros::msg::sensor_msgs::msg::LaserScan;
use crate::ros::places::Frames;
use crate::ros::{Finding, Level, Node, Result, convert};

pub const QUEUE: usize = 100;
/// A scan this much older than the latest odometry is not placed, s.
const OLDEST_SCAN: f64 = 5.0;
/// When no scan has been mapped for this long, the reason is reported.
const SILENCE: Duration = Duration::from_secs(2);

pub struct ScanIntegrator {
    pub grid: OccupancyGrid,
    pub frames: Frames,
    history: OdometryBuffer,
    /// Scans, with their stamps, until odometry has caught up with them.
    waiting: VecDeque<(f64, LaserScan)>,
    scan: Scan,
    /// The stamp of the last scan that the published map lacks.
    pub changed_at: Option<f64>,
    last_mapped: Instant,
    has_mapped: bool,
    /// Why the last scan was not mapped.
    refusal: Option<String>,
}

impl ScanIntegrator {
    pub fn new(resolution: f64) -> Self {
        Self {
            grid: OccupancyGrid::new(resolution),
            frames: Frames::default(),
            history: OdometryBuffer::default(),
            waiting: VecDeque::new(),
            scan: Scan::default(),
            changed_at: None,
            last_mapped: Instant::now(),
            has_mapped: false,
            refusal: None,
        }
    }

    pub fn follow(&mut self, message: &Odometry, now: f64, settings: &MapperNodeSettings) {
        let (odom, base) = (&message.header.frame_id, &message.child_frame_id);
        self.frames.name(convert::frame(odom), convert::frame(base));
        let mut sample = convert::odometry(message);
        sample.stamp = convert::stamp_or(&message.header.stamp, now);
        // The clock was set back, as when a bag starts again.
        if self
            .history
            .latest()
            .is_some_and(|latest| latest.stamp - sample.stamp > OLDEST_SCAN)
        {
            self.history = OdometryBuffer::default();
            self.waiting.clear();
        }
        if sample.is_finite()
            && self
                .history
                .push(sample, &settings.robot, &JumpLimits::default().limits())
                .is_err()
        {
            warn!(
                "odometry has jumped, so new scans may not fit the map; ~/reset starts a new one"
            );
            self.waiting.clear();
        }
    }

    pub fn queue(&mut self, message: LaserScan, now: f64) {
        if self.waiting.len() == QUEUE {
            self.waiting.pop_front();
        }
        self.waiting
            .push_back((convert::stamp_or(&message.header.stamp, now), message));
    }

    pub fn place_scans(&mut self, settings: &MapperNodeSettings, from_tf: bool) {
        let Some(latest) = self.history.latest().map(|sample| sample.stamp) else {
            return;
        };
        while self
            .waiting
            .front()
            .is_some_and(|(stamp, _)| *stamp <= latest)
            && let Some((stamp, message)) = self.waiting.pop_front()
        {
            self.refusal = self
                .place(stamp, latest, &message, settings, from_tf)
                .err()
                .map(|cause| cause.to_string());
        }
    }

    fn place(
        &mut self,
        stamp: f64,
        latest: f64,
        message: &LaserScan,
        settings: &MapperNodeSettings,
        from_tf: bool,
    ) -> Result {
        let pose = self
            .history
            .pose_at(stamp)
            .filter(|_| latest - stamp <= OLDEST_SCAN);
        let pose = pose.ok_or("scans are stamped long before odometry; both must use one clock")?;
        let mount = if from_tf {
            self.frames
                .mount(convert::frame(&message.header.frame_id))?
        } else {
            settings.sensor.mount()
        };
        self.scan.read(
            &convert::scan(message),
            &mount,
            &settings.sensor,
            &settings.robot.footprint,
        )?;
        self.grid.insert_scan(&pose, &self.scan, settings.max_range);
        (self.changed_at, self.last_mapped) = (Some(stamp), Instant::now());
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

    pub fn health(&self, node: &Node) -> (Level, Finding) {
        let problem = match &self.refusal {
            _ if self.last_mapped.elapsed() < SILENCE => {
                let has_begun = self.history.latest().is_some();
                let state = if has_begun {
                    "mapping"
                } else {
                    "waiting for scan and odom"
                };
                return (Level::Ok, state.to_string().into());
            }
            Some(refusal) => refusal.clone(),
            None if self.waiting.is_empty() => format!("no scan comes on {}", node.resolve("scan")),
            None => format!(
                "{} brings no pose as late as the scans' stamps",
                node.resolve("odom")
            ),
        };
        let is_awaited = !self.has_mapped && self.refusal.is_none();
        (Level::Warn, Finding::awaited_if(is_awaited, problem))
    }
}
