//! The plugin inside hosts.

mod audio;
mod bounce;
mod editing;
mod files;
mod grids;
mod habits;
mod hearing;
mod midi;
mod passes;
mod python;
mod reaper;
mod state;
mod support;
mod transport;
#[cfg(target_os = "linux")]
mod windows;
