//! The `concord` command, run as its users run it.

mod analyze;
mod batch;
mod files;
mod scores;
mod support;
