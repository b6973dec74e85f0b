//! From the host's blocks to the timeline.
//!
//! On the audio thread, `Feed` cuts the input into passes, stretches played without a jump, and
//! copies them into a `ring`. The `Worker` thread runs the `Listener`, which analyses each `Pass`
//! and sends the live chord back for `Notes` to play.

mod feed;
mod listener;
mod notes;
mod pace;
mod pass;
mod ring;
mod signals;
mod worker;

pub use feed::Feed;
pub use listener::Listener;
pub use notes::Notes;
pub use signals::Signals;
pub use worker::Worker;

/// Input that stays below this level, -80 dBFS, is silence.
const SILENCE: f32 = 1e-4;

fn has_sound(samples: &[f32]) -> bool {
    samples.iter().any(|sample| sample.abs() > SILENCE)
}
