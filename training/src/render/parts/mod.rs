//! What each player does with the harmony.

pub mod bass;
pub mod drums;
pub mod guitar;
pub mod keys;
mod manner;
pub mod melody;
mod rhythm;
pub mod sequencer;

pub use manner::Manner;
pub use rhythm::Note;
