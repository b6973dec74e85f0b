//! AIFF and AIFF-C.

use std::fs::File;
use std::io::{Seek, SeekFrom};

use crate::audio::bytes::{Order, chunks, four_letters, is_placeholder, read_range};
use crate::audio::coding::{Coding, Samples, quicktime_name};
use crate::audio::error::{AudioError, damaged};
use crate::audio::plain::Plain;
use crate::audio::source::Opened;
use crate::audio::tempo::TempoNotes;

pub(super) fn open(mut file: File) -> Opened {
    let chunks = chunks(&file, 12, 4, 2)?;
    let find = |id: &[u8; 4]| chunks.iter().find(|chunk| &chunk.id == id);
    // sox writes this when it is asked for little-endian AIFF, and hardly any program reads it.
    if let [only] = &chunks[..]
        && [b"COMT", b"FVER"].contains(&&only.id)
        && (only.size() as u32).swap_bytes() < 256
    {
        return Err(AudioError::Unsupported(
            "AIFF with a little-endian header".into(),
        ));
    }
    let common = find(b"COMM").ok_or_else(|| damaged("its AIFF header has no format chunk"))?;
    let common = common.read(&file)?;
    let field = |offset, width| Order::Big.number(&common, offset, width);
    let (channels, frames, bits) = (field(0, 2) as usize, field(2, 4), field(6, 2) as usize);
    let compressed = read_range(&file, 8..12)? == b"AIFC" && common.len() >= 22;
    let id = if compressed {
        four_letters(&common, 18)
    } else {
        *b"NONE"
    };
    let mut coding = Coding::of_quicktime(id, bits)
        .ok_or_else(|| AudioError::Unsupported(format!("{} inside AIFF", quicktime_name(id))))?;

    let sound = find(b"SSND").ok_or(AudioError::NoSamples)?;
    let start = sound.content.start;
    let start = start + 8 + Order::Big.number(&read_range(&file, start..start + 4)?, 0, 4);
    // A header that was never finished has the size of a chunk with no samples, and no frames.
    let unfinished = is_placeholder(sound.size())
        || sound.size() == 8 && frames == 0 && {
            let after = chunks.iter().find(|chunk| chunk.content.start == start + 8);
            after.is_none_or(|chunk| !chunk.id.iter().all(|byte| (b' '..=b'~').contains(byte)))
        };
    let bytes = (!unfinished).then(|| sound.content.end.saturating_sub(start));
    if let (Coding::Pcm(pcm), Some(bytes)) = (&mut coding, bytes)
        && frames > 0
        && bytes.is_multiple_of(frames)
    {
        *pcm = pcm.disputed_by(bytes / frames, channels);
    }

    let mut tempo = TempoNotes::default();
    if let Some(tag) = find(b"ID3 ").or(find(b"id3 ")) {
        tempo.note_id3(tag.read(&file)?);
    }
    if let Some(apple_loop) = find(b"basc") {
        note_apple_loop(&apple_loop.read(&file)?, &mut tempo);
    }
    let samples = Samples {
        coding,
        channels,
        sample_rate: extended_float(field(8, 2), field(10, 8)).round() as u32,
    };
    file.seek(SeekFrom::Start(start))?;
    Ok(Box::new(Plain::new(file, bytes, samples, tempo)?))
}

/// A positive 80-bit float.
fn extended_float(exponent: u64, mantissa: u64) -> f64 {
    mantissa as f64 * 2f64.powi(exponent as i32 - 16383 - 63)
}

/// One-shots have no beats.
fn note_apple_loop(chunk: &[u8], tempo: &mut TempoNotes) {
    let field = |offset, width| Order::Big.number(chunk, offset, width);
    tempo.loop_beats = Some(field(4, 4) as u32);
    tempo.note_meter(field(12, 2), field(14, 2));
}
