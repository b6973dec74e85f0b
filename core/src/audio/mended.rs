//! A file, or a part of one, as Symphonia would have it be.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;

use symphonia::core::io::MediaSource;

/// A file as it is read with some of its bytes replaced.
pub(super) struct Mended {
    file: File,
    /// The part of the file that is seen.
    window: Range<u64>,
    /// In the file.
    position: u64,
    replacements: Vec<(u64, u8)>,
    pub seekable: bool,
}

impl Mended {
    pub(super) fn whole(file: File) -> io::Result<Self> {
        Self::part(file, 0..u64::MAX)
    }

    pub(super) fn part(file: File, window: Range<u64>) -> io::Result<Self> {
        let end = window.end.min(file.metadata()?.len());
        let mut mended = Self {
            file,
            window: window.start.min(end)..end,
            position: 0,
            replacements: Vec::new(),
            seekable: true,
        };
        mended.rewind()?;
        Ok(mended)
    }

    /// `offset` counts from the start of the file.
    pub(super) fn replace(&mut self, offset: u64, bytes: &[u8]) {
        self.replacements
            .extend((offset..).zip(bytes.iter().copied()));
    }
}

impl Read for Mended {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let left = self.window.end.saturating_sub(self.position);
        let count = (&self.file).take(left).read(buffer)?;
        let read = self.position..self.position + count as u64;
        for (offset, byte) in self
            .replacements
            .iter()
            .filter(|(offset, _)| read.contains(offset))
        {
            buffer[(offset - read.start) as usize] = *byte;
        }
        self.position = read.end;
        Ok(count)
    }
}

impl Seek for Mended {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(offset) => self.window.start.checked_add(offset),
            SeekFrom::Current(offset) => self.position.checked_add_signed(offset),
            SeekFrom::End(offset) => self.window.end.checked_add_signed(offset),
        };
        self.position = position
            .filter(|&position| position >= self.window.start)
            .ok_or(io::ErrorKind::UnexpectedEof)?;
        self.file
            .seek(SeekFrom::Start(self.position.min(self.window.end)))?;
        Ok(self.position - self.window.start)
    }
}

impl MediaSource for Mended {
    fn is_seekable(&self) -> bool {
        self.seekable
    }

    fn byte_len(&self) -> Option<u64> {
        self.seekable.then(|| self.window.end - self.window.start)
    }
}
