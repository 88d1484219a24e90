//! Tells the user how a node is: always on `/diagnostics`, and in the log only when it is news.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use tracing::{error, info, warn};

use super::msg::diagnostic_msgs::msg::{DiagnosticArray, DiagnosticStatus, KeyValue};
use super::{Node, Publisher, Result, Throttle, convert, qos};

const PERIOD: Duration = Duration::from_secs(1);
/// A message that comes and goes is logged at most this many times in this long.
const MOST_REPEATS: u32 = 3;
const MEMORY: Duration = Duration::from_secs(10);
/// How long a simulator or a driver may take to start before its absence is worth a warning.
const PATIENCE: Duration = Duration::from_secs(60);

/// How bad things are.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Level {
    /// All is well.
    Ok = 0,
    /// Something needs attention.
    Warn = 1,
    /// The node cannot do its job.
    Error = 2,
}

/// One thing that a node has to say of itself.
#[derive(Debug, Clone)]
pub(super) struct Finding {
    pub text: String,
    /// Whether it may only be that something has yet to start. The log then has it as
    /// information, until the wait has grown long.
    pub is_awaited: bool,
}

impl Finding {
    pub fn awaited_if(is_awaited: bool, text: String) -> Self {
        Self { text, is_awaited }
    }
}

impl From<String> for Finding {
    fn from(text: String) -> Self {
        Self::awaited_if(false, text)
    }
}

/// One node's entry in `/diagnostics`.
pub struct Diagnostics {
    publisher: Publisher<DiagnosticArray>,
    name: String,
    started: Instant,
    throttle: Throttle,
    last: (Level, Vec<Entry>),
    /// The messages that the log has, and that still hold.
    standing: Vec<Entry>,
    /// Since when, and how often, each message has been logged of late.
    logged: HashMap<Entry, (Instant, u32)>,
}

/// The gist of a message, and whether it is logged as mere information.
type Entry = (String, bool);

impl Diagnostics {
    /// Starts publishing under the node's name.
    pub fn new(node: &mut Node) -> Result<Self> {
        Ok(Self {
            publisher: node.advertise("/diagnostics", qos::RELIABLE)?,
            name: node.full_name(),
            started: Instant::now(),
            throttle: Throttle::new(PERIOD),
            last: (Level::Ok, Vec::new()),
            standing: Vec::new(),
            logged: HashMap::new(),
        })
    }

    /// States how things are. Call it as often as is convenient: it publishes on a change and once
    /// a second, and logs each message as it arises. Messages that differ only in their numbers are one.
    pub fn report(
        &mut self,
        now: f64,
        level: Level,
        messages: &[String],
        values: &[(&str, String)],
    ) {
        let findings = Vec::from_iter(messages.iter().cloned().map(Finding::from));
        self.report_findings(now, level, &findings, values);
    }

    /// The same, for a node that may be waiting for others to start.
    pub(super) fn report_findings(
        &mut self,
        now: f64,
        level: Level,
        findings: &[Finding],
        values: &[(&str, String)],
    ) {
        let is_patient = self.started.elapsed() < PATIENCE;
        let entry = |finding: &Finding| (gist(&finding.text), is_patient && finding.is_awaited);
        let state = (level, findings.iter().map(entry).collect());
        if !self.throttle.is_due() && state == self.last {
            return;
        }
        self.last = state;
        self.log(level, findings);
        let messages = Vec::from_iter(findings.iter().map(|finding| finding.text.as_str()));
        let pair = |(key, value): &(&str, String)| KeyValue {
            key: key.to_string(),
            value: value.clone(),
        };
        self.publisher.publish(&DiagnosticArray {
            header: convert::header(now, ""),
            status: vec![DiagnosticStatus {
                level: level as u8,
                name: self.name.clone(),
                message: messages.join(". "),
                hardware_id: "none".into(),
                values: values.iter().map(pair).collect(),
            }],
        });
    }

    fn log(&mut self, level: Level, findings: &[Finding]) {
        self.logged.retain(|_, (since, _)| since.elapsed() < MEMORY);
        self.standing.retain(|entry| self.last.1.contains(entry));
        for (Finding { text, .. }, entry) in findings.iter().zip(&self.last.1) {
            if self.standing.contains(entry) {
                continue;
            }
            let (_, count) = self
                .logged
                .entry(entry.clone())
                .or_insert((Instant::now(), 0));
            if *count < MOST_REPEATS {
                *count += 1;
                self.standing.push(entry.clone());
                match (level, entry) {
                    (Level::Ok, _) | (_, (_, true)) => info!("{text}"),
                    (Level::Warn, _) => warn!("{text}"),
                    (Level::Error, _) => error!("{text}"),
                }
            }
        }
    }
}

fn gist(message: &str) -> String {
    message.chars().filter(|c| c.is_alphabetic()).collect()
}
