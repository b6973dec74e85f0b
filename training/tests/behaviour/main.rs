//! What a user may expect of the shipped model, on sounds that it was not trained on: the TimGM6mb
//! soundfont, a synthesiser of its own, espeak-ng and plain noise. A test whose sound is not installed skips.
//!
//! `--nocapture` shows every figure, and `CONCORD_MODEL` names another model file to try.

mod beats;
mod conditions;
mod demo;
mod kinds;
mod listener;
mod loops;
mod no_chord;
mod player;
mod song;
mod steadiness;
mod synth;
mod timing;
mod vocabulary;
