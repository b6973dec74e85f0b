//! Numbers and chunks in the headers of files.

use std::fs::File;
use std::io::{self, ErrorKind, Read, Seek, SeekFrom};
use std::ops::Range;

/// No real header has more chunks; the bound keeps a file of tiny ones from using up time.
pub(super) const MAX_CHUNKS: usize = 4096;
/// Of a chunk that describes the audio, no more is read. Tags may hold a large picture.
pub(super) const MAX_CHUNK_BYTES: u64 = 1 << 24;

/// The order of the bytes in a number.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Order {
    Little,
    Big,
}

impl Order {
    /// The number of `width` bytes at `offset`; zero if `bytes` end before it does.
    pub(super) fn number(self, bytes: &[u8], offset: usize, width: usize) -> u64 {
        let field = bytes.get(offset..offset + width).unwrap_or_default();
        let append = |number: u64, &byte: &u8| number << 8 | u64::from(byte);
        match self {
            Self::Little => field.iter().rev().fold(0, append),
            Self::Big => field.iter().fold(0, append),
        }
    }
}

/// The four letters at `offset`; zeros if `bytes` end before they do.
pub(super) fn four_letters(bytes: &[u8], offset: usize) -> [u8; 4] {
    (Order::Big.number(bytes, offset, 4) as u32).to_be_bytes()
}

/// The bytes in `range`, as far as the file goes.
pub(super) fn read_range(mut file: &File, range: Range<u64>) -> io::Result<Vec<u8>> {
    let length = range.end.saturating_sub(range.start);
    let mut bytes = Vec::with_capacity(length.min(1 << 12) as usize);
    match file.seek(SeekFrom::Start(range.start)) {
        // A place beyond what the file system can address is beyond the end too.
        Err(error) if error.kind() == ErrorKind::InvalidInput => {}
        found => {
            found?;
            file.take(length).read_to_end(&mut bytes)?;
        }
    }
    Ok(bytes)
}

/// A named part of a file.
#[derive(Clone)]
pub(super) struct Chunk {
    pub id: [u8; 4],
    pub content: Range<u64>,
}

impl Chunk {
    pub(super) fn size(&self) -> u64 {
        self.content.end.saturating_sub(self.content.start)
    }

    pub(super) fn read(&self, file: &File) -> io::Result<Vec<u8>> {
        let start = self.content.start;
        read_range(file, start..start + self.size().min(MAX_CHUNK_BYTES))
    }
}

/// The chunks of AIFF or CAF from `start` on: a name, a big-endian size of `width` bytes, and the
/// content. Sizes are as stated, so the last may reach beyond the file.
pub(super) fn chunks(
    file: &File,
    mut start: u64,
    width: usize,
    alignment: u64,
) -> io::Result<Vec<Chunk>> {
    let (length, header) = (file.metadata()?.len(), 4 + width as u64);
    let mut found = Vec::new();
    while length.saturating_sub(start) >= header && found.len() < MAX_CHUNKS {
        let bytes = read_range(file, start..start + header)?;
        let end = (start + header).saturating_add(Order::Big.number(&bytes, 4, width));
        found.push(Chunk {
            id: four_letters(&bytes, 0),
            content: start + header..end,
        });
        start = end.saturating_add(end % alignment);
    }
    Ok(found)
}

/// Writers that cannot seek back leave zero for a size, or about the largest that the field holds.
pub(super) fn is_placeholder(size: u64) -> bool {
    const OF_SOX: u64 = 0x7f00_0000 + (1 << 8);
    let largest = [OF_SOX, 1 << 31, 1 << 32, 1 << 63, u64::MAX];
    size == 0
        || largest
            .iter()
            .any(|&top| top.checked_sub(size).is_some_and(|gap| gap < 1 << 16))
}
