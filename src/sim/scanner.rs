//! The range sensor: true ranges, spoilt by noise and false echoes, and coded by REP 117.

use std::f64::consts::TAU;

use super::bvh::Bvh;
use super::noise::{Noise, Stream};
use super::ray_caster::RayCaster;
use super::sweep::Sweep;
use super::{ScanModel, Settings, SimError};
use crate::control::geometry::Pose;
use crate::control::{Mount, RawScan};

const LONGEST_ECHO: f64 = 4.0;

#[derive(Debug, Clone)]
pub(super) struct Scanner {
    model: ScanModel,
    mount: Mount,
    caster: RayCaster,
    sweep: Sweep,
    noise: Noise,
    echoes: Vec<Echo>,
    ranges: Vec<f32>,
}

#[derive(Debug, Clone, Copy, Default)]
struct Echo {
    range: f64,
    scans_left: u8,
}

impl Scanner {
    pub fn new(settings: &Settings, start: Pose) -> Self {
        let (model, mount) = (settings.sim.scan.clone(), settings.sensor.mount());
        // Upside down, the same beams are those of the mirrored fan, from last to first.
        let mut seen_from_above = model.clone();
        if mount.upside_down {
            (seen_from_above.angle_min, seen_from_above.angle_max) =
                (-model.angle_max, -model.angle_min);
        }
        let mut sweep = Sweep::default();
        sweep.record(&model, 0.0, start);
        Self {
            sweep,
            caster: RayCaster::new(&seen_from_above),
            noise: Noise::new(settings.sim.seed, Stream::Scan),
            echoes: vec![Echo::default(); model.beams as usize],
            ranges: vec![0.0; model.beams as usize],
            model,
            mount,
        }
    }

    /// Notes where the robot is at `time`.
    pub fn follow(&mut self, time: f64, world_from_robot: Pose) {
        if self.model.sweeps {
            self.sweep.record(&self.model, time, world_from_robot);
        }
    }

    pub fn scan(&mut self, world_from_robot: &Pose, obstacles: [&Bvh; 2]) -> RawScan<'_> {
        let Self { model, noise, .. } = self;
        let depths = if model.sweeps {
            self.sweep.cast(model, &self.mount, obstacles)
        } else {
            let world_from_sensor = world_from_robot * self.mount.robot_from_sensor;
            self.caster.cast(&world_from_sensor, obstacles)
        };
        for ((range, &depth), echo) in self.ranges.iter_mut().zip(depths).zip(&mut self.echoes) {
            let mut depth = depth;
            if model.false_echo_chance > 0.0 {
                depth = depth.min(echo.next(model, noise));
            }
            if model.noise > 0.0 && depth < model.range_max {
                depth += noise.bell(model.noise);
            }
            *range = match depth {
                far if far >= model.range_max => f32::INFINITY,
                near if near < model.range_min => f32::NEG_INFINITY,
                measured => measured as f32,
            };
        }
        if self.mount.upside_down && !model.sweeps {
            self.ranges.reverse();
        }
        RawScan {
            angle_min: model.angle_min,
            angle_increment: model.spacing(),
            range_min: model.range_min,
            range_max: model.range_max,
            ranges: &self.ranges,
        }
    }
}

impl Echo {
    /// The range of this beam's false echo in the next scan, or infinity.
    fn next(&mut self, model: &ScanModel, noise: &mut Noise) -> f64 {
        self.scans_left = self.scans_left.saturating_sub(1);
        if self.scans_left == 0 && noise.uniform() < model.false_echo_chance {
            self.range = model.false_echo_range * (0.9 + 0.2 * noise.uniform());
            self.scans_left = 1 + (noise.uniform() * LONGEST_ECHO) as u8;
        }
        if self.scans_left > 0 {
            self.range
        } else {
            f64::INFINITY
        }
    }
}

impl ScanModel {
    pub(super) fn check(&self) -> Result<(), SimError> {
        let span = self.angle_max - self.angle_min;
        if span < 1e-6 || self.beams < 2 {
            Err(SimError::EmptyScan("angle"))
        } else if span > TAU + 0.01 {
            Err(SimError::WideScan)
        } else if self.range_min >= self.range_max {
            Err(SimError::EmptyScan("range"))
        } else {
            Ok(())
        }
    }

    pub(super) fn spacing(&self) -> f64 {
        (self.angle_max - self.angle_min) / f64::from(self.beams - 1)
    }
}
