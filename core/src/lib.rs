//! Chord recognition from audio, with no host, window or command line in it.

pub mod audio;
pub mod chord;
pub mod export;
pub mod labels;
pub mod metrics;
pub mod timeline;
