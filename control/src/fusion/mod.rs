//! Fusion: makes one scan, from one place and time, of all that the robot's sensors report.
//!
//! Lidars give its beams. What only a camera or a Range sensor can see, and what has passed between
//! two lidars' views, goes with it as points [off its plane](Scan::off_plane). Those are kept until
//! a sensor that could see them finds them gone.

mod camera;
mod cloud;
mod composition;
mod cone;
mod habits;
mod layer;
mod lidar;
mod measurement;
mod padding;
mod panorama;
mod segment;
mod settings;
mod sweep_order;

pub use cloud::{CloudError, MAX_POINTS, RawCloud};
pub use habits::DeadSector;
pub use measurement::{Context, Kind, Measurement, RawRange, SensorError, Sweep};
pub use settings::{FusionSettings, LidarSettings, Sectors};

use camera::Camera;
use cone::Cone;
use layer::Layer;
use lidar::Lidar;
use nalgebra::Point3;
use panorama::Panorama;

use crate::geometry::{Point, Pose, position};
use crate::prelude::*;
use crate::{Scan, Track};

/// What has left a lidar's view is remembered if it was this near to the body, m.
const LIDAR_MEMORY: f64 = 3.5;
/// What was first seen this near to something that moves was part of it, m.
const WAKE: f64 = 0.25;

#[derive(Debug, Clone)]
enum Device {
    Lidar(Box<Lidar>),
    Camera(Box<Camera>),
    Cone(Box<Cone>),
}

#[derive(Debug, Clone)]
struct Source {
    id: u64,
    device: Device,
    layer: Layer,
}

/// The latest word of each sensor, and what they have shown before.
#[derive(Debug, Clone, Default)]
pub struct Fusion {
    sources: Vec<Source>,
    /// The centre, in the odometry frame, and the radius of the wake of each thing that moves.
    wakes: Vec<(Point, f64)>,
    panorama: Panorama,
    scan: Scan,
}

impl Fusion {
    /// Takes in a message of the sensor `id`, and gives the time of its latest part.
    pub fn take(
        &mut self,
        id: u64,
        stamp: f64,
        measurement: &Measurement,
        context: &Context,
    ) -> Result<f64, SensorError> {
        let settings = context.settings;
        let index = self.index_of(id, measurement);
        let (lidars, is_alone) = (self.lidars().count(), self.sources.len() == 1);
        let Source { device, layer, .. } = &mut self.sources[index];
        let mut time = stamp;
        match (&mut *device, measurement) {
            (Device::Lidar(_), Measurement::Scan(sweep)) if lidars > 1 && sweep.mount.is_none() => {
                return Err(SensorError::OneMount);
            }
            // Perception's own memory does for one lidar.
            (Device::Lidar(lidar), Measurement::Scan(sweep)) if lidars == 1 => {
                return Ok(lidar.read(sweep, stamp, context, None)?);
            }
            (Device::Lidar(lidar), Measurement::Scan(sweep)) => {
                let here = position(&(context.pose_at)(stamp));
                let mut remember = |point: Point3<f64>| {
                    if (point.xy() - here).norm() < LIDAR_MEMORY + context.body.radius() {
                        layer.mark(point, stamp);
                    }
                };
                time = lidar.read(sweep, stamp, context, Some(&mut remember))?;
            }
            _ if settings.min_obstacle_height >= settings.max_obstacle_height => {
                return Err(SensorError::EmptyBand);
            }
            (Device::Camera(camera), Measurement::Cloud(cloud, mount)) => {
                camera.read(cloud, mount, stamp, context)?;
                if camera.is_puzzling() && is_alone {
                    return Err(SensorError::NoValidPoint);
                }
            }
            (Device::Cone(cone), Measurement::Range(range, mount)) => {
                cone.read(range, mount, stamp, context)?;
            }
            _ => return Ok(stamp),
        }
        self.update_layers(index, time, context);
        Ok(time)
    }

    fn index_of(&mut self, id: u64, measurement: &Measurement) -> usize {
        let known = self.sources.iter().position(|source| source.id == id);
        known.unwrap_or_else(|| {
            let device = match measurement {
                Measurement::Scan(_) => Device::Lidar(Box::default()),
                Measurement::Cloud(..) => Device::Camera(Box::default()),
                Measurement::Range(..) => Device::Cone(Box::default()),
            };
            let layer = Layer::default();
            self.sources.push(Source { id, device, layer });
            self.sources.len() - 1
        })
    }

    /// Only a sensor of the same kind may clear a mark: a lidar looks over what a camera sees, and
    /// a camera through the glass that a sonar hears.
    fn update_layers(&mut self, speaker: usize, time: f64, context: &Context) {
        let kind = self.sources[speaker].device.kind();
        for index in 0..self.sources.len() {
            if self.sources[index].device.kind() != kind {
                continue;
            }
            let mut layer = core::mem::take(&mut self.sources[index].layer);
            match &self.sources[speaker].device {
                Device::Lidar(_) => {
                    (self.lidars()).for_each(|lidar| layer.weigh(|at| lidar.evidence(at)));
                }
                Device::Camera(camera) => layer.weigh(|at| camera.evidence(at)),
                Device::Cone(cone) => layer.weigh(|at| cone.evidence(at)),
            }
            self.sources[index].layer = layer;
        }
        let Source { device, layer, .. } = &mut self.sources[speaker];
        match device {
            Device::Camera(camera) => camera.obstacles().for_each(|at| layer.mark(at, time)),
            Device::Cone(cone) if cone.is_precise() => {
                cone.obstacles().for_each(|at| layer.mark(at, time));
            }
            _ => {}
        }
        layer.crop(position(&(context.pose_at)(time)));
    }

    /// Drops the parts of scans that were measured before `time`.
    pub fn expire(&mut self, time: f64) {
        for source in &mut self.sources {
            if let Device::Lidar(lidar) = &mut source.device {
                lidar.expire(time);
            }
        }
    }

    /// Drops all that a sensor has said.
    pub fn remove(&mut self, id: u64) {
        self.sources.retain(|source| source.id != id);
    }

    /// Forgets every place, after odometry has jumped.
    pub fn forget_places(&mut self) {
        self.expire(f64::INFINITY);
        (self.sources).retain(|source| source.device.kind() == Kind::Scan);
        (self.sources.iter_mut()).for_each(|source| source.layer = Layer::default());
    }

    /// Forgets what the sensors took for a still obstacle when they saw one of `tracks`, which are
    /// as the robot saw them from `odom_from_robot`. It may never be in their view again.
    pub fn erase_wakes(&mut self, tracks: &[Track], odom_from_robot: &Pose, now: f64) {
        let wake = |track: &Track| (odom_from_robot * track.position, track.radius + WAKE);
        self.wakes.clear();
        let moving = tracks.iter().filter(|track| !track.is_pausing());
        self.wakes.extend(moving.map(wake));
        for source in self.sources.iter_mut().filter(|_| !tracks.is_empty()) {
            (source.layer).forget(now, |at, is_young| is_young && is_in(&self.wakes, at));
        }
    }

    /// The first lidar's latest message as it was read, not yet de-skewed, and the times of its
    /// first and its last beam.
    pub fn latest_sweep(&self) -> Option<(&Scan, [f64; 2])> {
        let latest = self.lidars().next()?.segments().last()?;
        Some((&latest.scan, latest.times))
    }

    /// The sectors in which the lidar `id` has never seen anything.
    pub fn dead_sectors(&self, id: u64) -> Vec<DeadSector> {
        match self.sources.iter().find(|source| source.id == id) {
            Some(Source {
                device: Device::Lidar(lidar),
                ..
            }) => lidar.dead_sectors(),
            _ => Vec::new(),
        }
    }

    /// Whether the last message of the camera or Range sensor `id` had no valid reading.
    pub fn is_failing(&self, id: u64) -> bool {
        let source = self.sources.iter().find(|source| source.id == id);
        source.is_some_and(|source| match &source.device {
            Device::Lidar(_) => false,
            Device::Camera(camera) => camera.view().is_none(),
            Device::Cone(cone) => cone.is_failing(),
        })
    }

    fn lidars(&self) -> impl Iterator<Item = &Lidar> {
        self.sources
            .iter()
            .filter_map(|source| match &source.device {
                Device::Lidar(lidar) => Some(&**lidar),
                _ => None,
            })
    }
}

impl Device {
    fn kind(&self) -> Kind {
        match self {
            Self::Lidar(_) => Kind::Scan,
            Self::Camera(_) => Kind::Cloud,
            Self::Cone(_) => Kind::Range,
        }
    }
}

fn is_in(discs: &[(Point, f64)], point: Point) -> bool {
    (discs.iter()).any(|(centre, radius)| (point - centre).norm_squared() < radius * radius)
}
