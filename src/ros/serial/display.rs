//! Shows in RViz a journey that the robot makes on its own board.

use std::time::Duration;

use reactive_nav_firmware::settings::FOOTPRINT;

use crate::control::geometry::Point;
use crate::control::tm4c::Behaviour;
use crate::control::{Figure, Mark, Status};
use crate::ros::markers::{Dashboard, Snapshot};
use crate::ros::{Node, Result, Throttle};
use crate::serial::{Bridge, Settings};

const PERIOD: Duration = Duration::from_millis(100);

pub struct Display {
    dashboard: Dashboard,
    throttle: Throttle,
    goal: Option<Point>,
}

impl Display {
    pub fn new(node: &mut Node) -> Result<Self> {
        Ok(Self {
            dashboard: Dashboard::new(node)?,
            throttle: Throttle::new(PERIOD),
            goal: None,
        })
    }

    pub fn begin_journey(&mut self, goal: Point) {
        self.goal = Some(goal);
        self.dashboard.begin_journey();
    }

    pub fn publish(&mut self, now: f64, bridge: &Bridge, settings: &Settings) {
        let Some(odom_from_robot) = bridge.pose().filter(|_| self.throttle.is_due()) else {
            return;
        };
        let status = bridge.status();
        let snapshot = Snapshot {
            stamp: now,
            odom_frame: &settings.odom_frame,
            odom_from_robot,
            status,
            mode: bridge.behaviour().map_or("on_board", mode),
            goal: self
                .goal
                .filter(|_| matches!(status, Status::Navigating | Status::Paused)),
        };
        self.dashboard.track(&snapshot);
        self.dashboard.publish(now, &snapshot, || {
            let outline = FOOTPRINT
                .iter()
                .chain(FOOTPRINT.first())
                .copied()
                .map(Point::from);
            vec![Mark::new("footprint", Figure::Line(outline.collect()))]
        });
    }
}

/// The name that the strategy nodes give it, so that it has the same colour.
fn mode(behaviour: Behaviour) -> &'static str {
    match behaviour {
        Behaviour::Stop => "stop",
        Behaviour::GoToGoal => "go_to_goal",
        Behaviour::Avoid => "avoid",
        Behaviour::Blend => "blend",
        Behaviour::FollowWall => "follow_wall",
    }
}
