//! The runtime of every strategy node. This file moves messages; the pilot decides.

mod delay;
mod display;
mod extension;
mod pilot;
mod report;
mod wiring;

use std::process::ExitCode;
use std::time::Duration;

pub use extension::{Extension, View};

use self::{delay::DelayLine, display::Display, pilot::Pilot, report::Reporter, wiring::Wiring};
use super::msg::geometry_msgs::msg::PoseStamped;
use super::msg::nav_msgs::msg::Odometry;
use super::msg::sensor_msgs::msg::LaserScan;
use super::msg::std_srvs::srv::Trigger;
use super::{Both, CommandPublisher, Node, Result, Service, Subscription, TfListener, Throttle};
use super::{convert, qos};
use super::{fault::Fault, history::Sample, places::Target};
use crate::control::{Navigator, Strategy, Twist};
use crate::node_settings::StrategyNodeSettings;
use crate::strategies;

const DISPLAY_PERIOD: Duration = Duration::from_millis(100);
const ODOMETRY_QUEUE: usize = 10;
/// Odometry this old may have newer messages queued behind it, s.
const BACKLOG_AGE: f64 = 0.1;

/// Runs the node of one of the package's strategies. Return the result from `main`.
pub fn run(name: &str) -> ExitCode {
    run_with(name, |_| Ok((strategies::by_name(name)?, ())))
}

/// Runs any strategy as the node `name`. `make` can subscribe and advertise for its [`Extension`].
pub fn run_with<E: Extension>(
    name: &str,
    make: impl FnOnce(&mut Node) -> Result<(Box<dyn Strategy>, E)>,
) -> ExitCode {
    super::run(name, |node| {
        let (strategy, mut extension) = make(node)?;
        let mut runtime = Runtime::new(node, strategy)?;
        while runtime.receive(node) {
            runtime.decide(node)?;
            runtime.tell(node, &mut extension)?;
        }
        Ok(())
    })
}

struct Runtime {
    pilot: Pilot,
    scans: Subscription<LaserScan>,
    odometry: Subscription<Odometry>,
    goals: Subscription<PoseStamped>,
    tf: TfListener,
    cancel: Service<Trigger::Service>,
    commands: CommandPublisher,
    /// The newest scan, until it is acted on.
    scan: Option<LaserScan>,
    delay: DelayLine<LaserScan>,
    wiring: Wiring,
    reporter: Reporter,
    display: Display,
    display_throttle: Throttle,
}

impl Runtime {
    fn new(node: &mut Node, strategy: Box<dyn Strategy>) -> Result<Self> {
        let mut pilot = Pilot::new(Navigator::new(strategy), StrategyNodeSettings::default());
        node.configure(&mut Both(&mut pilot.navigator, &mut pilot.settings))?;
        Ok(Self {
            commands: CommandPublisher::new(node, pilot.settings.enable_stamped_cmd_vel)?,
            tf: TfListener::new(node)?,
            odometry: node.subscribe("odom", qos::SENSOR.keep_last(ODOMETRY_QUEUE))?,
            scans: node.subscribe("scan", qos::SENSOR.keep_last(1))?,
            goals: node.subscribe("goal_pose", qos::RELIABLE)?,
            cancel: node.offer("~/cancel")?,
            scan: None,
            delay: DelayLine::default(),
            wiring: Wiring::new(),
            reporter: Reporter::new(node)?,
            display: Display::new(node)?,
            display_throttle: Throttle::new(DISPLAY_PERIOD),
            pilot,
        })
    }

    /// Waits for input, and catches up with odometry. False once the node must end.
    fn receive(&mut self, node: &mut Node) -> bool {
        let mut timeout = Duration::MAX;
        for _ in 0..ODOMETRY_QUEUE {
            let pilot = &mut self.pilot;
            if !node.spin(
                timeout,
                &mut Both(&mut pilot.navigator, &mut pilot.settings),
            ) {
                return false;
            }
            pilot.on_time(node.time());
            self.tf.update(&mut pilot.frames.tree);
            self.scan = self.scans.take().or(self.scan.take());
            let stamp = self
                .odometry
                .take()
                .map(|message| take_odometry(pilot, &message));
            if stamp.is_none_or(|stamp| node.now() - stamp < BACKLOG_AGE) {
                break;
            }
            timeout = Duration::ZERO;
        }
        true
    }

    fn decide(&mut self, node: &mut Node) -> Result {
        let (pilot, commands) = (&mut self.pilot, &mut self.commands);
        commands.stamp(node.now(), &pilot.frames.base);
        commands.set_stamped(node, pilot.settings.enable_stamped_cmd_vel)?;
        let mut send = |command: Option<Twist>| command.into_iter().for_each(|c| commands.send(c));

        if let Some(scan) = self.scan.take() {
            let stamp = convert::seconds(&scan.header.stamp);
            let scan = self
                .delay
                .pass(stamp, scan, node.now(), pilot.odometry_lateness);
            let (stamp, frame) = (convert::seconds(&scan.header.stamp), &scan.header.frame_id);
            send(pilot.on_scan(stamp, convert::frame(frame), convert::scan(scan)));
        }
        while let Some(goal) = self.goals.take() {
            pilot.on_goal(Target::of(&goal));
        }
        self.cancel.answer(|_| {
            let stop = pilot.cancel();
            send(stop);
            let message = stop.map_or("there was no goal under way", |_| "the robot is stopping");
            convert::trigger_response(Ok(message.into()))
        });
        send(pilot.watch());
        Ok(())
    }

    fn tell(&mut self, node: &mut Node, extension: &mut impl Extension) -> Result {
        let pilot = &self.pilot;
        let has_goal = pilot.navigator.goal().is_some();
        self.wiring.inspect(node, &mut self.commands, has_goal)?;
        self.reporter.update(pilot, &self.wiring);
        self.display.track(pilot);

        let view = View {
            navigator: &pilot.navigator,
            odom_frame: &pilot.frames.odom,
            frames: &pilot.frames.tree,
            last_step: pilot.last_step,
        };
        extension.receive(&view);
        if self.display_throttle.is_due() {
            self.display.publish(pilot);
            extension.publish(&view);
        }
        Ok(())
    }
}

impl Drop for Runtime {
    fn drop(&mut self) {
        let cause = if std::thread::panicking() {
            Fault::Panicked
        } else {
            Fault::ShuttingDown
        };
        if let Some(stop) = self.pilot.stop_for_good(cause) {
            self.commands.send(stop);
            self.reporter.update(&self.pilot, &self.wiring);
        }
    }
}

/// Gives the message's stamp.
fn take_odometry(pilot: &mut Pilot, message: &Odometry) -> f64 {
    let sample = Sample::of(message);
    let (odom, base) = (&message.header.frame_id, &message.child_frame_id);
    pilot.on_odometry(sample, convert::frame(odom), convert::frame(base));
    sample.stamp
}
