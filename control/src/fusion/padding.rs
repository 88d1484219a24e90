//! Recognises a driver that sends each part of a turn as a whole scan, with the rest invalid.

use core::ops::Range;

use crate::{Beam, Reading, Scan};

/// It takes this many messages in a row that share no valid direction with the one before.
const CONVINCING: u8 = 3;

#[derive(Debug, Clone, Default)]
pub struct Padding {
    last: Range<usize>,
    in_a_row: u8,
}

impl Padding {
    /// The beams of `scan` that were measured.
    pub fn measured(&mut self, scan: &Scan) -> Range<usize> {
        let is_valid = |beam: &Beam| beam.reading != Reading::Invalid;
        let (first, last) = (
            scan.beams().iter().position(is_valid),
            scan.beams().iter().rposition(is_valid),
        );
        let valid = first
            .zip(last)
            .map_or(0..0, |(first, last)| first..last + 1);
        if self.in_a_row == CONVINCING {
            return valid;
        }
        let last = core::mem::replace(&mut self.last, valid.clone());
        // Neighbouring parts may share a beam.
        let is_apart = valid.start + 1 >= last.end || last.start + 1 >= valid.end;
        let is_telling = is_apart && valid.len().min(last.len()) > 2 && scan.is_dense();
        self.in_a_row = if is_telling { self.in_a_row + 1 } else { 0 };
        0..scan.beams().len()
    }
}
