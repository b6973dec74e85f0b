//! Why a file could not be read, or not all of it.

use std::{fmt, io};

use super::limits::{CHANNELS, MAX_HOURS, SAMPLE_RATES};

const READABLE: &str = "WAV, AIFF, CAF, FLAC, MP3, Ogg Vorbis, Opus or M4A";

/// Why a file gives no audio.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum AudioError {
    /// The system could not open or read it.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// The path names a folder.
    #[error("this is a folder, not an audio file")]
    Folder,
    /// It has no bytes.
    #[error("the file is empty")]
    Empty,
    /// It has a header and no sound.
    #[error("the file holds no audio")]
    NoSamples,
    /// Its content is of no known kind.
    #[error("not an audio file: expected {READABLE}")]
    NotAudio,
    /// It is in the named format, which is not read.
    #[error("{0} is not supported: use {READABLE}")]
    Unsupported(String),
    /// Its format is known, but it is broken in the way described.
    #[error("the file is damaged or cut short: {0}")]
    Damaged(String),
    /// The header states a sample rate outside the limits.
    #[error(
        "the header states a sample rate of {0} Hz; the limits are {low} and {high} Hz",
        low = SAMPLE_RATES.start(),
        high = SAMPLE_RATES.end()
    )]
    SampleRate(u32),
    /// The header states no channels, or too many.
    #[error("the header states {0} channels; the limits are 1 and {most}", most = CHANNELS.end())]
    Channels(usize),
    /// The audio is too long, or its header says so.
    #[error("the file's length is over the limit of {MAX_HOURS} hours")]
    TooLong,
}

pub(super) fn damaged(cause: &str) -> AudioError {
    AudioError::Damaged(cause.into())
}

/// A fault that left the rest of a file readable.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum AudioWarning {
    /// The audio stops before it should.
    Truncated {
        /// How much could be read.
        seconds: f64,
    },
    /// Parts could not be decoded. Silence stands in for them, so later times are right.
    Damaged {
        /// The length of those parts together.
        seconds: f64,
    },
}

impl fmt::Display for AudioWarning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Truncated { seconds } => {
                write!(
                    f,
                    "the file is truncated: its audio stops at {seconds:.2} s"
                )
            }
            Self::Damaged { seconds } => {
                write!(
                    f,
                    "the file is damaged: {seconds:.2} s of it were taken as silence"
                )
            }
        }
    }
}
