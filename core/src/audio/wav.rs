//! Uncompressed WAV in its three containers: RIFF, RF64 and Wave64.
//!
//! Symphonia reads only the first, and not when a pipe or a crash has left its lengths unset.
//! This is also the commonest input, and here it costs little more than the copy from the disk.

use std::io::{self, BufRead, BufReader, ErrorKind, Read};

use super::{AudioError, Faults, Layout, Source};

const BLOCK_FRAMES: usize = 4096;

const TAG_INTEGER: u16 = 1;
const TAG_FLOAT: u16 = 3;
const TAG_EXTENSIBLE: u16 = 0xfffe;

/// Chunks that may follow the samples, and so show that a length of zero is meant.
const TRAILING_CHUNKS: [&[u8]; 6] = [b"LIST", b"id3 ", b"ID3 ", b"cue ", b"bext", b"iXML"];

/// Whether the samples are in a coding that Symphonia has to decode.
pub(super) fn is_encoded(head: &[u8]) -> Result<bool, AudioError> {
    // A header that is broken, or longer than `head`, is judged when all of it is read.
    let Ok(header) = Header::read(&mut &head[..]) else {
        return Ok(false);
    };
    let name = match header.format.tag {
        TAG_INTEGER | TAG_FLOAT => return Ok(false),
        // Microsoft ADPCM, A-law, µ-law and IMA ADPCM.
        0x02 | 0x06 | 0x07 | 0x11 => return Ok(true),
        0x31 => "GSM".into(),
        0x50 | 0x55 => "MPEG audio".into(),
        0x160..=0x163 => "WMA".into(),
        0x2000 => "Dolby Digital (AC-3)".into(),
        tag => format!("coding {tag:#06x}"),
    };
    Err(AudioError::Unsupported(format!("{name} inside WAV")))
}

/// The content of the `fmt ` chunk.
struct Format {
    tag: u16,
    channels: usize,
    sample_rate: u32,
    bits: usize,
}

impl Format {
    fn parse(chunk: &[u8; 26]) -> Self {
        let word = |at: usize| u16::from_le_bytes([chunk[at], chunk[at + 1]]);
        Self {
            tag: if word(0) == TAG_EXTENSIBLE {
                word(24)
            } else {
                word(0)
            },
            channels: word(2).into(),
            sample_rate: u32::from(word(4)) | u32::from(word(6)) << 16,
            bits: word(14).into(),
        }
    }

    fn sample_bytes(&self) -> usize {
        self.bits.div_ceil(8)
    }

    fn converter(&self) -> Result<Converter, AudioError> {
        const FULL_SCALE: f32 = 1.0 / (1u64 << 31) as f32;
        Ok(match (self.tag, self.sample_bytes()) {
            (TAG_INTEGER, 1) => |b, p| split(b, p, |[byte]| f32::from(byte) / 128.0 - 1.0),
            (TAG_INTEGER, 2) => |b, p| split(b, p, |s| f32::from(i16::from_le_bytes(s)) / 32768.0),
            (TAG_INTEGER, 3) => |b, p| {
                split(b, p, |[x, y, z]| {
                    i32::from_le_bytes([0, x, y, z]) as f32 * FULL_SCALE
                })
            },
            (TAG_INTEGER, 4) => |b, p| split(b, p, |s| i32::from_le_bytes(s) as f32 * FULL_SCALE),
            (TAG_FLOAT, 4) => |b, p| split(b, p, f32::from_le_bytes),
            (TAG_FLOAT, 8) => |b, p| split(b, p, |s| f64::from_le_bytes(s) as f32),
            (tag, _) => {
                let name = format!("WAV with {}-bit samples in coding {tag:#06x}", self.bits);
                return Err(AudioError::Unsupported(name));
            }
        })
    }
}

/// Turns interleaved bytes into planes that already have the right length.
type Converter = fn(&[u8], &mut [Vec<f32>]);

fn split<const N: usize>(bytes: &[u8], planes: &mut [Vec<f32>], value: impl Fn([u8; N]) -> f32) {
    let samples = bytes.as_chunks::<N>().0;
    // With the stride known at compile time, the loop over stereo is vectorised.
    if let [left, right] = planes {
        let frames = samples.as_chunks::<2>().0;
        for ((left, right), frame) in left.iter_mut().zip(right).zip(frames) {
            (*left, *right) = (value(frame[0]), value(frame[1]));
        }
        return;
    }
    let channels = planes.len();
    for (channel, plane) in planes.iter_mut().enumerate() {
        for (sample, frame) in plane.iter_mut().zip(samples.chunks_exact(channels)) {
            *sample = value(frame[channel]);
        }
    }
}

struct Header {
    format: Format,
    /// `None` when the samples run to the end of the file.
    data_bytes: Option<u64>,
}

impl Header {
    /// Reads up to the first sample.
    fn read(input: &mut impl BufRead) -> io::Result<Self> {
        let wave64 = take::<12>(input)?.starts_with(b"riff");
        if wave64 {
            take::<28>(input)?;
        }
        let mut format = None;
        let mut rf64_data_bytes = None;
        loop {
            let id = take::<4>(input)?;
            let (size, padded) = if wave64 {
                take::<12>(input)?;
                let size = u64::from_le_bytes(take(input)?).saturating_sub(24);
                (size, size.next_multiple_of(8))
            } else {
                let size = u64::from(u32::from_le_bytes(take(input)?));
                (size, size.next_multiple_of(2))
            };
            if &id == b"data" {
                let format = format.ok_or(ErrorKind::InvalidData)?;
                let size = rf64_data_bytes.unwrap_or(size);
                let next = input.fill_buf()?;
                let empty = size == 0 && TRAILING_CHUNKS.iter().any(|id| next.starts_with(id));
                let data_bytes = (empty || !is_placeholder(size)).then_some(size);
                return Ok(Self { format, data_bytes });
            }
            let mut chunk = input.by_ref().take(padded);
            let mut zero_filled = chunk.by_ref().chain(io::repeat(0));
            match &id {
                b"fmt " => format = Some(Format::parse(&take(&mut zero_filled)?)),
                b"ds64" => {
                    take::<8>(&mut zero_filled)?;
                    rf64_data_bytes = Some(u64::from_le_bytes(take(&mut zero_filled)?));
                }
                _ => {}
            }
            io::copy(&mut chunk, &mut io::sink())?;
        }
    }
}

/// Writers that cannot seek back leave zero, or about the largest number that the field holds.
fn is_placeholder(size: u64) -> bool {
    let largest = [1 << 31, 1 << 32, 1 << 63, u64::MAX];
    size == 0
        || largest
            .iter()
            .any(|&top| top.checked_sub(size).is_some_and(|gap| gap < 1 << 16))
}

fn take<const N: usize>(input: &mut impl Read) -> io::Result<[u8; N]> {
    let mut bytes = [0; N];
    input.read_exact(&mut bytes)?;
    Ok(bytes)
}

pub(super) struct Wav<R> {
    samples: io::Take<BufReader<R>>,
    layout: Layout,
    frame_bytes: usize,
    convert: Converter,
    block: Vec<u8>,
    faults: Faults,
}

impl<R: Read> Wav<R> {
    pub(super) fn new(input: R) -> Result<Self, AudioError> {
        let mut input = BufReader::new(input);
        let damaged = |cause: &str| AudioError::Damaged(cause.into());
        let Header { format, data_bytes } =
            Header::read(&mut input).map_err(|error| match error.kind() {
                ErrorKind::UnexpectedEof => damaged("it ends inside its WAV header"),
                ErrorKind::InvalidData => damaged("its WAV header has no format chunk"),
                _ => error.into(),
            })?;
        let frame_bytes = format.channels * format.sample_bytes();
        let layout = Layout {
            sample_rate: format.sample_rate,
            channels: format.channels,
            frames: data_bytes.and_then(|bytes| bytes.checked_div(frame_bytes as u64)),
        };
        Ok(Self {
            layout: layout.within_limits()?,
            convert: format.converter()?,
            samples: input.take(data_bytes.unwrap_or(u64::MAX)),
            frame_bytes,
            block: vec![0; BLOCK_FRAMES * frame_bytes],
            faults: Faults::default(),
        })
    }

    /// Fills the block as far as the samples go, and returns the number of bytes in it.
    fn fill_block(&mut self) -> io::Result<usize> {
        let mut filled = 0;
        while filled < self.block.len() {
            match self.samples.read(&mut self.block[filled..]) {
                Ok(0) => break,
                Ok(count) => filled += count,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(filled)
    }
}

impl<R: Read + Send> Source for Wav<R> {
    fn layout(&self) -> Layout {
        self.layout
    }

    fn read(&mut self, planes: &mut Vec<Vec<f32>>) -> Result<bool, AudioError> {
        let frames = self.fill_block()? / self.frame_bytes;
        if frames == 0 {
            self.faults.ended_early = self.layout.frames.is_some() && self.samples.limit() > 0;
            return Ok(false);
        }
        planes.resize(self.layout.channels, Vec::new());
        for plane in planes.iter_mut() {
            plane.resize(frames, 0.0);
        }
        (self.convert)(&self.block, planes);
        Ok(true)
    }

    fn faults(&self) -> Faults {
        self.faults
    }
}
