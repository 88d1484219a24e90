//! The runtime of every strategy node. This file moves messages; the supervisor decides.

mod advice;
mod controls;
mod delay;
mod display;
mod extension;
mod goals;
mod inbox;
mod lifecycle;
#[cfg_attr(not(nav2_msgs), path = "nav2/absent.rs")]
mod nav2;
mod report;
mod wiring;

use std::process::ExitCode;
use std::time::Duration;

pub use extension::{Extension, View};

use self::{display::Display, goals::Goals, inbox::Inbox, report::Reporter, wiring::Wiring};
use super::msg::nav_msgs::msg::Odometry;
use super::places::Frames;
use super::{Both, CommandPublisher, Node, Result, Subscription, TfListener, Throttle};
use super::{convert, qos};
use crate::control::supervisor::{Fault, Supervisor};
use crate::control::{Navigator, Strategy, Twist};
use crate::node_settings::StrategyNodeSettings;
use crate::strategies;

const DISPLAY_PERIOD: Duration = Duration::from_millis(100);
const ODOMETRY_QUEUE: usize = 10;
/// Odometry this old may have newer messages queued behind it, s.
const BACKLOG_AGE: f64 = 0.1;
/// The last stop of a node that ends is sent this many times, this far apart.
const LAST_STOPS: usize = 3;
const LAST_STOP_SPACING: Duration = Duration::from_millis(30);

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
    supervisor: Supervisor,
    settings: StrategyNodeSettings,
    frames: Frames,
    inbox: Inbox,
    odometry: Subscription<Odometry>,
    goals: Goals,
    tf: TfListener,
    commands: CommandPublisher,
    wiring: Wiring,
    reporter: Reporter,
    display: Display,
    display_throttle: Throttle,
}

impl Runtime {
    fn new(node: &mut Node, strategy: Box<dyn Strategy>) -> Result<Self> {
        let mut settings = StrategyNodeSettings::default();
        let mut supervisor = Supervisor::new(Navigator::new(strategy), settings.limits());
        let shared = &mut Both(&mut supervisor.navigator, &mut supervisor.sensing);
        node.configure(&mut Both(shared, &mut settings))?;
        if let Some(warning) = node.missing_body {
            tracing::warn!("{warning}");
        }
        let inbox = Inbox::new(node, &settings)?;
        supervisor.expect(inbox.topics().into());
        Ok(Self {
            commands: CommandPublisher::new(node, settings.enable_stamped_cmd_vel)?,
            tf: TfListener::new(node)?,
            odometry: node.subscribe("odom", qos::SENSOR.keep_last(ODOMETRY_QUEUE))?,
            goals: Goals::new(node, &mut supervisor, &settings)?,
            wiring: Wiring::new(inbox.topics()),
            reporter: Reporter::new(node)?,
            display: Display::new(node)?,
            display_throttle: Throttle::new(DISPLAY_PERIOD),
            frames: Frames::default(),
            supervisor,
            settings,
            inbox,
        })
    }

    /// Waits for input or for the last command to lapse, and catches up with what is queued. False once
    /// the node must end.
    fn receive(&mut self, node: &mut Node) -> bool {
        let mut timeout = node.time_until(self.supervisor.deadline());
        for _ in 0..ODOMETRY_QUEUE {
            let shared = &mut Both(&mut self.supervisor.navigator, &mut self.supervisor.sensing);
            if !node.spin(timeout, &mut Both(shared, &mut self.settings)) {
                return false;
            }
            let time = node.time();
            self.supervisor.limits = self.settings.limits();
            self.supervisor.on_time(time);
            self.goals.on_time(node);
            if let Some(jump) = time.jump {
                self.frames.tree.shift_arrivals(jump);
            }
            let arrival = (time.now > 0.0).then_some(time.now);
            self.tf.update_at(&mut self.frames.tree, arrival);
            let is_behind = self.inbox.receive(time.now);
            let message = self.odometry.take();
            let stamp = message.map(|message| self.take_odometry(&message));
            if !is_behind && stamp.is_none_or(|stamp| time.now - stamp < BACKLOG_AGE) {
                break;
            }
            timeout = Duration::ZERO;
        }
        true
    }

    /// Gives the message's stamp.
    fn take_odometry(&mut self, message: &Odometry) -> f64 {
        match self.frames.follow(message, &self.settings.base_frame) {
            Ok(sample) => {
                let stop = self.supervisor.on_odometry(sample);
                self.send(stop);
            }
            Err(fault) => self.supervisor.on_unusable_odometry(fault),
        }
        convert::seconds(&message.header.stamp)
    }

    fn decide(&mut self, node: &mut Node) -> Result {
        (self.commands).set_stamped(node, self.settings.enable_stamped_cmd_vel)?;
        let from_tf = self.settings.sensor.from_tf;
        while let Some(command) = self
            .inbox
            .deliver(&mut self.supervisor, &self.frames, from_tf)
        {
            self.send(command);
        }
        self.frames.align(self.supervisor.odometry());
        let (commands, frames, now) = (&mut self.commands, &self.frames, node.now());
        let mut send = |stop| {
            commands.stamp(now, &frames.base);
            commands.send(stop);
        };
        (self.goals).serve(
            node,
            (&mut self.supervisor, &self.settings),
            frames,
            &mut send,
        )
    }

    fn send(&mut self, command: Option<Twist>) {
        if let Some(command) = command {
            self.commands
                .stamp(self.supervisor.now(), &self.frames.base);
            self.commands.send(command);
        }
    }

    fn tell(&mut self, node: &mut Node, extension: &mut impl Extension) -> Result {
        let navigator = &self.supervisor.navigator;
        self.wiring
            .inspect(node, &mut self.commands, &self.supervisor)?;
        self.reporter
            .update(&self.supervisor, &self.wiring, &self.frames.odom);

        let view = View {
            navigator,
            odom_frame: &self.frames.odom,
            base_frame: &self.frames.base,
            frames: &self.frames.tree,
            last_step: self.supervisor.last_step(),
            places: &self.frames,
        };
        self.display.track(&view, self.supervisor.status());
        extension.receive(&view);
        if self.display_throttle.is_due() {
            self.display
                .publish(&view, self.supervisor.status(), node.now());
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
        let stop = self.supervisor.stop_for_good(cause);
        self.send(stop);
        self.goals.shut_down(&self.supervisor, &self.frames);
        let Some(stop) = stop else {
            return;
        };
        for _ in 1..LAST_STOPS {
            std::thread::sleep(LAST_STOP_SPACING);
            self.send(Some(stop));
        }
        self.reporter
            .update(&self.supervisor, &self.wiring, &self.frames.odom);
    }
}
