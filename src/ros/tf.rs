//! The `/tf` and `/tf_static` topics.

use super::msg::geometry_msgs::msg::{TransformStamped, Vector3};
use super::msg::tf2_msgs::msg::TFMessage;
use super::{FrameTree, Node, Publisher, Result, Subscription, Transform, convert, qos};

/// As in tf2: many publishers share each topic.
const QUEUE: usize = 100;

/// Listens to TF.
pub struct TfListener([Subscription<TFMessage>; 2]);

impl TfListener {
    /// Subscribes to both topics.
    pub fn new(node: &mut Node) -> Result<Self> {
        Ok(Self([
            node.subscribe("/tf", qos::SENSOR.keep_last(QUEUE))?,
            node.subscribe("/tf_static", qos::LATCHED.keep_last(QUEUE))?,
        ]))
    }

    /// Puts what has arrived into `tree`. Call it after every spin.
    pub fn update(&mut self, tree: &mut FrameTree) {
        self.update_at(tree, None);
    }

    /// The same, noting the time of arrival of each transform that changes.
    pub(super) fn update_at(&mut self, tree: &mut FrameTree, now: Option<f64>) {
        for (subscription, is_static) in self.0.iter_mut().zip([false, true]) {
            for stamped in subscription.take().into_iter().flat_map(|m| m.transforms) {
                let Vector3 { x, y, z } = stamped.transform.translation;
                let rotation = convert::rotation(&stamped.transform.rotation);
                let (header, child) = (&stamped.header, convert::frame(&stamped.child_frame_id));
                let transform = Transform::from_parts([x, y, z].into(), rotation);
                tree.insert(convert::frame(&header.frame_id), child, transform);
                if is_static {
                    tree.note_static(child);
                } else if let Some(arrival) = now {
                    tree.note_arrival(child, convert::seconds(&header.stamp), arrival);
                }
            }
        }
    }
}

/// Publishes to TF. [`convert::transform_message`] makes the transforms.
pub struct TfBroadcaster {
    moving: Publisher<TFMessage>,
    fixed: Publisher<TFMessage>,
}

impl TfBroadcaster {
    /// Advertises both topics.
    pub fn new(node: &mut Node) -> Result<Self> {
        Ok(Self {
            moving: node.advertise("/tf", qos::RELIABLE.keep_last(QUEUE))?,
            fixed: node.advertise("/tf_static", qos::LATCHED)?,
        })
    }

    /// Publishes transforms that change.
    pub fn send(&self, transforms: Vec<TransformStamped>) {
        self.moving.publish(&TFMessage { transforms });
    }

    /// Publishes all the node's fixed transforms, in place of those it sent before.
    pub fn send_static(&self, transforms: Vec<TransformStamped>) {
        self.fixed.publish(&TFMessage { transforms });
    }
}
