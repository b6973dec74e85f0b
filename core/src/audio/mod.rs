//! Audio files as a stream of mono samples.
//!
//! The format is told from a file's content, never from its name, and memory use does not grow
//! with its length.

mod bytes;
mod coding;
mod container;
mod downmix;
mod encoded;
mod error;
mod extensions;
mod gapless;
mod input;
mod limits;
mod mended;
mod packets;
mod plain;
mod source;
mod tempo;

use std::fs::File;
use std::io::Read;
use std::path::Path;

pub use downmix::Downmix;
pub use error::{AudioError, AudioWarning};
pub use extensions::{EXTENSIONS, has_audio_extension};
pub use tempo::StatedTempo;

use input::Input;
use source::{Layout, Source};

/// Reads WAV (RF64 and Wave64 too), AIFF, CAF, FLAC, MP3, AAC, Ogg (Vorbis and Opus), MP4, MOV,
/// Matroska and WebM, block by block, mixed to mono by a [`Downmix`].
///
/// An encoder's delay and padding are removed where the file states them, so times are those of
/// the audio that was encoded. The limits are 4 to 768 kHz, 64 channels and 24 hours.
///
/// ```no_run
/// # use concord_core::audio::AudioReader;
/// let mut reader = AudioReader::open("song.mp3".as_ref())?;
/// let mut samples = 0;
/// while let Some(block) = reader.next_block()? {
///     samples += block.len();
/// }
/// println!("{} s", samples as f64 / f64::from(reader.sample_rate()));
/// # Ok::<(), concord_core::audio::AudioError>(())
/// ```
pub struct AudioReader {
    source: Box<dyn Source>,
    layout: Layout,
    downmix: Downmix,
    planes: Vec<Vec<f32>>,
    mono: Vec<f32>,
    frames_read: u64,
    ended: bool,
}

impl AudioReader {
    /// Opens a file and checks its header. Errors do not repeat the path.
    pub fn open(path: &Path) -> Result<Self, AudioError> {
        if path.is_dir() {
            return Err(AudioError::Folder);
        }
        let file = File::open(path)?;
        if !file.metadata()?.is_file() {
            return Self::from_stream(file);
        }
        Self::new(Input::File(file))
    }

    /// Reads from something that cannot seek, such as standard input.
    ///
    /// Uncompressed WAV is decoded as it arrives. Other formats may keep their index at the end,
    /// so they are first copied to a temporary file.
    pub fn from_stream(stream: impl Read + Send + 'static) -> Result<Self, AudioError> {
        Self::new(Input::pipe(stream))
    }

    fn new(input: Input) -> Result<Self, AudioError> {
        let source = container::open(input)?;
        Ok(Self {
            layout: source.layout(),
            source,
            downmix: Downmix::default(),
            planes: Vec::new(),
            mono: Vec::new(),
            frames_read: 0,
            ended: false,
        })
    }

    /// Samples a second.
    pub fn sample_rate(&self) -> u32 {
        self.layout.sample_rate
    }

    /// The length in seconds that the header states, if it states one.
    pub fn stated_seconds(&self) -> Option<f64> {
        self.layout.frames.map(|frames| self.layout.seconds(frames))
    }

    /// The tempo that the file states: in the header of a loop (ACID, Apple Loops) whose beats fit
    /// its length, or else in a tag.
    ///
    /// It is known on opening. WAV from a stream is the exception, as it may state its tempo after
    /// its samples: ask once [`Self::next_block`] has returned `None`.
    pub fn stated_tempo(&self) -> Option<StatedTempo> {
        let heard = self.ended.then(|| self.layout.seconds(self.frames_read));
        self.source.tempo().judge(self.stated_seconds().or(heard))
    }

    /// The next mono samples, never none of them, or `None` at the end.
    ///
    /// A file that is cut short or damaged in places gives what it holds: see [`Self::warnings`].
    /// One that holds no sample at all is an error.
    pub fn next_block(&mut self) -> Result<Option<&[f32]>, AudioError> {
        while self.source.read(&mut self.planes)? {
            let frames = self.planes.first().map_or(0, Vec::len);
            if frames == 0 {
                continue;
            }
            self.frames_read += frames as u64;
            if self.frames_read > self.layout.max_frames() {
                return Err(AudioError::TooLong);
            }
            self.mono.resize(frames, 0.0);
            self.downmix.mix(&self.planes, &mut self.mono);
            return Ok(Some(&self.mono));
        }
        self.ended = true;
        if self.frames_read == 0 {
            return Err(AudioError::NoSamples);
        }
        Ok(None)
    }

    /// What was wrong with the file. Complete once [`Self::next_block`] has returned `None`.
    pub fn warnings(&self) -> Vec<AudioWarning> {
        let faults = self.source.faults();
        let damaged = (faults.silenced_frames > 0).then(|| AudioWarning::Damaged {
            seconds: self.layout.seconds(faults.silenced_frames),
        });
        let truncated = faults.ended_early.then(|| AudioWarning::Truncated {
            seconds: self.layout.seconds(self.frames_read),
        });
        damaged.into_iter().chain(truncated).collect()
    }
}
