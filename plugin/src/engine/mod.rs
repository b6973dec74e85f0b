//! From the host's blocks to commands for the document.
//!
//! On the audio thread, `Feed` cuts the input into passes, stretches played without a jump, and
//! copies them into a `ring`. The `Worker` thread runs the `Listener`, which analyses each `Pass`
//! and sends the live chord back. The `Player` sends that or the timeline to MIDI out, and the
//! `Audition` sounds a chord that is pressed. `Steering` tells them all what the document wants.
//! The `Reader` analyses audio files.

mod audio;
mod audition;
mod block;
mod bounce;
mod clock;
mod feed;
mod keys;
mod listener;
mod model;
mod pass;
mod player;
mod reader;
mod ring;
mod silence;
mod steering;
mod transport;
mod voice;
mod worker;

pub use audio::Audio;
pub use keys::Port;
pub use reader::Reader;
pub use steering::{Steering, steering};
pub use worker::Worker;
