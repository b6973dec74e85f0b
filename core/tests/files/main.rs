//! The files that core reads, and the scores that it gives to label files.

mod audio;
mod labels;
mod metrics;
