//! `~/world` and `~/actors`: the walls of a scene and what moves in it, for RViz.

use std::time::Duration;

use super::Scene;
use super::outputs::ODOM;
use crate::control::geometry::{Point, Pose, position};
use crate::ros::markers::{Canvas, placed_actors, placed_walls, unsent_goal};
use crate::ros::msg::visualization_msgs::msg::Marker;
use crate::ros::{Node, Result, Throttle, convert, qos};
use crate::world::MovingShapes;

/// The walls are sent each second, or less often if they have more vertices than this.
const VERTICES_PER_SECOND: usize = 100_000;
/// Actors are drawn as often as RViz draws.
const FRAME_TIME: Duration = Duration::from_millis(30);

pub struct Scenery {
    canvas: Canvas,
    height: f64,
    suggested_goal: Option<Point>,
    markers: Vec<Marker>,
    throttle: Throttle,
    odom_from_world: Pose,
    actors: MovingShapes,
    actors_canvas: Canvas,
    actors_throttle: Throttle,
}

impl Scenery {
    /// Shows what a sensor at `height` sees. It marks any `suggested_goal` too.
    pub fn new(
        node: &mut Node,
        scene: &Scene,
        odom_from_world: &Pose,
        height: f64,
        suggested_goal: Option<Point>,
    ) -> Result<Self> {
        let mut scenery = Self {
            canvas: Canvas::new(node, "~/world", qos::LATCHED)?,
            height,
            suggested_goal,
            markers: Vec::new(),
            throttle: Throttle::new(Duration::ZERO),
            odom_from_world: *odom_from_world,
            actors: scene.world.moving_between(height, height),
            actors_canvas: Canvas::new(node, "~/actors", qos::RELIABLE.keep_last(1))?,
            actors_throttle: Throttle::new(FRAME_TIME),
        };
        scenery.place(scene, odom_from_world);
        Ok(scenery)
    }

    /// Draws the scene anew, for odometry with another origin.
    pub fn place(&mut self, scene: &Scene, odom_from_world: &Pose) {
        let header = convert::header(0.0, ODOM);
        self.odom_from_world = *odom_from_world;
        self.markers = placed_walls(&header, odom_from_world, &scene.world.slice(self.height));
        if let Some(goal) = self.suggested_goal {
            let [start, goal] = [position(&scene.start), goal].map(|at| odom_from_world * at);
            self.markers.extend(unsent_goal(&header, start, goal));
        }
        let vertices: usize = self.markers.iter().map(|marker| marker.points.len()).sum();
        let period = Duration::from_secs(1 + (vertices / VERTICES_PER_SECOND) as u64);
        self.throttle = Throttle::new(period);
        self.canvas.overdraw(self.markers.clone());
    }

    /// Draws the actors where they are at the simulated `time`.
    pub fn show_actors(&mut self, time: f64) {
        if !self.actors.is_empty()
            && self.actors_throttle.is_due()
            && self.actors_canvas.is_watched()
        {
            let (header, shapes) = (
                convert::header(0.0, ODOM),
                Vec::from_iter(self.actors.at(time)),
            );
            let markers = placed_actors(&header, &self.odom_from_world, &shapes);
            self.actors_canvas.replace(time, &header, markers);
        }
    }

    /// Sends the walls again now and then: RViz forgets them on Reset, or when its fixed frame changes.
    pub fn repeat(&mut self) {
        if self.throttle.is_due() && self.canvas.is_watched() {
            self.canvas.overdraw(self.markers.clone());
        }
    }
}
