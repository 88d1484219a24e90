//! Hands tracing's events to the ROS logger, so that `--log-level` and log files work.

use std::io::{self, Write};

use r2r::LogSeverity;
use tracing::{Level, Metadata};
use tracing_subscriber::fmt::MakeWriter;

use super::Result;

pub fn start(logger: &str) -> Result {
    tracing_subscriber::fmt()
        .without_time()
        .with_level(false)
        .with_target(false)
        .with_max_level(Level::DEBUG)
        .with_writer(RosLog(logger.into()))
        .try_init()
}

/// The ROS logger of this name.
struct RosLog(String);

struct LogLine<'a>(&'a str, Level);

impl<'a> MakeWriter<'a> for RosLog {
    type Writer = LogLine<'a>;

    fn make_writer(&'a self) -> LogLine<'a> {
        LogLine(&self.0, Level::INFO)
    }

    fn make_writer_for(&'a self, event: &Metadata) -> LogLine<'a> {
        LogLine(&self.0, *event.level())
    }
}

impl Write for LogLine<'_> {
    fn write(&mut self, line: &[u8]) -> io::Result<usize> {
        let severity = match self.1 {
            Level::ERROR => LogSeverity::Error,
            Level::WARN => LogSeverity::Warn,
            Level::INFO => LogSeverity::Info,
            _ => LogSeverity::Debug,
        };
        let text = String::from_utf8_lossy(line).replace('\0', " ");
        r2r::log(text.trim(), self.0, "", 0, severity);
        Ok(line.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
