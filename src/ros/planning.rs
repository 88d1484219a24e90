//! What `visibility_graph_node` has beyond the other strategy nodes: `map` in, `~/plan` out.

use std::process::ExitCode;
use std::sync::Arc;

use tracing::{info, warn};

use super::msg::nav_msgs::msg::{OccupancyGrid, Path};
use super::strategy::{Extension, View, run_with};
use super::{Publisher, Subscription, convert, qos};
use crate::control::geometry::{Point, Pose, bearing, position};
use crate::control::{Status, Strategy};
use crate::planning::{MapInlet, Navigation, PriorMap};

/// The map is placed anew when a localiser has moved it by more than this near the robot, m.
const DRIFT: f64 = 0.03;
/// A turn of the map counts by how far it moves things this far from the robot, m.
const DRIFT_LEVER: f64 = 5.0;

/// Runs `visibility_graph_node`. Return the result from `main`.
pub fn run() -> ExitCode {
    run_with("visibility_graph", |node| {
        let strategy = Navigation::with_thread()?;
        let topics = Topics {
            maps: node.subscribe("map", qos::LATCHED)?,
            map_topic: node.resolve("map"),
            inlet: strategy.map_inlet(),
            map: None,
            last_report: String::new(),
            plan: node.advertise("~/plan", qos::RELIABLE.keep_last(1))?,
            is_plan_shown: false,
        };
        Ok((Box::new(strategy) as Box<dyn Strategy>, topics))
    })
}

struct Topics {
    maps: Subscription<OccupancyGrid>,
    map_topic: String,
    inlet: MapInlet,
    map: Option<Map>,
    last_report: String,
    plan: Publisher<Path>,
    is_plan_shown: bool,
}

struct Map {
    grid: Arc<PriorMap>,
    frame: String,
    frame_from_grid: Pose,
    /// As the planner was last told.
    odom_from_grid: Option<Pose>,
}

impl Map {
    fn read(message: OccupancyGrid) -> super::Result<Self> {
        let OccupancyGrid { header, info, data } = message;
        let frame_from_grid = convert::pose(&info.origin);
        if !(frame_from_grid * Point::origin()).coords.sum().is_finite() {
            return Err("its origin is not a finite pose".into());
        }
        let size = [info.width, info.height].map(|cells| cells as usize);
        Ok(Self {
            grid: Arc::new(PriorMap::new(size, info.resolution.into(), data)?),
            frame: convert::frame(&header.frame_id).into(),
            frame_from_grid,
            odom_from_grid: None,
        })
    }
}

impl Topics {
    /// Tells the planner where the map is, if that is news.
    fn place_map(&mut self, view: &View) {
        let (Some(map), Some((_, odom_from_robot))) = (&mut self.map, view.last_step) else {
            return;
        };
        let (odom, frame) = (view.odom_frame, &map.frame);
        let Some(odom_from_frame) = view.odom_from(frame) else {
            let problem =
                format!("TF does not join its frame `{frame}` to `{odom}`; start a localiser");
            return self.report(Some(problem));
        };
        let odom_from_grid = convert::flatten(&odom_from_frame) * map.frame_from_grid;
        let has_drifted = |last: Pose| {
            let (shift, here) = (odom_from_grid * last.inverse(), position(&odom_from_robot));
            (shift * here - here).norm() + DRIFT_LEVER * shift.rotation.angle().abs() > DRIFT
        };
        if map.odom_from_grid.is_none_or(has_drifted) {
            map.odom_from_grid = Some(odom_from_grid);
            self.inlet.send(map.grid.clone(), odom_from_grid);
            self.report(None);
        }
    }

    /// Logs whether the map is in use, when that changes.
    fn report(&mut self, problem: Option<String>) {
        let topic = &self.map_topic;
        let report = match &problem {
            Some(problem) => format!("the map on {topic} is not used: {problem}"),
            None => format!("planning with the map on {topic}"),
        };
        if report != self.last_report {
            match problem {
                Some(_) => warn!("{report}"),
                None => info!("{report}"),
            }
            self.last_report = report;
        }
    }
}

impl Extension for Topics {
    fn receive(&mut self, view: &View) {
        match self.maps.take().map(Map::read) {
            Some(Ok(map)) => self.map = Some(map),
            Some(Err(problem)) => self.report(Some(problem.to_string())),
            None => {}
        }
        self.place_map(view);
    }

    fn publish(&mut self, view: &View) {
        let has_goal = view.navigator.goal().is_some();
        let Some((stamp, _)) = view.last_step else {
            return;
        };
        if !(has_goal || self.is_plan_shown) || !self.plan.has_listeners() {
            return;
        }
        let points = match view.navigator.status() {
            Status::Navigating => view.navigator.strategy().plan(),
            _ => Vec::new(),
        };
        let poses = (0..points.len()).map(|index| {
            let (before, after) = (index.saturating_sub(1), (index + 1).min(points.len() - 1));
            Pose::new(
                points[index].coords,
                bearing(points[after] - points[before]),
            )
        });
        let header = convert::header(stamp, view.odom_frame);
        self.plan.publish(&convert::path_message(header, poses));
        self.is_plan_shown = has_goal;
    }
}
