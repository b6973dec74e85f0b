//! Beats, bars and tempo.
//!
//! A [`BeatListener`] turns samples into [`Activations`]: how much each moment sounds like a beat,
//! and like the start of a bar. [`find_grid`] makes a [`Grid`] of them, helped by the times at which
//! chords change and by any [`Hints`].
//!
//! ```
//! use concord_core::audio::AudioReader;
//! use concord_core::beats::{Activations, BeatListener, Hints, find_grid};
//!
//! let mut audio = AudioReader::open("../assets/demo.ogg".as_ref())?;
//! let mut listener = BeatListener::new(audio.sample_rate().into(), 0.0)?;
//! let mut activations = Activations::default();
//! while let Some(block) = audio.next_block()? {
//!     activations.record(&listener.push(block));
//! }
//! activations.record(&listener.finish());
//!
//! let grid = find_grid(&activations, &[], &Hints::default()).expect("a pulse");
//! assert_eq!(grid.meter(), (4, 4));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`spectrum`], [`features`] and [`network`] are public for trainers.

mod activations;
mod backbeat;
mod bars;
pub mod features;
mod file;
mod find;
mod grid;
mod listener;
pub mod network;
pub mod spectrum;
mod steady;
mod track;

pub use activations::Activations;
pub use file::BeatModelError;
pub use find::{Hints, find_grid};
pub use grid::{Beat, Grid};
pub use listener::BeatListener;
