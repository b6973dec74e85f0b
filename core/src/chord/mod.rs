//! Chords as values, and their names, keys, colours and voicings.

mod as_text;
mod colour;
mod harte;
mod key;
mod key_finding;
mod key_weights;
mod pitch;
mod symbol;
mod typed;
mod value;
mod voicing;

pub use colour::colour;
pub use harte::ParseError;
pub use key::Key;
pub(crate) use key_finding::{Harmony, find_keys};
pub use pitch::{PitchClass, PitchSet};
pub use symbol::Notation;
pub use value::{Chord, Detail, Label};
pub use voicing::{Notes, Voicing, voicing};
