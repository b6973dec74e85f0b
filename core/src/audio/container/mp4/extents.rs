//! Where in the file the samples of a track lie, between those of other tracks.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;

use super::boxes::{children, content, entries};
use crate::audio::bytes::{Chunk, Order};
use crate::audio::coding::Samples;
use crate::audio::error::AudioError;

fn number(bytes: &[u8], offset: usize) -> u64 {
    Order::Big.number(bytes, offset, 4)
}

/// Stretches of the file, in the order in which they are heard.
#[derive(Default)]
pub(super) struct Extents(VecDeque<Range<u64>>);

impl Extents {
    /// The layout of `samples` must be within the limits.
    pub(super) fn of_tables(file: &File, tables: &Chunk, samples: Samples) -> io::Result<Self> {
        let table = |id| content(file, tables, &[id]);
        let (narrow, wide, runs, sizes) = (
            table(b"stco")?,
            table(b"co64")?,
            table(b"stsc")?,
            table(b"stsz")?,
        );
        let starts = entries(&narrow, 4).chain(entries(&wide, 8));
        let mut runs = entries(&runs, 12).peekable();
        let common_size = number(&sizes, 4);
        let mut own_sizes = entries(sizes.get(4..).unwrap_or_default(), 4);
        let (block_bytes, block_frames) = samples.block();

        let mut extents = Self::default();
        let (mut in_chunk, mut left) = (0, number(&sizes, 8));
        for (start, chunk) in starts.zip(1..) {
            while let Some(run) = runs.next_if(|run| number(run, 0) <= chunk) {
                in_chunk = number(run, 4);
            }
            let count = in_chunk.min(left);
            left -= count;
            let bytes = match common_size {
                0 => (own_sizes.by_ref().take(count as usize))
                    .map(|size| number(size, 0))
                    .sum(),
                // QuickTime counts frames, and gives 1 as their size whatever it is.
                size if size < block_bytes as u64 => {
                    (count / block_frames as u64).saturating_mul(block_bytes as u64)
                }
                size => count * size,
            };
            extents.push(Order::Big.number(start, 0, start.len()), bytes);
        }
        Ok(extents)
    }

    /// Adds what the movie fragments among the file's `top` boxes hold of a track.
    pub(super) fn add_fragments(
        &mut self,
        file: &File,
        movie: &Chunk,
        top: &[Chunk],
        track_id: u32,
    ) -> io::Result<()> {
        let mut defaults = Vec::new();
        for extended in children(file, movie, b"mvex")? {
            for track in children(file, &extended, b"trex")? {
                let fields = track.read(file)?;
                defaults.push((number(&fields, 4), number(&fields, 16)));
            }
        }
        for pair in top.windows(2).filter(|pair| &pair[1].id == b"moof") {
            let fragment_start = pair[0].content.end;
            let mut next = fragment_start;
            for part in children(file, &pair[1], b"traf")? {
                let header = content(file, &part, &[b"tfhd"])?;
                let id = number(&header, 4);
                let [base, _, _, size] =
                    optional(&header, 8, [(1, 8), (2, 4), (8, 4), (0x10, 4)]).0;
                let counts_from_fragment = number(&header, 0) & 0x2_0000 != 0;
                let base = base.unwrap_or(if counts_from_fragment {
                    fragment_start
                } else {
                    next
                });
                let default = defaults.iter().find(|(track, _)| *track == id);
                let size = size.or(default.map(|(_, size)| *size)).unwrap_or(0);
                next = base;
                for run in children(file, &part, b"trun")? {
                    let (offset, bytes) = run_extent(&run.read(file)?, size);
                    let start = offset.map_or(next, |offset| base.saturating_add_signed(offset));
                    if id == u64::from(track_id) {
                        self.push(start, bytes);
                    }
                    next = start.saturating_add(bytes);
                }
            }
        }
        Ok(())
    }

    fn push(&mut self, start: u64, bytes: u64) {
        let end = start.saturating_add(bytes);
        match self.0.back_mut() {
            Some(last) if last.end == start => last.end = end,
            _ if start < end => self.0.push_back(start..end),
            _ => {}
        }
    }

    pub(super) fn bytes(&self) -> u64 {
        self.bytes_before(u64::MAX)
    }

    fn bytes_before(&self, end: u64) -> u64 {
        let sizes = (self.0.iter()).map(|extent| extent.end.min(end).saturating_sub(extent.start));
        sizes.fold(0, u64::saturating_add)
    }

    /// The samples one after another, up to the first that the file lacks.
    pub(super) fn reader(self, file: File) -> Result<impl Read + Send, AudioError> {
        let length = file.metadata()?.len();
        if self.bytes_before(length) > length {
            let cause = "its index lists the same samples more than once";
            return Err(AudioError::Damaged(cause.into()));
        }
        Ok(Joined {
            file,
            length,
            extents: self.0,
        })
    }
}

/// The fields from `offset` on that a box has if its flags say so, each given as its flag and its
/// width; and where they end.
fn optional<const N: usize>(
    content: &[u8],
    mut offset: usize,
    fields: [(u64, usize); N],
) -> ([Option<u64>; N], usize) {
    let values = fields.map(|(flag, width)| {
        (number(content, 0) & flag != 0).then(|| {
            offset += width;
            Order::Big.number(content, offset - width, width)
        })
    });
    (values, offset)
}

/// The offset of a run of samples, if it has one, and their size together.
fn run_extent(run: &[u8], default_size: u64) -> (Option<i64>, u64) {
    const DURATIONS: u64 = 0x100;
    const SIZES: u64 = 0x200;
    let (flags, count) = (number(run, 0), number(run, 4));
    let ([offset, _], table) = optional(run, 8, [(1, 4), (4, 4)]);
    let bytes = if flags & SIZES == 0 {
        count * default_size
    } else {
        let width = 4 * (flags & 0xf00).count_ones() as usize;
        let rows = run.get(table..).unwrap_or_default().chunks_exact(width);
        let size_at = if flags & DURATIONS == 0 { 0 } else { 4 };
        rows.take(count as usize)
            .map(|row| number(row, size_at))
            .sum()
    };
    (offset.map(|offset| i64::from(offset as i32)), bytes)
}

struct Joined {
    file: File,
    length: u64,
    extents: VecDeque<Range<u64>>,
}

impl Read for Joined {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let Some(extent) = (self.extents.front_mut()).filter(|extent| extent.start < self.length)
        else {
            return Ok(0);
        };
        self.file.seek(SeekFrom::Start(extent.start))?;
        let count = (&self.file).take(extent.end - extent.start).read(buffer)?;
        extent.start += count as u64;
        if extent.is_empty() {
            self.extents.pop_front();
        }
        Ok(count)
    }
}
