//! Data made by others, which is not part of the project.

use std::io::Write;
use std::path::{Path, PathBuf};

/// The file's path, or none after saying that the test is skipped.
pub fn find(name: &str) -> Option<PathBuf> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("../shared/data/{name}"));
    if !path.exists() {
        // `eprintln!` would be captured, and the skip would pass unseen.
        writeln!(std::io::stderr(), "skipped: {} is absent", path.display()).ok();
        return None;
    }
    Some(path)
}
