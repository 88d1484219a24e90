//! Finds out whether r2r has the types of `nav2_msgs`, and of which release.
//!
//! The code sees `cfg(nav2_msgs)` if it has, and `cfg(nav2_msgs = "RELEASE")` for the fields.

use std::{env, fs};

/// What r2r finds its packages by. It looks again only when one changes, so this does the same.
const PREFIX_PATHS: [&str; 2] = ["AMENT_PREFIX_PATH", "CMAKE_PREFIX_PATH"];
const FILTERS: [&str; 2] = ["IDL_PACKAGE_FILTER", "CMAKE_IDL_PACKAGES"];

/// Each release, and the lines of `FollowWaypoints.action` that tell it from the others.
/// Lyrical passes for Kilted, from which it differs in nothing that the nodes use.
const RELEASES: [(&str, &[&str]); 3] = [
    ("humble", &["int32[] missed_waypoints"]),
    (
        "jazzy",
        &["MissedWaypoint[] missed_waypoints", "string error_msg"],
    ),
    ("kilted", &["WaypointStatus[] missed_waypoints"]),
];

fn main() {
    let names = RELEASES.map(|(name, _)| format!("{name:?}")).join(", ");
    println!("cargo::rustc-check-cfg=cfg(nav2_msgs, values(none(), {names}))");
    println!("cargo::rustc-check-cfg=cfg(nav2_clears_around_pose)");
    println!("cargo::rerun-if-changed=build.rs");
    if env::var_os("CARGO_FEATURE_ROS").is_none() {
        return;
    }
    for name in PREFIX_PATHS.iter().chain(&FILTERS) {
        println!("cargo::rerun-if-env-changed={name}");
    }
    let Some(release) = release() else {
        println!("cargo::warning=found no nav2_msgs of a known release: the actions are off");
        return;
    };
    println!("cargo::rustc-cfg=nav2_msgs");
    println!("cargo::rustc-cfg=nav2_msgs={release:?}");
    // This service was added in the course of Jazzy.
    if definition("srv/ClearCostmapAroundPose.srv").is_some() {
        println!("cargo::rustc-cfg=nav2_clears_around_pose");
    }
}

fn release() -> Option<&'static str> {
    let mut filters = FILTERS.iter().filter_map(|name| env::var(name).ok());
    if filters.any(|filter| !filter.contains("nav2_msgs")) {
        return None;
    }
    let text = definition("action/FollowWaypoints.action")?;
    let fits = |lines: &[&str]| lines.iter().all(|line| text.contains(line));
    let found = RELEASES.iter().find(|(_, lines)| fits(lines));
    found.map(|(name, _)| *name)
}

/// The text of a file of the first `nav2_msgs` on the search paths.
fn definition(file: &str) -> Option<String> {
    let paths = Vec::from_iter(PREFIX_PATHS.iter().filter_map(env::var_os));
    let prefixes = paths.iter().flat_map(env::split_paths);
    let mut packages = prefixes.map(|prefix| prefix.join("share/nav2_msgs"));
    let package = packages.find(|package| package.is_dir())?;
    fs::read_to_string(package.join(file)).ok()
}
