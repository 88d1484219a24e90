//! Hands tracing's events to the ROS logger, so that `--log-level` and log files work, and to
//! `/rosout`.

use std::io::{self, Write};
use std::sync::Mutex;
use std::time::{Duration, SystemTime};

use r2r::LogSeverity;
use r2r::rcl_interfaces::msg::Log;
use tracing::{Level, Metadata};
use tracing_subscriber::fmt::MakeWriter;

use super::{Result, convert, qos};

/// Until Jazzy, rcl published each node's log itself. Now it leaves that to the client library.
const RCL_HAS_ROSOUT: [&str; 4] = ["foxy", "galactic", "humble", "iron"];
/// The names of the levels, whose numbers are 10, 20 and so on.
const LEVELS: [&str; 5] = ["debug", "info", "warn", "error", "fatal"];
const INFO: u8 = 20;

/// `arguments` are the process's ROS arguments.
pub fn start(node: &mut r2r::Node, arguments: &[String]) -> Result {
    let logger = node.logger().to_string();
    let is_disabled = arguments.iter().any(|word| word == "--disable-rosout-logs");
    let is_wanted = !is_disabled && !RCL_HAS_ROSOUT.contains(&r2r::ROS_DISTRO);
    // As in rcl, a tool that joins late gets the last ten seconds.
    let qos = qos::LATCHED
        .keep_last(1000)
        .lifespan(Duration::from_secs(10));
    let rosout = is_wanted.then(|| node.create_publisher("/rosout", qos).map(Mutex::new));
    let log = RosLog {
        least_level: least_level(&logger, arguments),
        rosout: rosout.transpose()?,
        logger,
    };
    tracing_subscriber::fmt()
        .without_time()
        .with_level(false)
        .with_target(false)
        .with_max_level(Level::DEBUG)
        .with_writer(log)
        .try_init()
}

/// What `--log-level` sets for `logger`, which r2r does not tell. As in rcl, the longest name that
/// fits counts, and of two alike the later.
fn least_level(logger: &str, arguments: &[String]) -> u8 {
    let rules = arguments.windows(2).filter(|pair| pair[0] == "--log-level");
    let rules = rules.map(|pair| pair[1].split_once(":=").unwrap_or(("", &pair[1])));
    let is_within = |name: &str| format!("{logger}.").starts_with(&format!("{name}."));
    let fitting = rules.filter(|(name, _)| name.is_empty() || is_within(name));
    let level = fitting
        .max_by_key(|(name, _)| name.len())
        .and_then(|(_, level)| {
            let mut numbered = (1..).zip(LEVELS);
            numbered.find(|(_, name)| level.eq_ignore_ascii_case(name))
        });
    level.map_or(INFO, |(number, _)| 10 * number)
}

struct RosLog {
    logger: String,
    rosout: Option<Mutex<r2r::Publisher<Log>>>,
    least_level: u8,
}

struct LogLine<'a>(&'a RosLog, Level);

impl RosLog {
    fn publish(&self, level: u8, text: &str) {
        let rosout = self.rosout.as_ref().filter(|_| level >= self.least_level);
        if let Some(Ok(rosout)) = rosout.map(Mutex::lock) {
            let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
            // The console has the line already, and a failure has nowhere else to be told.
            let _ = rosout.publish(&Log {
                stamp: convert::stamp(now.as_secs_f64()),
                level,
                name: self.logger.clone(),
                msg: text.into(),
                ..Default::default()
            });
        }
    }
}

impl<'a> MakeWriter<'a> for RosLog {
    type Writer = LogLine<'a>;

    fn make_writer(&'a self) -> LogLine<'a> {
        LogLine(self, Level::INFO)
    }

    fn make_writer_for(&'a self, event: &Metadata) -> LogLine<'a> {
        LogLine(self, *event.level())
    }
}

impl Write for LogLine<'_> {
    fn write(&mut self, line: &[u8]) -> io::Result<usize> {
        let (severity, level) = match self.1 {
            Level::ERROR => (LogSeverity::Error, 40),
            Level::WARN => (LogSeverity::Warn, 30),
            Level::INFO => (LogSeverity::Info, INFO),
            _ => (LogSeverity::Debug, 10),
        };
        let text = String::from_utf8_lossy(line).replace('\0', " ");
        r2r::log(text.trim(), &self.0.logger, "", 0, severity);
        self.0.publish(level, text.trim());
        Ok(line.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_level_is_that_of_the_nearest_logger_that_has_one() {
        let level = |rules: &[&str]| {
            let words = rules.iter().flat_map(|rule| ["--log-level", rule]);
            least_level("robot.fuzzy", &Vec::from_iter(words.map(String::from)))
        };
        assert_eq!(level(&[]), INFO);
        assert_eq!(level(&["debug", "WARN"]), 30);
        assert_eq!(level(&["robot:=error", "debug", "rob:=fatal"]), 40);
        assert_eq!(level(&["robot.fuzzy:=debug", "robot:=error"]), 10);
    }
}
