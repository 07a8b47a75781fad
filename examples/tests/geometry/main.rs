//! Reconstruction, through the library of the examples and through the `reconstruct` binary.

mod command;
mod meshes;
mod readers;
mod scenes;

use std::process::Command;
use std::time::Duration;

/// No test is meant to run out of time.
const AMPLE: Duration = Duration::from_secs(600);

#[test]
fn the_robots_area_is_enclosed() {
    let output =
        Command::new(env!("CARGO_BIN_EXE_robot")).args(["--precision", "0.05"]).output().unwrap();
    assert!(output.status.success(), "{output:?}");
}
