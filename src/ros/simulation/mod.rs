//! Makes any simulator a ROS 2 robot: it takes `cmd_vel`, and gives `scan`, `odom`, TF and `/clock`.

mod gazebo;
mod outputs;
mod plant;
mod proprioception;
mod scene;
mod scene_node;
mod scenery;
mod watchdog;

use std::time::{Duration, Instant};

pub use gazebo::serve_gazebo;
pub use plant::{Plant, State};
pub use scene::Scene;
pub use scene_node::serve_scene;

use self::outputs::Outputs;
use self::proprioception::Proprioception;
use super::{Both, CommandSubscription, Node, Result};
use crate::control::Twist;
use crate::control::parameters::Parameters;
use crate::node_settings::{SceneSettings, SimNodeSettings};

/// Outside lockstep, or with a sweeping lidar, odometry and the clock are published at least this often, in simulated s.
const LONGEST_TICK: f64 = 0.02;
/// In lockstep, how long the controller of a moving robot may take before it is taken for dead.
const PATIENCE: Duration = Duration::from_secs(10);
/// The node's parameters that can change while it runs.
const LIVE: [&str; 3] = ["command_timeout", "real_time_factor", "lockstep"];

/// Reads the parameters, has `make` start a simulator, and runs it until the node must end.
/// `S` is the simulator's own parameters, which count only at start-up.
pub fn serve<S: Parameters + Default, P: Plant>(
    node: &mut Node,
    make: impl FnOnce(&Scene, &S) -> Result<P>,
) -> Result {
    let (mut settings, mut model) = (SimNodeSettings::default(), S::default());
    let all = &mut Both(&mut settings, &mut model);
    node.read_parameters(all)?;
    let names = all.list().into_iter().map(|parameter| parameter.name);
    node.read_only(names.filter(|name| !LIVE.contains(&name.as_str())));

    let scene =
        Scene::load(&SceneSettings::from(&settings))?.with_trajectories(&settings.trajectories)?;
    let mut plant = make(&scene, &model)?;
    node.end_check()?;
    let mut simulation = Simulation {
        outputs: Outputs::new(node, &scene, &plant, settings.send_goal)?,
        proprioception: plant
            .feel()
            .map(|_| Proprioception::new(node))
            .transpose()?,
        commands: CommandSubscription::new(node, settings.enable_stamped_cmd_vel)?,
        settings,
        model,
        plant,
        driving_since: None,
        due: Instant::now(),
    };
    while simulation.scan_cycle(node)? {}
    Ok(())
}

struct Simulation<S, P> {
    settings: SimNodeSettings,
    model: S,
    plant: P,
    commands: CommandSubscription,
    outputs: Outputs,
    proprioception: Option<Proprioception>,
    /// When the command in force came, unless that is a stop.
    driving_since: Option<f64>,
    /// The real time at which the present simulated time is due.
    due: Instant,
}

impl<S: Parameters, P: Plant> Simulation<S, P> {
    /// From one scan to the next. False once the node must end.
    fn scan_cycle(&mut self, node: &mut Node) -> Result<bool> {
        let period = self.plant.scan_period();
        let lockstep = self.settings.lockstep;
        let time_increment = self.plant.time_increment();
        // A sweep can be de-skewed only by odometry from while it lasted.
        let ticks = if lockstep && time_increment == 0.0 {
            1.0
        } else {
            (period / LONGEST_TICK).ceil()
        };
        for tick in 0..ticks as u32 {
            let goes_on = match lockstep {
                true => tick > 0 || self.wait(node, period)?,
                false => self.wait(node, period / ticks)?,
            };
            if !goes_on {
                return Ok(false);
            }
            let (now, timeout) = (self.plant.state().time, self.settings.command_timeout);
            if self
                .driving_since
                .is_some_and(|since| now - since >= timeout)
            {
                self.command(Twist::ZERO)?;
            }
            self.plant.advance(period / ticks)?;
            self.outputs.publish_state(&self.plant.state());
            self.outputs.publish_truth(&self.plant);
            if let (Some(topics), Some(felt)) = (&self.proprioception, self.plant.feel()) {
                topics.publish(self.plant.state().time, felt);
            }
        }
        let time = self.plant.state().time;
        (self.outputs).publish_scan(time, &self.plant.scan()?, period, time_increment);
        Ok(true)
    }

    /// Takes commands until `duration` of simulated time may pass.
    fn wait(&mut self, node: &mut Node, duration: f64) -> Result<bool> {
        let now = Instant::now();
        // A machine that has fallen behind does not race to catch up.
        self.due =
            now.max(self.due + Duration::from_secs_f64(duration / self.settings.real_time_factor));
        let mut deadline = match (self.settings.lockstep, self.driving_since) {
            (false, _) => self.due,
            (true, None) => self.due.max(now + Duration::from_secs_f64(duration)),
            (true, Some(_)) => self.due.max(now + PATIENCE),
        };
        loop {
            let left = deadline.saturating_duration_since(Instant::now());
            if !node.spin(left, &mut Both(&mut self.settings, &mut self.model)) {
                return Ok(false);
            }
            if let Some(twist) = self.commands.take() {
                self.command(twist)?;
                self.outputs.stop_sending_goal();
                deadline = self.due;
            }
            if Instant::now() >= deadline {
                return Ok(true);
            }
        }
    }

    fn command(&mut self, twist: Twist) -> Result {
        self.driving_since = (twist != Twist::ZERO).then(|| self.plant.state().time);
        self.plant.command(twist)
    }
}
