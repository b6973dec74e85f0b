//! The host itself, which the framework keeps from its plugins.
//!
//! `clap` and `vst3` wrap the framework's instances, to learn the host's name, mark its project as
//! changed, reach REAPER's API, and see state that fails to load. Each finds its plugin's [`Link`].

pub mod clap;
mod habits;
mod link;
mod reaper;
pub mod vst3;

pub use habits::Habits;
pub use link::Link;
