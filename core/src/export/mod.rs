//! A [`Chart`](crate::timeline::Chart) in every format that a DAW, a person or a script may want.

mod dawproject;
mod file;
mod format;
mod json;
mod lists;
mod midi;
mod piano_roll;
mod text_chart;
mod wav_cues;

pub use crate::chord::{colour, voicing};
pub use file::{WriteError, write_file};
pub use format::{Format, UnknownFormat};
