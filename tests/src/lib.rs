//! Hosts, a mock of REAPER and some music, for the tests and the benchmark.

pub mod allocations;
pub mod clap;
pub mod music;
pub mod reaper;
pub mod remote;
pub mod transport;
pub mod vst3;

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::path::PathBuf;
use std::time::{Duration, Instant};

/// The plugin's library, which cargo has built beside the running test.
pub fn built_library() -> PathBuf {
    let path = std::env::current_exe()
        .unwrap()
        .with_file_name(format!("{DLL_PREFIX}concord_plugin{DLL_SUFFIX}"));
    assert!(path.exists(), "{} has not been built", path.display());
    path
}

/// The plugin's logger takes over the panic hook, which would bury the tests' messages.
fn restore_panic_hook() {
    drop(std::panic::take_hook());
}

/// Waits for another thread. The limit only keeps a failure from hanging.
#[track_caller]
pub fn eventually(what: &str, mut happened: impl FnMut() -> bool) {
    let start = Instant::now();
    while !happened() {
        assert!(
            start.elapsed() < Duration::from_secs(60),
            "never happened: {what}"
        );
        std::thread::sleep(Duration::from_millis(5));
    }
}
