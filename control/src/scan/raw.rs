//! A scan as a driver sends it: whether its header makes sense, and what each range means.

use core::f64::consts::TAU;

use crate::Sensor;

/// The most beams that a scan may have.
pub const MAX_BEAMS: usize = 100_000;

/// The fields of a `sensor_msgs/LaserScan` that matter. Beam `i` is at
/// `angle_min + i * angle_increment`, however many there are.
#[derive(Debug, Clone, Copy)]
pub struct RawScan<'a> {
    /// Angle of the first beam in the sensor's frame.
    pub angle_min: f64,
    /// Angle from one beam to the next, of either sign.
    pub angle_increment: f64,
    /// The shortest range that the sensor measures.
    pub range_min: f64,
    /// The longest range that the sensor measures.
    pub range_max: f64,
    /// The ranges, with the special values of REP 117.
    pub ranges: &'a [f32],
}

impl RawScan<'_> {
    pub(crate) const EMPTY: Self = Self {
        angle_min: 0.0,
        angle_increment: 0.0,
        range_min: 0.0,
        range_max: 0.0,
        ranges: &[],
    };
}

/// What one beam says.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Reading {
    /// An obstacle at this range.
    Hit(f64),
    /// Nothing within the maximum range.
    Clear,
    /// An obstacle somewhere inside the minimum range.
    TooClose,
    /// Nothing is known: the reading failed, or met the robot's own body.
    Invalid,
}

/// Why a scan cannot be driven on.
#[derive(Debug, Clone, Copy, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ScanError {
    /// More than [`MAX_BEAMS`].
    #[error("the scan has {0} beams and the limit is {MAX_BEAMS}; thin it in the driver")]
    TooManyBeams(usize),
    /// The angles describe no fan of at most one turn.
    #[error(
        "{beams} beams from angle_min {angle_min} at angle_increment {angle_increment} are no fan of up to one turn; the driver must give radians"
    )]
    #[allow(missing_docs, reason = "the fields are the message's")]
    BadAngles {
        beams: usize,
        angle_min: f64,
        angle_increment: f64,
    },
    /// The range limits leave no range.
    #[error(
        "range_min {range_min} and range_max {range_max} leave no valid range; set them in the driver"
    )]
    #[allow(missing_docs, reason = "the fields are the message's")]
    BadRangeLimits { range_min: f64, range_max: f64 },
    /// Every beam is invalid.
    #[error(
        "the scan has no valid beam; if the lidar sends 0 or NaN for no return, set sensor.zero_is_no_return or sensor.nan_is_no_return"
    )]
    NoValidBeam,
}

pub(super) fn check_header(raw: &RawScan) -> Result<(), ScanError> {
    let RawScan {
        angle_min,
        angle_increment,
        range_min,
        range_max,
        ranges,
    } = *raw;
    let beams = ranges.len();
    let span = angle_increment.abs() * beams.saturating_sub(1) as f64;
    // Drivers repeat the first beam at the end, and some overshoot by a few more.
    let is_fan = angle_min.abs() <= 2.0 * TAU && span <= 1.05 * TAU && (span > 0.0 || beams == 1);
    let has_range = range_min < range_max && range_max > 0.0;
    match beams {
        0 => Err(ScanError::NoValidBeam),
        _ if beams > MAX_BEAMS => Err(ScanError::TooManyBeams(beams)),
        _ if !is_fan => Err(ScanError::BadAngles {
            beams,
            angle_min,
            angle_increment,
        }),
        _ if !has_range => Err(ScanError::BadRangeLimits {
            range_min,
            range_max,
        }),
        _ => Ok(()),
    }
}

/// REP 117. A range of exactly `range_max` is how many drivers say "no return".
pub(crate) fn classify(range: f32, [range_min, range_max]: [f32; 2], sensor: &Sensor) -> Reading {
    if range >= range_min && range < range_max && range > 0.0 {
        Reading::Hit(range.into())
    } else if range >= range_max
        || range == 0.0 && sensor.zero_is_no_return
        || range.is_nan() && sensor.nan_is_no_return
    {
        Reading::Clear
    } else if range == f32::NEG_INFINITY {
        Reading::TooClose
    } else {
        Reading::Invalid
    }
}
