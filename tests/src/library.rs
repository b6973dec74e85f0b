//! The plugin as a library that is loaded or linked.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::path::PathBuf;

/// The plugin's library, which cargo has built beside the running test.
pub fn built_library() -> PathBuf {
    let path = std::env::current_exe()
        .unwrap()
        .with_file_name(format!("{DLL_PREFIX}concord_plugin{DLL_SUFFIX}"));
    assert!(path.exists(), "{} has not been built", path.display());
    path
}

/// The plugin's logger takes over the panic hook, which would bury the tests' messages.
pub fn restore_panic_hook() {
    drop(std::panic::take_hook());
}
