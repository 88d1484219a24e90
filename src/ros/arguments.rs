//! The command line. Parameters are read by us, and everything else by rcl.

use std::env;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::Command;

use super::Result;
use crate::config::Config;

pub(super) const USAGE: &str = "\
[--check] [--ros-args [--params-file FILE]... [-p NAME:=VALUE]... [-r FROM:=TO]... [--log-level LEVEL]]

A ROS 2 node of reactive_nav. While it runs, `ros2 param list` and `ros2 param describe` explain
its parameters. With --check it only reads them, and exits with status 2 if it would refuse them.";

#[derive(Debug, Default, PartialEq)]
pub(super) struct Arguments {
    /// Each `--params-file` and `-p` with its value, in order.
    parameters: Vec<[String; 2]>,
    remappings: Vec<String>,
    for_rcl: Vec<String>,
    rcl_sees_parameters: bool,
    /// `--check`: the node is to end once it has read its parameters.
    pub only_check: bool,
}

impl Arguments {
    /// rcl refuses files that people really write, such as `[1, 0.5]` or a Latin-1 comment, and r2r
    /// gives it the process's own arguments. So the process starts over, with the parameters moved
    /// out of `--ros-args`, where rcl does not look for them.
    pub fn of_process() -> Result<Self> {
        let words: Vec<_> = env::args_os()
            .map(|word| word.into_string())
            .collect::<std::result::Result<_, _>>()
            .map_err(|word| format!("the argument {word:?} is not UTF-8"))?;
        let (program, words) = words.split_first().ok_or("there is no program name")?;
        let arguments = Self::parse(words)?;
        if arguments.rcl_sees_parameters {
            let cause = Command::new(env::current_exe()?)
                .arg0(program)
                .args(arguments.rearranged())
                .exec();
            return Err(format!("cannot restart {program}: {cause}").into());
        }
        Ok(arguments)
    }

    fn parse(words: &[String]) -> Result<Self> {
        let mut parsed = Self::default();
        let mut in_ros_args = false;
        let mut words = words.iter().cloned();
        while let Some(word) = words.next() {
            let mut value = || words.next().ok_or(format!("{word} needs a value"));
            match word.as_str() {
                "--ros-args" | "--" => in_ros_args = word == "--ros-args",
                "--check" if !in_ros_args => parsed.only_check = true,
                "--params-file" | "-p" | "--param" => {
                    parsed.parameters.push([word.clone(), value()?]);
                    parsed.rcl_sees_parameters |= in_ros_args || word != "--params-file";
                }
                // Outside `--ros-args`, rcl would take a separate NAME:=VALUE for a remapping.
                _ if !in_ros_args => match word.strip_prefix("--param=") {
                    Some(rule) => parsed.parameters.push(["-p".into(), rule.into()]),
                    None => Err(format!("unexpected argument `{word}`; see --help"))?,
                },
                "-r" | "--remap" => {
                    let rule = value()?;
                    parsed.remappings.push(rule.clone());
                    parsed.for_rcl.extend([word, rule]);
                }
                _ => parsed.for_rcl.push(word),
            }
        }
        Ok(parsed)
    }

    fn rearranged(&self) -> Vec<String> {
        let mut words = Vec::from_iter(self.only_check.then(|| "--check".into()));
        for [flag, value] in &self.parameters {
            match flag.as_str() {
                "--params-file" => words.extend([flag.clone(), value.clone()]),
                _ => words.push(format!("--param={value}")),
            }
        }
        words.push("--ros-args".into());
        words.extend(self.for_rcl.iter().cloned());
        words
    }

    /// The ROS arguments other than parameters.
    pub fn for_rcl(&self) -> &[String] {
        &self.for_rcl
    }

    /// The parameter files and assignments, later ones winning.
    pub fn config(&self) -> Result<Config> {
        let mut config = Config::default();
        for [flag, value] in &self.parameters {
            match flag.as_str() {
                "--params-file" => config.read_file(Path::new(value))?,
                _ => config.assign(value)?,
            };
        }
        Ok(config)
    }

    /// The full name that rcl gives `topic`, which r2r does not tell.
    pub fn resolve(&self, namespace: &str, node: &str, topic: &str) -> String {
        let namespace = namespace.trim_end_matches('/');
        let expand = |name: &str| match name.strip_prefix('~') {
            Some(private) => format!("{namespace}/{node}{private}"),
            None if name.starts_with('/') => name.into(),
            None => format!("{namespace}/{name}"),
        };
        let topic = expand(topic);
        let remapped = self.remappings.iter().find_map(|rule| {
            let rule = rule.replace("rostopic://", "");
            let (from, to) = rule.split_once(":=")?;
            let (owner, from) = from.split_once(':').unwrap_or((node, from));
            (owner == node && expand(from) == topic).then(|| expand(to))
        });
        remapped.unwrap_or(topic)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(line: &str) -> Result<Arguments> {
        Arguments::parse(&line.split(' ').map(String::from).collect::<Vec<_>>())
    }

    #[test]
    fn parameters_move_out_of_rcls_sight_in_order() {
        let given =
            parse("--ros-args -p a:=1 -r x:=y -- --ros-args --params-file f --log-level debug");
        let moved = given.unwrap().rearranged().join(" ");
        assert_eq!(
            moved,
            "--param=a:=1 --params-file f --ros-args -r x:=y --log-level debug"
        );
        let again = parse(&moved).unwrap();
        assert!(!again.rcl_sees_parameters);
        assert_eq!(again.parameters, [["-p", "a:=1"], ["--params-file", "f"]]);
    }

    #[test]
    fn stray_arguments_are_refused() {
        let refusal = parse("max_speed:=1").unwrap_err().to_string();
        assert!(refusal.contains("max_speed:=1"), "{refusal}");
        assert!(parse("--ros-args -p").is_err());
    }

    #[test]
    fn topics_resolve_by_namespace_and_the_first_matching_rule() {
        let arguments =
            parse("--ros-args -r other:scan:=/no -r /a/scan:=front -r scan:=/late").unwrap();
        assert_eq!(arguments.resolve("/a", "n", "scan"), "/a/front");
        assert_eq!(arguments.resolve("/a", "n", "~/status"), "/a/n/status");
        assert_eq!(arguments.resolve("/", "n", "odom"), "/odom");
    }
}
