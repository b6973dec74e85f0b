//! Renders labelled audio, and trains and compares Concord's models.
//!
//! This library serves the `concord-train` command, its tests and its benchmark. The command is
//! the stable interface.

pub mod average;
pub mod beats;
pub mod compare;
pub mod corpus;
pub mod data;
pub mod device;
pub mod import;
pub mod progress;
pub mod recipe;
pub mod relabel;
pub mod render;
pub mod score;
pub mod train;

/// Replaces a file in one step, so that a killed run never leaves half of one.
pub fn write(path: &std::path::Path, bytes: &[u8]) -> anyhow::Result<()> {
    Ok(concord_core::export::write_file(path, bytes)?)
}

/// Stops candle from spreading each element-wise operation over a pool of spinning threads, which
/// would fight the shards of a batch for the cores.
///
/// # Safety
/// It sets an environment variable, so no other thread may be running.
pub unsafe fn keep_candle_to_one_thread() {
    // SAFETY: the caller vouches for it.
    unsafe { std::env::set_var("CANDLE_NUM_THREADS", "1") }
}
