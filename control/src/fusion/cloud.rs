//! Reads the points of a `sensor_msgs/PointCloud2`, whatever its layout.

use nalgebra::Point3;

/// The most points that a cloud may have.
pub const MAX_POINTS: usize = 4_000_000;
/// Of a cloud with more points than this, only every so many are read.
const MOST_READ: usize = 80_000;
/// The numbers of `sensor_msgs/PointField`.
const FLOAT32: u8 = 7;
const FLOAT64: u8 = 8;

/// The fields of the message that matter.
#[derive(Debug, Clone, Copy, Default)]
#[non_exhaustive]
pub struct RawCloud<'a> {
    /// The points in a row.
    pub width: u32,
    /// The rows: 1 if the cloud is not organised.
    pub height: u32,
    /// The offset and the datatype of the fields `x`, `y` and `z`, where the message has them.
    pub fields: [Option<(u32, u8)>; 3],
    /// Whether a number's first byte is its greatest.
    pub is_bigendian: bool,
    /// The bytes from one point to the next.
    pub point_step: u32,
    /// The bytes from one row to the next.
    pub row_step: u32,
    /// The points.
    pub data: &'a [u8],
}

/// Why a cloud cannot be read.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages describe the variants")]
pub enum CloudError {
    #[error("the cloud has {0} points and the limit is {MAX_POINTS}; decimate it in the driver")]
    TooManyPoints(u64),
    #[error("the cloud has no field `{0}`; the driver must give x, y and z")]
    NoField(char),
    #[error(
        "the cloud's field `{0}` has datatype {1}; the driver must give metres as FLOAT32 or FLOAT64"
    )]
    NotFloat(char, u8),
    #[error("the cloud's field `{0}` lies beyond its point_step; correct the driver")]
    FieldOutside(char),
    #[error(
        "the cloud has {has} bytes of data, and its header calls for {needs}; correct the driver"
    )]
    TooShort { has: usize, needs: u64 },
}

/// Where one coordinate is in a point's bytes.
#[derive(Debug, Clone, Copy, Default)]
struct Field {
    offset: usize,
    is_double: bool,
}

impl RawCloud<'_> {
    /// Whether it has a point for each pixel, with NaN where there was no return.
    pub(super) fn is_organised(&self) -> bool {
        self.height > 1 && self.width > 0
    }

    /// The points in the sensor's frame, evenly thinned if there are very many. Those that the
    /// sensor failed to measure are among them.
    pub fn points(&self) -> Result<impl Iterator<Item = Point3<f64>>, CloudError> {
        let count = u64::from(self.width) * u64::from(self.height);
        if count > MAX_POINTS as u64 {
            return Err(CloudError::TooManyPoints(count));
        }
        // An empty cloud often has no fields either.
        let (fields, row_step) = match count {
            0 => Default::default(),
            _ => (self.coordinates()?, self.checked_row_step()?),
        };
        let (count, width) = (count as usize, self.width as usize);
        let point = move |index: usize| {
            let start = index / width * row_step + index % width * self.point_step as usize;
            Point3::from(fields.map(|field| self.number(start, field)))
        };
        Ok((0..count).step_by(stride(count, width)).map(point))
    }

    fn coordinates(&self) -> Result<[Field; 3], CloudError> {
        let field = |axis: usize, name: char| {
            let (offset, datatype) = self.fields[axis].ok_or(CloudError::NoField(name))?;
            let size = match datatype {
                FLOAT32 => 4,
                FLOAT64 => 8,
                other => return Err(CloudError::NotFloat(name, other)),
            };
            if u64::from(offset) + size > u64::from(self.point_step) {
                return Err(CloudError::FieldOutside(name));
            }
            Ok(Field {
                offset: offset as usize,
                is_double: datatype == FLOAT64,
            })
        };
        Ok([field(0, 'x')?, field(1, 'y')?, field(2, 'z')?])
    }

    /// Rows may be padded. Some drivers leave `row_step` at 0.
    fn checked_row_step(&self) -> Result<usize, CloudError> {
        let row = u64::from(self.width) * u64::from(self.point_step);
        let row_step = row.max(self.row_step.into());
        let (has, needs) = (self.data.len(), row_step * u64::from(self.height - 1) + row);
        if needs > has as u64 {
            return Err(CloudError::TooShort { has, needs });
        }
        Ok(row_step as usize)
    }

    fn number(&self, start: usize, field: Field) -> f64 {
        let bytes = &self.data[start + field.offset..];
        if field.is_double {
            f64::from_le_bytes(self.little_endian(bytes))
        } else {
            f32::from_le_bytes(self.little_endian(bytes)).into()
        }
    }

    fn little_endian<const N: usize>(&self, bytes: &[u8]) -> [u8; N] {
        let mut number = bytes.first_chunk().copied().unwrap_or([0; N]);
        if self.is_bigendian {
            number.reverse();
        }
        number
    }
}

/// A stride that shares a factor with the width would read the same columns of every row, and
/// could miss a post. An even one could miss rings of a 3-D lidar.
fn stride(count: usize, width: usize) -> usize {
    let shares_no_factor = |stride: &usize| {
        (2..=*stride)
            .all(|factor| !stride.is_multiple_of(factor) || !(2 * width).is_multiple_of(factor))
    };
    let least = count.div_ceil(MOST_READ).max(1);
    (least..2 * least + 4)
        .find(shares_no_factor)
        .unwrap_or(least)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::*;
    use crate::prelude::{Vec, vec};

    fn seeded() -> Config {
        Config {
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..Config::default()
        }
    }

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn points_come_back_from_any_layout(
            (width, height) in (1..6u32, 1..4u32),
            order in Just([0, 1, 2]).prop_shuffle(),
            (gaps, row_gap) in (any::<[u8; 3]>(), 0..9u32),
            (doubles, is_bigendian) in any::<([bool; 3], bool)>(),
        ) {
            let mut cloud = RawCloud { width, height, is_bigendian, ..RawCloud::default() };
            for axis in order {
                let offset = cloud.point_step + u32::from(gaps[axis] % 7);
                cloud.fields[axis] = Some((offset, if doubles[axis] { FLOAT64 } else { FLOAT32 }));
                cloud.point_step = offset + if doubles[axis] { 8 } else { 4 };
            }
            cloud.row_step = width * cloud.point_step + row_gap;
            let point = |index: u32| Point3::new(0.5, -1.25, 3.0) * f64::from(index + 1);
            let mut data = vec![0xAB; (height * cloud.row_step) as usize];
            for (index, axis) in (0..width * height).flat_map(|i| [0, 1, 2].map(|axis| (i, axis))) {
                let mut bytes: Vec<u8> = match doubles[axis] {
                    true => point(index)[axis].to_le_bytes().into(),
                    false => (point(index)[axis] as f32).to_le_bytes().into(),
                };
                if is_bigendian {
                    bytes.reverse();
                }
                let start = index / width * cloud.row_step + index % width * cloud.point_step;
                let start = (start + cloud.fields[axis].unwrap().0) as usize;
                data[start..][..bytes.len()].copy_from_slice(&bytes);
            }
            cloud.data = &data;
            prop_assert!(cloud.points().unwrap().eq((0..width * height).map(point)));
        }

        #[test]
        fn any_header_is_refused_or_read_in_full(
            sizes in [size(), size(), size(), size()],
            fields in prop::array::uniform3(prop::option::weighted(0.95, (size(), 6..9u8))),
            data in prop::collection::vec(any::<u8>(), 0..2000),
        ) {
            let [width, height, point_step, row_step] = sizes;
            let point_step = point_step.saturating_add(12);
            let cloud = RawCloud {
                width, height, fields, is_bigendian: false, point_step, row_step, data: &data,
            };
            if let Ok(points) = cloud.points() {
                prop_assert_eq!(points.count() as u64, u64::from(width) * u64::from(height));
            }
        }
    }

    fn size() -> impl Strategy<Value = u32> {
        prop_oneof![8 => 0..10u32, 1 => any::<u32>(), 1 => Just(u32::MAX)]
    }

    #[test]
    fn a_cloud_past_the_limit_is_refused_before_it_is_read() {
        let cloud = RawCloud {
            width: 2001,
            height: 2000,
            ..RawCloud::default()
        };
        let refusal = cloud.points().err();
        assert_eq!(refusal, Some(CloudError::TooManyPoints(4_002_000)));
    }

    #[test]
    fn thinning_keeps_every_column_of_a_large_image() {
        for [width, height] in [[640, 480], [848, 480], [1280, 720], [1920, 1080]] {
            let mut is_read = vec![false; width];
            let indices = (0..width * height).step_by(stride(width * height, width));
            assert!(indices.len() <= MOST_READ);
            indices.for_each(|index| is_read[index % width] = true);
            assert!(is_read.iter().all(|read| *read), "{width}");
        }
    }
}
