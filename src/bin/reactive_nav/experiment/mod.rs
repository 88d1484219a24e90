//! What `compare` and `bench` share: one configuration, run many times.

mod trial;

use reactive_nav::config::Config;
use reactive_nav::control::Navigator;
use reactive_nav::control::geometry::Point;
use reactive_nav::control::parameters::Parameters;
use reactive_nav::sim::{Episode, Settings};
use reactive_nav::strategies;
use reactive_nav::world::World;

pub use self::trial::{Conditions, Trial, Variation};
use crate::Result;
use crate::options::{self, Tuning};

/// The switches of all that takes over from a strategy in trouble. The guard is not among them.
const RECOVERIES: [&str; 3] = ["escape.enabled", "boundary.doors", "guard.sidestep"];

/// The robot and the user's overrides. A trial's variation goes between the two, so that it
/// changes nothing that was set on purpose.
#[derive(Clone)]
pub struct Experiment {
    robot: Config,
    overrides: Config,
    /// The simulated robot, with no variation.
    pub settings: Settings,
}

impl Experiment {
    /// Checks the configuration against each strategy before any long run.
    pub fn new(robot: &str, tuning: &Tuning, strategies: &[String]) -> Result<Self> {
        let (robot, overrides) = (Config::robot(robot)?, tuning.overrides()?);
        let settings = options::rehearse(strategies, &robot.clone().followed_by(&overrides))?;
        Ok(Self {
            robot,
            overrides,
            settings,
        })
    }

    /// The same with one more override.
    pub fn with(mut self, assignment: &str) -> Result<Self> {
        self.overrides.assign(assignment)?;
        Ok(self)
    }

    /// The same for `strategy` with no recovery, still behind the guard.
    pub fn law_alone(self, strategy: &str) -> Result<Self> {
        let parameters = Navigator::new(strategies::by_name(strategy)?).list();
        parameters
            .iter()
            .filter(|parameter| RECOVERIES.contains(&parameter.name.as_str()))
            .try_fold(self, |experiment, switch| {
                experiment.with(&format!("{}=false", switch.name))
            })
    }

    pub fn episode(
        &self,
        strategy: &str,
        trial: &Trial,
        world: &World,
        goal: Point,
    ) -> Result<Episode> {
        let mut config = self.robot.clone();
        config.assign(&format!("sim.command_delay={}", trial.command_delay))?;
        config.assign(&format!("sim.scan.noise={}", trial.range_noise))?;
        let mut config = config.followed_by(&self.overrides);
        config.assign(&format!("sim.seed={}", trial.seed))?;
        Ok(Episode::new(strategy, &config, world, trial.start, goal)?)
    }
}
