//! The parameters of `mapper_node`.

use super::{MountSource, TopicNames};
use crate::control::{Robot, Sensor, parameters};

parameters! {
    /// What the mapper maps, and where it saves.
    pub struct MapperNodeSettings {
        /// The body, whose own returns are left out.
        robot: Robot = Robot::default();
        /// The range sensor.
        sensor: Sensor = Sensor::default();
        /// The robot's frame, as for a strategy.
        base_frame: String = String::new();
        /// The LaserScan topics, as a list.
        scan_topics: TopicNames = TopicNames::of("scan");
        /// The width of a cell.
        resolution: f64 = 0.05, "m", 0.005..=10.0;
        /// Returns further than this are not mapped.
        max_range: f64 = 10.0, "m", 0.1..=200.0;
        /// The least real time between two maps.
        publish_period: f64 = 1.0, "s", 0.01..=3600.0;
        /// Where `~/save` writes, without `.yaml` and `.pgm`.
        map_file: String = "map".into();
        /// Also save when the node ends.
        save_on_exit: bool = false;
    }
}

parameters! {
    /// The part of `sensor` that only a node has.
    pub struct MapperMount {
        /// Where the sensor's mount comes from.
        sensor: MountSource = MountSource::default();
    }
}
