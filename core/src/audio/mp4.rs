//! The boxes of an MP4 file, for the sake of its edit lists. Those hide the encoder's delay, and
//! Symphonia ignores them.

use std::io::{self, ErrorKind, Read, Seek, SeekFrom};
use std::ops::Range;

/// No real box has more children; the bound keeps a file of tiny boxes from using up memory.
const MAX_CHILDREN: usize = 1024;

/// The part of a track that is meant to be heard.
pub(super) struct Edit {
    pub track_id: u32,
    /// In the track's own time base.
    pub start_ticks: u64,
    /// `None` when it runs to the end.
    pub seconds: Option<f64>,
}

/// A box: its type and where its content lies.
type Atom = ([u8; 4], Range<u64>);

/// The edit of each track that has one. Fails with `NotFound` when the file has no index.
pub(super) fn edits(file: &mut (impl Read + Seek)) -> io::Result<Vec<Edit>> {
    let whole = 0..file.seek(SeekFrom::End(0))?;
    let movie = child(file, &whole, b"moov")?;
    let movie_header = child(file, &movie, b"mvhd")?;
    let ticks_a_second = field_after_dates(file, &movie_header)?;
    let tracks = children(file, &movie)?
        .into_iter()
        .filter(|(kind, _)| kind == b"trak");
    Ok(tracks
        .filter_map(|(_, track)| edit(file, &track, ticks_a_second).ok())
        .collect())
}

/// Where the box of samples begins, if it is the file's last.
pub(super) fn final_samples_box(file: &mut (impl Read + Seek)) -> io::Result<u64> {
    let whole = 0..file.seek(SeekFrom::End(0))?;
    match &children(file, &whole)?[..] {
        [.., (_, before), (kind, last)] if kind == b"mdat" && last.end == whole.end => {
            Ok(before.end)
        }
        _ => Err(ErrorKind::NotFound.into()),
    }
}

fn edit(
    file: &mut (impl Read + Seek),
    track: &Range<u64>,
    ticks_a_second: u64,
) -> io::Result<Edit> {
    let track_header = child(file, track, b"tkhd")?;
    let track_id = field_after_dates(file, &track_header)? as u32;
    let edits = child(file, track, b"edts")?;
    let list = child(file, &edits, b"elst")?;
    let width = time_width(file, &list)?;
    for later_entries in (0..number(file, 4)?).rev() {
        let (ticks, start_ticks) = (number(file, width)?, number(file, width)?);
        number(file, 4)?;
        // A negative start marks a pause before the track begins.
        if start_ticks >> (8 * width - 1) == 0 {
            let bounded = later_entries == 0 && ticks > 0 && ticks_a_second > 0;
            let seconds = bounded.then(|| ticks as f64 / ticks_a_second as f64);
            return Ok(Edit {
                track_id,
                start_ticks,
                seconds,
            });
        }
    }
    Err(ErrorKind::NotFound.into())
}

fn children(file: &mut (impl Read + Seek), parent: &Range<u64>) -> io::Result<Vec<Atom>> {
    let mut found = Vec::new();
    let mut start = parent.start;
    while parent.end.saturating_sub(start) >= 8 && found.len() < MAX_CHILDREN {
        file.seek(SeekFrom::Start(start))?;
        let size = number(file, 4)?;
        let kind = (number(file, 4)? as u32).to_be_bytes();
        let (header, size) = match size {
            0 => (8, u64::MAX),
            1 => (16, number(file, 8)?),
            _ => (8, size),
        };
        let end = start.saturating_add(size.max(header)).min(parent.end);
        found.push((kind, start + header..end));
        start = end;
    }
    Ok(found)
}

fn child(
    file: &mut (impl Read + Seek),
    parent: &Range<u64>,
    kind: &[u8; 4],
) -> io::Result<Range<u64>> {
    let found = children(file, parent)?
        .into_iter()
        .find(|atom| &atom.0 == kind);
    Ok(found.ok_or(ErrorKind::NotFound)?.1)
}

/// Enters a versioned box, and returns the number of bytes in each of its times.
fn time_width(file: &mut (impl Read + Seek), content: &Range<u64>) -> io::Result<usize> {
    file.seek(SeekFrom::Start(content.start))?;
    Ok(if number(file, 4)? >> 24 == 0 { 4 } else { 8 })
}

/// The time scale of a movie header, or the id of a track header.
fn field_after_dates(file: &mut (impl Read + Seek), content: &Range<u64>) -> io::Result<u64> {
    let width = time_width(file, content)?;
    file.seek_relative(2 * width as i64)?;
    number(file, 4)
}

/// Reads a big-endian number.
pub(super) fn number(file: &mut impl Read, bytes: usize) -> io::Result<u64> {
    let mut big_endian = [0; 8];
    file.read_exact(&mut big_endian[8 - bytes..])?;
    Ok(u64::from_be_bytes(big_endian))
}
