//! What a file says of the robot, in this package's keys or in Nav2's.

use super::nav2::{Nav2, Taken};
use super::source::Source;
use super::{Config, ConfigError, Node, Target};
use crate::control::parameters::ParameterError;

const GROUPS: [&str; 3] = ["robot.", "sensor.", "sim."];
const BODY: [&str; 2] = ["robot.footprint", "robot.radius"];

impl Config {
    /// For the log: what `node` takes from Nav2's parameters.
    pub fn notes(&self, node: &Node) -> Vec<String> {
        let mut notes = Vec::new();
        for source in &self.sources {
            for Taken { name, value, from } in source.nav2_robot(node).unwrap_or_default() {
                let names = if BODY.contains(&name) {
                    &BODY[..]
                } else {
                    &[name]
                };
                if !self.sets(node, names) {
                    notes.push(format!(
                        "{name} is {value}, from {from} in {}",
                        source.origin
                    ));
                }
            }
        }
        notes
    }

    /// What to tell the user if nothing gives `node` the robot's outline.
    pub fn missing_body(&self, node: &Node) -> Option<&'static str> {
        let taken = (self.sources.iter()).flat_map(|one| one.nav2_robot(node).unwrap_or_default());
        let mut taken = taken.map(|taken| taken.name);
        let has_body = self.sets(node, &BODY) || taken.any(|name| BODY.contains(&name));
        (!has_body).then_some(
            "no robot file gives the robot's body, so it is taken for a 0.3 m square, and a larger \
             one will collide; set robot.footprint or robot.radius, or give a Nav2 parameter file",
        )
    }

    /// Whether one of this package's own keys with these names is for `node`.
    fn sets(&self, node: &Node, names: &[&str]) -> bool {
        let sections = self.sources.iter().flat_map(|source| &source.sections);
        let own = sections.filter(|section| node.reads(&section.nodes));
        (own.flat_map(|section| &section.entries)).any(|(name, _)| names.contains(&name.as_str()))
    }
}

impl Source {
    /// The default body must not stand in for a robot whose file was lost, or is some other file.
    pub fn check_describes_robot(&self) -> Result<(), ConfigError> {
        self.check_not_empty()?;
        let mut keys = self.sections.iter().flat_map(|section| &section.entries);
        let is_ours = keys.any(|(key, _)| GROUPS.iter().any(|group| key.starts_with(group)));
        let nav2s = Nav2::all(&self.sections).robot();
        if !is_ours && nav2s.is_ok_and(|taken| taken.is_empty()) {
            return Err(self.refusal(
                "it says nothing of a robot: it needs `robot.footprint` or `robot.radius`, or the \
                 `footprint` or `robot_radius` of a Nav2 costmap"
                    .into(),
            ));
        }
        Ok(())
    }

    /// Gives each target that has a robot what Nav2's sections say of it.
    pub fn apply_nav2(&self, targets: &mut [Target]) -> Result<(), ConfigError> {
        for (node, parameters) in targets {
            for Taken { name, value, from } in self.nav2_robot(node)? {
                if let Err(cause @ ParameterError::Invalid { .. }) = parameters.set(name, &value) {
                    return Err(self.refusal(format!("by {from}, {cause}")));
                }
            }
        }
        Ok(())
    }

    fn nav2_robot(&self, node: &Node) -> Result<Vec<Taken>, ConfigError> {
        (Nav2::of(&self.sections, node).and_then(|nav2| nav2.robot()))
            .map_err(|problem| self.refusal(problem))
    }
}
