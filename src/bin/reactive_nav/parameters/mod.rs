//! `reactive_nav parameters`: the reference page and the strategies' files, from the declarations.

mod files;
mod page;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Args;
use reactive_nav::control::parameters::Parameter;
use reactive_nav::{strategies, text};

use self::files::{robot_file, strategy_file};
use self::page::reference_page;
use crate::{Result, output};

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

/// A strategy that drives another takes that one's parameters under its name, which need no
/// second description.
fn is_own(parameter: &Parameter) -> bool {
    let group = parameter.name.split('.').next().unwrap_or_default();
    !strategies::names().contains(&group)
}
