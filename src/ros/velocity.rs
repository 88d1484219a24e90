//! The `cmd_vel` topic, which carries Twist or TwistStamped as the base wants.

use std::time::Duration;

use super::msg::geometry_msgs::msg as geometry;
use super::{Finding, Node, Publisher, Result, Subscription, convert, qos};
use crate::control::Twist;

const TOPIC: &str = "cmd_vel";

/// A base's end of `cmd_vel`.
pub struct CommandSubscription(Incoming);

enum Incoming {
    Plain(Subscription<geometry::Twist>),
    Stamped(Subscription<geometry::TwistStamped>),
}

impl CommandSubscription {
    /// Subscribes. Only the newest command is kept, so that an old one is never acted on.
    pub fn new(node: &mut Node, stamped: bool) -> Result<Self> {
        let qos = qos::SENSOR.keep_last(1);
        Ok(Self(if stamped {
            Incoming::Stamped(node.subscribe(TOPIC, qos)?)
        } else {
            Incoming::Plain(node.subscribe(TOPIC, qos)?)
        }))
    }

    /// The command that has arrived. One that is not finite reads as a stop.
    pub fn take(&mut self) -> Option<Twist> {
        let twist = convert::twist(&match &mut self.0 {
            Incoming::Plain(subscription) => subscription.take()?,
            Incoming::Stamped(subscription) => subscription.take()?.twist,
        });
        Some(twist.finite_or_stop())
    }
}

/// A controller's end of `cmd_vel`.
pub(super) struct CommandPublisher {
    outgoing: Option<Outgoing>,
    time: f64,
    frame: String,
    is_moving: bool,
}

enum Outgoing {
    Plain(Publisher<geometry::Twist>),
    Stamped(Publisher<geometry::TwistStamped>),
}

impl CommandPublisher {
    /// Advertises the topic.
    pub fn new(node: &mut Node, stamped: bool) -> Result<Self> {
        let mut publisher = Self {
            outgoing: None,
            time: 0.0,
            frame: String::new(),
            is_moving: false,
        };
        publisher.advertise(node, stamped, qos::RELIABLE)?;
        Ok(publisher)
    }

    /// Sets the header of the stamped commands to come.
    pub fn stamp(&mut self, time: f64, frame: &str) {
        self.time = time;
        frame.clone_into(&mut self.frame);
    }

    /// Sends a command.
    pub fn send(&mut self, twist: Twist) {
        self.is_moving = twist != Twist::ZERO;
        let twist = convert::twist_message(twist);
        match &self.outgoing {
            Some(Outgoing::Plain(publisher)) => publisher.publish(&twist),
            Some(Outgoing::Stamped(publisher)) => {
                let header = convert::header(self.time, &self.frame);
                publisher.publish(&geometry::TwistStamped { header, twist });
            }
            None => {}
        }
    }

    /// Changes the type of message, if it differs, having stopped the base that took the old one.
    pub fn set_stamped(&mut self, node: &mut Node, stamped: bool) -> Result {
        if stamped == self.is_stamped() {
            return Ok(());
        }
        if self.is_moving {
            self.send(Twist::ZERO);
            std::thread::sleep(super::process::LINGER);
        }
        self.advertise(node, stamped, qos::RELIABLE)
    }

    /// Why commands reach nobody, if they do not. r2r cannot list a topic's subscribers, so this
    /// finds out by briefly offering them other things.
    pub fn why_unheard(&mut self, node: &mut Node) -> Result<Option<Finding>> {
        if self.has_listeners() {
            return Ok(None);
        }
        let (stamped, topic) = (self.is_stamped(), node.resolve(TOPIC));
        let generous = qos::LATCHED.deadline(Duration::from_millis(10));
        self.advertise(node, !stamped, generous.clone())?;
        let wants_other_type = self.has_listeners();
        self.advertise(node, stamped, generous)?;
        let wants_other_qos = self.has_listeners();
        self.advertise(node, stamped, qos::RELIABLE)?;

        let name = |stamped| if stamped { "TwistStamped" } else { "Twist" };
        let (ours, theirs, fix) = (name(stamped), name(!stamped), !stamped);
        Ok((!self.has_listeners()).then(|| {
            let text = if wants_other_type {
                format!("the base listens for {theirs} on {topic}, not {ours}; set enable_stamped_cmd_vel to {fix}")
            } else if wants_other_qos {
                format!("incompatible QoS on {topic}: its subscriber must accept volatile durability and ask for no deadline")
            } else {
                format!("nothing subscribes to {topic}; start the base, or remap cmd_vel to its topic")
            };
            Finding::awaited_if(!wants_other_type && !wants_other_qos, text)
        }))
    }

    pub fn has_listeners(&self) -> bool {
        match &self.outgoing {
            Some(Outgoing::Plain(publisher)) => publisher.has_listeners(),
            Some(Outgoing::Stamped(publisher)) => publisher.has_listeners(),
            None => false,
        }
    }

    fn is_stamped(&self) -> bool {
        matches!(self.outgoing, Some(Outgoing::Stamped(_)))
    }

    /// A process cannot have two types on one topic, so the old publisher goes first.
    fn advertise(&mut self, node: &mut Node, stamped: bool, qos: r2r::QosProfile) -> Result {
        match self.outgoing.take() {
            Some(Outgoing::Plain(old)) => node.inner.destroy_publisher(old.inner),
            Some(Outgoing::Stamped(old)) => node.inner.destroy_publisher(old.inner),
            None => {}
        }
        self.outgoing = Some(if stamped {
            Outgoing::Stamped(node.advertise(TOPIC, qos)?)
        } else {
            Outgoing::Plain(node.advertise(TOPIC, qos)?)
        });
        Ok(())
    }
}
