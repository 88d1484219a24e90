//! Makes the one scan of the sensors' latest words.

use core::f64::consts::TAU;

use nalgebra::Point3;

use super::lidar::Lidar;
use super::{Context, Device, Fusion, Kind, Source, is_in};
use crate::Scan;
use crate::geometry::{Point, Pose, Vector, quick_bearing, wrap_angle};

/// An echo from this near to a lidar's return is from the same thing, m.
const SAME_THING: f64 = 0.03;
/// A sensor looks ahead if it sees within this angle of it, rad.
const AHEAD: f64 = 0.17;

impl Fusion {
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
        let robot_from_odom = pose.inverse();
        for Source { device, layer, .. } in &mut self.sources {
            layer.forget(time, |at, _| context.body.contains(robot_from_odom * at));
            (scan.off_plane_mut()).extend(layer.points().map(|at| robot_from_odom * at));
            if let Device::Cone(cone) = device {
                let arc = || cone.obstacles().map(|at| robot_from_odom * at.xy());
                // An echo from what the lidar sees too, such as a door's jamb, says nothing more.
                if !arc().any(|at| is_on_return(&scan, at)) {
                    scan.off_plane_mut().extend(arc());
                }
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
        panorama.finish([least, reach].map(Option::unwrap_or_default), scan);
        scan.set_makers(spacing.is_some(), true);
        let returns = segments(false).flat_map(|segment| segment.returns(segment.current.clone()));
        let still = returns.filter(|at| !is_in(&self.wakes, *at));
        (scan.off_plane_mut()).extend(still.map(|at| pose.inverse_transform_point(&at)));
        self.panorama = panorama;
    }

    /// With no lidar, the beams show what the other sensors see at present.
    fn draw_others(&mut self, pose: &Pose, context: &Context, scan: &mut Scan) {
        let panorama = &mut self.panorama;
        let devices = || self.sources.iter().map(|source| &source.device);
        let views = devices().filter_map(|device| match device {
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
        for device in devices() {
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
        // No reach at all would look to a strategy like walls all round.
        panorama.finish(
            [0.0, reach.unwrap_or(context.settings.obstacle_max_range)],
            scan,
        );
        let has_camera = devices().any(|device| device.kind() == Kind::Cloud);
        scan.set_makers(has_camera, false);
    }
}

fn mean(points: impl Iterator<Item = Point>) -> Point {
    let add = |(sum, count): (Vector, f64), point: Point| (sum + point.coords, count + 1.0);
    let (sum, count) = points.fold((Vector::zeros(), 0.0), add);
    (sum / f64::max(count, 1.0)).into()
}

/// The longest reach of the sensors that look ahead, or of all if none does. It limits the speed.
fn reach_ahead(sensors: impl Iterator<Item = (bool, f64)>) -> Option<f64> {
    let best = sensors.max_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
    best.map(|(_, reach)| reach)
}

fn is_on_return(scan: &Scan, point: Point) -> bool {
    let offset = point - scan.origin();
    let beam = scan.beam_toward(quick_bearing(offset));
    let is_near = |at: Point| (at - point).norm() < SAME_THING;
    scan.has_lidar()
        && beam
            .and_then(|beam| scan.obstacle_on(beam))
            .is_some_and(is_near)
}
