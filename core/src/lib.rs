//! Chord recognition from audio, with no host, window or command line in it.

pub mod analyser;
pub mod audio;
pub mod chord;
pub mod consonance;
pub mod cqt;
pub mod decode;
pub mod export;
pub mod labels;
pub mod loss;
pub mod metrics;
pub mod model;
mod resample;
mod simd;
pub mod timeline;
pub mod tuning;
