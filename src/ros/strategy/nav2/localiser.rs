//! Stands in for AMCL, as far as nobody else does its job.
//!
//! It gives `map` → `odom` unless something else joins the two, and AMCL's pose and services unless
//! something else publishes `amcl_pose`. It never takes over again from a localiser that it has
//! seen: when that falls silent, the robot must stop.

use std::time::{Duration, Instant};

use tracing::{info, warn};

use super::compat::Managed;
use crate::control::geometry::Pose;
use crate::control::lifecycle::State;
use crate::control::supervisor::Supervisor;
use crate::ros::msg::geometry_msgs::msg::PoseWithCovarianceStamped;
use crate::ros::msg::tf2_msgs::msg::TFMessage;
use crate::ros::places::Frames;
use crate::ros::{Node, Publisher, Result, Subscription, Throttle, convert, qos};

const MAP: &str = "map";
const POSE_TOPIC: &str = "amcl_pose";
/// Time for a real localiser to be discovered, and how often to look for one after that.
const DISCOVERY: Duration = Duration::from_secs(2);
/// The transform and the pose are sent this often, s.
const PERIOD: f64 = 0.1;
/// As AMCL's is, the transform is dated ahead so that listeners need not wait for the next, s.
const DATED_AHEAD: f64 = 0.5;
/// Poses that differ by less than this, in metres and in radians, are the same.
const SAME: f64 = 1e-6;

/// Who joins `map` to the robot.
enum Source {
    Unknown,
    Ours(Anchor),
    Theirs,
}

/// `map`, fixed above the frame at the top of odometry's tree.
struct Anchor {
    root: String,
    map_from_root: Pose,
    /// Whether TF has brought it back. From then on, any other value is somebody else's.
    is_heard: bool,
}

/// What clients take for AMCL.
struct Amcl {
    services: Managed,
    poses: Publisher<PoseWithCovarianceStamped>,
    last_pose: Option<Pose>,
}

pub struct Localiser {
    started: Instant,
    search: Throttle,
    has_seen_amcl: bool,
    source: Source,
    amcl: Option<Amcl>,
    initial_poses: Subscription<PoseWithCovarianceStamped>,
    /// An initial pose that has yet to be acted on.
    initial_pose: Option<Pose>,
    tf: Publisher<TFMessage>,
    last_sent: f64,
}

impl Localiser {
    pub fn new(node: &mut Node) -> Result<Self> {
        Ok(Self {
            started: Instant::now(),
            search: Throttle::new(DISCOVERY),
            has_seen_amcl: false,
            source: Source::Unknown,
            amcl: None,
            initial_poses: node.subscribe("initialpose", qos::RELIABLE)?,
            initial_pose: None,
            tf: node.advertise("/tf", qos::RELIABLE)?,
            last_sent: f64::NEG_INFINITY,
        })
    }

    /// Whether it may be about to give `map`.
    pub fn is_starting(&self) -> bool {
        match &self.source {
            Source::Unknown => true,
            Source::Ours(anchor) => !anchor.is_heard,
            Source::Theirs => false,
        }
    }

    pub fn serve(&mut self, node: &mut Node, supervisor: &Supervisor, frames: &Frames) -> Result {
        if let Some(message) = self.initial_poses.take() {
            self.initial_pose = read_initial_pose(&message).or(self.initial_pose);
        }
        if let Some(amcl) = &mut self.amcl {
            amcl.services.serve(State::Active, |_| true);
        }
        let Some(odometry) = supervisor.latest_odometry() else {
            return Ok(());
        };
        let has_waited = self.started.elapsed() >= DISCOVERY;
        if has_waited && !self.has_seen_amcl && self.search.is_due() {
            self.look_for_amcl(node)?;
        }
        self.choose_source(frames, has_waited);
        if !matches!(self.source, Source::Unknown)
            && let Some(map_from_robot) = self.initial_pose.take()
        {
            self.relocate(frames, map_from_robot * odometry.pose.inverse());
        }
        if (node.now() - self.last_sent).abs() >= PERIOD {
            self.last_sent = node.now();
            self.send(frames, &odometry.pose);
        }
        Ok(())
    }

    fn look_for_amcl(&mut self, node: &mut Node) -> Result {
        let topic = node.resolve(POSE_TOPIC);
        let publishers = node.inner.get_publishers_info_by_topic(&topic, false)?;
        self.has_seen_amcl = publishers.len() > usize::from(self.amcl.is_some());
        if self.has_seen_amcl {
            if let Some(amcl) = self.amcl.take() {
                node.inner.destroy_publisher(amcl.poses.inner);
            }
        } else if self.amcl.is_none() {
            self.amcl = Some(Amcl {
                poses: node.advertise(POSE_TOPIC, qos::LATCHED)?,
                services: Managed::new(node, "amcl", "lifecycle_manager_localization")?,
                last_pose: None,
            });
        }
        Ok(())
    }

    fn choose_source(&mut self, frames: &Frames, has_waited: bool) {
        let is_theirs = match &mut self.source {
            Source::Theirs => return,
            Source::Unknown => map_from(frames, &frames.odom).is_some(),
            Source::Ours(anchor) => {
                let heard = map_from(frames, &anchor.root);
                let is_ours = heard.is_some_and(|heard| is_same(&heard, &anchor.map_from_root));
                anchor.is_heard |= is_ours;
                anchor.is_heard && !is_ours
            }
        };
        if is_theirs || self.has_seen_amcl {
            info!("leaving the frame `{MAP}` to the localiser that has been found");
            self.source = Source::Theirs;
        } else if has_waited && matches!(self.source, Source::Unknown) {
            let root = frames.tree.root(&frames.odom);
            info!(
                "found no localiser, so `{MAP}` is fixed to `{root}`, and drifts as odometry does"
            );
            self.source = Source::Ours(Anchor {
                root: root.into(),
                map_from_root: Pose::identity(),
                is_heard: false,
            });
        }
    }

    fn relocate(&mut self, frames: &Frames, map_from_odom: Pose) {
        if let Source::Ours(anchor) = &mut self.source
            && let Some(odom_from_root) = frames.tree.lookup(&frames.odom, &anchor.root)
        {
            info!("moved the frame `{MAP}`, so that the robot is at the initial pose");
            anchor.map_from_root = map_from_odom * convert::flatten(&odom_from_root);
            (anchor.is_heard, self.last_sent) = (false, f64::NEG_INFINITY);
        }
        // A client that has sent an initial pose waits for a pose in answer.
        if let Some(amcl) = &mut self.amcl {
            amcl.last_pose = None;
        }
    }

    fn send(&mut self, frames: &Frames, odom_from_robot: &Pose) {
        let now = self.last_sent;
        if let Source::Ours(anchor) = &self.source {
            let header = convert::header(now + DATED_AHEAD, MAP);
            let transform =
                convert::transform_message(header, &anchor.root, &anchor.map_from_root, 0.0);
            let transforms = vec![transform];
            self.tf.publish(&TFMessage { transforms });
        }
        let map_from_odom = map_from(frames, &frames.odom).filter(|_| !self.is_starting());
        if let Some(amcl) = &mut self.amcl
            && let Some(pose) = map_from_odom.map(|map_from_odom| map_from_odom * odom_from_robot)
            && amcl.last_pose.is_none_or(|last| !is_same(&last, &pose))
        {
            amcl.last_pose = Some(pose);
            let mut message = PoseWithCovarianceStamped::default();
            (message.header, message.pose.pose) =
                (convert::header(now, MAP), convert::pose_message(&pose));
            amcl.poses.publish(&message);
        }
    }
}

fn read_initial_pose(message: &PoseWithCovarianceStamped) -> Option<Pose> {
    let (frame, pose) = (
        convert::frame(&message.header.frame_id),
        convert::pose(&message.pose.pose),
    );
    let is_finite = (pose.translation.vector.norm() + pose.rotation.angle()).is_finite();
    if is_finite && ["", MAP].contains(&frame) {
        return Some(pose);
    }
    warn!("ignored an initialpose: it must be finite and in `{MAP}` (in RViz, the Fixed Frame)");
    None
}

fn map_from(frames: &Frames, frame: &str) -> Option<Pose> {
    frames
        .tree
        .lookup(MAP, frame)
        .as_ref()
        .map(convert::flatten)
}

fn is_same(one: &Pose, other: &Pose) -> bool {
    let apart = one.translation.vector - other.translation.vector;
    apart.norm() < SAME && one.rotation.angle_to(&other.rotation).abs() < SAME
}
