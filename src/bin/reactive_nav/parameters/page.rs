//! The reference page, in Markdown.

use std::fmt::Write;

use reactive_nav::config::catalogue;
use reactive_nav::control::parameters::{Allowed, Parameter};

use super::is_own;
use crate::Result;

const REGENERATE: &str = "cargo run --release -- parameters --write .";

pub fn reference_page() -> Result<String> {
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
