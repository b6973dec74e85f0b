//! WAV in its four containers: RIFF, RIFX, RF64 and Wave64.
//!
//! Symphonia reads only the first, and not when a pipe or a crash has left its lengths unset.

use std::io::{self, Read, Seek, SeekFrom};

use super::wave_format::WaveFormat;
use crate::audio::bytes::{MAX_CHUNK_BYTES, MAX_CHUNKS, Order, four_letters, is_placeholder};
use crate::audio::encoded;
use crate::audio::error::{AudioError, damaged};
use crate::audio::input::Input;
use crate::audio::mended::Mended;
use crate::audio::packets::Hints;
use crate::audio::plain::Plain;
use crate::audio::source::{Faults, Layout, Opened, Source};
use crate::audio::tempo::TempoNotes;

/// Chunks by whose name it can be told that one begins, and not padding or samples.
const USUAL_CHUNKS: [&[u8]; 11] = [
    b"fmt ", b"data", b"fact", b"LIST", b"id3 ", b"ID3 ", b"cue ", b"bext", b"iXML", b"acid",
    b"smpl",
];

pub(super) fn open(mut input: Input) -> Opened {
    let mut chunks = Chunks::new(&mut input)?;
    let size = chunks.read_to_samples(&mut input)?;
    let size = size.ok_or_else(|| damaged("it ends inside its WAV header"))?;
    let format = chunks.format.take();
    let format = format.ok_or_else(|| damaged("its WAV header has no format chunk"))?;
    let next = input.peek(4)?;
    let empty = size == 0 && USUAL_CHUNKS.contains(&&next[..]);
    let size = (empty || !is_placeholder(size)).then_some(size);

    if let Some(samples) = format.samples() {
        let is_file = matches!(input, Input::File(_));
        chunks.look_behind_samples(&mut input, size)?;
        let plain = Plain::new(input, size, samples, chunks.tempo)?;
        return Ok(match size {
            Some(size) if !is_file => Box::new(Piped {
                plain,
                unread: Some((chunks, size)),
            }),
            _ => Box::new(plain),
        });
    }

    let name = format!("{} inside WAV", format.name());
    if !format.is_mpeg() && next != b"OggS" {
        return Err(AudioError::Unsupported(name));
    }
    let mut input = Input::File(input.into_file()?);
    chunks.look_behind_samples(&mut input, size)?;
    let mut file = input.into_file()?;
    let start = file.stream_position()?;
    let end = size.map(|size| start.saturating_add(size));
    let length = file.metadata()?.len();
    let hints = Hints {
        delay_seconds: format.delay_seconds(),
        tempo: chunks.tempo,
        cut_short: end.is_some_and(|end| end > length),
        ..Hints::default()
    };
    match encoded::open(Mended::part(file, start..end.unwrap_or(length))?, hints) {
        // Some forms of Vorbis in WAV keep their headers elsewhere, or have none.
        Err(AudioError::NoSamples) if !format.is_mpeg() => Err(AudioError::Unsupported(name)),
        opened => opened,
    }
}

/// What the chunks have said so far.
struct Chunks {
    wave64: bool,
    order: Order,
    format: Option<WaveFormat>,
    rf64_size: Option<u64>,
    tempo: TempoNotes,
}

impl Chunks {
    fn new(input: &mut Input) -> io::Result<Self> {
        let id = four_letters(&input.up_to(12)?, 0);
        let wave64 = &id == b"riff";
        if wave64 {
            input.up_to(28)?;
        }
        Ok(Self {
            wave64,
            order: if &id == b"RIFX" {
                Order::Big
            } else {
                Order::Little
            },
            format: None,
            rf64_size: None,
            tempo: TempoNotes::default(),
        })
    }

    /// Reads up to the first sample and returns the size of all, or else reads to the end.
    fn read_to_samples(&mut self, input: &mut Input) -> io::Result<Option<u64>> {
        let header_bytes = if self.wave64 { 24 } else { 8 };
        for _ in 0..MAX_CHUNKS {
            let header = input.up_to(header_bytes)?;
            if (header.len() as u64) < header_bytes {
                break;
            }
            let size = if self.wave64 {
                self.order.number(&header, 16, 8).saturating_sub(24)
            } else {
                self.order.number(&header, 4, 4)
            };
            let mut chunk = input.take(size);
            let mut content = || {
                let mut bytes = Vec::new();
                let read = chunk.by_ref().take(MAX_CHUNK_BYTES).read_to_end(&mut bytes);
                read.map(|_| bytes)
            };
            match &four_letters(&header, 0) {
                b"data" => return Ok(Some(self.rf64_size.unwrap_or(size))),
                b"fmt " => self.format = Some(WaveFormat::new(content()?, self.order)),
                b"ds64" => self.rf64_size = Some(self.order.number(&content()?, 8, 8)),
                b"acid" => self.note_acid(&content()?),
                b"id3 " | b"ID3 " => self.tempo.note_id3(content()?),
                _ => {}
            }
            io::copy(&mut chunk, &mut io::sink())?;
            self.skip_padding(input, size)?;
        }
        Ok(None)
    }

    /// Careless writers leave it out.
    fn skip_padding(&self, input: &mut Input, size: u64) -> io::Result<()> {
        let padding = size.wrapping_neg() % if self.wave64 { 8 } else { 2 };
        if padding > 0 && !USUAL_CHUNKS.contains(&&input.peek(4)?[..]) {
            input.up_to(padding)?;
        }
        Ok(())
    }

    fn read_behind_samples(&mut self, input: &mut Input, size: u64) -> io::Result<()> {
        self.skip_padding(input, size)?;
        self.read_to_samples(input).map(drop)
    }

    /// Reads the chunks that follow the samples and comes back, if `input` is a file.
    fn look_behind_samples(&mut self, input: &mut Input, size: Option<u64>) -> io::Result<()> {
        let (Input::File(file), Some(size)) = (input, size) else {
            return Ok(());
        };
        let start = file.stream_position()?;
        if start.saturating_add(size) < file.metadata()?.len() {
            file.seek(SeekFrom::Start(start + size))?;
            self.read_behind_samples(&mut Input::File(file.try_clone()?), size)?;
            file.seek(SeekFrom::Start(start))?;
        }
        Ok(())
    }

    fn note_acid(&mut self, chunk: &[u8]) {
        const ONE_SHOT: u64 = 1;
        let field = |offset, width| self.order.number(chunk, offset, width);
        if field(0, 4) & ONE_SHOT == 0 {
            let bpm = f64::from(f32::from_bits(field(20, 4) as u32));
            self.tempo.loop_beats = Some(field(12, 4) as u32);
            self.tempo.loop_bpm = (bpm != 0.0).then(|| (1000.0 * bpm).round() / 1000.0);
            self.tempo.note_meter(field(18, 2), field(16, 2));
        }
    }
}

/// WAV from a pipe, whose last chunks come into view only after its samples.
struct Piped {
    plain: Plain,
    /// With the size of the samples.
    unread: Option<(Chunks, u64)>,
}

impl Source for Piped {
    fn layout(&self) -> Layout {
        self.plain.layout()
    }

    fn read(&mut self, planes: &mut Vec<Vec<f32>>) -> Result<bool, AudioError> {
        let more = self.plain.read(planes)?;
        if let Some((mut chunks, size)) = self.unread.take_if(|_| !more) {
            chunks.read_behind_samples(&mut Input::pipe(self.plain.take_rest()), size)?;
            self.plain.tempo = chunks.tempo;
        }
        Ok(more)
    }

    fn faults(&self) -> Faults {
        self.plain.faults()
    }

    fn tempo(&self) -> TempoNotes {
        self.plain.tempo
    }
}
