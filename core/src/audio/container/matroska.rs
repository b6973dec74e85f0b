//! The track headers of Matroska and WebM, for the delay and the codings that Symphonia passes over.

use std::fs::File;
use std::io;
use std::ops::Range;

use super::wave_format::WaveFormat;
use crate::audio::bytes::{MAX_CHUNK_BYTES, MAX_CHUNKS, Order, four_letters, read_range};
use crate::audio::coding::{Coding, Kind, Pcm, Samples, TrackCoding, quicktime_name};
use crate::audio::encoded;
use crate::audio::error::{AudioError, damaged};
use crate::audio::mended::Mended;
use crate::audio::packets::Hints;
use crate::audio::source::Opened;

const SEGMENT: u64 = 0x1853_8067;
const TRACKS: u64 = 0x1654_ae6b;
const TRACK_ENTRY: u64 = 0xae;
const TRACK_NUMBER: u64 = 0xd7;
const TRACK_TYPE: u64 = 0x83;
const FLAG_DEFAULT: u64 = 0x88;
const CODEC_ID: u64 = 0x86;
const CODEC_PRIVATE: u64 = 0x63a2;
const CODEC_DELAY: u64 = 0x56aa;
const CONTENT_ENCODINGS: u64 = 0x6d80;
const AUDIO: u64 = 0xe1;
const SAMPLING_FREQUENCY: u64 = 0xb5;
const CHANNELS: u64 = 0x9f;
const BIT_DEPTH: u64 = 0x6264;
const AUDIO_TRACK: u64 = 2;

pub(super) fn open(file: File) -> Opened {
    let length = file.metadata()?.len();
    let segment = find_in_file(&file, 0, SEGMENT)?.unwrap_or(0..0);
    let tracks = match find_in_file(&file, segment.start, TRACKS)? {
        Some(Range { start, end }) => read_range(&file, start..end.min(start + MAX_CHUNK_BYTES))?,
        None => Vec::new(),
    };
    let track = elements(&tracks)
        .filter(|&(id, entry)| id == TRACK_ENTRY && number(entry, TRACK_TYPE) == Some(AUDIO_TRACK))
        .min_by_key(|&(_, entry)| number(entry, FLAG_DEFAULT) == Some(0));
    let mut hints = track.map_or(Ok(Hints::default()), |(_, entry)| hints(entry))?;
    hints.cut_short = segment.end != u64::MAX && segment.end > length;
    let mut mended = Mended::whole(file)?;
    // A reader that may seek insists on the end of the segment, so a short file is a stream.
    mended.seekable = !hints.cut_short;
    encoded::open(mended, hints)
}

fn hints(entry: &[u8]) -> Result<Hints, AudioError> {
    if find(entry, CONTENT_ENCODINGS).is_some() {
        let name = "a compressed or encrypted Matroska track";
        return Err(AudioError::Unsupported(name.into()));
    }
    let audio = find(entry, AUDIO).unwrap_or_default();
    let private = find(entry, CODEC_PRIVATE).unwrap_or_default();
    let bits = number(audio, BIT_DEPTH).unwrap_or(0).min(0xffff) as usize;
    let samples = |coding| Samples {
        coding,
        channels: number(audio, CHANNELS).unwrap_or(1) as usize,
        sample_rate: float(audio, SAMPLING_FREQUENCY).unwrap_or(8000.0).round() as u32,
    };
    let pcm = |kind, order| Some(samples(Coding::Pcm(Pcm::packed(kind, order, bits))));

    let id = String::from_utf8_lossy(find(entry, CODEC_ID).unwrap_or_default());
    let id = id.trim_end_matches('\0');
    let mut name = format!(
        "coding `{}`",
        id.chars().take(40).collect::<String>().escape_debug()
    );
    let samples = match id {
        "A_PCM/INT/LIT" => pcm(Kind::ByWidth, Order::Little),
        "A_PCM/INT/BIG" => pcm(Kind::ByWidth, Order::Big),
        "A_PCM/FLOAT/IEEE" => pcm(Kind::Float, Order::Little),
        "A_MS/ACM" => {
            let format = WaveFormat::new(private.into(), Order::Little);
            name = format.name();
            format.samples()
        }
        "A_QUICKTIME" => {
            name = quicktime_name(four_letters(private, 4));
            None
        }
        _ => None,
    };
    if let Some(Coding::Pcm(pcm)) = samples.map(|samples| samples.coding)
        && pcm.contradictory
    {
        return Err(damaged("its header gives two widths for its samples"));
    }
    Ok(Hints {
        track_id: number(entry, TRACK_NUMBER).map(|number| number as u32),
        coding: samples.map(TrackCoding::Blocks),
        coding_name: Some(format!("{name} inside Matroska")),
        delay_seconds: number(entry, CODEC_DELAY).unwrap_or(0) as f64 * 1e-9,
        ..Hints::default()
    })
}

/// The id of the element that `bytes` begin with, and where its content lies. One of unknown size
/// has no end.
fn header(bytes: &[u8]) -> Option<(u64, Range<u64>)> {
    let width = |at: usize| {
        let width = bytes.get(at)?.leading_zeros() as usize + 1;
        (width <= 8 && at + width <= bytes.len()).then_some(width)
    };
    let id_width = width(0)?;
    let size_width = width(id_width)?;
    let unknown = (1 << (7 * size_width)) - 1;
    let size = Order::Big.number(bytes, id_width, size_width) & unknown;
    let start = (id_width + size_width) as u64;
    let end = if size == unknown {
        u64::MAX
    } else {
        start + size
    };
    Some((Order::Big.number(bytes, 0, id_width), start..end))
}

/// The content of the first element `wanted` among those from `start` on.
fn find_in_file(file: &File, mut start: u64, wanted: u64) -> io::Result<Option<Range<u64>>> {
    for _ in 0..MAX_CHUNKS {
        let Some((id, content)) = header(&read_range(file, start..start.saturating_add(16))?)
        else {
            break;
        };
        let end = start.saturating_add(content.end);
        if id == wanted {
            return Ok(Some(start + content.start..end));
        }
        start = end;
    }
    Ok(None)
}

fn elements(mut bytes: &[u8]) -> impl Iterator<Item = (u64, &[u8])> {
    std::iter::from_fn(move || {
        let (id, content) = header(bytes)?;
        let element;
        (element, bytes) = bytes.split_at(content.end.min(bytes.len() as u64) as usize);
        Some((id, &element[content.start as usize..]))
    })
}

fn find(parent: &[u8], wanted: u64) -> Option<&[u8]> {
    elements(parent).find_map(|(id, content)| (id == wanted).then_some(content))
}

fn number(parent: &[u8], id: u64) -> Option<u64> {
    find(parent, id).map(|bytes| Order::Big.number(bytes, 0, bytes.len()))
}

fn float(parent: &[u8], id: u64) -> Option<f64> {
    let bytes = find(parent, id)?;
    let single = bytes.try_into().map(f32::from_be_bytes).map(f64::from);
    single.or(bytes.try_into().map(f64::from_be_bytes)).ok()
}
