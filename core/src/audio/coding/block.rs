//! Codings whose blocks all have one size: PCM, A-law, µ-law and ADPCM.

use std::panic::{AssertUnwindSafe, catch_unwind};

use symphonia::core::audio::Channels;
use symphonia::core::codecs::audio::well_known as codec;
use symphonia::core::codecs::audio::{AudioCodecParameters, AudioDecoder};
use symphonia::core::packet::PacketRef;
use symphonia::core::units::{Duration, Timestamp};

use super::pcm::{Kind, Pcm};
use crate::audio::bytes::Order;
use crate::audio::error::AudioError;
use crate::audio::source::Layout;

#[derive(Clone, Copy, Debug)]
pub enum Coding {
    Pcm(Pcm),
    ALaw,
    MuLaw,
    /// Apple's form of IMA ADPCM.
    Ima4,
    ImaAdpcm {
        block_bytes: usize,
    },
    MicrosoftAdpcm {
        block_bytes: usize,
    },
}

impl Coding {
    /// From the four letters that AIFF-C, CAF and QuickTime share.
    pub fn of_quicktime(id: [u8; 4], bits: usize) -> Option<Self> {
        let (kind, order, bits) = match &id.map(|letter| letter.to_ascii_lowercase()) {
            b"alaw" => return Some(Self::ALaw),
            b"ulaw" => return Some(Self::MuLaw),
            b"ima4" => return Some(Self::Ima4),
            b"none" | b"twos" => (Kind::Signed, Order::Big, bits),
            b"sowt" => (Kind::Signed, Order::Little, bits),
            b"raw " if bits <= 8 => (Kind::Unsigned, Order::Big, 8),
            b"in24" => (Kind::Signed, Order::Big, 24),
            b"in32" => (Kind::Signed, Order::Big, 32),
            b"42ni" | b"42n1" => (Kind::Signed, Order::Little, 24),
            b"23ni" => (Kind::Signed, Order::Little, 32),
            b"fl32" => (Kind::Float, Order::Big, 32),
            b"fl64" => (Kind::Float, Order::Big, 64),
            _ => return None,
        };
        Some(Self::Pcm(Pcm::packed(kind, order, bits)))
    }
}

/// What it takes to decode a stream of blocks.
#[derive(Clone, Copy, Debug)]
pub struct Samples {
    pub coding: Coding,
    pub channels: usize,
    pub sample_rate: u32,
}

impl Samples {
    pub fn layout(self) -> Result<Layout, AudioError> {
        Layout {
            sample_rate: self.sample_rate,
            channels: self.channels,
            frames: None,
        }
        .within_limits()
    }

    /// The bytes and the frames of one block. The layout must be within the limits.
    pub fn block(self) -> (usize, usize) {
        let after_headers =
            |bytes: usize, header| 2 * (bytes / self.channels).saturating_sub(header);
        match self.coding {
            Coding::Pcm(pcm) => (pcm.width * self.channels, 1),
            Coding::ALaw | Coding::MuLaw => (self.channels, 1),
            Coding::Ima4 => (34 * self.channels, 64),
            Coding::ImaAdpcm { block_bytes } => (block_bytes, after_headers(block_bytes, 4) + 1),
            Coding::MicrosoftAdpcm { block_bytes } => {
                (block_bytes, after_headers(block_bytes, 7) + 2)
            }
        }
    }
}

enum Method {
    Pcm(Pcm),
    Symphonia(Box<dyn AudioDecoder>),
}

pub struct BlockDecoder {
    pub samples: Samples,
    method: Method,
}

impl BlockDecoder {
    pub fn new(samples: Samples) -> Result<Self, AudioError> {
        samples.layout()?;
        let (block_bytes, block_frames) = samples.block();
        let id = match samples.coding {
            Coding::Pcm(pcm) if pcm.is_readable() => {
                let method = Method::Pcm(pcm);
                return Ok(Self { samples, method });
            }
            Coding::Pcm(Pcm { kind, bits, .. }) => {
                let kind = if kind == Kind::Float {
                    "float"
                } else {
                    "integer"
                };
                return Err(AudioError::Unsupported(format!("{bits}-bit {kind} PCM")));
            }
            Coding::ALaw => codec::CODEC_ID_PCM_ALAW,
            Coding::MuLaw => codec::CODEC_ID_PCM_MULAW,
            _ if block_bytes < 8 * samples.channels => {
                let cause = format!("its header states ADPCM blocks of {block_bytes} bytes");
                return Err(AudioError::Damaged(cause));
            }
            Coding::Ima4 => codec::CODEC_ID_ADPCM_IMA_QT,
            Coding::ImaAdpcm { .. } => codec::CODEC_ID_ADPCM_IMA_WAV,
            Coding::MicrosoftAdpcm { .. } => codec::CODEC_ID_ADPCM_MS,
        };
        let mut parameters = AudioCodecParameters::new();
        parameters
            .for_codec(id)
            .with_sample_rate(samples.sample_rate)
            .with_channels(Channels::Discrete(samples.channels as u16))
            .with_frames_per_block(block_frames as u64)
            .with_max_frames_per_packet(block_frames as u64);
        let decoder = symphonia::default::get_codecs()
            .make_audio_decoder(&parameters, &Default::default())
            .map_err(|_| AudioError::Unsupported("ADPCM with more than two channels".into()))?;
        let method = Method::Symphonia(decoder);
        Ok(Self { samples, method })
    }

    /// Replaces `planes` with the whole blocks in `bytes`. A broken block becomes silence, and
    /// the number of such frames is returned.
    pub fn decode(&mut self, bytes: &[u8], planes: &mut Vec<Vec<f32>>) -> u64 {
        let decoder = match &mut self.method {
            Method::Pcm(pcm) => {
                pcm.decode(bytes, self.samples.channels, planes);
                return 0;
            }
            Method::Symphonia(decoder) => decoder,
        };
        let (block_bytes, block_frames) = self.samples.block();
        let blocks_at_once = match block_frames {
            1 => (bytes.len() / block_bytes).max(1),
            _ => 1,
        };
        let frames = blocks_at_once * block_frames;
        planes.resize(self.samples.channels, Vec::new());
        planes.iter_mut().for_each(Vec::clear);
        let (mut decoded, mut silenced) = (Vec::<Vec<f32>>::new(), 0);
        for blocks in bytes.chunks_exact(blocks_at_once * block_bytes) {
            let packet = PacketRef::new(0, Timestamp::new(0), Duration::new(frames as u64), blocks);
            let decode = || {
                let audio = decoder.decode_ref(&packet);
                audio.map(|audio| audio.copy_to_vecs_planar(&mut decoded))
            };
            if !matches!(catch_unwind(AssertUnwindSafe(decode)), Ok(Ok(()))) {
                decoded = vec![vec![0.0; frames]; planes.len()];
                silenced += frames as u64;
            }
            for (plane, decoded) in planes.iter_mut().zip(&decoded) {
                plane.extend_from_slice(decoded);
            }
        }
        silenced
    }
}
