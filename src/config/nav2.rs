//! The robot that a Nav2 parameter file describes: its body from the costmaps, and its limits from
//! the controller and the velocity smoother.

use super::Node;
use super::source::Section;
use crate::control::Corners;
use crate::control::parameters::{Setting, Value};

/// The local one comes first, since it is the one that Nav2 avoids collisions by.
const COSTMAPS: [&str; 2] = ["local_costmap", "global_costmap"];
const CONTROLLER: &str = "controller_server";
const SMOOTHER: &str = "velocity_smoother";
/// The controller that Nav2's stock behaviour trees ask for.
const USUAL_PLUGIN: &str = "FollowPath.";
const DEFAULT_PADDING: f64 = 0.01;

/// One of our limits, and all that bounds the same thing in Nav2. The least of them holds.
struct Limit {
    name: &'static str,
    /// The keys of DWB and TEB, of MPPI, of RPP, and of the graceful controller.
    controller: &'static [&'static str],
    /// What stands in for them if the controller has none.
    failing_those: &'static [&'static str],
    smoother: &'static [&'static str],
    is_angular: bool,
}

const LIMITS: [Limit; 4] = [
    Limit {
        name: "robot.max_speed",
        controller: &[
            "max_vel_x",
            "max_speed_xy",
            "vx_max",
            "desired_linear_vel",
            "max_linear_vel",
            "v_linear_max",
        ],
        failing_those: &[],
        smoother: &["max_velocity"],
        is_angular: false,
    },
    Limit {
        name: "robot.max_turn_rate",
        controller: &[
            "max_vel_theta",
            "wz_max",
            "max_angular_vel",
            "v_angular_max",
        ],
        failing_those: &["rotate_to_heading_angular_vel"],
        smoother: &["max_velocity"],
        is_angular: true,
    },
    Limit {
        name: "robot.max_acceleration",
        controller: &[
            "acc_lim_x",
            "decel_lim_x",
            "ax_max",
            "ax_min",
            "max_linear_accel",
            "max_linear_decel",
        ],
        failing_those: &[],
        smoother: &["max_accel", "max_decel"],
        is_angular: false,
    },
    Limit {
        name: "robot.max_turn_acceleration",
        controller: &["acc_lim_theta", "decel_lim_theta", "az_max"],
        failing_those: &["max_angular_accel", "max_angular_decel"],
        smoother: &["max_accel", "max_decel"],
        is_angular: true,
    },
];

/// One of our parameters, as Nav2's give it.
#[derive(Debug)]
pub(super) struct Taken {
    pub name: &'static str,
    pub value: Value,
    /// The node and the key that it comes from.
    pub from: String,
}

/// The sections of Nav2's nodes that are about one robot.
pub(super) struct Nav2<'a>(Vec<(&'static str, &'a Section)>);

impl<'a> Nav2<'a> {
    /// Those of every namespace.
    pub fn all(sections: &'a [Section]) -> Self {
        let own = |section: &'a Section| Some((split(section)?.1, section));
        Self(sections.iter().filter_map(own).collect())
    }

    /// Those of `node`'s namespace, or of the only namespace that the file has.
    pub fn of(sections: &'a [Section], node: &Node) -> Result<Self, String> {
        let Self(mut found) = Self::all(sections);
        let namespace = |section| split(section).map_or("", |(namespace, _)| namespace);
        let is_own = |space: &str| space.is_empty() || node.reads(&format!("{space}/*"));
        let mut spaces: Vec<_> = found
            .iter()
            .map(|(_, section)| namespace(section))
            .collect();
        spaces.retain(|space| !space.is_empty() && !space.contains('*'));
        spaces.sort_unstable();
        spaces.dedup();
        if spaces.len() > 1 && !spaces.iter().any(|space| is_own(space)) {
            return Err(format!(
                "it has Nav2's parameters for the namespaces {}, and {node} is in none of them",
                spaces.join(", ")
            ));
        }
        found.retain(|(_, section)| is_own(namespace(section)) || spaces == [namespace(section)]);
        Ok(Self(found))
    }

    pub fn robot(&self) -> Result<Vec<Taken>, String> {
        let body = COSTMAPS.iter().find_map(|one| self.body(one).transpose());
        let limits = LIMITS.iter().filter_map(|one| self.limit(one).transpose());
        body.into_iter().chain(limits).collect()
    }

    /// As Nav2 has it: the footprint unless it is empty, else the radius, and either one padded.
    fn body(&self, costmap: &str) -> Result<Option<Taken>, String> {
        let padding = self.read(costmap, "footprint_padding")?;
        let padding: f64 = padding.unwrap_or(DEFAULT_PADDING);
        let taken = |name, value, key| Taken {
            name,
            value,
            from: format!("{costmap}'s {key}, padded by {padding} m"),
        };
        let Corners(corners) = self.read(costmap, "footprint")?.unwrap_or_default();
        if !corners.is_empty() {
            let outward = |x: f64| {
                if x == 0.0 {
                    x
                } else {
                    x + padding * x.signum()
                }
            };
            let corners = Value::Floats(corners.into_iter().map(outward).map(tidy).collect());
            return Ok(Some(taken("robot.footprint", corners, "footprint")));
        }
        let radius = self.read::<f64>(costmap, "robot_radius")?;
        let radius = radius.filter(|&radius| radius != 0.0);
        let radius = radius.map(|radius| Value::Float(tidy(radius + padding)));
        Ok(radius.map(|radius| taken("robot.radius", radius, "robot_radius")))
    }

    fn limit(&self, limit: &Limit) -> Result<Option<Taken>, String> {
        let mut bounds = self.controller_bounds(limit.controller)?;
        if bounds.is_empty() {
            bounds = self.controller_bounds(limit.failing_those)?;
        }
        for key in limit.smoother {
            // They are x, y and yaw, or all six axes.
            let bound = match self.read::<Vec<f64>>(SMOOTHER, key)?.as_deref() {
                None => continue,
                Some([.., _, _, yaw]) if limit.is_angular => *yaw,
                Some([x, _, _, ..]) => *x,
                Some(_) => return Err(format!("{SMOOTHER}'s `{key}` must have 3 or 6 numbers")),
            };
            bounds.push((bound, format!("{SMOOTHER}'s {key}")));
        }
        let least = bounds.into_iter().map(|(bound, from)| (bound.abs(), from));
        let least = least.min_by(|a, b| a.0.total_cmp(&b.0));
        Ok(least.map(|(bound, from)| Taken {
            name: limit.name,
            value: Value::Float(bound),
            from,
        }))
    }

    /// The values of these keys in the usual controller, or failing that in all controllers.
    fn controller_bounds(&self, keys: &[&str]) -> Result<Vec<(f64, String)>, String> {
        let names = || self.entries(CONTROLLER).map(|(name, _)| name.as_str());
        let has_usual = names().any(|name| name.starts_with(USUAL_PLUGIN));
        let mut bounds = Vec::new();
        for (name, value) in self.entries(CONTROLLER) {
            let key = name.rsplit('.').next().unwrap_or_default();
            if keys.contains(&key) && (!has_usual || name.starts_with(USUAL_PLUGIN)) {
                let bound: f64 = parse(CONTROLLER, name, value.as_ref())?;
                // DWB's way to say that there is no such bound.
                if key != "max_speed_xy" || bound > 0.0 {
                    bounds.push((bound, format!("{CONTROLLER}'s {name}")));
                }
            }
        }
        Ok(bounds)
    }

    fn entries(&self, node: &str) -> impl Iterator<Item = &(String, Option<Value>)> {
        let sections = self.0.iter().filter(move |(name, _)| *name == node);
        sections.flat_map(|(_, section)| &section.entries)
    }

    fn read<T: Setting>(&self, node: &str, key: &str) -> Result<Option<T>, String> {
        let found = self.entries(node).filter(|(name, _)| name == key).last();
        (found.map(|(_, value)| parse(node, key, value.as_ref()))).transpose()
    }
}

/// The namespace and the name of the Nav2 node that `section` is for, if it is one that matters.
fn split(section: &Section) -> Option<(&str, &'static str)> {
    let path = section.nodes.trim_matches('/');
    let (space, name) = path.rsplit_once('/').unwrap_or(("", path));
    let mut nodes = COSTMAPS.into_iter().chain([CONTROLLER, SMOOTHER]);
    let name = nodes.find(|known| *known == name)?;
    // A costmap is in a namespace of its own name.
    let space = space.trim_end_matches('/');
    let space = space.strip_suffix(name).unwrap_or(space);
    Some((space.trim_end_matches('/'), name))
}

fn parse<T: Setting>(node: &str, key: &str, value: Option<&Value>) -> Result<T, String> {
    let value = value.ok_or_else(|| format!("{node}'s `{key}` has no value"))?;
    T::from_value(value)
        .map_err(|expected| format!("{node}'s `{key}` cannot be {value}: it must be {expected}"))
}

/// Without the dust of a sum, which would show in the log.
fn tidy(metres: f64) -> f64 {
    (metres * 1e9).round() / 1e9
}
