//! Lidars as they really come.

mod deskewing;
mod merging;
mod special_ranges;

use crate::devices::{Block, Lidar};
use crate::rig::{Rig, sensor};

const POST: Block = [[1.3, 1.7], [-0.1, 0.3], [0.0, 2.0]];
const GOAL: [f64; 2] = [3.0, 0.0];

fn alone(lidar: Lidar, blocks: &[Block]) -> Rig {
    Rig::new("tangent_bug", vec![sensor(lidar, 0)], blocks)
}

fn reporting(report: fn(f64, f64) -> f64) -> Lidar {
    Lidar {
        report,
        ..Lidar::default()
    }
}
