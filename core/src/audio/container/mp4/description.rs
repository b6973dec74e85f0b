//! The sample description of a sound track, in QuickTime's three versions and in ISO's.

use std::fs::File;

use symphonia::core::codecs::audio::{AudioCodecParameters, well_known as codec};

use super::boxes::{boxes, content, entries, find};
use crate::audio::bytes::{Chunk, Order};
use crate::audio::coding::{Coding, Kind, Pcm, Samples, TrackCoding, quicktime_name};
use crate::audio::error::AudioError;

const LEFT_TO_SYMPHONIA: [&[u8; 4]; 5] = [b"mp4a", b"alac", b"fLaC", b"Opus", b".mp3"];

pub(super) struct Description {
    id: [u8; 4],
    pub name: String,
    /// `None` where Symphonia's reading serves, or the coding is not read.
    pub coding: Option<TrackCoding>,
}

impl Description {
    pub(super) fn is_readable(&self) -> bool {
        self.coding.is_some() || LEFT_TO_SYMPHONIA.contains(&&self.id)
    }

    pub(super) fn read(file: &File, tables: &Chunk, time_scale: u64) -> Result<Self, AudioError> {
        let list = find(file, tables, &[b"stsd"])?.map_or(0..0, |list| list.content);
        let entry = match &boxes(file, list.start + 8..list.end, 2)?[..] {
            [entry] => entry.clone(),
            [] => {
                return Err(AudioError::Damaged(
                    "its sound track is not described".into(),
                ));
            }
            _ => {
                return Err(AudioError::Unsupported(
                    "a change of coding within a track".into(),
                ));
            }
        };
        let fields = entry.read(file)?;
        let field = |offset, width| Order::Big.number(&fields, offset, width);
        let is_iso_pcm = matches!(&entry.id, b"ipcm" | b"fpcm");
        let version = if is_iso_pcm { 0 } else { field(8, 2) };
        let (channels, bits, frame_bytes, sample_rate, fixed_bytes) = match version {
            0 => (field(16, 2), field(18, 2), 0, field(24, 2), 28),
            1 => (
                field(16, 2),
                field(18, 2),
                field(36, 4) / field(28, 4).max(1),
                field(24, 2),
                44,
            ),
            _ => {
                let sample_rate = f64::from_bits(field(32, 8)).round() as u64;
                (
                    field(40, 4),
                    field(48, 4),
                    field(56, 4) / field(60, 4).max(1),
                    sample_rate,
                    64,
                )
            }
        };
        let (channels, bits) = (channels as usize, bits as usize);
        let extensions = Chunk {
            id: entry.id,
            content: entry.content.start + fixed_bytes..entry.content.end,
        };
        let extension = |path: &[&[u8; 4]]| content(file, &extensions, path);

        // Before version 2 the field has 16 bits. PCM counts its time in frames, if each lasts a tick.
        let times = content(file, tables, &[b"stts"])?;
        let by_frame = entries(&times, 8)
            .next()
            .map(|entry| Order::Big.number(entry, 4, 4))
            == Some(1);
        let overflowed = version < 2 && (sample_rate == 0 || by_frame && time_scale > 0xffff);
        let sample_rate = if overflowed { time_scale } else { sample_rate };
        let sample_rate = u32::try_from(sample_rate).unwrap_or(u32::MAX);

        let coding = match &entry.id {
            b"lpcm" => Some(Coding::Pcm(flagged_pcm(field(52, 4), bits))),
            b"ipcm" | b"fpcm" => Some(Coding::Pcm(iso_pcm(entry.id, &extension(&[b"pcmC"])?))),
            id => Coding::of_quicktime(*id, bits),
        };
        let coding = match coding {
            Some(Coding::Pcm(mut pcm)) => {
                if Order::Big.number(&extension(&[b"wave", b"enda"])?, 0, 2) == 1 {
                    pcm.order = Order::Little;
                }
                Some(Coding::Pcm(if &entry.id == b"lpcm" {
                    pcm.in_frames_of(frame_bytes, channels)
                } else {
                    pcm.disputed_by(frame_bytes, channels)
                }))
            }
            other => other,
        };
        let blocks = coding.map(|coding| {
            TrackCoding::Blocks(Samples {
                coding,
                channels,
                sample_rate,
            })
        });
        let other = overlooked(entry.id, &extension(&[b"wave", b"alac"])?);
        Ok(Self {
            id: entry.id,
            name: mpeg4_name(&extension(&[b"esds"])?).unwrap_or(quicktime_name(entry.id)),
            coding: blocks.or(other.map(|parameters| TrackCoding::Other(Box::new(parameters)))),
        })
    }
}

/// From the flags of version 2.
fn flagged_pcm(flags: u64, bits: usize) -> Pcm {
    let kind = match (flags & 1, flags & 4) {
        (1, _) => Kind::Float,
        (_, 0) => Kind::Unsigned,
        _ => Kind::Signed,
    };
    let order = if flags & 2 == 0 {
        Order::Little
    } else {
        Order::Big
    };
    Pcm::packed(kind, order, bits)
}

/// From the `pcmC` box of ISO 23003-5.
fn iso_pcm(id: [u8; 4], config: &[u8]) -> Pcm {
    let field = |offset| Order::Big.number(config, offset, 1);
    let kind = if &id == b"fpcm" {
        Kind::Float
    } else {
        Kind::Signed
    };
    let order = if field(4) & 1 == 0 {
        Order::Big
    } else {
        Order::Little
    };
    Pcm::packed(kind, order, field(5) as usize)
}

/// The codings that Symphonia decodes, but does not find in QuickTime.
fn overlooked(id: [u8; 4], alac_config: &[u8]) -> Option<AudioCodecParameters> {
    let mut parameters = AudioCodecParameters::new();
    match &id {
        b".mp2" | b"ms\0\x50" | b"ms\0\x55" => parameters.for_codec(codec::CODEC_ID_MP3),
        _ => (parameters.for_codec(codec::CODEC_ID_ALAC))
            .with_extra_data(alac_config.get(4..)?.into()),
    };
    Some(parameters)
}

/// `mp4a` stands for many codings, which the object type in an `esds` box tells apart.
fn mpeg4_name(descriptors: &[u8]) -> Option<String> {
    // A tag, and a length whose last byte has no top bit.
    fn enter(descriptor: &[u8]) -> Option<&[u8]> {
        let last = descriptor.iter().skip(1).position(|byte| *byte < 0x80)?;
        descriptor.get(2 + last..)
    }
    let stream = enter(descriptors.get(4..)?)?;
    Some(match enter(stream.get(3..)?)?.first()? {
        0xdd => "Vorbis".into(),
        0xe1 => "QCELP".into(),
        other => format!("MPEG-4 object type {other:#04x}"),
    })
}
