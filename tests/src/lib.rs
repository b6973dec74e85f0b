//! Hosts, a mock of REAPER and some music, for the tests and the benchmark.

pub mod allocations;
pub mod clap;
mod library;
pub mod music;
#[cfg(target_os = "linux")]
pub mod pointer;
pub mod reaper;
pub mod remote;
pub mod transport;
pub mod vst3;
mod waiting;

pub use library::built_library;
pub use waiting::eventually;
