//! Answers each odometry message with a corrected one, and with the transform between the two.

use super::QUEUE;
use crate::control::geometry::Pose;
use crate::control::supervisor::{Limits, OdometryBuffer};
use crate::node_settings::ScanOdometryWiring;
use crate::ros::msg::nav_msgs::msg::Odometry;
use crate::ros::msg::std_msgs::msg::Header;
use crate::ros::places::Frames;
use crate::ros::{Node, Publisher, Result, TfBroadcaster, convert, qos};
use crate::scan_odometry::ScanOdometry;

const TOPIC: &str = "odom_corrected";

pub struct Output {
    publisher: Publisher<Odometry>,
    tf: TfBroadcaster,
    /// The wheels' poses, to compare with those on TF.
    wheels: OdometryBuffer,
    /// The frames that ours has been hung from.
    parents: Vec<String>,
    /// The frame from which another node has hung ours.
    pub rival_parent: Option<String>,
}

impl Output {
    pub fn new(node: &mut Node) -> Result<Self> {
        let topic = node.resolve(TOPIC);
        if topic == node.resolve("odom") {
            return Err(format!("`odom` and `{TOPIC}` are both {topic}; remap one of them").into());
        }
        Ok(Self {
            publisher: node.advertise(TOPIC, qos::RELIABLE.keep_last(QUEUE))?,
            tf: TfBroadcaster::new(node)?,
            wheels: OdometryBuffer::default(),
            parents: Vec::new(),
            rival_parent: None,
        })
    }

    pub fn correct(
        &mut self,
        message: &Odometry,
        now: f64,
        corrector: &mut ScanOdometry,
        frames: &mut Frames,
        wiring: &ScanOdometryWiring,
    ) -> Result {
        let mut sample = frames.follow(message, &wiring.base_frame)?;
        sample.stamp = convert::stamp_or(&message.header.stamp, now);
        let frame = corrected_frame(frames, wiring)?;
        if !sample.is_finite() {
            return Err("odometry's pose or velocity is not a number; check its driver".into());
        }
        let Some(corrected) = corrector.add_odometry(sample) else {
            return Ok(());
        };
        let mut header = convert::header(sample.stamp, &frame);
        // Seconds since 1970 do not hold every nanosecond.
        if convert::seconds(&message.header.stamp) == sample.stamp {
            header.stamp = message.header.stamp.clone();
        }
        if wiring.publish_tf {
            if (self.wheels.latest()).is_some_and(|latest| latest.stamp > sample.stamp) {
                self.wheels = OdometryBuffer::default();
            }
            (self.wheels).push(sample, &corrector.settings.robot, &Limits::default())?;
            frames.align(&self.wheels);
            self.hang(&header, sample.pose * corrected.pose.inverse(), frames);
        }
        let (pose, velocity) = (corrected.pose, corrected.velocity);
        let mut answer = convert::odometry_message(header, &frames.base, &pose, velocity);
        answer.pose.covariance.clone_from(&message.pose.covariance);
        (answer.twist.covariance).clone_from(&message.twist.covariance);
        self.publisher.publish(&answer);
        Ok(())
    }

    /// The corrected frame is a leaf below odometry's. Above it, it would be a second parent beside
    /// a localiser's `map`; above the base, one beside `odom`.
    fn hang(&mut self, corrected: &Header, odom_from_corrected: Pose, frames: &Frames) {
        let frame = &corrected.frame_id;
        if let Some([known, _]) = frames.tree.links_above(frame).next()
            && !self.parents.iter().any(|ours| ours == known)
        {
            self.rival_parent = Some(known.into());
        }
        if self.rival_parent.is_some() {
            return;
        }
        let (parent, parent_from_odom) = frames.odom_on_tf();
        if !self.parents.iter().any(|ours| ours == parent) {
            self.parents.truncate(1);
            self.parents.insert(0, parent.into());
        }
        let header = Header {
            stamp: corrected.stamp.clone(),
            frame_id: parent.into(),
        };
        let pose = parent_from_odom * odom_from_corrected;
        (self.tf).send(vec![convert::transform_message(header, frame, &pose, 0.0)]);
    }
}

fn corrected_frame(frames: &Frames, wiring: &ScanOdometryWiring) -> Result<String> {
    let frame = match convert::frame(&wiring.corrected_frame) {
        // Robots that share TF tell their frames apart by a prefix.
        "" => [frames.odom.strip_suffix("odom").unwrap_or(""), TOPIC].concat(),
        given => given.into(),
    };
    if frame == frames.odom || frame == frames.base {
        return Err(format!("odometry has a frame `{frame}` already; set corrected_frame").into());
    }
    Ok(frame)
}
