//! The `fmt ` chunk of WAV, which Matroska borrows.

use crate::audio::bytes::Order;
use crate::audio::coding::{Coding, Kind, Pcm, Samples, wave_name};

const EXTENSIBLE: u16 = 0xfffe;
/// The last bytes of the extensible formats that stand for a tag, plain or in Ambisonic B-format.
const TAGGED_FORMATS: [&[u8]; 2] = [b"\x00\xaa\x00\x38\x9b\x71", b"\xc8\xc1\xca\x00\x00\x00"];

pub(super) struct WaveFormat {
    chunk: Vec<u8>,
    order: Order,
}

impl WaveFormat {
    pub(super) fn new(chunk: Vec<u8>, order: Order) -> Self {
        Self { chunk, order }
    }

    fn word(&self, offset: usize) -> usize {
        self.order.number(&self.chunk, offset, 2) as usize
    }

    fn is_extensible(&self) -> bool {
        self.word(0) as u16 == EXTENSIBLE
    }

    fn tag(&self) -> u16 {
        if !self.is_extensible() {
            return self.word(0) as u16;
        }
        // Writers of big-endian files differ on whether the tag has two bytes or four.
        let tag = [self.word(24), self.word(26)]
            .into_iter()
            .find(|&word| word != 0);
        let end = self.chunk.get(34..40).filter(|end| end != &[0; 6]);
        match end {
            Some(end) if !TAGGED_FORMATS.contains(&end) => EXTENSIBLE,
            _ => tag.unwrap_or(0) as u16,
        }
    }

    fn sample_rate(&self) -> u32 {
        self.order.number(&self.chunk, 4, 4) as u32
    }

    pub(super) fn name(&self) -> String {
        match (self.tag(), self.word(14)) {
            (0x02 | 0x11, bits) => format!("{bits}-bit ADPCM"),
            (EXTENSIBLE, _) if self.chunk.get(24..28) == Some(b"\x3a\xc1\xfa\x38") => {
                "DFPWM".into()
            }
            (EXTENSIBLE, _) if self.chunk.get(24..28) == Some(b"\xaf\x87\xfb\xa7") => {
                "Dolby Digital Plus (E-AC-3)".into()
            }
            (tag, _) => wave_name(tag),
        }
    }

    pub(super) fn is_mpeg(&self) -> bool {
        matches!(self.tag(), 0x50 | 0x55)
    }

    /// The encoder's delay, for which only MP3 has a field.
    pub(super) fn delay_seconds(&self) -> f64 {
        match (self.word(0), self.sample_rate()) {
            (0x55, rate @ 1..) => self.word(28) as f64 / f64::from(rate),
            _ => 0.0,
        }
    }

    /// `None` unless the coding is one of equal blocks.
    pub(super) fn samples(&self) -> Option<Samples> {
        let (channels, block_bytes, bits) = (self.word(2), self.word(12), self.word(14));
        let coding = match self.tag() {
            0x01 => Coding::Pcm(self.pcm(Kind::ByWidth)),
            0x03 => Coding::Pcm(self.pcm(Kind::Float)),
            0x06 => Coding::ALaw,
            0x07 => Coding::MuLaw,
            0x02 if bits == 4 => Coding::MicrosoftAdpcm { block_bytes },
            0x11 if bits == 4 => Coding::ImaAdpcm { block_bytes },
            _ => return None,
        };
        Some(Samples {
            coding,
            channels,
            sample_rate: self.sample_rate(),
        })
    }

    fn pcm(&self, kind: Kind) -> Pcm {
        let (channels, frame_bytes) = (self.word(2), self.word(12) as u64);
        let packed = Pcm::packed(kind, self.order, self.word(14));
        let mut pcm = packed.disputed_by(frame_bytes, channels);
        // Where the samples settle nothing, the bytes a second are a third witness.
        let packed_rate = (packed.width * channels) as u64 * u64::from(self.sample_rate());
        pcm.likely_packed = self.order.number(&self.chunk, 8, 4) == packed_rate;
        let valid_bits = self.word(18);
        if self.is_extensible() && !pcm.contradictory && (1..pcm.bits).contains(&valid_bits) {
            pcm.bits = valid_bits;
        }
        pcm
    }
}
