//! A file or a pipe, with a look ahead.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, Read, Seek};

pub(super) enum Input {
    File(File),
    Pipe {
        ahead: VecDeque<u8>,
        rest: Box<dyn Read + Send>,
    },
}

impl Input {
    pub(super) fn pipe(stream: impl Read + Send + 'static) -> Self {
        Self::Pipe {
            ahead: VecDeque::new(),
            rest: Box::new(stream),
        }
    }

    /// The next `count` bytes, or fewer at the end.
    pub(super) fn up_to(&mut self, count: u64) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.take(count).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    /// As [`Self::up_to`], but the bytes will be read again.
    pub(super) fn peek(&mut self, count: u64) -> io::Result<Vec<u8>> {
        let bytes = self.up_to(count)?;
        match self {
            Self::File(file) => file.seek_relative(-(bytes.len() as i64))?,
            Self::Pipe { ahead, .. } => bytes.iter().rev().for_each(|&byte| ahead.push_front(byte)),
        }
        Ok(bytes)
    }

    /// A file that stands at the next byte. What is left of a pipe is copied to a temporary one.
    pub(super) fn into_file(mut self) -> io::Result<File> {
        if let Self::File(file) = self {
            return Ok(file);
        }
        let mut file = tempfile::tempfile()?;
        io::copy(&mut self, &mut file)?;
        file.rewind()?;
        Ok(file)
    }
}

impl Read for Input {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self {
            Self::File(file) => file.read(buffer),
            Self::Pipe { ahead, rest } if ahead.is_empty() => rest.read(buffer),
            Self::Pipe { ahead, .. } => ahead.read(buffer),
        }
    }
}
