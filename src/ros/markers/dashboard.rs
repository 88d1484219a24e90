//! What RViz shows of a journey: `~/markers`, `~/legend` and `~/trail`. None costs anything while
//! nobody listens.

use super::Canvas;
use super::figures::{self, TEXT_CLEARANCE, TEXT_SIZE};
use super::legend::LegendPanel;
use super::pen::Pen;
use super::trail::Trail;
use crate::control::geometry::{Point, Pose, position};
use crate::control::{Figure, Mark, Status};
use crate::picture::Colour;
use crate::ros::msg::nav_msgs::msg::Path;
use crate::ros::msg::std_msgs::msg::Header;
use crate::ros::msg::visualization_msgs::msg::Marker;
use crate::ros::{Node, Publisher, Result, convert, qos};
use crate::world::Shape;

const STATUS_SIZE: f64 = 0.22;

/// A journey at one moment.
pub struct Snapshot<'a> {
    /// When the robot was at `odom_from_robot`.
    pub stamp: f64,
    pub odom_frame: &'a str,
    pub odom_from_robot: Pose,
    pub status: Status,
    pub mode: &'static str,
    /// In the odometry frame, while the robot is under way.
    pub goal: Option<Point>,
}

pub struct Dashboard {
    markers: Canvas,
    legend: LegendPanel,
    path: Publisher<Path>,
    trail: Trail,
    is_path_sent: bool,
    /// It stays in view once the journey has ended.
    last_goal: Option<Point>,
}

impl Dashboard {
    pub fn new(node: &mut Node) -> Result<Self> {
        Ok(Self {
            markers: Canvas::new(node, "~/markers", qos::RELIABLE.keep_last(1))?,
            legend: LegendPanel::new(node)?,
            path: node.advertise("~/trail", qos::LATCHED)?,
            trail: Trail::default(),
            is_path_sent: true,
            last_goal: None,
        })
    }

    /// Forgets the last journey's trail and goal.
    pub fn begin_journey(&mut self) {
        self.trail.clear();
        self.last_goal = None;
    }

    /// Lengthens the trail.
    pub fn track(&mut self, snapshot: &Snapshot) {
        if snapshot.goal.is_some() {
            self.last_goal = snapshot.goal;
            self.is_path_sent &= !self.trail.extend(snapshot.odom_from_robot, snapshot.mode);
        }
    }

    /// Draws the journey at the ROS time `now`, with the marks that `explain` gives.
    pub fn publish(&mut self, now: f64, snapshot: &Snapshot, explain: impl FnOnce() -> Vec<Mark>) {
        let header = convert::header(snapshot.stamp, snapshot.odom_frame);
        if self.markers.is_watched() {
            let origin = &snapshot.odom_from_robot;
            let mut marks = explain();
            let goal = self.last_goal.filter(|_| snapshot.status != Status::Idle);
            let goal = goal.map(|goal| origin.inverse_transform_point(&goal));
            marks.push(Mark::new("goal", Figure::Dots(Vec::from_iter(goal))));
            self.legend.note(&marks, &self.trail.modes());

            let mut markers = self.trail.draw(&header);
            markers.extend(caption(&header, snapshot));
            markers.extend(figures::draw(&header, origin, &marks));
            self.markers.replace(now, &header, markers);
        }
        self.legend.publish(&header);
        if !self.is_path_sent && self.path.has_listeners() {
            let path = convert::path_message(header, self.trail.poses());
            self.path.publish(&path);
            self.is_path_sent = true;
        }
    }
}

/// The status above the robot, and under it the mode and the distance left.
fn caption(header: &Header, snapshot: &Snapshot) -> impl Iterator<Item = Marker> + use<> {
    let origin = &snapshot.odom_from_robot;
    let colour = match snapshot.status {
        Status::Idle | Status::Navigating => Colour::INK,
        Status::Reached => Colour::GOAL,
        _ => Colour::ALERT,
    };
    let detail = match (snapshot.status, snapshot.goal) {
        (Status::Navigating, Some(goal)) => {
            let mode = snapshot.mode.replace('_', " ");
            format!("{mode}, {:.1} m to go", (goal - position(origin)).norm())
        }
        (Status::Idle, _) => "waiting for a goal".into(),
        (Status::Paused, _) => "the log says why".into(),
        _ => String::new(),
    };
    let status = Pen::new(header, origin, "status", colour);
    let mode = Pen::new(header, origin, "mode", Colour::INK);
    let width = (detail.len() as f64 * TEXT_SIZE / 2.0).max(6.0 * STATUS_SIZE);
    let lines = [
        backing(header, origin, width),
        status.text(
            snapshot.status.as_str(),
            STATUS_SIZE,
            TEXT_CLEARANCE + STATUS_SIZE,
        ),
        mode.text(&detail, TEXT_SIZE, TEXT_CLEARANCE),
    ];
    lines.into_iter().flatten()
}

/// Pales what lies under the caption, which could not be read against a wall.
fn backing(header: &Header, origin: &Pose, width: f64) -> Option<Marker> {
    let (bottom, top) = (
        TEXT_CLEARANCE - 0.7 * TEXT_SIZE,
        TEXT_CLEARANCE + 1.6 * STATUS_SIZE,
    );
    let plate = Shape::rectangle(
        Point::new(-width / 2.0, bottom),
        Point::new(width / 2.0, top),
    );
    let upright = Pose::new(origin.translation.vector, 0.0);
    let pen = Pen::new(header, &upright, "caption_backing", Colour([255; 3]));
    // RViz multiplies this opacity by itself, as each vertex has it too.
    pen.at_height(0.7)
        .translucent(0.85)
        .polygon(&plate.corners(4))
}
