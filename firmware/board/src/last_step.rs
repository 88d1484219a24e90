//! What the navigator is doing, where a debugger or the emulator can read it.

use core::sync::atomic::{AtomicUsize, Ordering::SeqCst};

/// The number of obstacle points remembered, the address and the length of the mode's name, and 1
/// while a step is running.
#[used]
static LAST_STEP: [AtomicUsize; 4] = [const { AtomicUsize::new(0) }; 4];

pub fn begin() {
    LAST_STEP[3].store(1, SeqCst);
}

pub fn end(remembered: usize, mode: &'static str) {
    let words = [remembered, mode.as_ptr().addr(), mode.len(), 0];
    for (place, word) in LAST_STEP.iter().zip(words) {
        place.store(word, SeqCst);
    }
}
