//! A footprint as it is written. Corners that have a z would be paired up anew, and make some
//! other body.

use crate::control::parameters::{Setting, Value};

/// x1, y1, x2, y2 and so on, from a flat list or from a list of pairs.
#[derive(Default)]
pub(super) struct Corners(pub Vec<f64>);

impl Setting for Corners {
    fn from_value(value: &Value) -> Result<Self, String> {
        if let Value::Text(text) = value {
            let is_pair = |corner: &str| {
                corner
                    .split(',')
                    .filter(|part| !part.trim().is_empty())
                    .count()
                    == 2
            };
            let mut corners = text
                .split('[')
                .skip(2)
                .filter_map(|rest| rest.split(']').next());
            if !corners.all(is_pair) {
                return Err("pairs of x and y, such as [[0.3, 0.2], [-0.3, 0.2], …]".into());
            }
        }
        Vec::from_value(value).map(Self)
    }

    fn to_value(&self) -> Value {
        self.0.to_value()
    }
}
