//! The commands that compare chord labels.

pub mod agreement;
pub mod evaluate;
mod files;
mod report;
