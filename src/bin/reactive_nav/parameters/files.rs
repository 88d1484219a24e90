//! The parameter file of a robot or a strategy, in YAML.

use std::fmt::Write;

use reactive_nav::config::{Config, Node};
use reactive_nav::control::Strategy;
use reactive_nav::control::parameters::{Parameter, Parameters};
use reactive_nav::sim;

use super::is_own;
use crate::{Result, output};

const COMMENT_WIDTH: usize = 94;

pub fn robot_file(name_or_path: &str, namespace: &str) -> Result<String> {
    let (config, mut settings) = (Config::robot(name_or_path)?, sim::Settings::default());
    output::warn(&config.apply(&Node::new(namespace, sim::NODE_NAME), &mut settings)?);
    output::tell_of_robot(&config, namespace);
    let mut yaml = String::from("/**:\n  ros__parameters:\n");
    let unused = if settings.robot.radius > 0.0 {
        "footprint"
    } else {
        "radius"
    };
    for Parameter { name, value, .. } in settings.robot.list() {
        if name != unused {
            writeln!(yaml, "    robot.{name}: {value}")?;
        }
    }
    Ok(yaml)
}

pub fn strategy_file(strategy: &dyn Strategy) -> Result<String> {
    let name = strategy.name();
    let mut yaml = format!(
        "# The defaults of {name}, as `reactive_nav parameters --strategy {name}` prints them.\n\
         # Edit a copy. The robot has its own file; docs/parameters.md lists the shared parameters.\n\
         /**:\n  ros__parameters:\n"
    );
    for parameter in strategy.parameters().list().into_iter().filter(is_own) {
        let Parameter {
            name,
            value,
            description,
            unit,
            allowed,
            ..
        } = parameter;
        let range = format!("{allowed} {unit}");
        let comment = match range.trim() {
            "" => description.into(),
            range => format!("{description} ({range})"),
        };
        for line in wrapped(&comment) {
            writeln!(yaml, "    # {line}")?;
        }
        writeln!(yaml, "    {name}: {value}")?;
    }
    Ok(yaml)
}

fn wrapped(text: &str) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace() {
        match lines.last_mut() {
            Some(line) if line.len() + word.len() < COMMENT_WIDTH => line.extend([" ", word]),
            _ => lines.push(word.into()),
        }
    }
    lines
}
