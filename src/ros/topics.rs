//! Publishers, subscriptions and services that need no executor.

use futures_util::{FutureExt, Stream, StreamExt};
use r2r::{ServiceRequest, WrappedServiceTypeSupport, WrappedTypesupport};
use tracing::warn;

use super::msg::std_msgs::msg::String as Text;
use super::{Node, Result};

/// Qualities of service.
pub mod qos {
    use r2r::QosProfile;

    /// For subscribing to sensors: matches reliable and best-effort publishers alike.
    pub const SENSOR: QosProfile = QosProfile::sensor_data();
    /// For publishing: matches reliable and best-effort subscribers alike.
    pub const RELIABLE: QosProfile = QosProfile::default();
    /// For state: a late subscriber gets the last message.
    pub const LATCHED: QosProfile = RELIABLE.transient_local().keep_last(1);
}

/// Sends messages, from any thread. The topic stays advertised for the life of the node.
pub struct Publisher<T: WrappedTypesupport> {
    pub(super) inner: r2r::Publisher<T>,
    pub(super) topic: String,
}

impl<T: WrappedTypesupport + 'static> Publisher<T> {
    /// Sends `message`. A failure is logged, since the next message is the only remedy.
    pub fn publish(&self, message: &T) {
        if let Err(cause) = self.inner.publish(message) {
            warn!("cannot publish on {}: {cause}", self.topic);
        }
    }

    /// Whether a message would reach anybody.
    pub fn has_listeners(&self) -> bool {
        let count = self.inner.get_inter_process_subscription_count();
        count.is_ok_and(|count| count > 0)
    }
}

/// Receives messages. Each [`Node::spin`](super::Node::spin) brings at most one, and the rest wait
/// in the middleware's queue, so take from every subscription after every spin.
pub struct Subscription<T>(pub(super) Box<dyn Stream<Item = T> + Unpin>);

impl<T> Subscription<T> {
    /// The oldest message not yet taken.
    pub fn take(&mut self) -> Option<T> {
        self.0.next().now_or_never().flatten()
    }

    /// The same, with each message passed through `wrap`.
    pub(super) fn map<U>(self, wrap: impl Fn(T) -> U + 'static) -> Subscription<U>
    where
        T: 'static,
    {
        Subscription(Box::new(self.0.map(wrap)))
    }
}

/// Receives requests.
pub struct Service<T: WrappedServiceTypeSupport>(pub(super) Subscription<ServiceRequest<T>>);

impl<T: WrappedServiceTypeSupport + 'static> Service<T> {
    /// The oldest request not yet taken, to be answered now or later.
    pub(super) fn take(&mut self) -> Option<ServiceRequest<T>> {
        self.0.take()
    }

    /// Answers the requests that have arrived.
    pub fn answer(&mut self, mut respond: impl FnMut(&T::Request) -> T::Response) {
        while let Some(request) = self.take() {
            let response = respond(&request.message);
            if let Err(cause) = request.respond(response) {
                warn!("cannot answer a service request: {cause}");
            }
        }
    }
}

/// A latched topic, and the word that it last carried.
pub(super) struct Word(Publisher<Text>, &'static str);

impl Word {
    pub fn new(node: &mut Node, topic: &str) -> Result<Self> {
        Ok(Self(node.advertise(topic, qos::LATCHED)?, ""))
    }

    pub fn set(&mut self, word: &'static str) {
        if std::mem::replace(&mut self.1, word) != word {
            self.0.publish(&Text { data: word.into() });
        }
    }
}
