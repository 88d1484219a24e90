//! What a robot's computer makes of a sweeping lidar and of drifting wheels, as the nodes would:
//! a de-skewed scan, and odometry that scans may have corrected.

use super::Simulator;
use crate::control::fusion::{Context, Fusion, FusionSettings, Measurement, Sweep};
use crate::control::supervisor::{Limits, OdometryBuffer, OdometrySample};
use crate::control::{Navigator, Sensed, Twist};
use crate::scan_odometry::{self, ScanOdometry};

/// Odometry comes at least this often, s.
const ODOMETRY_PERIOD: f64 = 0.02;

#[derive(Debug, Default)]
pub(super) struct Preprocessor {
    settings: FusionSettings,
    fusion: Fusion,
    odometry: OdometryBuffer,
    corrector: Option<ScanOdometry>,
}

impl Preprocessor {
    pub fn new(
        simulator: &Simulator,
        settings: FusionSettings,
        matching: scan_odometry::Settings,
    ) -> Self {
        let is_corrected = simulator.settings().sim.odometry.corrected;
        Self {
            corrector: is_corrected.then(|| ScanOdometry::new(matching, settings.clone())),
            settings,
            ..Self::default()
        }
    }

    /// Lets the time until the next scan pass.
    pub fn wait(&mut self, simulator: &mut Simulator) {
        let period = simulator.scan_period();
        if !self.is_needed(simulator) {
            return simulator.advance(period);
        }
        let ticks = (period / ODOMETRY_PERIOD).ceil();
        for _ in 0..ticks as u32 {
            simulator.advance(period / ticks);
            self.read_odometry(simulator);
        }
    }

    /// Gives `navigator` a scan. One that cannot be used stops the robot, as it does in a node.
    pub fn steer(&mut self, simulator: &mut Simulator, navigator: &mut Navigator) -> Option<Twist> {
        let (time, is_needed) = (simulator.time(), self.is_needed(simulator));
        let (mut odom_from_robot, mut velocity) = simulator.odometry();
        if is_needed {
            let latest = self.odometry.latest().filter(|last| last.stamp == time);
            let latest = latest.copied().or_else(|| self.read_odometry(simulator))?;
            (odom_from_robot, velocity) = (latest.pose, latest.velocity);
        }
        let time_increment = simulator.settings().sim.scan.time_increment();
        let sensed = Sensed {
            time,
            age: 0.0,
            scan: simulator.scan(),
            mount: None,
            odom_from_robot,
            velocity,
        };
        let sweep = Sweep::new(sensed.scan, time_increment);
        let stamp = time - sweep.duration();
        if let Some(corrector) = &mut self.corrector {
            corrector.add_scan("", stamp, &sweep, None).ok()?;
        }
        if time_increment == 0.0 {
            return navigator.step(&sensed).ok()?;
        }
        let pose_at = |time| self.odometry.pose_at(time).unwrap_or(odom_from_robot);
        let (body, sensor) = (
            &navigator.settings().robot.footprint,
            &navigator.settings().sensor,
        );
        let context = Context::new(body, sensor, &self.settings, &pose_at, time);
        (self
            .fusion
            .take(0, stamp, &Measurement::Scan(sweep), &context))
        .ok()?;
        let scan = self.fusion.scan_at(time, &context);
        navigator.step_on(&sensed, Some(scan)).ok()?
    }

    fn is_needed(&self, simulator: &Simulator) -> bool {
        self.corrector.is_some() || simulator.settings().sim.scan.sweeps
    }

    fn read_odometry(&mut self, simulator: &Simulator) -> Option<OdometrySample> {
        let (pose, velocity) = simulator.odometry();
        let mut sample = OdometrySample::new(simulator.time(), pose, velocity);
        if let Some(corrector) = &mut self.corrector {
            sample = corrector.add_odometry(sample)?;
        }
        let robot = &simulator.settings().robot;
        self.odometry.push(sample, robot, &Limits::default()).ok()?;
        Some(sample)
    }
}
