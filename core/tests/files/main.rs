//! The files that core reads, and the scores that it gives to label files.

mod audio;
mod codings;
mod fuzz;
mod fuzzer;
mod labels;
mod metrics;
mod pcm;
mod support;
mod sweep;
mod tempo;
