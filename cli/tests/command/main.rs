//! The `concord` command, run as its users run it.

mod analyze;
mod band;
mod batch;
mod files;
mod scores;
mod songs;
mod support;
mod targets;
