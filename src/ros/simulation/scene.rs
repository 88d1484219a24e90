//! The world, the start and the goal that the parameters ask for.

use tracing::warn;

use crate::control::geometry::{Point, Pose, pose};
use crate::node_settings::SceneSettings;
use crate::ros::Result;
use crate::sim::{Settings, Simulator};
use crate::world::{LoadOptions, World};

/// What is to be simulated.
#[non_exhaustive]
pub struct Scene {
    /// The `world` parameter: a bundled name or a file.
    pub source: String,
    /// The obstacles.
    pub world: World,
    /// Where the robot starts.
    pub start: Pose,
    /// Where it should go, if that is known.
    pub goal: Option<Point>,
    /// Whether the world has actors that are not in `source`.
    pub(super) has_trajectories: bool,
}

impl Scene {
    pub(super) fn load(settings: &SceneSettings) -> Result<Self> {
        let options = LoadOptions::default().skipping_unreadable(settings.skip_unreadable);
        let world = World::load(&settings.world, &options)?;
        for skipped in &world.skipped {
            warn!("{skipped}");
        }
        let start = match settings.start[..] {
            [] => world.start.unwrap_or_default(),
            [x, y] => pose(x, y, 0.0),
            [x, y, yaw] => pose(x, y, yaw),
            _ => return Err("`start` must be x, y, yaw".into()),
        };
        let goal = match settings.goal[..] {
            [] => world.goal,
            [x, y] => Some(Point::new(x, y)),
            _ => return Err("`goal` must be x, y".into()),
        };
        if goal.is_none() && settings.send_goal {
            warn!("the world has no goal: set `goal`, or send one on goal_pose");
        }
        let source = settings.world.clone();
        Ok(Self {
            source,
            world,
            start,
            goal,
            has_trajectories: false,
        })
    }

    /// Adds the people of a trajectory file, unless its name is empty.
    pub(super) fn with_trajectories(mut self, file: &str) -> Result<Self> {
        if !file.is_empty() {
            let told = self.world.skipped.len();
            self.world.add_trajectories(file.as_ref())?;
            for skipped in &self.world.skipped[told..] {
                warn!("{skipped}");
            }
            self.has_trajectories = true;
        }
        Ok(self)
    }

    /// Refuses a start inside an obstacle, from which Gazebo would fling the robot out.
    pub(super) fn check_start(&self, robot: Settings) -> Result {
        Simulator::new(&self.world, robot, self.start)?;
        Ok(())
    }
}
