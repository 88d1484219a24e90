//! `reactive_nav parameters`: the reference page and the strategies' files, from the declarations.

use std::fmt::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::Args;
use reactive_nav::config::{Config, Node, catalogue};
use reactive_nav::control::Strategy;
use reactive_nav::control::parameters::{Allowed, Parameter, Parameters};
use reactive_nav::{sim, strategies, text};

use crate::{Result, output};

const REGENERATE: &str = "cargo run --release -- parameters --write .";
const COMMENT_WIDTH: usize = 94;

#[derive(Args)]
pub struct Arguments {
    /// Print this strategy's parameter file, to edit and pass with --params
    #[arg(long, conflicts_with = "write")]
    strategy: Option<String>,
    /// Print the body and the limits that a robot, or a Nav2 parameter file, gives
    #[arg(long, conflicts_with_all = ["strategy", "write"])]
    robot: Option<String>,
    /// The namespace to read the robot's file for
    #[arg(long, default_value = "/", requires = "robot")]
    namespace: String,
    /// Write docs/parameters.md, and config/NAME.yaml for each strategy, under this folder
    #[arg(long, value_name = "DIR")]
    write: Option<PathBuf>,
}

pub fn main(arguments: &Arguments) -> Result<ExitCode> {
    if let Some(name) = &arguments.strategy {
        output::print(strategy_file(&*strategies::by_name(name)?)?.trim_end())?;
    } else if let Some(robot) = &arguments.robot {
        output::print(robot_file(robot, &arguments.namespace)?.trim_end())?;
    } else if let Some(root) = &arguments.write {
        text::write_atomically(&root.join("docs/parameters.md"), reference_page()?)?;
        for strategy in strategies::all() {
            let file = root.join(format!("config/{}.yaml", strategy.name()));
            text::write_atomically(&file, strategy_file(&*strategy)?)?;
        }
    } else {
        output::print(reference_page()?.trim_end())?;
    }
    Ok(ExitCode::SUCCESS)
}

fn robot_file(name_or_path: &str, namespace: &str) -> Result<String> {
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

fn strategy_file(strategy: &dyn Strategy) -> Result<String> {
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

/// A strategy that drives another takes that one's parameters under its name, which need no
/// second description.
fn is_own(parameter: &Parameter) -> bool {
    let group = parameter.name.split('.').next().unwrap_or_default();
    !strategies::names().contains(&group)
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

fn reference_page() -> Result<String> {
    let mut page = format!(
        "# Parameters\n\n\
         Set them in a [parameter file](configuration.md), with `--set` or `-p`, or with `ros2 param`.\n\
         `{REGENERATE}` writes this page from the declarations.\n"
    );
    let groups = catalogue::groups();
    for (index, group) in groups.iter().enumerate() {
        if groups[..index]
            .iter()
            .any(|earlier| earlier.title == group.title)
        {
            continue;
        }
        let earlier: Vec<_> = groups[..index]
            .iter()
            .flat_map(|earlier| &earlier.parameters)
            .collect();
        let members = groups.iter().filter(|other| other.title == group.title);
        // The robot is described once, however many nodes read it.
        let (repeated, own): (Vec<_>, Vec<_>) = (members.flat_map(|member| &member.parameters))
            .filter(|parameter| is_own(parameter))
            .partition(|parameter| is_about_the_robot(parameter) && earlier.contains(parameter));
        write!(
            page,
            "\n## {}\n\nNode: `{}`.",
            group.title,
            group.nodes.join("`, `")
        )?;
        let mut prefixes: Vec<_> = repeated
            .iter()
            .filter_map(|shared| shared.name.split('.').next())
            .collect();
        prefixes.dedup();
        if !prefixes.is_empty() {
            write!(
                page,
                " It also takes `{}.*`, as above.",
                prefixes.join(".*` and `")
            )?;
        }
        page += "\n\n| Name | Default | Unit | Range | Meaning |\n|---|---|---|---|---|\n";
        for Parameter {
            name,
            value,
            unit,
            allowed,
            description,
            ..
        } in own
        {
            let range = match allowed {
                Allowed::Between(low, high) => format!("{low} to {high}"),
                other => other.to_string(),
            };
            writeln!(
                page,
                "| `{name}` | `{value}` | {unit} | {range} | {} |",
                description.replace('|', "\\|")
            )?;
        }
    }
    Ok(page)
}

fn is_about_the_robot(parameter: &Parameter) -> bool {
    ["robot.", "sensor.", "sim."]
        .iter()
        .any(|group| parameter.name.starts_with(group))
}
