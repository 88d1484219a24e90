//! Why a world did not load.

use std::path::PathBuf;

use crate::mapping::MapError;
use crate::table::TableError;
use crate::text::FileError;

/// Why a world did not load.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages describe the fields")]
pub enum WorldError {
    #[error("unknown world `{name}`: {hint}")]
    Unknown { name: String, hint: String },
    #[error(transparent)]
    File(#[from] FileError),
    #[error(transparent)]
    Map(#[from] MapError),
    #[error("{}:{line}: {problem}", path.display())]
    Invalid {
        path: PathBuf,
        line: u32,
        problem: String,
    },
    #[error(
        "{}:{line}: {problem}; to go on without it, pass --skip-unreadable \
         (for a node, skip_unreadable:=true)", path.display()
    )]
    Unreadable {
        path: PathBuf,
        line: u32,
        problem: String,
    },
    #[error("{} is past a limit: {limit}", path.display())]
    TooLarge { path: PathBuf, limit: String },
    #[error(transparent)]
    Table(#[from] TableError),
}
