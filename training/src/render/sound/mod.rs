//! From notes to samples.

pub mod analogue;
pub mod effects;
pub mod recorded;
pub mod sampler;
pub mod signal;
pub mod synth;
pub mod voice;
