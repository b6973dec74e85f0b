//! The decoder for the packets of a track.

use symphonia::core::codecs::audio::well_known as codec;
use symphonia::core::codecs::audio::{AudioCodecParameters, AudioDecoder, AudioDecoderOptions};
use symphonia::core::errors::Error;
use symphonia::core::formats::{FormatId, well_known as container};
use symphonia::core::packet::Packet;

use super::aac;
use super::block::{BlockDecoder, Samples};
use super::names::symphonia_name;
use super::opus::{self, Opus};
use crate::audio::bytes::Order;
use crate::audio::error::AudioError;
use crate::audio::source::Layout;

#[derive(Clone)]
pub enum TrackCoding {
    Blocks(Samples),
    Other(Box<AudioCodecParameters>),
}

enum Method {
    Symphonia(Box<dyn AudioDecoder>),
    Blocks(BlockDecoder),
    Opus(Opus),
    /// Each stream of a chained file has a delay of its own, so it is trimmed here.
    OggOpus(Opus),
}

pub struct PacketDecoder(Method);

impl PacketDecoder {
    /// `name` is for the error, should the coding be unknown to Symphonia.
    pub fn new(coding: TrackCoding, container: FormatId, name: &str) -> Result<Self, AudioError> {
        let mut parameters = match coding {
            TrackCoding::Blocks(samples) => {
                return Ok(Self(Method::Blocks(BlockDecoder::new(samples)?)));
            }
            TrackCoding::Other(parameters) => parameters,
        };
        let channels = parameters.channels.as_ref().map(|all| all.count());
        // Checked before the decoder sizes its buffers by them.
        if let (Some(sample_rate @ 1..), Some(channels)) = (parameters.sample_rate, channels) {
            Layout {
                sample_rate,
                channels,
                frames: None,
            }
            .within_limits()?;
        }
        let config = parameters.extra_data.as_deref().unwrap_or_default();
        match parameters.codec {
            codec::CODEC_ID_OPUS => {
                let opus = |order| Opus::new(config, order, channels.unwrap_or(0));
                return Ok(Self(match container {
                    container::FORMAT_ID_OGG => Method::OggOpus(opus(Order::Little)?),
                    container::FORMAT_ID_ISOMP4 => Method::Opus(opus(Order::Big)?),
                    _ => Method::Opus(opus(Order::Little)?),
                }));
            }
            codec::CODEC_ID_AAC => {
                if let Some(core) = aac::core_config(config) {
                    parameters.extra_data = Some(core);
                }
            }
            _ => {}
        }
        // The MP3 decoder's own trimming would cut a file off at its guessed length.
        let options =
            AudioDecoderOptions::default().gapless(parameters.codec == codec::CODEC_ID_VORBIS);
        match symphonia::default::get_codecs().make_audio_decoder(&parameters, &options) {
            Ok(decoder) => Ok(Self(Method::Symphonia(decoder))),
            Err(Error::Unsupported(_)) => Err(AudioError::Unsupported(
                symphonia_name(&parameters).unwrap_or(name).into(),
            )),
            Err(error) => Err(AudioError::Damaged(error.to_string())),
        }
    }

    /// Whether the encoder's delay is gone from what is decoded.
    pub fn trims_itself(&self) -> bool {
        match &self.0 {
            Method::Symphonia(decoder) => decoder.codec_params().codec == codec::CODEC_ID_VORBIS,
            method => matches!(method, Method::OggOpus(_)),
        }
    }

    /// The frames of delay that the coding's own header states.
    pub fn stated_delay(&self) -> u64 {
        match &self.0 {
            Method::Opus(opus) => opus.pre_skip,
            _ => 0,
        }
    }

    /// Replaces `planes` with the packet's samples and returns their rate, unless it is broken.
    pub fn decode(&mut self, packet: &Packet, planes: &mut Vec<Vec<f32>>) -> Option<u32> {
        match &mut self.0 {
            Method::Symphonia(decoder) => {
                if let Some(right) = for_other_mpeg_layer(decoder.codec_params(), &packet.data) {
                    *decoder = right;
                }
                let audio = decoder.decode(packet).ok()?;
                audio.copy_to_vecs_planar(planes);
                Some(audio.spec().rate())
            }
            Method::Blocks(decoder) => {
                let silenced = decoder.decode(&packet.data, planes);
                (silenced == 0).then_some(decoder.samples.sample_rate)
            }
            Method::Opus(opus) => {
                opus.decode(&packet.data, planes)?;
                Some(opus::SAMPLE_RATE)
            }
            Method::OggOpus(opus) => {
                opus.decode(&packet.data, planes)?;
                let end = (planes[0].len() as u64).saturating_sub(packet.trim_end.get());
                let start = opus.pre_skip.min(end);
                opus.pre_skip -= start;
                for plane in planes {
                    plane.truncate(end as usize);
                    plane.drain(..start as usize);
                }
                Some(opus::SAMPLE_RATE)
            }
        }
    }
}

/// MP4 has one name for all three layers of MPEG audio, and each has its own decoder.
fn for_other_mpeg_layer(
    parameters: &AudioCodecParameters,
    frame: &[u8],
) -> Option<Box<dyn AudioDecoder>> {
    let layers = [
        codec::CODEC_ID_MP3,
        codec::CODEC_ID_MP2,
        codec::CODEC_ID_MP1,
    ];
    let [0xff, flags @ 0xe0..=0xff, ..] = *frame else {
        return None;
    };
    let layer = *layers.get(usize::from(flags >> 1 & 3).checked_sub(1)?)?;
    if layer == parameters.codec || !layers.contains(&parameters.codec) {
        return None;
    }
    let options = AudioDecoderOptions::default().gapless(false);
    let decoder = symphonia::default::get_codecs()
        .make_audio_decoder(parameters.clone().for_codec(layer), &options);
    decoder.ok()
}
