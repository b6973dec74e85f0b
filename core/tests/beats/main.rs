//! The way from samples to a grid, stage by stage. Nothing here depends on the shipped weights.

mod activations;
mod bars;
mod hints;
mod listener;
mod memory;
mod model_file;
mod played;
mod tempo;
