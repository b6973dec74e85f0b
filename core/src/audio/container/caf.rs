//! Apple's Core Audio Format.

use std::fs::File;
use std::io::{Seek, SeekFrom};

use crate::audio::bytes::{Order, chunks, four_letters, is_placeholder};
use crate::audio::coding::{Coding, Kind, Pcm, Samples, quicktime_name};
use crate::audio::encoded;
use crate::audio::error::{AudioError, damaged};
use crate::audio::mended::Mended;
use crate::audio::packets::Hints;
use crate::audio::plain::Plain;
use crate::audio::source::Opened;
use crate::audio::tempo::TempoNotes;

pub(super) fn open(mut file: File) -> Opened {
    let chunks = chunks(&file, 8, 8, 1)?;
    let find = |id: &[u8; 4]| chunks.iter().find(|chunk| &chunk.id == id);
    let described = find(b"desc").ok_or_else(|| damaged("its CAF header has no description"))?;
    let description = described.read(&file)?;
    let data = find(b"data").ok_or(AudioError::NoSamples)?;
    let unset = is_placeholder(data.size()) || data.content.end == u64::MAX;

    let mut tempo = TempoNotes::default();
    for (id, prefix) in [(b"info", 4), (b"uuid", 20)] {
        for chunk in chunks.iter().filter(|chunk| &chunk.id == id) {
            note_strings(
                chunk.read(&file)?.get(prefix..).unwrap_or_default(),
                &mut tempo,
            );
        }
    }

    if let Some(samples) = samples(&description) {
        // The samples follow a count of edits.
        file.seek(SeekFrom::Start(data.content.start + 4))?;
        let bytes = (!unset).then(|| data.size().saturating_sub(4));
        return Ok(Box::new(Plain::new(file, bytes, samples, tempo)?));
    }

    let filler = match find(b"pakt") {
        Some(table) => widened_last_number(&table.read(&file)?, &description)
            .map(|(offset, number)| (table.content.start + offset as u64, number)),
        None => None,
    };
    let length = file.metadata()?.len();
    // libsndfile pads the file to an even length, and Symphonia takes that for a broken chunk.
    let end = chunks
        .last()
        .filter(|_| !unset)
        .map_or(length, |last| last.content.end);
    let mut mended = Mended::part(file, 0..end)?;
    let id = four_letters(&description, 8);
    let name = format!("{} inside CAF", quicktime_name(id));
    match &id {
        b"aach" | b"aacp" => mended.replace(described.content.start + 8, b"aac "),
        b"aac " | b"alac" | b"flac" | b"opus" | b".mp1" | b".mp2" | b".mp3" => {}
        _ => {
            return Err(AudioError::Unsupported(name));
        }
    }
    // Symphonia refuses a file that was cut short, or written with no length.
    let cut_short = !unset && data.content.end > length;
    if unset || cut_short {
        let rest = length - data.content.start;
        mended.replace(data.content.start - 8, &rest.to_be_bytes());
    }
    if let Some((offset, number)) = filler {
        mended.replace(offset, &number);
    }
    let hints = Hints {
        tempo,
        cut_short,
        coding_name: Some(name),
        ..Hints::default()
    };
    encoded::open(mended, hints)
}

/// libsndfile pads the packet table, and Symphonia looks for the next chunk in the padding. So the
/// table's last number gets leading zeros that fill it: where it starts, and its new bytes.
fn widened_last_number(table: &[u8], description: &[u8]) -> Option<(usize, Vec<u8>)> {
    const HEADER_BYTES: usize = 24;
    const MAX_PADDING: usize = 4;
    /// Set in all but the last byte of a number.
    const MORE: u8 = 0x80;
    // A packet's bytes and its frames are each listed, unless the description fixes them.
    let listed = |offset| u64::from(Order::Big.number(description, offset, 4) == 0);
    let count = Order::Big
        .number(table, 0, 8)
        .checked_mul(listed(16) + listed(20))?;
    let ends = (HEADER_BYTES..table.len()).filter(|&at| table[at] & MORE == 0);
    let mut bounds = [HEADER_BYTES].into_iter().chain(ends.map(|at| at + 1));
    let start = bounds.nth(usize::try_from(count).ok()?.checked_sub(1)?)?;
    let end = bounds.next()?;
    let zeros = [MORE; MAX_PADDING];
    Some((
        start,
        [zeros.get(..table.len() - end)?, &table[start..end]].concat(),
    ))
}

/// `None` unless the coding is one of equal blocks.
fn samples(description: &[u8]) -> Option<Samples> {
    let field = |offset, width| Order::Big.number(description, offset, width);
    let (flags, channels, bits) = (field(12, 4), field(24, 4) as usize, field(28, 4) as usize);
    let coding = match &four_letters(description, 8) {
        b"lpcm" => {
            let kind = if flags & 1 == 0 {
                Kind::Signed
            } else {
                Kind::Float
            };
            let order = if flags & 2 == 0 {
                Order::Big
            } else {
                Order::Little
            };
            let frame_bytes = field(16, 4) / field(20, 4).max(1);
            Coding::Pcm(Pcm::packed(kind, order, bits).in_frames_of(frame_bytes, channels))
        }
        id => Coding::of_quicktime(*id, bits)?,
    };
    Some(Samples {
        coding,
        channels,
        sample_rate: f64::from_bits(field(0, 8)).round() as u32,
    })
}

/// From keys and values, each ended by a zero: the file's own, or those of an Apple Loop.
fn note_strings(strings: &[u8], tempo: &mut TempoNotes) {
    let strings = String::from_utf8_lossy(strings);
    let mut strings = strings.split('\0');
    while let (Some(key), Some(value)) = (strings.next(), strings.next()) {
        match key {
            "tempo" => tempo.note_text(value),
            "beat count" => tempo.loop_beats = value.parse().ok(),
            "time signature" => {
                let (beats, unit) = value.split_once('/').unwrap_or_default();
                tempo.note_meter(beats.parse().unwrap_or(0), unit.parse().unwrap_or(0));
            }
            _ => {}
        }
    }
}
