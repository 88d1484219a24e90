//! `mapper_node`: scans and odometry in, an occupancy grid out.

mod scan_integrator;

use std::time::{Duration, Instant};

use self::scan_integrator::{QUEUE, ScanIntegrator};
use super::msg::nav_msgs::msg::{MapMetaData, OccupancyGrid as GridMessage, Odometry};
use super::msg::std_srvs::srv::Trigger;
use super::sensors::SensorTopics;
use super::{Both, Diagnostics, Node, Result, TfListener, Throttle, convert, qos};
use crate::control::fusion::Kind;
use crate::mapping::{Map, Occupancy, OccupancyGrid};
use crate::node_settings::{LidarReading, MapperMount, MapperNodeSettings};

const HEALTH_PERIOD: Duration = Duration::from_millis(250);

/// Runs the node until it must end.
pub fn serve(node: &mut Node) -> Result {
    let (mut settings, mut mount) = (MapperNodeSettings::default(), MapperMount::default());
    let (mut lidars, mut scans) = (LidarReading::default(), SensorTopics::default());
    node.configure(&mut Both(&mut settings, &mut Both(&mut mount, &mut lidars)))?;
    node.read_only(["resolution", "scan_topics"]);
    scans.subscribe(node, Kind::Scan, &settings.scan_topics)?;
    let mut odometry = node.subscribe::<Odometry>("odom", qos::SENSOR.keep_last(QUEUE))?;
    let maps = node.advertise("map", qos::LATCHED)?;
    let mut save = node.offer::<Trigger::Service>("~/save")?;
    let mut reset = node.offer::<Trigger::Service>("~/reset")?;
    let (mut tf, mut diagnostics) = (TfListener::new(node)?, Diagnostics::new(node)?);
    let (mut mapper, mut published) = (ScanIntegrator::new(settings.resolution), Instant::now());
    let mut health = Throttle::new(HEALTH_PERIOD);

    while node.spin(
        Duration::MAX,
        &mut Both(&mut settings, &mut Both(&mut mount, &mut lidars)),
    ) {
        tf.update(&mut mapper.frames.tree);
        if let Some(message) = odometry.take() {
            mapper.follow(node, &message, &settings);
        }
        for (topic, message) in scans.take() {
            mapper.queue(topic, message, node.now());
        }
        mapper.place_scans(&settings, &lidars, mount.sensor.from_tf);

        save.answer(|_| convert::trigger_response(mapper.save(&settings)));
        reset.answer(|_| {
            mapper.grid = OccupancyGrid::new(settings.resolution);
            convert::trigger_response(Ok("the map is empty".into()))
        });
        if published.elapsed().as_secs_f64() >= settings.publish_period
            && let Some(stamp) = mapper.changed_at.take()
            && let Some(map) = Map::of(&mapper.grid)
        {
            maps.publish(&grid_message(&map, stamp, &mapper.frames.odom));
            published = Instant::now();
        }
        if health.is_due() {
            let (level, findings) = mapper.health(node, scans.topics());
            diagnostics.report_findings(node.now(), level, &findings, &[]);
        }
    }
    if settings.save_on_exit && mapper.grid.bounds().is_some() {
        mapper.save(&settings)?;
    }
    Ok(())
}

fn grid_message(map: &Map, stamp: f64, frame: &str) -> GridMessage {
    let [width, height] = map.size().map(|cells| cells as u32);
    let value = |cell: &Occupancy| match cell {
        Occupancy::Unknown => -1,
        Occupancy::Free => 0,
        Occupancy::Occupied => 100,
    };
    GridMessage {
        header: convert::header(stamp, frame),
        info: MapMetaData {
            map_load_time: convert::stamp(stamp),
            resolution: map.resolution() as f32,
            width,
            height,
            origin: convert::pose_message(&map.origin()),
        },
        data: map.cells().iter().map(value).collect(),
    }
}
