//! BARN's files: `world_N.world`, and the reference path in `path_files/path_N.npy`.

use std::fs;
use std::path::{Path, PathBuf};

use super::{GOAL, start};
use crate::control::geometry::{Point, position};
use crate::text::{self, FileError};
use crate::world::{LoadOptions, World, WorldError};

/// Later worlds have moving obstacles, and other rules.
const STATIC_WORLDS: u32 = 300;
const REFERENCE_SPEED: f64 = 2.0;

/// BARN's files could not be read.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages describe the fields")]
pub enum BarnError {
    #[error(transparent)]
    File(#[from] FileError),
    #[error(transparent)]
    World(#[from] WorldError),
    #[error("{} holds no world_N.world; give the BARN folder of the-barn-challenge", .0.display())]
    NoWorlds(PathBuf),
    #[error("{} is not a BARN path: an NPY file of 64-bit integers in two columns", .0.display())]
    BadPath(PathBuf),
}

/// One of BARN's worlds.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Course {
    /// Its number.
    pub index: u32,
    /// Its obstacles.
    pub world: World,
    /// The reference path's length at 2 m/s, s.
    pub optimal_time: f64,
}

impl Course {
    /// The numbers of the worlds in `folder`, or in its `BARN` folder, in order.
    pub fn list(folder: &Path) -> Result<Vec<u32>, BarnError> {
        let entries = fs::read_dir(inner(folder)).map_err(|cause| FileError::Read {
            path: folder.into(),
            cause,
        })?;
        let index = |entry: fs::DirEntry| -> Option<u32> {
            entry
                .file_name()
                .to_str()?
                .strip_prefix("world_")?
                .strip_suffix(".world")?
                .parse()
                .ok()
        };
        let mut indices: Vec<_> = entries
            .flatten()
            .filter_map(index)
            .filter(|&index| index < STATIC_WORLDS)
            .collect();
        indices.sort_unstable();
        if indices.is_empty() {
            return Err(BarnError::NoWorlds(folder.into()));
        }
        Ok(indices)
    }

    /// Whether a world is one of the 50 in the public test set.
    pub fn is_for_testing(index: u32) -> bool {
        index.is_multiple_of(6)
    }

    /// Where one of the worlds that [`list`](Self::list) gives is.
    pub fn world_file(folder: &Path, index: u32) -> PathBuf {
        inner(folder).join(format!("world_{index}.world"))
    }

    /// Reads one of the worlds that [`list`](Self::list) gives.
    pub fn load(folder: &Path, index: u32) -> Result<Self, BarnError> {
        let world = World::load(Self::world_file(folder, index), &LoadOptions::default())?;
        let file = inner(folder).join(format!("path_files/path_{index}.npy"));
        let cells =
            read_cells(&text::read_bytes(&file, text::MIB)?).ok_or(BarnError::BadPath(file))?;
        let places = cells
            .iter()
            .map(|[i, j]| Point::new(0.15 * i - 4.575, 0.15 * j + 5.075));
        let path: Vec<_> = [position(&start())]
            .into_iter()
            .chain(places)
            .chain([GOAL])
            .collect();
        let length: f64 = path.windows(2).map(|pair| (pair[1] - pair[0]).norm()).sum();
        Ok(Self {
            index,
            world,
            optimal_time: length / REFERENCE_SPEED,
        })
    }
}

fn inner(folder: &Path) -> PathBuf {
    Some(folder.join("BARN"))
        .filter(|inner| inner.is_dir())
        .unwrap_or_else(|| folder.into())
}

fn read_cells(npy: &[u8]) -> Option<Vec<[f64; 2]>> {
    let (length, rest) = npy.strip_prefix(b"\x93NUMPY\x01\0")?.split_first_chunk()?;
    let (header, data) = rest.split_at_checked(u16::from_le_bytes(*length).into())?;
    let header = str::from_utf8(header).ok()?;
    let shape = format!("({}, 2)", data.len() / 16);
    let is_expected = ["'<i8'", "False", &shape]
        .iter()
        .all(|part| header.contains(part));
    let cell = |pair: &[[u8; 8]; 2]| pair.map(|number| i64::from_le_bytes(number) as f64);
    is_expected.then(|| data.as_chunks().0.as_chunks().0.iter().map(cell).collect())
}
