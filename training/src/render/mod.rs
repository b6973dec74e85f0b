//! Labelled training audio: progressions in random arrangements, played, mixed and mastered.
//!
//! The variety of these sounds, more than the network's size, decides accuracy on real music.

mod clip;
mod dice;
mod ensembles;
mod files;
mod harmony;
mod parts;
mod played;
mod productions;
mod renderer;
mod songs;
mod sound;
mod studio;

pub use clip::{Clip, SAMPLE_RATE};
pub use renderer::{Renderer, Sources};
pub(crate) use sound::effects::decibels;
