//! AIFF, CAF, MP4 and Matroska files with their lengths put right.
//!
//! Symphonia refuses them when they were cut short, or written to a pipe with no length at all.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};

use symphonia::core::io::MediaSource;

use super::Signature;
use super::mp4::{final_samples_box, number};

/// A file as it is read with some of its bytes replaced.
pub(super) struct Mended {
    file: File,
    length: u64,
    position: u64,
    seekable: bool,
    replacements: Vec<(u64, u8)>,
    /// The header promised more audio than there is.
    pub cut_short: bool,
}

impl Mended {
    /// Other kinds of file, and those whose lengths are right, are read as they are.
    pub(super) fn new(file: File, signature: Signature) -> io::Result<Self> {
        let length = file.metadata()?.len();
        let mut mended = Self {
            file,
            length,
            position: 0,
            seekable: true,
            replacements: Vec::new(),
            cut_short: false,
        };
        // A header too broken to mend is left for Symphonia to explain.
        let _ = match signature {
            Signature::Aiff => mended.mend_aiff(),
            Signature::Caf => mended.mend_audio_chunk(8, b"data", 8, 1).map(drop),
            Signature::Mp4 => mended.mend_mp4(),
            Signature::Matroska => mended.mend_matroska(),
            _ => Ok(()),
        };
        mended.rewind()?;
        Ok(mended)
    }

    /// A size of zero means "to the end of the file". The index shows whether samples are missing.
    fn mend_mp4(&mut self) -> io::Result<()> {
        let start = final_samples_box(&mut self.file)?;
        self.replacements.extend((start..).zip([0; 4]));
        Ok(())
    }

    /// A reader that may seek insists on the end of the segment, so a short file is a stream.
    fn mend_matroska(&mut self) -> io::Result<()> {
        const SEGMENT_WITH_SEVEN_BYTE_SIZE: u64 = 0x18_53_80_67_01;
        const UNKNOWN_SIZE: u64 = (1 << 56) - 1;
        self.file.seek(SeekFrom::Start(4))?;
        let header_size = number(&mut self.file, 1)? & 0x7f;
        self.file.seek(SeekFrom::Start(5 + header_size))?;
        if number(&mut self.file, 5)? == SEGMENT_WITH_SEVEN_BYTE_SIZE {
            let size = number(&mut self.file, 7)?;
            self.cut_short =
                size != UNKNOWN_SIZE && self.file.stream_position()? + size > self.length;
            self.seekable = !self.cut_short;
        }
        Ok(())
    }

    fn mend_aiff(&mut self) -> io::Result<()> {
        if self.mend_audio_chunk(12, b"SSND", 4, 2)? {
            self.reach_to_end(4, 4);
        }
        Ok(())
    }

    /// Walks the chunks, whose sizes have `width` bytes. Returns whether one needed mending.
    fn mend_audio_chunk(
        &mut self,
        first: u64,
        id: &[u8; 4],
        width: usize,
        alignment: u64,
    ) -> io::Result<bool> {
        let mut start = first;
        while start < self.length {
            self.file.seek(SeekFrom::Start(start))?;
            let is_audio = number(&mut self.file, 4)? == u64::from(u32::from_be_bytes(*id));
            let size = number(&mut self.file, width)?;
            let end = (start + 4 + width as u64).saturating_add(size);
            if is_audio {
                let unset = size == 0 || size == u64::MAX >> (64 - 8 * width);
                self.cut_short = !unset && end > self.length;
                if unset || self.cut_short {
                    self.reach_to_end(start + 4, width);
                }
                return Ok(unset || self.cut_short);
            }
            start = end.saturating_add(end % alignment);
        }
        Ok(false)
    }

    /// Makes the size at `offset` cover the rest of the file.
    fn reach_to_end(&mut self, offset: u64, width: usize) {
        let rest = self.length.saturating_sub(offset + width as u64);
        self.replacements
            .extend((offset..).zip(rest.to_be_bytes().into_iter().skip(8 - width)));
    }
}

impl Read for Mended {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.file.read(buffer)?;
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
        self.position = self.file.seek(to)?;
        Ok(self.position)
    }
}

impl MediaSource for Mended {
    fn is_seekable(&self) -> bool {
        self.seekable
    }

    fn byte_len(&self) -> Option<u64> {
        self.seekable.then_some(self.length)
    }
}
