//! Data made by others, which is not part of the project. `README.md` here says where to get it.

use std::io::Write;
use std::path::{Path, PathBuf};

const VARIABLE: &str = "REACTIVE_NAV_DATA";

/// The file's path, or none after saying that the test is skipped.
pub fn find(name: &str) -> Option<PathBuf> {
    let path = std::env::var_os(VARIABLE).map(|folder| Path::new(&folder).join(name));
    let path = path.filter(|path| path.exists());
    if path.is_none() {
        let advice = "tests/outside_data/README.md says where to get it";
        let message = format!("skipped: {name} is not in a folder that {VARIABLE} names; {advice}");
        // `eprintln!` would be captured, and the skip would pass unseen.
        writeln!(std::io::stderr(), "{message}").ok();
    }
    path
}
