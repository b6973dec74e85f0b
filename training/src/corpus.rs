//! Writes rendered clips as a folder of WAV, .lab and .beats files, like any other training data.

use crate::progress;
use crate::render::{Clip, Renderer, SAMPLE_RATE};
use anyhow::{Context, Result};
use concord_core::labels::Interval;
use rayon::prelude::*;
use std::ops::Range;
use std::path::Path;

/// Renders the clip of each seed, except those that `folder` has already.
pub fn write(renderer: &Renderer, seeds: Range<u64>, folder: &Path) -> Result<()> {
    std::fs::create_dir_all(folder)
        .with_context(|| format!("cannot make the folder {}", folder.display()))?;
    let bar = progress::bar("rendering", seeds.clone().count());
    seeds.par_bridge().try_for_each(|seed| {
        let labels = folder.join(format!("{seed:06}.lab"));
        if !labels.exists() {
            let clip = renderer.clip(seed)?;
            crate::write(&labels.with_extension("wav"), &wav(&clip)?)?;
            if let Some(beats) = &clip.beats {
                let lines = beats
                    .iter()
                    .map(|(time, place)| format!("{time:.3}\t{place}\n"));
                crate::write(
                    &labels.with_extension("beats"),
                    lines.collect::<String>().as_bytes(),
                )?;
            }
            write_labels(&labels, &clip.labels)?;
        }
        bar.inc(1);
        Ok(())
    })
}

pub(crate) fn write_labels(path: &Path, chords: &[Interval]) -> Result<()> {
    let line =
        |chord: &Interval| format!("{:.3}\t{:.3}\t{}\n", chord.start, chord.end, chord.label);
    crate::write(path, chords.iter().map(line).collect::<String>().as_bytes())
}

fn wav(clip: &Clip) -> Result<Vec<u8>> {
    let format = hound::WavSpec {
        channels: 1,
        sample_rate: SAMPLE_RATE,
        bits_per_sample: 16,
        sample_format: hound::SampleFormat::Int,
    };
    let mut bytes = std::io::Cursor::new(Vec::new());
    let mut writer = hound::WavWriter::new(&mut bytes, format)?;
    let mut samples = writer.get_i16_writer(clip.samples.len() as u32);
    let peak = clip
        .samples
        .iter()
        .fold(1.0, |peak, sample| sample.abs().max(peak));
    clip.samples
        .iter()
        .for_each(|sample| samples.write_sample((sample / peak * 32_767.0).round() as i16));
    samples.flush()?;
    writer.finalize()?;
    Ok(bytes.into_inner())
}
