//! A network's logits for unlabelled audio, for `training/scripts/beat_label.py`.

use super::data::{Piece, audio_files};
use anyhow::Result;
use concord_core::beats::features::Features;
use concord_core::beats::network::Network;
use std::path::Path;

/// Writes NAME.f32 for each file: little-endian floats, the beat's and the bar line's for each frame.
pub fn write_logits(network: &Network, folder: &Path, cache: &Path, out: &Path) -> Result<()> {
    std::fs::create_dir_all(out)?;
    for audio in audio_files(folder)? {
        let path = out
            .join(audio.file_name().unwrap_or_default())
            .with_extension("f32");
        let (piece, mut features) = (Piece::read(audio, Vec::new(), cache)?, Features::default());
        let frame = |frame: usize| features.next_frame(&piece.levels(frame as f64)).features;
        let features: Vec<f32> = (0..piece.frame_count()).flat_map(frame).collect();
        let logits = network.logits(&features).into_iter();
        std::fs::write(path, logits.flat_map(f32::to_le_bytes).collect::<Vec<_>>())?;
    }
    Ok(())
}
