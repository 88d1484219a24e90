//! Scan odometry on a recorded log, for `benches/against_kiss_icp.py`.
//!
//! Each line of standard input is a stamp, the wheels' x, y and yaw, the angle of the first beam,
//! the angle between beams, and the ranges. It prints the processor time in seconds, and then the
//! corrected x, y and yaw at each scan.

use std::error::Error;

use reactive_nav::control::fusion::Sweep;
use reactive_nav::control::geometry::pose;
use reactive_nav::control::supervisor::OdometrySample;
use reactive_nav::control::{RawScan, Twist};
use reactive_nav::scan_odometry::ScanOdometry;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn main() -> Result<()> {
    let mut scans = Vec::new();
    for line in std::io::stdin().lines() {
        let numbers =
            (line?.split(' ').map(str::parse)).collect::<std::result::Result<Vec<_>, _>>()?;
        let (header, ranges) = numbers
            .split_first_chunk::<6>()
            .ok_or("a line is too short")?;
        scans.push((
            *header,
            Vec::from_iter(ranges.iter().map(|&range: &f64| range as f32)),
        ));
    }
    let mut corrector = ScanOdometry::default();
    // A log may keep only a scan for each metre, and has no jumps.
    (
        corrector.settings.jump.distance,
        corrector.settings.jump.angle,
    ) = (1000.0, 3.2);

    let (began, mut poses) = (processor_time()?, Vec::new());
    for &([stamp, x, y, yaw, angle_min, angle_increment], ref ranges) in &scans {
        let scan = RawScan {
            angle_min,
            angle_increment,
            range_min: 0.05,
            range_max: corrector.settings.matcher.max_range,
            ranges,
        };
        corrector.add_odometry(OdometrySample::new(stamp, pose(x, y, yaw), Twist::ZERO));
        corrector.add_scan("", stamp, &Sweep::new(scan, 0.0), None)?;
        poses.push(corrector.last_match().ok_or("nothing was matched")?.pose);
    }
    println!("{}", processor_time()? - began);
    for pose in poses {
        let (place, yaw) = (pose.translation, pose.rotation.angle());
        println!("{} {} {yaw}", place.x, place.y);
    }
    Ok(())
}

/// That of this thread, by Linux's account, so that a busy machine does not count.
fn processor_time() -> Result<f64> {
    let account = std::fs::read_to_string("/proc/thread-self/schedstat")?;
    Ok(account
        .split(' ')
        .next()
        .unwrap_or_default()
        .parse::<f64>()?
        * 1e-9)
}
