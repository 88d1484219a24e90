//! Sorts directions into equal sectors of the circle.

use core::f64::consts::TAU;

/// Which of `BINS` sectors holds a bearing that is no less than −2π.
pub fn bin_at<const BINS: usize>(bearing: f64) -> usize {
    ((bearing + TAU) * (BINS as f64 / TAU)) as u32 as usize % BINS
}
