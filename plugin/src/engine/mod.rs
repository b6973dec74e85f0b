//! From the host's blocks to commands for the document.
//!
//! On the audio thread, `Feed` cuts the input into passes, stretches played without a jump, and
//! copies them into a `ring`. The `Worker` thread runs the `Listener`, which analyses each `Pass`
//! and sends the live chord back for `Notes` to play. `Steering` tells both what the document wants.

mod audio;
mod block;
mod bounce;
mod feed;
mod listener;
mod notes;
mod pass;
mod ring;
mod silence;
mod steering;
mod worker;

pub use audio::{Audio, Controls};
pub use block::Block;
pub use steering::{Steering, steering};
pub use worker::Worker;
