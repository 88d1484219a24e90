//! Leaving the ROS graph, within a time limit.
//!
//! Some builds of Fast DDS spin for ever if a peer leaves at the same moment, as all do on Ctrl-C
//! (eProsima/Fast-DDS issue 6513).

use std::process::ExitCode;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use super::Node;

/// Less than the 5 s after which `ros2 launch` takes a node for hung.
const LIMIT: Duration = Duration::from_secs(2);

/// Drops `node`. If that hangs, the process ends with `status`.
pub(super) fn leave(node: Node, status: ExitCode) {
    let give_up = move || {
        eprintln!("warning: DDS did not shut down within {LIMIT:?}; ending without it");
        // A normal exit would run the destructors of DDS, which wait for the same lock.
        signal_hook::low_level::exit(number(status).into());
    };
    watch(|| drop(node), LIMIT, give_up);
}

/// Does `work`, and calls `overdue` from another thread if it takes longer than `limit`.
fn watch(work: impl FnOnce(), limit: Duration, overdue: impl FnOnce() + Send) {
    let (working, done) = mpsc::channel::<()>();
    thread::scope(|scope| {
        // If no thread can be had, the work is still done.
        let _watcher = thread::Builder::new().spawn_scoped(scope, move || {
            if done.recv_timeout(limit) == Err(RecvTimeoutError::Timeout) {
                overdue();
            }
        });
        work();
        drop(working);
    });
}

/// `ExitCode` does not tell its number.
fn number(status: ExitCode) -> u8 {
    let found = (0..=u8::MAX).find(|&number| ExitCode::from(number) == status);
    found.unwrap_or(1)
}

#[cfg(test)]
mod tests {
    use super::*;

    const LONG: Duration = Duration::from_secs(60);

    #[test]
    fn work_that_hangs_is_overdue() {
        let (alarm, heard) = mpsc::channel();
        let hang = || assert_eq!(heard.recv_timeout(LONG), Ok(()));
        watch(hang, Duration::ZERO, || alarm.send(()).unwrap());
    }

    #[test]
    fn work_that_ends_is_left_alone() {
        let (mut is_done, mut is_overdue) = (false, false);
        watch(|| is_done = true, LONG, || is_overdue = true);
        assert!(is_done && !is_overdue);
    }

    #[test]
    fn the_exit_status_is_kept() {
        let statuses = [ExitCode::SUCCESS, ExitCode::from(2), ExitCode::from(101)];
        assert_eq!(statuses.map(number), [0, 2, 101]);
    }
}
