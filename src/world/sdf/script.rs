//! The `<script>` of an `<actor>`, played as Gazebo Classic plays it.

use nalgebra::Vector3;

use super::element::Element;
use super::frames::{Pose3, pose_of};
use crate::control::geometry::{Pose, pose};
use crate::world::timeline::Timeline;
use crate::world::{Script, WorldError};

/// How an actor moves.
pub struct Motion {
    /// In the order in which they are played. There are none if it stands still.
    trajectories: Vec<Trajectory>,
    delay: f64,
    script: Script,
    pub has_skin: bool,
    /// Whether it has a plugin in place of waypoints.
    pub is_by_plugin: bool,
}

struct Trajectory {
    id: i64,
    tension: f64,
    /// With times that rise from zero.
    waypoints: Vec<(f64, Pose3)>,
}

impl Motion {
    pub fn read(actor: Element) -> Result<Self, WorldError> {
        let mut motion = Self {
            trajectories: Vec::new(),
            delay: 0.0,
            script: Script::Once,
            has_skin: actor.child("skin").is_some(),
            is_by_plugin: actor.child("plugin").is_some(),
        };
        let Some(script) = actor.child("script") else {
            return Ok(motion);
        };
        let trajectories = script.all("trajectory").map(Trajectory::read);
        motion.trajectories = trajectories.collect::<Result<_, _>>()?;
        motion
            .trajectories
            .retain(|each| !each.waypoints.is_empty());
        motion.trajectories.sort_by_key(|each| each.id);
        motion.is_by_plugin &= motion.trajectories.is_empty();
        [motion.delay] = script
            .child("delay_start")
            .map_or(Ok([0.0]), Element::sizes)?;
        if script.flag("loop", true)? {
            motion.script = Script::Loop;
        }
        if !script.flag("auto_start", true)? {
            motion.trajectories.clear();
        }
        Ok(motion)
    }

    pub fn waypoint_count(&self) -> usize {
        self.trajectories
            .iter()
            .map(|each| each.waypoints.len())
            .sum()
    }

    /// The way over the floor of an actor whose own pose is `home`, and the height and tilt with
    /// which it sets off. Modern Gazebo takes waypoints as relative to `home`, and Classic does not.
    pub fn play(&self, home: Pose3, is_modern: bool) -> Option<(Timeline, Pose3)> {
        let origin = if is_modern { home } else { Pose3::identity() };
        let first = self
            .trajectories
            .first()
            .and_then(|each| each.waypoints.first());
        let first = first.map_or(home, |(_, pose)| origin * pose);
        let level = over_floor(&first);
        // It waits there for the delay, before every round.
        let mut stretches = vec![(vec![(0.0, level), (self.delay, level)], 0.0)];
        let mut start = self.delay;
        for Trajectory {
            waypoints, tension, ..
        } in &self.trajectories
        {
            let placed = |(time, pose): &(f64, Pose3)| (start + time, over_floor(&(origin * pose)));
            let waypoints: Vec<_> = waypoints.iter().map(placed).collect();
            start = waypoints.last()?.0;
            stretches.push((waypoints, *tension));
        }
        let stretches = stretches
            .iter()
            .map(|(poses, tension)| (&poses[..], *tension));
        let level = Pose3::new(
            level.translation.vector.push(0.0),
            Vector3::z() * level.rotation.angle(),
        );
        Some((
            Timeline::new(stretches, self.script)?,
            level.inv_mul(&first),
        ))
    }
}

impl Trajectory {
    fn read(trajectory: Element) -> Result<Self, WorldError> {
        let id = trajectory.attribute("id").unwrap_or("0").parse();
        let id = id
            .map_err(|_| trajectory.invalid("the `id` of a <trajectory> must be a whole number"))?;
        let tension = trajectory.attribute("tension").unwrap_or("0").parse().ok();
        let tension = tension
            .filter(|tension| (0.0..=1.0).contains(tension))
            .ok_or_else(|| {
                trajectory.invalid("the `tension` of a <trajectory> must be from 0 to 1")
            })?;

        let mut waypoints = Vec::new();
        for waypoint in trajectory.all("waypoint") {
            let [time] = waypoint.required("time")?.sizes()?;
            waypoint.required("pose")?;
            waypoints.extend(pose_of(waypoint)?.map(|pose| (time, pose)));
        }
        // Of two with the same time, the later in the file counts.
        waypoints.reverse();
        waypoints.sort_by(|a, b| a.0.total_cmp(&b.0));
        waypoints.dedup_by_key(|(time, _)| *time);
        if let Some(&(1e-9.., first)) = waypoints.first() {
            waypoints.insert(0, (0.0, first));
        }
        Ok(Self {
            id,
            tension,
            waypoints,
        })
    }
}

fn over_floor(placed: &Pose3) -> Pose {
    let (_, _, yaw) = placed.rotation.euler_angles();
    pose(placed.translation.x, placed.translation.y, yaw)
}
