//! What a clip plays: chords on a grid of beats.

pub mod billboard;
pub mod colour;
pub mod generated;
mod grid;
pub mod loops;
pub mod scores;

pub use grid::{Harmony, MAJOR_SCALE};
