//! Says whether scans are correcting the wheels, and if not, why.

use std::time::{Duration, Instant};

use tracing::warn;

use crate::control::supervisor::Topic;
use crate::ros::diagnostics::Finding;
use crate::ros::graph::{self, Publishers};
use crate::ros::{Diagnostics, Error, Level, Node, Result, Throttle};
use crate::scan_odometry::ScanOdometry;

const PERIOD: Duration = Duration::from_millis(250);
/// An input that has brought nothing of use for this long is reported.
const SILENCE: Duration = Duration::from_secs(2);

/// How one input has fared.
#[derive(Default)]
pub struct Input {
    last_used: Option<Instant>,
    /// Why its last message was of no use.
    refusal: Option<Error>,
}

impl Input {
    pub fn note(&mut self, outcome: Result) {
        self.refusal = outcome.err();
        if self.refusal.is_none() {
            self.last_used = Some(Instant::now());
        }
    }

    /// What is wrong with it, if anything.
    fn findings(&self, node: &Node, topic: &str) -> Vec<Finding> {
        let is_new = self.last_used.is_none();
        match &self.refusal {
            _ if self.last_used.is_some_and(|last| last.elapsed() < SILENCE) => Vec::new(),
            None => vec![Finding::awaited_if(
                is_new,
                format!("nothing comes on {topic}"),
            )],
            Some(refusal) => graph::refused(node, refusal, format!("{topic}: {refusal}"), is_new),
        }
    }
}

pub struct Health {
    pub odometry: Input,
    pub scans: Input,
    diagnostics: Diagnostics,
    throttle: Throttle,
    resets: u64,
}

impl Health {
    pub fn new(node: &mut Node) -> Result<Self> {
        Ok(Self {
            odometry: Input::default(),
            scans: Input::default(),
            diagnostics: Diagnostics::new(node)?,
            throttle: Throttle::new(PERIOD),
            resets: 0,
        })
    }

    pub fn report(
        &mut self,
        node: &Node,
        corrector: &ScanOdometry,
        scans: &[Topic],
        rival_parent: Option<&str>,
    ) {
        if !self.throttle.is_due() {
            return;
        }
        let odom = node.resolve("odom");
        let scans = Vec::from_iter(scans.iter().map(|topic| topic.name.as_str())).join(" or ");
        let (mut level, mut findings) = (Level::Error, self.odometry.findings(node, &odom));
        if findings.is_empty() {
            (level, findings) = (Level::Warn, self.scans.findings(node, &scans));
        }
        findings.extend(rival_parent.map(|parent| {
            let text = format!("another node hangs the corrected frame from `{parent}` on TF");
            format!("{text}, so this one does not; set corrected_frame").into()
        }));
        if std::mem::replace(&mut self.resets, corrector.resets()) < self.resets {
            match Publishers::on(node, &odom).rivals() {
                Some(rivals) => findings.push(rivals.into()),
                None => warn!("{odom} has jumped; the corrected pose goes on from where it was"),
            }
        }
        if findings.is_empty() {
            (level, findings) = (Level::Ok, vec!["correcting the wheels".to_string().into()]);
        }

        let (last, [distance, turn]) = (corrector.last_match(), corrector.wheel_scales());
        let values = [
            (
                "overlap",
                format!("{:.2}", last.map_or(0.0, |last| last.overlap)),
            ),
            (
                "constrained_directions",
                last.map_or(0, |last| last.constrained).to_string(),
            ),
            ("distance_scale", format!("{distance:.4}")),
            ("turn_scale", format!("{turn:.4}")),
            ("map_size", corrector.map_size().to_string()),
            ("odometry_resets", self.resets.to_string()),
        ];
        (self.diagnostics).report_findings(node.now(), level, &findings, &values);
    }
}
