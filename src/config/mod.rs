//! ROS parameter files and overrides, read in the same way by the nodes and the command line.
//!
//! ```
//! use reactive_nav::config::{Config, Node};
//! use reactive_nav::control::Settings;
//!
//! let mut config = Config::robot("jackal")?;
//! config.read_text("slow.yaml", "/**/fuzzy: {ros__parameters: {robot: {max_speed: 1}}}")?;
//! let mut settings = Settings::default();
//! config.apply(&Node::new("/robot1", "fuzzy"), &mut settings)?;
//! assert_eq!((settings.robot.max_speed, settings.robot.max_turn_rate), (1.0, 4.0));
//! # Ok::<(), reactive_nav::config::ConfigError>(())
//! ```

mod apply;
pub mod catalogue;
mod error;
mod nav2;
mod node;
mod robot_file;
mod robots;
mod source;

use std::path::Path;

pub use error::ConfigError;
pub use node::Node;
pub use robots::robot_names;
use source::Source;

use crate::control::parameters::Parameters;
use crate::{text, yaml};

/// The largest parameter file, in bytes.
pub const MAX_FILE_SIZE: u64 = yaml::MAX_FILE_SIZE;

/// Parameter values in the order given. A later value replaces an earlier one.
#[derive(Debug, Clone, Default)]
pub struct Config {
    sources: Vec<Source>,
}

impl Config {
    /// The values of one bundled robot, or of one robot file.
    pub fn robot(name_or_path: &str) -> Result<Self, ConfigError> {
        let mut config = Self::default();
        config.read_robot(name_or_path)?;
        Ok(config)
    }

    /// Adds a bundled robot, or a robot file, which may be a Nav2 parameter file.
    pub fn read_robot(&mut self, name_or_path: &str) -> Result<(), ConfigError> {
        let path = Path::new(name_or_path);
        match robots::bundled(name_or_path) {
            Some(text) => self.read_text(name_or_path, text),
            None if path.exists() || name_or_path.contains(['/', '.']) => {
                self.read_file(path)?;
                (self.sources.last()).map_or(Ok(()), Source::check_describes_robot)
            }
            None => Err(ConfigError::UnknownRobot {
                name: name_or_path.into(),
            }),
        }
    }

    /// Adds a parameter file.
    pub fn read_file(&mut self, path: &Path) -> Result<(), ConfigError> {
        let text = text::read(path, MAX_FILE_SIZE)?;
        self.read_text(&path.display().to_string(), &text)
    }

    /// Adds the text of a parameter file. Messages will call it `origin`.
    pub fn read_text(&mut self, origin: &str, text: &str) -> Result<(), ConfigError> {
        self.sources.push(Source::file(origin, text)?);
        Ok(())
    }

    /// Adds one override: `NAME=VALUE`, or ROS's `NAME:=VALUE`, for one node if `NODE:` leads.
    pub fn assign(&mut self, assignment: &str) -> Result<(), ConfigError> {
        self.sources.push(Source::assignment(assignment)?);
        Ok(())
    }

    /// These values, and then those of `later`.
    #[must_use]
    pub fn followed_by(mut self, later: &Self) -> Self {
        self.sources.extend_from_slice(&later.sources);
        self
    }

    /// Sets the parameters of `node`. Returns warnings for the user about sections that look as
    /// if they were meant for it, but do not apply.
    pub fn apply(
        &self,
        node: &Node,
        parameters: &mut dyn Parameters,
    ) -> Result<Vec<String>, ConfigError> {
        self.apply_to_all(&mut [(node, parameters)])
    }

    /// [`apply`](Self::apply) for nodes that share a command line: an override must suit one.
    pub fn apply_to_all(&self, targets: &mut [Target]) -> Result<Vec<String>, ConfigError> {
        // Nav2's keys only fill in, since a file may be shared with a Nav2 that is tuned otherwise.
        for source in &self.sources {
            source.apply_nav2(targets)?;
        }
        let mut warnings = Vec::new();
        for source in &self.sources {
            warnings.extend(source.apply(targets)?);
        }
        Ok(warnings)
    }
}

/// A node, and its parameters to set.
pub type Target<'a> = (&'a Node, &'a mut dyn Parameters);
