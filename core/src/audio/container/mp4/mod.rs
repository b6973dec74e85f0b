//! MP4 and QuickTime.
//!
//! Symphonia takes the compressed codings out of them, but ignores edit lists, which hide the
//! encoder's delay. It also takes PCM's byte order for granted, so PCM is read without it.

mod boxes;
mod description;
mod extents;

use std::fs::File;
use std::io;

use crate::audio::bytes::{Chunk, Order, four_letters};
use crate::audio::coding::TrackCoding;
use crate::audio::encoded;
use crate::audio::error::{AudioError, damaged};
use crate::audio::gapless::{Edit, Gapless};
use crate::audio::mended::Mended;
use crate::audio::packets::Hints;
use crate::audio::plain::Plain;
use crate::audio::source::Opened;
use crate::audio::tempo::TempoNotes;
use boxes::{boxes, children, content, entries, field_after_dates, find, time_width};
use description::Description;
use extents::Extents;

/// Two for each fragment: a day of them at six a second.
const MAX_TOP_BOXES: usize = 1 << 20;

struct Track {
    id: u32,
    /// The box with the tables of its samples.
    tables: Chunk,
    description: Description,
    edit: Option<Edit>,
}

pub(super) fn open(file: File) -> Opened {
    let length = file.metadata()?.len();
    let top = boxes(&file, 0..length, MAX_TOP_BOXES)?;
    let movie = top.iter().find(|found| &found.id == b"moov");
    let movie = movie.ok_or_else(|| damaged("its MP4 index is missing"))?;
    let mut tracks = Vec::new();
    for track in children(&file, movie, b"trak")? {
        tracks.extend(sound_track(&file, movie, &track)?);
    }
    let track = tracks
        .into_iter()
        .min_by_key(|track| !track.description.is_readable())
        .ok_or(AudioError::NoSamples)?;
    let name = format!("{} inside MP4 or MOV", track.description.name);
    if !track.description.is_readable() {
        return Err(AudioError::Unsupported(name));
    }

    if let Some(TrackCoding::Blocks(samples)) = track.description.coding {
        samples.layout()?;
        let mut extents = Extents::of_tables(&file, &track.tables, samples)?;
        extents.add_fragments(&file, movie, &top, track.id)?;
        let mut tempo = TempoNotes::default();
        tempo.note_text(&tagged_tempo(&file, movie)?.to_string());
        let bytes = extents.bytes();
        let plain = Plain::new(extents.reader(file)?, Some(bytes), samples, tempo)?;
        let edited = (track.edit).map(|edit| Gapless::of_edit(edit, samples.sample_rate));
        return Ok(Box::new(plain.trimmed(edited.unwrap_or(Gapless::NONE))));
    }

    if !top.iter().any(|found| &found.id == b"ftyp") {
        let name = "compressed audio in a QuickTime file from before 2001";
        return Err(AudioError::Unsupported(name.into()));
    }
    let mut mended = Mended::whole(file)?;
    // A size of zero means "to the end of the file". The index shows whether samples are missing.
    if let [.., before, last] = &top[..]
        && &last.id == b"mdat"
        && last.content.end == length
    {
        mended.replace(before.content.end, &[0; 4]);
    }
    let hints = Hints {
        track_id: Some(track.id),
        coding: track.description.coding,
        coding_name: Some(name),
        edit: track.edit,
        ..Hints::default()
    };
    encoded::open(mended, hints)
}

fn sound_track(file: &File, movie: &Chunk, track: &Chunk) -> Result<Option<Track>, AudioError> {
    if &four_letters(&content(file, track, &[b"mdia", b"hdlr"])?, 8) != b"soun" {
        return Ok(None);
    }
    let Some(tables) = find(file, track, &[b"mdia", b"minf", b"stbl"])? else {
        return Ok(None);
    };
    let movie_scale = field_after_dates(&content(file, movie, &[b"mvhd"])?);
    let track_scale = field_after_dates(&content(file, track, &[b"mdia", b"mdhd"])?);
    let edits = content(file, track, &[b"edts", b"elst"])?;
    Ok(Some(Track {
        id: field_after_dates(&content(file, track, &[b"tkhd"])?) as u32,
        description: Description::read(file, &tables, track_scale)?,
        tables,
        edit: first_edit(&edits, movie_scale, track_scale),
    }))
}

/// The scales are the ticks in a second of the movie and of the track.
fn first_edit(list: &[u8], movie_scale: u64, track_scale: u64) -> Option<Edit> {
    let width = time_width(list);
    let times = |entry| [0, width].map(|offset| Order::Big.number(entry, offset, width));
    // A negative start marks a pause before the track begins.
    let mut edits = entries(list, 2 * width + 4)
        .map(times)
        .skip_while(|[_, start]| start >> (8 * width - 1) == 1);
    let [length, start] = edits.next().filter(|_| track_scale > 0)?;
    let bounded = edits.next().is_none() && length > 0 && movie_scale > 0;
    Some(Edit {
        start: start as f64 / track_scale as f64,
        length: bounded.then(|| length as f64 / movie_scale as f64),
    })
}

/// The `tmpo` tag, or zero.
fn tagged_tempo(file: &File, movie: &Chunk) -> io::Result<u64> {
    let Some(mut tags) = find(file, movie, &[b"udta", b"meta"])? else {
        return Ok(0);
    };
    // Its version comes before its children.
    tags.content.start += 4;
    let value = content(file, &tags, &[b"ilst", b"tmpo", b"data"])?;
    Ok(Order::Big.number(&value, 8, value.len().saturating_sub(8)))
}
