//! Fusion: makes one scan, from one place and time, of all that the robot's sensors report.
//!
//! Lidars give its beams. What only a camera or a Range sensor can see, and what has passed between
//! two lidars' views, goes with it as points [off its plane](Scan::off_plane). Those are kept until
//! a sensor that could see them finds them gone.

mod camera;
mod cloud;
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

use core::f64::consts::TAU;

use camera::Camera;
use cone::Cone;
use layer::Layer;
use lidar::Lidar;
use nalgebra::Point3;
use panorama::Panorama;

use crate::geometry::{Point, Pose, Vector, position, wrap_angle};
use crate::prelude::*;
use crate::{Scan, Track};

/// What has left a lidar's view is remembered if it was this near to the body, m.
const LIDAR_MEMORY: f64 = 3.5;
/// What was first seen this near to something that moves was part of it, m.
const WAKE: f64 = 0.25;
/// A sensor looks ahead if it sees within this angle of it, rad.
const AHEAD: f64 = 0.17;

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
        self.wakes.extend(tracks.iter().map(wake));
        for source in self.sources.iter_mut().filter(|_| !tracks.is_empty()) {
            (source.layer).forget(now, |at, is_young| is_young && is_in(&self.wakes, at));
        }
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

    /// All that is known, as the robot sees it at `time`.
    pub fn scan_at(&mut self, time: f64, context: &Context) -> &Scan {
        let pose = (context.pose_at)(time);
        let mut scan = core::mem::take(&mut self.scan);
        let mut lidars = self.lidars();
        let (first, is_only) = (lidars.next(), lidars.next().is_none());
        drop(lidars);
        match first.map(|lidar| lidar.scan_from(&pose).filter(|_| is_only)) {
            Some(Some(whole)) => scan.copy_from(whole),
            Some(None) => self.draw_lidars(&pose, context, &mut scan),
            None => self.draw_others(&pose, context, &mut scan),
        }
        let (robot_from_odom, off_plane) = (pose.inverse(), scan.off_plane_mut());
        for Source { device, layer, .. } in &mut self.sources {
            layer.forget(time, |at, _| context.body.contains(robot_from_odom * at));
            off_plane.extend(layer.points().map(|at| robot_from_odom * at));
            if let Device::Cone(cone) = device {
                off_plane.extend(cone.obstacles().map(|at| robot_from_odom * at.xy()));
            }
        }
        self.scan = scan;
        &self.scan
    }

    /// The widest lidar's plane is the scan's. A lidar in another plane gives beams only where
    /// there are none, since what just one of the two can see would seem to come and go.
    fn draw_lidars(&mut self, pose: &Pose, context: &Context, scan: &mut Scan) {
        let mut panorama = core::mem::take(&mut self.panorama);
        let scans = || {
            self.lidars()
                .flat_map(Lidar::segments)
                .map(|segment| &segment.scan)
        };
        let origins = self.lidars().filter_map(|lidar| lidar.segments().last());
        let origin = mean(origins.map(|last| last.scan.origin()));
        let spacings = scans().filter(|scan| scan.is_dense()).map(Scan::spacing);
        let spacing = spacings.reduce(f64::min);
        let widest = self.lidars().max_by_key(|lidar| lidar.eighths_in_view());
        let segments = |is_in_plane: bool| {
            let is_chosen = move |lidar: &&Lidar| {
                widest.is_some_and(|widest| widest.is_level_with(lidar)) == is_in_plane
            };
            self.lidars().filter(is_chosen).flat_map(Lidar::segments)
        };
        panorama.begin(origin, spacing.unwrap_or(TAU));
        segments(true).for_each(|segment| panorama.draw(segment, pose, context.body));
        panorama.settle();
        segments(false).for_each(|segment| panorama.draw(segment, pose, context.body));

        let least = scans().map(Scan::range_min).reduce(f64::min);
        let reach = reach_ahead(scans().map(|scan| (scan.sees(0.0, AHEAD), scan.range_max())));
        panorama.finish([least.unwrap_or(0.0), reach], scan);
        scan.set_makers(spacing.is_some(), true);
        let returns = segments(false).flat_map(|segment| segment.returns(segment.current.clone()));
        let still = returns.filter(|at| !is_in(&self.wakes, *at));
        (scan.off_plane_mut()).extend(still.map(|at| pose.inverse_transform_point(&at)));
        self.panorama = panorama;
    }

    /// With no lidar, the beams show what the other sensors see at present.
    fn draw_others(&mut self, pose: &Pose, context: &Context, scan: &mut Scan) {
        let (devices, panorama) = (
            self.sources.iter().map(|source| &source.device),
            &mut self.panorama,
        );
        let views = devices.clone().filter_map(|device| match device {
            Device::Camera(camera) => Some((
                camera.origin(),
                camera.view()?,
                context.settings.obstacle_max_range,
            )),
            Device::Cone(cone) => Some((cone.origin(), cone.view()?, cone.reach())),
            Device::Lidar(_) => None,
        });
        let origin = mean(views.clone().map(|(origin, ..)| origin));
        panorama.begin(origin, TAU);
        views
            .clone()
            .for_each(|(_, sides, _)| panorama.draw_view(sides));
        let mut draw =
            |at: Point3<f64>| panorama.draw_point(pose.inverse_transform_point(&at.xy()));
        for device in devices.clone() {
            match device {
                Device::Camera(camera) => camera.obstacles().for_each(&mut draw),
                Device::Cone(cone) => cone.obstacles().for_each(&mut draw),
                Device::Lidar(_) => {}
            }
        }
        let reach = reach_ahead(views.map(|(place, [right, left], reach)| {
            let is_ahead = wrap_angle(right.midpoint(left)).abs() <= (left - right) / 2.0 + AHEAD;
            (is_ahead, reach + (place.x - origin.x).max(0.0))
        }));
        panorama.finish([0.0, reach], scan);
        scan.set_makers(
            devices
                .into_iter()
                .any(|device| device.kind() == Kind::Cloud),
            false,
        );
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

fn mean(points: impl Iterator<Item = Point>) -> Point {
    let add = |(sum, count): (Vector, f64), point: Point| (sum + point.coords, count + 1.0);
    let (sum, count) = points.fold((Vector::zeros(), 0.0), add);
    (sum / f64::max(count, 1.0)).into()
}

/// The longest reach of the sensors that look ahead, or of all if none does. It limits the speed.
fn reach_ahead(sensors: impl Iterator<Item = (bool, f64)>) -> f64 {
    let best = sensors.max_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
    best.map_or(0.0, |(_, reach)| reach)
}
