//! Sets nodes' parameters from one source, and tells a misspelt key from another node's.

use super::node::named_in;
use super::source::{Section, Source};
use super::{ConfigError, Node, Target, catalogue};
use crate::control::parameters::{ParameterError, Parameters, Value};
use crate::spelling::suggest;

impl Source {
    pub fn apply(&self, targets: &mut [Target]) -> Result<Vec<String>, ConfigError> {
        let mut warnings = Vec::new();
        for (node, parameters) in targets.iter() {
            warnings.extend(self.check_names(node, &**parameters)?);
        }
        warnings.sort();
        warnings.dedup();
        for section in &self.sections {
            for (name, value) in &section.entries {
                self.apply_entry(&section.nodes, name, value.as_ref(), targets)
                    .map_err(|problem| self.refusal(problem))?;
            }
        }
        Ok(warnings)
    }

    fn apply_entry(
        &self,
        section: &str,
        name: &str,
        value: Option<&Value>,
        targets: &mut [Target],
    ) -> Result<(), String> {
        let (mut is_read, mut is_taken) = (false, false);
        for (_, parameters) in targets.iter_mut().filter(|(node, _)| node.reads(section)) {
            is_read = true;
            is_taken |= set(&mut **parameters, name, value)?;
        }
        if !is_read || is_taken || catalogue::is_built_into_ros(name) {
            return Ok(());
        }
        let shared = || catalogue::parameter_names(named_in(section)).filter(|_| !self.is_override);
        // A group whose keys are all commented out has no value.
        let is_group = |known: &str| {
            known
                .strip_prefix(name)
                .is_some_and(|rest| rest.starts_with('.'))
        };
        if shared().any(|known| known == name || value.is_none() && is_group(known)) {
            return Ok(());
        }
        let readers = targets.iter().filter(|(node, _)| node.reads(section));
        let own = readers
            .flat_map(|(_, parameters)| parameters.list())
            .map(|known| known.name);
        let suggestion = suggest(name, own.chain(shared().map(String::from)));
        let remedy = if !suggestion.is_empty() {
            &suggestion
        } else if named_in(section).is_none() && !self.is_override {
            "; if it is for another package's node, put it under that node's name"
        } else {
            "; `reactive_nav parameters` lists them"
        };
        Err(format!("there is no parameter `{name}`{remedy}"))
    }

    /// Looks for a section that was meant for `node`, unless the file has one that names it.
    fn check_names(
        &self,
        node: &Node,
        parameters: &dyn Parameters,
    ) -> Result<Option<String>, ConfigError> {
        let is_own =
            |section: &Section| node.reads(&section.nodes) && named_in(&section.nodes).is_some();
        if self.sections.iter().any(is_own) {
            return Ok(None);
        }
        let (mut warning, mut own) = (None, None);
        for Section { nodes, entries } in self
            .sections
            .iter()
            .filter(|section| !node.reads(&section.nodes))
        {
            let name = named_in(nodes).unwrap_or(&node.name);
            if name != node.name && catalogue::has_node(name) {
                continue;
            }
            if node.is_misspelt_as(name) {
                let meant = &node.name;
                return Err(self.refusal(format!(
                    "there is no node `{name}` (did you mean `{meant}`?)"
                )));
            }
            let own = own.get_or_insert_with(|| parameters.list());
            let is_ours = |(key, _): &(String, _)| {
                !catalogue::is_built_into_ros(key) && own.iter().any(|known| known.name == *key)
            };
            if warning.is_none() && entries.iter().all(is_ours) && !entries.is_empty() {
                warning = Some(format!(
                    "{}: the section `{nodes}` is not read here; `/**` is read by every node",
                    self.origin
                ));
            }
        }
        Ok(warning)
    }
}

/// Whether `parameters` has this name. The value is tried as written, then as ROS would type it.
fn set(parameters: &mut dyn Parameters, name: &str, value: Option<&Value>) -> Result<bool, String> {
    let Some(value) = value else {
        let is_known = parameters.list().iter().any(|known| known.name == name);
        return if is_known {
            Err(format!("`{name}` has no value"))
        } else {
            Ok(false)
        };
    };
    match parameters.set(name, value) {
        Ok(()) => Ok(true),
        Err(ParameterError::Unknown { .. }) => Ok(false),
        Err(refusal) => as_flag(value)
            .and_then(|flag| parameters.set(name, &Value::Bool(flag)).ok())
            .map(|()| true)
            .ok_or_else(|| refusal.to_string()),
    }
}

/// YAML 1.1, which ROS follows, has more words for true and false.
fn as_flag(value: &Value) -> Option<bool> {
    let Value::Text(text) = value else {
        return None;
    };
    match text.to_lowercase().as_str() {
        "y" | "yes" | "on" => Some(true),
        "n" | "no" | "off" => Some(false),
        _ => None,
    }
}
