//! Looks through the ROS graph for what is wrong with a node's inputs.

use r2r::QosProfile;
use r2r::qos::{DurabilityPolicy, ReliabilityPolicy};

use super::sensors::type_of;
use super::{Error, Finding, Node};
use crate::control::fusion::Kind;
use crate::control::supervisor::Fault;

const KINDS: [Kind; 3] = [Kind::Scan, Kind::Cloud, Kind::Range];

struct Publisher {
    node: String,
    kind: String,
    qos: QosProfile,
}

/// A topic by its full name, and who publishes on it.
pub struct Publishers<'a> {
    topic: &'a str,
    all: Vec<Publisher>,
}

impl<'a> Publishers<'a> {
    pub fn on(node: &Node, topic: &'a str) -> Self {
        let all = node.inner.get_publishers_info_by_topic(topic, false);
        let all = Vec::from_iter(all.into_iter().flatten().map(|one| Publisher {
            node: one.node_name,
            kind: one.topic_type,
            qos: one.qos_profile,
        }));
        Self { topic, all }
    }

    /// That there are none, and the `remedy` besides starting one.
    pub fn absence(&self, remedy: &str) -> Option<Finding> {
        let text = || {
            format!(
                "no publisher on {}; start its driver, or {remedy}",
                self.topic
            )
        };
        (self.all.is_empty()).then(|| Finding::awaited_if(true, text()))
    }

    /// Why one of them cannot reach a subscription of this type and QoS.
    pub fn mismatch(&self, kind: &str, wanted: &QosProfile) -> Option<Finding> {
        let topic = self.topic;
        let text = self.all.iter().find_map(|publisher| {
            let (source, sent) = (&publisher.node, &publisher.kind);
            if sent != kind {
                let other = KINDS.into_iter().find(|other| type_of(*other) == sent);
                let remedy =
                    other.map(|other| format!("; name it in {}_topics instead", other.name()));
                let remedy = remedy.unwrap_or_default();
                return Some(format!(
                    "`{source}` publishes {sent} on {topic}, which must carry {kind}{remedy}"
                ));
            }
            let lacking = lacking(&publisher.qos, wanted)?;
            Some(format!(
                "incompatible QoS on {topic}: `{source}` must publish it as {lacking}"
            ))
        });
        text.map(Finding::from)
    }

    /// That there are several, on a topic that can bear only one.
    pub fn rivals(&self) -> Option<String> {
        self.excess(1, "there must be one, so stop or remap the others")
    }

    /// That there are more than `most`, and the `remedy`.
    pub fn excess(&self, most: usize, remedy: &str) -> Option<String> {
        let (count, topic) = (self.all.len(), self.topic);
        (count > most).then(|| {
            let names = self.all.iter().map(|one| format!("`{}`", one.node));
            let mut names = Vec::from_iter(names);
            names.sort();
            format!(
                "there are {count} publishers on {topic} ({}); {remedy}",
                names.join(", ")
            )
        })
    }
}

fn lacking(offered: &QosProfile, wanted: &QosProfile) -> Option<&'static str> {
    use {DurabilityPolicy::*, ReliabilityPolicy::*};
    if (&offered.reliability, &wanted.reliability) == (&BestEffort, &Reliable) {
        Some("reliable")
    } else if (&offered.durability, &wanted.durability) == (&Volatile, &TransientLocal) {
        Some("transient local")
    } else {
        None
    }
}

/// The topics that somebody publishes with a type that `is_wanted`, and that type. Those in the
/// node's namespace come first.
fn published(node: &Node, is_wanted: impl Fn(&str) -> bool) -> Vec<(String, String)> {
    let topics = node.inner.get_topic_names_and_types().unwrap_or_default();
    let typed = topics.into_iter().filter_map(|(topic, kinds)| {
        let kind = kinds.into_iter().find(|kind| is_wanted(kind))?;
        (!Publishers::on(node, &topic).all.is_empty()).then_some((topic, kind))
    });
    let mut found = Vec::from_iter(typed);
    found.sort_by_cached_key(|(topic, _)| (!is_ours(node, topic), topic.clone()));
    found
}

fn is_ours(node: &Node, topic: &str) -> bool {
    topic.starts_with(&node.resolve(""))
}

/// The sensors' topics in the node's namespace, each with its kind.
pub fn sensor_topics(node: &Node) -> Vec<(String, Kind)> {
    let kind_of = |sent: &str| KINDS.into_iter().find(|kind| type_of(*kind) == sent);
    let found = published(node, |sent| kind_of(sent).is_some()).into_iter();
    let ours = found.filter(|(topic, _)| is_ours(node, topic));
    ours.filter_map(|(topic, sent)| Some((topic, kind_of(&sent)?)))
        .collect()
}

/// `text`, which tells of an input's `refusal`, and any hint at its cause. Until an input has first
/// been of use, a transform that it lacks may only be late.
pub fn refused(node: &Node, refusal: &Error, text: String, is_new: bool) -> Vec<Finding> {
    let lacks_transform = refusal.downcast_ref().is_some_and(Fault::lacks_transform);
    let mut findings = vec![Finding::awaited_if(is_new && lacks_transform, text)];
    findings.extend(lacks_transform.then(|| tf_elsewhere(node)).flatten());
    findings
}

/// That TF is published under a namespace where the node does not listen, for when a transform is missing.
pub fn tf_elsewhere(node: &Node) -> Option<Finding> {
    let heard = ["/tf", "/tf_static"].map(|topic| node.resolve(topic));
    let topics = published(node, |sent| sent == "tf2_msgs/msg/TFMessage");
    let (topic, namespace) = topics.iter().find_map(|(topic, _)| {
        let namespace = topic
            .strip_suffix("/tf")
            .or(topic.strip_suffix("/tf_static"))?;
        (!namespace.is_empty() && !heard.contains(topic)).then_some((topic, namespace))
    })?;
    let text = format!(
        "TF is published on {topic}, and this node listens on {}; launch with tf_namespace:={namespace}, or run it with -r /tf:={namespace}/tf -r /tf_static:={namespace}/tf_static",
        heard.join(" and ")
    );
    // Another robot's TF says nothing of whether ours has yet to start.
    let is_own = node.resolve("") == format!("{namespace}/");
    Some(Finding::awaited_if(!is_own, text))
}
