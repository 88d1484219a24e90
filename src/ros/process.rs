//! A node's life as a process: start-up, signals, panics and the exit status.

use std::panic::{self, AssertUnwindSafe};
use std::process::{ExitCode, Termination};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;
use std::{fs, thread};

use tokio::signal::unix::{SignalKind, signal};
use tracing::error;

use super::arguments::{Arguments, USAGE};
use super::node::CheckPassed;
use super::{Node, Result, logging, teardown};

const BAD_INPUT: u8 = 2;
const PANICKED: u8 = 101;
/// Subscribers drop what they have not yet read from a publisher that has gone.
pub(super) const LINGER: Duration = Duration::from_millis(200);

/// Runs `body` as the node `name`, with the process's arguments. Return the result from `main`.
///
/// Whether `body` returns or panics, its values are dropped while their publishers still work, so a
/// `Drop` is the place to stop a robot.
pub fn run<T: Termination>(name: &str, body: impl FnOnce(&mut Node) -> Result<T>) -> ExitCode {
    if std::env::args_os().any(|argument| argument == "--help" || argument == "-h") {
        println!("Usage: {name}_node {USAGE}");
        return ExitCode::SUCCESS;
    }
    let mut node = match start(name) {
        Ok(node) => node,
        Err(cause) => {
            eprintln!("error: {cause}");
            return ExitCode::from(BAD_INPUT);
        }
    };
    let status = match panic::catch_unwind(AssertUnwindSafe(|| body(&mut node))) {
        Ok(Ok(outcome)) => outcome.report(),
        Ok(Err(cause)) if cause.is::<CheckPassed>() => {
            println!("{cause}");
            ExitCode::SUCCESS
        }
        Ok(Err(cause)) if node.is_check() => {
            eprintln!("error: {cause}");
            ExitCode::from(BAD_INPUT)
        }
        Ok(Err(cause)) => {
            error!("{cause}");
            ExitCode::from(BAD_INPUT)
        }
        Err(_) => ExitCode::from(PANICKED),
    };
    if !node.is_check() {
        thread::sleep(LINGER);
    }
    teardown::leave(node, status);
    status
}

fn start(name: &str) -> Result<Node> {
    let arguments = Arguments::of_process()?;
    let stopping = watch_signals()?;
    let mut inner = r2r::Node::create(create_context()?, name, "")
        .map_err(|cause| format!("cannot create the node; check the RMW settings: {cause}"))?;
    logging::start(&mut inner, arguments.for_rcl())?;
    Node::new(inner, arguments, stopping)
}

/// r2r reports bad ROS arguments by panicking.
fn create_context() -> Result<r2r::Context> {
    let hook = panic::take_hook();
    panic::set_hook(Box::new(|_| {}));
    let created = panic::catch_unwind(r2r::Context::create);
    panic::set_hook(hook);
    let created = created.map_err(|panic| {
        let cause = panic.downcast_ref::<String>().map_or("", String::as_str);
        format!("ROS refused its arguments or environment: {cause}")
    })?;
    Ok(created.map_err(|cause| format!("cannot start ROS; is ROS_LOG_DIR writable? {cause}"))?)
}

/// A flag that is raised when the process is asked to end.
fn watch_signals() -> Result<Arc<AtomicBool>> {
    let stopping = Arc::new(AtomicBool::new(false));
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_io()
        .build()?;
    let hangup = (!ignores_hangup()).then(SignalKind::hangup);
    for kind in [SignalKind::interrupt(), SignalKind::terminate()]
        .into_iter()
        .chain(hangup)
    {
        let _context = runtime.enter();
        let (mut signals, stopping) = (signal(kind)?, stopping.clone());
        runtime.spawn(async move {
            signals.recv().await;
            stopping.store(true, Ordering::Relaxed);
        });
    }
    thread::Builder::new()
        .name("signals".into())
        .spawn(move || runtime.block_on(std::future::pending::<()>()))?;
    Ok(stopping)
}

/// Whether the process was started by `nohup`, and so is meant to outlive its terminal.
fn ignores_hangup() -> bool {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    mask.and_then(|mask| u64::from_str_radix(mask.trim(), 16).ok())
        .is_some_and(|mask| mask & 1 == 1)
}
