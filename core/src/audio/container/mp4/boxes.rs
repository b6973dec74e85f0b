//! The tree of boxes that an MP4 or QuickTime file is.

use std::fs::File;
use std::io;
use std::ops::Range;

use crate::audio::bytes::{Chunk, MAX_CHUNKS, Order, four_letters, read_range};

/// Up to `limit` of the boxes in `range`, cut off at its end.
pub(super) fn boxes(file: &File, range: Range<u64>, limit: usize) -> io::Result<Vec<Chunk>> {
    let mut found = Vec::new();
    let mut start = range.start;
    while range.end.saturating_sub(start) >= 8 && found.len() < limit {
        let bytes = read_range(file, start..start + 16)?;
        let (header, size) = match Order::Big.number(&bytes, 0, 4) {
            0 => (8, u64::MAX),
            1 => (16, Order::Big.number(&bytes, 8, 8)),
            size => (8, size),
        };
        let end = start.saturating_add(size.max(header)).min(range.end);
        found.push(Chunk {
            id: four_letters(&bytes, 4),
            content: (start + header).min(end)..end,
        });
        start = end;
    }
    Ok(found)
}

/// The boxes of one kind in `parent`.
pub(super) fn children(file: &File, parent: &Chunk, id: &[u8; 4]) -> io::Result<Vec<Chunk>> {
    let mut found = boxes(file, parent.content.clone(), MAX_CHUNKS)?;
    found.retain(|child| &child.id == id);
    Ok(found)
}

/// The first box at the end of `path`.
pub(super) fn find(file: &File, parent: &Chunk, path: &[&[u8; 4]]) -> io::Result<Option<Chunk>> {
    let mut found = parent.clone();
    for id in path {
        match children(file, &found, id)?.into_iter().next() {
            Some(child) => found = child,
            None => return Ok(None),
        }
    }
    Ok(Some(found))
}

/// The content of that box, which is empty if there is none.
pub(super) fn content(file: &File, parent: &Chunk, path: &[&[u8; 4]]) -> io::Result<Vec<u8>> {
    find(file, parent, path)?.map_or(Ok(Vec::new()), |found| read_range(file, found.content))
}

/// The entries of a box that has a version, a count, and then that many of `width` bytes.
pub(super) fn entries(table: &[u8], width: usize) -> impl Iterator<Item = &[u8]> {
    let count = Order::Big.number(table, 4, 4) as usize;
    let entries = table.get(8..).unwrap_or_default();
    entries.chunks_exact(width).take(count)
}

/// The number of bytes in each time of a versioned box.
pub(super) fn time_width(content: &[u8]) -> usize {
    if content.first() == Some(&1) { 8 } else { 4 }
}

/// The time scale of a movie or media header, or the id of a track header.
pub(super) fn field_after_dates(header: &[u8]) -> u64 {
    Order::Big.number(header, 4 + 2 * time_width(header), 4)
}
