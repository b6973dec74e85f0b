//! Audio that is one run of equal blocks, whichever header stood before it.
//!
//! This is the commonest input, and here it costs little more than the copy from the disk.

use std::io::{self, Read};

use super::coding::{BlockDecoder, Coding, Samples, settle};
use super::error::AudioError;
use super::gapless::Gapless;
use super::source::{Faults, Layout, Source};
use super::tempo::TempoNotes;

const FRAMES_AT_ONCE: usize = 4096;

pub(super) struct Plain {
    input: io::Take<Box<dyn Read + Send>>,
    bounded: bool,
    decoder: BlockDecoder,
    layout: Layout,
    gapless: Gapless,
    bytes: Vec<u8>,
    faults: Faults,
    pub tempo: TempoNotes,
}

impl Plain {
    /// Reads `bytes` of `input`, or all of it.
    pub(super) fn new(
        mut input: impl Read + Send + 'static,
        bytes: Option<u64>,
        mut samples: Samples,
        tempo: TempoNotes,
    ) -> Result<Self, AudioError> {
        let layout = samples.layout()?;
        let limit = bytes.unwrap_or(u64::MAX);
        let mut consumed: Box<dyn Read + Send> = Box::new(io::empty());
        if let Coding::Pcm(stated) = samples.coding {
            let (settled, evidence) = settle(stated, samples.channels, &mut input, limit)?;
            (samples.coding, consumed) = (Coding::Pcm(settled), evidence);
        }
        let decoder = BlockDecoder::new(samples)?;
        let (block_bytes, block_frames) = samples.block();
        let frames =
            bytes.map(|bytes| (bytes / block_bytes as u64).saturating_mul(block_frames as u64));
        let input: Box<dyn Read + Send> = Box::new(consumed.chain(input));
        Ok(Self {
            input: input.take(limit),
            bounded: bytes.is_some(),
            decoder,
            layout: Layout { frames, ..layout }.within_limits()?,
            gapless: Gapless::NONE,
            bytes: vec![0; FRAMES_AT_ONCE.div_ceil(block_frames) * block_bytes],
            faults: Faults::default(),
            tempo,
        })
    }

    pub(super) fn trimmed(mut self, gapless: Gapless) -> Self {
        self.layout.frames = self.layout.frames.map(|frames| gapless.left_of(frames));
        Self { gapless, ..self }
    }

    /// What follows the samples, once they have been read.
    pub(super) fn take_rest(&mut self) -> Box<dyn Read + Send> {
        std::mem::replace(self.input.get_mut(), Box::new(io::empty()))
    }

    /// Fills the buffer as far as the samples go, and returns the number of bytes in it.
    fn fill(&mut self) -> io::Result<usize> {
        let mut filled = 0;
        while filled < self.bytes.len() {
            match self.input.read(&mut self.bytes[filled..]) {
                Ok(0) => break,
                Ok(count) => filled += count,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(filled)
    }
}

impl Source for Plain {
    fn layout(&self) -> Layout {
        self.layout
    }

    fn read(&mut self, planes: &mut Vec<Vec<f32>>) -> Result<bool, AudioError> {
        let filled = self.fill()?;
        if filled < self.decoder.samples.block().0 {
            self.faults.ended_early = self.bounded && self.input.limit() > 0;
            return Ok(false);
        }
        self.faults.silenced_frames += self.decoder.decode(&self.bytes[..filled], planes);
        self.gapless.trim(planes);
        Ok(true)
    }

    fn faults(&self) -> Faults {
        self.faults
    }

    fn tempo(&self) -> TempoNotes {
        self.tempo
    }
}
