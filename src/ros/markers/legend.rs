//! `~/legend`: what the colours mean. It is an image, since markers would zoom with the view.

use std::time::Duration;

use crate::control::Mark;
use crate::picture::Legend;
use crate::ros::msg::sensor_msgs::msg::Image;
use crate::ros::msg::std_msgs::msg::Header;
use crate::ros::{Node, Publisher, Result, Throttle, qos};

/// RViz forgets the image on Reset.
const REPEAT: Duration = Duration::from_secs(2);

pub struct LegendPanel {
    legend: Legend,
    publisher: Publisher<Image>,
    /// Drawn only when it is wanted, and again when it has changed.
    image: Option<Image>,
    throttle: Throttle,
}

impl LegendPanel {
    pub fn new(node: &mut Node) -> Result<Self> {
        Ok(Self {
            legend: Legend::default(),
            publisher: node.advertise("~/legend", qos::RELIABLE.keep_last(1))?,
            image: None,
            throttle: Throttle::new(REPEAT),
        })
    }

    pub fn note(&mut self, marks: &[Mark], modes: &[&str]) {
        if self.legend.note(marks, modes) {
            self.image = None;
        }
    }

    pub fn publish(&mut self, header: &Header) {
        if !(self.publisher.has_listeners() && (self.throttle.is_due() || self.image.is_none())) {
            return;
        }
        let message = |([width, height], data): ([u32; 2], _)| Image {
            width,
            height,
            encoding: "rgb8".into(),
            step: 3 * width,
            data,
            ..Image::default()
        };
        self.image = self
            .image
            .take()
            .or_else(|| self.legend.image().map(message));
        if let Some(image) = &mut self.image {
            image.header = header.clone();
            self.publisher.publish(image);
        }
    }
}
