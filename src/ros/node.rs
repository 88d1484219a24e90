//! The handle through which a program reaches ROS.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use r2r::{QosProfile, WrappedServiceTypeSupport, WrappedTypesupport};
use tracing::{info, warn};

use super::arguments::Arguments;
use super::clock::Clock;
use super::msg::rosgraph_msgs;
use super::parameters::ParameterServer;
use super::{Both, Publisher, Result, Service, Subscription, convert, qos};
use crate::config;
use crate::control::parameters;
use crate::control::parameters::Parameters;
use crate::control::supervisor::Time;

/// Nothing but a message can wake r2r, so this is how long a signal may go unnoticed.
const LONGEST_SLEEP: Duration = Duration::from_millis(50);

parameters! {
    /// What every node has.
    struct Common {
        /// Take the time from `/clock`, as in a simulator or a replayed bag.
        use_sim_time: bool = false;
    }
}

/// What ends a node that was started with `--check` and found nothing wrong.
#[derive(Debug, thiserror::Error)]
#[error("the parameters are in order")]
pub(super) struct CheckPassed;

/// A ROS node with its parameter services, clock and signal handling. [`run`](super::run) makes it.
pub struct Node {
    pub(super) inner: r2r::Node,
    arguments: Arguments,
    name: String,
    namespace: String,
    stopping: Arc<AtomicBool>,
    common: Common,
    server: Option<ParameterServer>,
    parameters_changed: bool,
    /// The warning for a node that drives, if its parameters give no body.
    pub(super) missing_body: Option<&'static str>,
    clock: Clock,
    clock_topic: Option<Subscription<rosgraph_msgs::msg::Clock>>,
}

impl Node {
    pub(super) fn new(
        inner: r2r::Node,
        arguments: Arguments,
        stopping: Arc<AtomicBool>,
    ) -> Result<Self> {
        Ok(Self {
            name: inner.name()?,
            namespace: inner.namespace()?,
            inner,
            arguments,
            stopping,
            common: Common::default(),
            server: None,
            parameters_changed: false,
            missing_body: None,
            clock: Clock::new(false),
            clock_topic: None,
        })
    }

    /// Applies `--params-file` and `-p` to `parameters`, and offers the parameter services.
    /// `use_sim_time` is added to them. Call it once, first, and pass its error on: that is also
    /// how a node that was started with `--check` ends.
    pub fn configure(&mut self, parameters: &mut dyn Parameters) -> Result {
        self.read_parameters(parameters)?;
        self.end_check()
    }

    /// [`configure`](Self::configure), for a node that has more to check before `end_check`.
    pub(super) fn read_parameters(&mut self, parameters: &mut dyn Parameters) -> Result {
        let this = config::Node::new(&self.namespace, &self.name);
        let config = self.arguments.config()?;
        for warning in config.apply(&this, &mut Both(&mut self.common, parameters))? {
            warn!("{warning}");
        }
        if (parameters.list().iter()).any(|known| known.name == "robot.footprint") {
            config.notes(&this).iter().for_each(|note| info!("{note}"));
        }
        self.missing_body = config.missing_body(&this);
        self.clock = Clock::new(self.common.use_sim_time);
        self.server = Some(ParameterServer::new(self)?);
        self.follow_clock_topic()
    }

    /// Whether the node was started with `--check`.
    pub(super) fn is_check(&self) -> bool {
        self.arguments.only_check
    }

    /// Ends a node that was started with `--check`.
    pub(super) fn end_check(&self) -> Result {
        if self.is_check() {
            return Err(CheckPassed.into());
        }
        Ok(())
    }

    /// Refuses later changes to these parameters. Call it after `configure`.
    pub fn read_only(&mut self, names: impl IntoIterator<Item = impl Into<String>>) {
        if let Some(server) = &mut self.server {
            server.read_only.extend(names.into_iter().map(Into::into));
        }
    }

    /// Sleeps until a message arrives, `timeout` has passed or 50 ms have, and serves requests about
    /// `parameters`. False once the process has been asked to end.
    pub fn spin(&mut self, timeout: Duration, parameters: &mut dyn Parameters) -> bool {
        self.inner.spin_once(timeout.min(LONGEST_SLEEP));
        let now = self.now();
        let all = &mut Both(&mut self.common, parameters);
        self.parameters_changed = self.server.as_mut().is_some_and(|s| s.serve(all, now));
        if self.parameters_changed
            && let Err(cause) = self.follow_clock_topic()
        {
            warn!("{cause}");
        }
        let heard = self.clock_topic.as_mut().and_then(Subscription::take);
        let heard = heard.map(|message| convert::seconds(&message.clock));
        self.clock.update(self.common.use_sim_time, heard);
        !self.is_stopping()
    }

    /// Whether the process has been asked to end, for long work outside [`spin`](Self::spin).
    pub fn is_stopping(&self) -> bool {
        self.stopping.load(Ordering::Relaxed)
    }

    /// Whether the last spin set a parameter.
    pub fn parameters_changed(&self) -> bool {
        self.parameters_changed
    }

    /// ROS time at the last spin, in seconds. With `use_sim_time`, zero until `/clock` has spoken.
    pub fn now(&self) -> f64 {
        self.clock.time().now
    }

    pub(super) fn time(&self) -> Time {
        self.clock.time()
    }

    /// How long to sleep, at most, so as to wake by `deadline` on the node's clock.
    pub(super) fn time_until(&self, deadline: Option<f64>) -> Duration {
        deadline.map_or(Duration::MAX, |deadline| self.clock.time_until(deadline))
    }

    /// The node's name with its namespace.
    pub fn full_name(&self) -> String {
        format!("{}/{}", self.namespace.trim_end_matches('/'), self.name)
    }

    /// The full name of `topic` after remapping, for messages to the user.
    pub fn resolve(&self, topic: &str) -> String {
        self.arguments.resolve(&self.namespace, &self.name, topic)
    }

    /// Starts publishing on `topic`.
    pub fn advertise<T: WrappedTypesupport>(
        &mut self,
        topic: &str,
        qos: QosProfile,
    ) -> Result<Publisher<T>> {
        let created = self.inner.create_publisher(topic, qos);
        let topic = self.resolve(topic);
        let inner = created.map_err(|cause| format!("cannot publish on {topic}: {cause}"))?;
        Ok(Publisher { inner, topic })
    }

    /// Starts listening on `topic`.
    pub fn subscribe<T: WrappedTypesupport + 'static>(
        &mut self,
        topic: &str,
        qos: QosProfile,
    ) -> Result<Subscription<T>> {
        let created = self.inner.subscribe(topic, qos);
        let stream = created.map_err(|cause| format!("cannot subscribe to {topic}: {cause}"))?;
        Ok(Subscription(Box::new(stream)))
    }

    /// Starts offering the service `name`.
    pub fn offer<T: WrappedServiceTypeSupport + 'static>(
        &mut self,
        name: &str,
    ) -> Result<Service<T>> {
        self.offer_with(name, qos::RELIABLE)
    }

    pub(super) fn offer_with<T: WrappedServiceTypeSupport + 'static>(
        &mut self,
        name: &str,
        qos: QosProfile,
    ) -> Result<Service<T>> {
        let created = self.inner.create_service(name, qos);
        let stream = created.map_err(|cause| format!("cannot offer {name}: {cause}"))?;
        Ok(Service(Subscription(Box::new(stream))))
    }

    /// `/clock` can tick at a kilohertz, so only a node that has needed it listens.
    fn follow_clock_topic(&mut self) -> Result {
        if self.common.use_sim_time && self.clock_topic.is_none() {
            self.clock_topic = Some(self.subscribe("/clock", qos::SENSOR.keep_last(1))?);
        }
        Ok(())
    }
}
