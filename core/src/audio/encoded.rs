//! Audio in packets, which Symphonia takes out of their container.

use std::io::{Cursor, ErrorKind};
use std::panic::{AssertUnwindSafe, catch_unwind};

use symphonia::core::errors::Error;

use super::error::AudioError;
use super::gapless::Gapless;
use super::mended::Mended;
use super::packets::{Hints, Packets, explain, probe};
use super::source::{Faults, Layout, Opened, Source};
use super::tempo::TempoNotes;

/// Stated lengths may be rounded up to a packet, so audio that falls short by less is complete.
const LENGTH_TOLERANCE_FRAMES: u64 = 4096;
const SILENCE_BLOCK_FRAMES: u64 = 4096;

/// Whether a stream that Symphonia knows begins somewhere in `head`.
pub(super) fn begins_within(head: &[u8]) -> bool {
    guarded(|| probe(Cursor::new(head.to_vec()))).is_ok()
}

pub(super) fn open(file: Mended, hints: Hints) -> Opened {
    Ok(Box::new(guarded(|| Encoded::new(file, hints))?))
}

struct Encoded {
    packets: Packets,
    layout: Layout,
    gapless: Gapless,
    /// The newest decoded packet, until it is handed on.
    decoded: Option<Vec<Vec<f32>>>,
    /// Frames of silence to hand on before it.
    silence_due: u64,
    frames_given: u64,
    ended: bool,
    faults: Faults,
    tempo: TempoNotes,
}

impl Encoded {
    fn new(file: Mended, hints: Hints) -> Result<Self, AudioError> {
        let faults = Faults {
            ended_early: hints.cut_short,
            ..Faults::default()
        };
        let (mut tempo, unmarked) = (hints.tempo, hints.unmarked);
        let mut packets = Packets::new(probe(file)?, hints)?;

        // The container's idea of rate and channels can be wrong; the decoder's cannot.
        let mut planes = Vec::new();
        let first = packets.decode_next(&mut planes).map_err(explain)?;
        let sample_rate = first.ok_or(if unmarked {
            AudioError::NotAudio
        } else if packets.lost_seconds > 0.0 {
            AudioError::Damaged("none of it decodes".into())
        } else {
            AudioError::NoSamples
        })?;

        let tags = packets.take_tags();
        tempo.note_tags(&tags);
        let gapless = packets.gapless(&tags, sample_rate);
        let frames = gapless
            .length()
            .or_else(|| packets.stated_frames(sample_rate));
        let layout = Layout {
            sample_rate,
            channels: planes.len(),
            frames,
        }
        .within_limits()?;
        let mut source = Self {
            packets,
            layout,
            gapless,
            decoded: Some(planes),
            silence_due: 0,
            frames_given: 0,
            ended: false,
            faults,
            tempo,
        };
        source.make_up_for_losses();
        Ok(source)
    }

    fn make_up_for_losses(&mut self) {
        let seconds = std::mem::take(&mut self.packets.lost_seconds);
        self.silence_due = (seconds * f64::from(self.layout.sample_rate)).round() as u64;
        self.faults.silenced_frames += self.silence_due;
    }

    /// Decodes one packet into `decoded`, or notes the end.
    fn advance(&mut self, mut planes: Vec<Vec<f32>>) -> Result<(), AudioError> {
        match catch_unwind(AssertUnwindSafe(|| self.packets.decode_next(&mut planes))) {
            Ok(Ok(Some(sample_rate))) if sample_rate == self.layout.sample_rate => {
                self.decoded = Some(planes);
            }
            Ok(Ok(Some(_))) => {
                return Err(AudioError::Unsupported(
                    "a change of sample rate within a file".into(),
                ));
            }
            Ok(Err(Error::IoError(error))) if error.kind() != ErrorKind::UnexpectedEof => {
                return Err(error.into());
            }
            end => {
                self.ended = true;
                // A stated length is the better witness: junk after the audio also ends in an error.
                self.faults.ended_early |= match self.layout.frames {
                    Some(stated) => {
                        stated.saturating_sub(self.frames_given) >= LENGTH_TOLERANCE_FRAMES
                    }
                    None => !matches!(end, Ok(Ok(None))),
                };
            }
        }
        self.make_up_for_losses();
        Ok(())
    }
}

impl Source for Encoded {
    fn layout(&self) -> Layout {
        self.layout
    }

    fn read(&mut self, planes: &mut Vec<Vec<f32>>) -> Result<bool, AudioError> {
        if self.decoded.is_none() && self.silence_due == 0 && !self.ended {
            self.advance(std::mem::take(planes))?;
        }
        if self.silence_due > 0 {
            let frames = self.silence_due.min(SILENCE_BLOCK_FRAMES);
            self.silence_due -= frames;
            *planes = vec![vec![0.0; frames as usize]];
        } else if let Some(decoded) = self.decoded.take() {
            *planes = decoded;
        } else {
            return Ok(false);
        }
        self.gapless.trim(planes);
        self.frames_given += planes.first().map_or(0, Vec::len) as u64;
        Ok(true)
    }

    fn faults(&self) -> Faults {
        self.faults
    }

    fn tempo(&self) -> TempoNotes {
        self.tempo
    }
}

/// Symphonia panics on some malformed files, and one such file must not end a batch.
fn guarded<T>(work: impl FnOnce() -> Result<T, AudioError>) -> Result<T, AudioError> {
    catch_unwind(AssertUnwindSafe(work))
        .unwrap_or_else(|_| Err(AudioError::Damaged("the decoder gave up on it".into())))
}
