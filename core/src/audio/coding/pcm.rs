//! Uncompressed samples of any width and byte order.

use crate::audio::bytes::Order;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Signed,
    Unsigned,
    /// Unsigned in one byte and signed in more, as WAV and Matroska have it.
    ByWidth,
    Float,
}

#[derive(Clone, Copy, Debug)]
pub struct Pcm {
    pub kind: Kind,
    pub order: Order,
    /// The size of a sample, as the header states it.
    pub bits: usize,
    /// The bytes from one sample to the next.
    pub width: usize,
    /// The header gives two widths, and may be wrong in either.
    pub contradictory: bool,
    /// Of the two, a third field bears out the one that `bits` gives.
    pub likely_packed: bool,
    /// Bits at the top that are no part of the sample.
    pub(super) unused_bits: u32,
    pub(super) gain: f32,
}

impl Pcm {
    pub fn packed(kind: Kind, order: Order, bits: usize) -> Self {
        Self {
            kind,
            order,
            bits,
            width: bits.div_ceil(8),
            contradictory: false,
            likely_packed: false,
            unused_bits: 0,
            gain: 1.0,
        }
    }

    /// The same samples with `frame_bytes` to a frame, unless no width would make that so.
    pub fn in_frames_of(self, frame_bytes: u64, channels: usize) -> Self {
        let width = (1..=8).find(|width| (width * channels) as u64 == frame_bytes);
        let width = width.unwrap_or(self.width);
        Self {
            width,
            contradictory: width * 8 < self.bits,
            ..self
        }
    }

    /// The same, where the format has no room for samples that are not packed.
    pub fn disputed_by(self, frame_bytes: u64, channels: usize) -> Self {
        let other = self.in_frames_of(frame_bytes, channels);
        Self {
            contradictory: other.width != self.width,
            ..other
        }
    }

    pub(super) fn is_readable(self) -> bool {
        match self.kind {
            Kind::Float => matches!(self.width, 4 | 8),
            _ => (1..=8).contains(&self.width),
        }
    }

    /// Replaces `planes` with the whole frames in `bytes`. It must be readable.
    pub(super) fn decode(self, bytes: &[u8], channels: usize, planes: &mut Vec<Vec<f32>>) {
        planes.resize(channels, Vec::new());
        for plane in planes.iter_mut() {
            plane.resize(bytes.len() / (self.width * channels), 0.0);
        }
        match (self.kind, self.width) {
            (Kind::Float, 4) => {
                self.ordered(bytes, planes, |little| {
                    self.gain * f32::from_le_bytes(little)
                });
            }
            (Kind::Float, _) => {
                self.ordered(bytes, planes, |little| f64::from_le_bytes(little) as f32);
            }
            (_, 1) => self.narrow::<1>(bytes, planes),
            (_, 2) => self.narrow::<2>(bytes, planes),
            (_, 3) => self.narrow::<3>(bytes, planes),
            (_, 4) => self.narrow::<4>(bytes, planes),
            (_, 5) => self.wide::<5>(bytes, planes),
            (_, 6) => self.wide::<6>(bytes, planes),
            (_, 7) => self.wide::<7>(bytes, planes),
            _ => self.wide::<8>(bytes, planes),
        }
    }

    /// Integers of up to 32 bits, which unlike wider ones are converted by vector instructions.
    fn narrow<const N: usize>(self, bytes: &[u8], planes: &mut [Vec<f32>]) {
        let unsigned = self.kind == Kind::Unsigned || self.kind == Kind::ByWidth && N == 1;
        let offset = u32::from(unsigned) << 31;
        let scale = self.gain / (1u64 << 31) as f32;
        self.ordered(bytes, planes, |little: [u8; N]| {
            let mut full = [0; 4];
            full[4 - N..].copy_from_slice(&little);
            ((u32::from_le_bytes(full) << self.unused_bits) ^ offset) as i32 as f32 * scale
        });
    }

    fn wide<const N: usize>(self, bytes: &[u8], planes: &mut [Vec<f32>]) {
        let offset = u64::from(self.kind == Kind::Unsigned) << 63;
        let scale = self.gain / (1u64 << 63) as f32;
        self.ordered(bytes, planes, |little: [u8; N]| {
            let mut full = [0; 8];
            full[8 - N..].copy_from_slice(&little);
            ((u64::from_le_bytes(full) << self.unused_bits) ^ offset) as i64 as f32 * scale
        });
    }

    /// `value` is given each sample with its lowest byte first.
    fn ordered<const N: usize>(
        self,
        bytes: &[u8],
        planes: &mut [Vec<f32>],
        value: impl Fn([u8; N]) -> f32,
    ) {
        match self.order {
            Order::Little => split(bytes, planes, value),
            Order::Big => split(bytes, planes, |mut sample: [u8; N]| {
                sample.reverse();
                value(sample)
            }),
        }
    }
}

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
