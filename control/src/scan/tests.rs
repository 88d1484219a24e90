use core::f64::consts::{FRAC_PI_2, PI};

use super::Reading::*;
use super::*;

fn read(angles: [f64; 2], ranges: &[f32], sensor: &Sensor) -> Result<Scan, ScanError> {
    let [angle_min, angle_increment] = angles;
    let raw = RawScan {
        angle_min,
        angle_increment,
        range_min: 0.1,
        range_max: 10.0,
        ranges,
    };
    let mut scan = Scan::default();
    scan.read(
        &raw,
        &sensor.mount(),
        sensor,
        &Footprint::rectangle(0.4, 0.4),
    )
    .map(|()| scan)
}

fn readings(scan: &Scan) -> Vec<Reading> {
    scan.beams().iter().map(|beam| beam.reading).collect()
}

#[test]
fn special_ranges_follow_rep_117_and_the_body_is_no_obstacle() {
    let ranges = [
        2.0,
        f32::INFINITY,
        11.0,
        f32::NEG_INFINITY,
        f32::NAN,
        0.0,
        0.05,
        -1.0,
        0.15,
    ];
    let scan = read([0.0, 0.1], &ranges, &Sensor::default()).unwrap();
    assert_eq!(readings(&scan)[..4], [Hit(2.0), Clear, Clear, TooClose]);
    assert_eq!(readings(&scan)[4..], [Invalid; 5]);
}

#[test]
fn zero_and_nan_can_mean_no_return() {
    let ranges = [0.0, f32::NAN];
    assert_eq!(
        read([0.0, 0.1], &ranges, &Sensor::default()).err(),
        Some(ScanError::NoValidBeam)
    );
    let sensor = Sensor {
        zero_is_no_return: true,
        nan_is_no_return: true,
        ..Sensor::default()
    };
    assert_eq!(
        readings(&read([0.0, 0.1], &ranges, &sensor).unwrap()),
        [Clear, Clear]
    );
}

#[test]
fn every_way_of_mounting_and_ordering_gives_the_same_view() {
    let plain = Sensor::default();
    let backward = Sensor { yaw: PI, ..plain };
    let flipped = Sensor {
        upside_down: true,
        ..plain
    };
    let scans = [
        read([0.0, FRAC_PI_2], &[1.0, 2.0, 3.0, 4.0], &plain),
        read([-PI, FRAC_PI_2], &[3.0, 4.0, 1.0, 2.0, 3.0], &plain),
        read([PI, -FRAC_PI_2], &[3.0, 2.0, 1.0, 4.0], &plain),
        read([0.0, FRAC_PI_2], &[3.0, 4.0, 1.0, 2.0], &backward),
        read([0.0, FRAC_PI_2], &[1.0, 4.0, 3.0, 2.0], &flipped),
    ];
    for scan in scans.map(Result::unwrap) {
        for (bearing, range) in [(0.1, 1.0), (1.5, 2.0), (-3.1, 3.0), (-1.6, 4.0)] {
            let beam = scan.beam_toward(bearing).unwrap();
            assert_eq!(beam.reading, Hit(range));
            assert!(beam.direction.dot(&direction(bearing)) > 0.99);
        }
    }
}

#[test]
fn headers_that_describe_no_scan_are_refused() {
    for angles in [[0.0, 0.0], [f64::NAN, 0.1], [0.0, f64::NAN], [0.0, 1.0]] {
        let refusal = read(angles, &[1.0; 360], &Sensor::default()).unwrap_err();
        assert!(matches!(refusal, ScanError::BadAngles { .. }), "{refusal}");
    }
    let huge = read([0.0, 1e-5], &vec![1.0; MAX_BEAMS + 1], &Sensor::default());
    assert_eq!(huge.err(), Some(ScanError::TooManyBeams(MAX_BEAMS + 1)));
}
