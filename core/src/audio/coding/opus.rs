//! Opus with any number of streams, as RFC 7845 lays them out.

use opus_pure::{MAX_PACKET_SAMPLES, OpusDecoder};

use crate::audio::bytes::Order;
use crate::audio::error::AudioError;

pub(super) const SAMPLE_RATE: u32 = 48_000;
const SILENT_CHANNEL: u8 = 255;

pub(super) struct Opus {
    /// The stereo streams come first.
    streams: Vec<OpusDecoder>,
    /// For each channel, its place among the channels of all streams.
    mapping: Vec<u8>,
    /// The encoder's delay.
    pub pre_skip: u64,
    interleaved: Vec<f32>,
}

impl Opus {
    /// `head` is an `OpusHead`, whose numbers are big-endian in MP4. CAF has none.
    pub(super) fn new(head: &[u8], order: Order, channels: usize) -> Result<Self, AudioError> {
        let broken = || AudioError::Damaged("its Opus header contradicts itself".into());
        let head = head.strip_prefix(b"OpusHead").unwrap_or_default();
        let field = |offset, width| order.number(head, offset, width) as usize;
        let channels = if head.is_empty() {
            channels
        } else {
            field(1, 1)
        };
        let (streams, stereo_streams, mapping) = match (field(10, 1), channels) {
            (0, 1) => (1, 0, &[0][..]),
            (0, 2) => (1, 1, &[0, 1][..]),
            (1 | 2 | 255, 1..) => {
                let mapping = head.get(13..13 + channels).ok_or_else(broken)?;
                (field(11, 1), field(12, 1), mapping)
            }
            (family, _) => {
                let name = format!("Opus with {channels} channels in mapping family {family}");
                return Err(AudioError::Unsupported(name));
            }
        };
        let exists =
            |&place: &u8| usize::from(place) < streams + stereo_streams || place == SILENT_CHANNEL;
        if streams == 0 || stereo_streams > streams || !mapping.iter().all(exists) {
            return Err(broken());
        }
        let decoder = |stream| {
            let channels = 1 + usize::from(stream < stereo_streams);
            let mut decoder = OpusDecoder::new(SAMPLE_RATE as i32, channels).ok()?;
            decoder.gain_q8 = i32::from(field(8, 2) as i16);
            Some(decoder)
        };
        Ok(Self {
            streams: (0..streams)
                .map(decoder)
                .collect::<Option<_>>()
                .ok_or_else(broken)?,
            mapping: mapping.into(),
            pre_skip: field(2, 2) as u64,
            interleaved: vec![0.0; 2 * MAX_PACKET_SAMPLES],
        })
    }

    /// Replaces `planes` with the samples of `packet`, unless it is broken.
    pub(super) fn decode(&mut self, mut packet: &[u8], planes: &mut Vec<Vec<f32>>) -> Option<()> {
        let frames = opus_pure::packet::samples_48k(packet).ok()?;
        planes.resize(self.mapping.len(), Vec::new());
        for plane in planes.iter_mut() {
            plane.clear();
            plane.resize(frames, 0.0);
        }
        let mut first_place = 0;
        for (streams_left, decoder) in (0..self.streams.len()).rev().zip(&mut self.streams) {
            let undelimited;
            let own = if streams_left == 0 {
                packet
            } else {
                (undelimited, packet) = split_self_delimited(packet)?;
                &undelimited
            };
            let decoded = decoder.decode(own, MAX_PACKET_SAMPLES, &mut self.interleaved);
            if own.is_empty() || decoded.ok()? != frames {
                return None;
            }
            let width = decoder.channels();
            for (plane, &place) in planes.iter_mut().zip(&self.mapping) {
                let channel = usize::from(place).wrapping_sub(first_place);
                if channel < width && place != SILENT_CHANNEL {
                    for (sample, frame) in plane.iter_mut().zip(self.interleaved.chunks(width)) {
                        *sample = frame[channel];
                    }
                }
            }
            first_place += width;
        }
        Some(())
    }
}

/// The first stream of a packet as an ordinary packet, and the other streams. All but the last
/// have one more length than usual (RFC 6716, appendix B).
///
/// The crate's own surround decoder takes no layout from a header, and ffmpeg's differ from its.
fn split_self_delimited(packet: &[u8]) -> Option<(Vec<u8>, &[u8])> {
    fn byte(rest: &mut &[u8]) -> Option<usize> {
        rest.split_off_first().map(|&byte| byte.into())
    }
    fn length(rest: &mut &[u8]) -> Option<usize> {
        match byte(rest)? {
            short @ ..252 => Some(short),
            low => Some(low + 4 * byte(rest)?),
        }
    }
    let mut rest = packet;
    let mut payload = 0;
    let (own_lengths, frames_of_last_length) = match byte(&mut rest)? & 3 {
        0 => (0, 1),
        1 => (0, 2),
        2 => (1, 1),
        _ => {
            let flags = byte(&mut rest)?;
            let (variable, mut padded, frames) = (flags & 0x80 != 0, flags & 0x40 != 0, flags & 63);
            while padded {
                let padding = byte(&mut rest)?;
                payload += padding.min(254);
                padded = padding == 255;
            }
            if variable {
                (frames.checked_sub(1)?, 1)
            } else {
                (0, frames)
            }
        }
    };
    for _ in 0..own_lengths {
        payload += length(&mut rest)?;
    }
    let header = &packet[..packet.len() - rest.len()];
    payload += frames_of_last_length * length(&mut rest)?;
    let (payload, others) = rest.split_at_checked(payload)?;
    Some(([header, payload].concat(), others))
}
