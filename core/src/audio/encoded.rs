//! Every format but uncompressed WAV, through Symphonia.

use std::fs::File;
use std::io::{Cursor, ErrorKind};
use std::panic::{AssertUnwindSafe, catch_unwind};

use symphonia::core::codecs::audio::well_known as codec;
use symphonia::core::codecs::audio::{AudioCodecParameters, AudioDecoder, AudioDecoderOptions};
use symphonia::core::errors::Error;
use symphonia::core::formats::probe::Hint;
use symphonia::core::formats::well_known as container;
use symphonia::core::formats::{FormatReader, Track, TrackType};
use symphonia::core::io::{MediaSource, MediaSourceStream};
use symphonia::core::packet::Packet;

use super::gapless::Gapless;
use super::mended::Mended;
use super::{AudioError, Faults, Layout, Signature, Source, mp4};

/// Stated lengths may be rounded up to a packet, so audio that falls short by less is complete.
const LENGTH_TOLERANCE_FRAMES: u64 = 4096;
/// A longer loss is more likely a wrong time stamp than missing audio.
const MAX_LOSS_SECONDS: f64 = 60.0;
/// The time stamps of sound Ogg files can be off by a packet; a lost page is longer.
const OGG_JITTER_SECONDS: f64 = 0.05;
const SILENCE_BLOCK_FRAMES: u64 = 4096;

/// Whether a stream that Symphonia knows begins somewhere in `head`.
pub(super) fn begins_within(head: &[u8]) -> bool {
    guarded(|| probe(Cursor::new(head.to_vec()))).is_ok()
}

pub(super) struct Encoded {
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
}

impl Encoded {
    pub(super) fn new(file: File, signature: Signature) -> Result<Self, AudioError> {
        guarded(|| Self::open(file, signature))
    }

    fn open(mut file: File, signature: Signature) -> Result<Self, AudioError> {
        let mut edits = Vec::new();
        if signature == Signature::Mp4 {
            edits = mp4::edits(&mut file)
                .map_err(|_| AudioError::Damaged("its MP4 index is missing".into()))?;
        }
        let file = Mended::new(file, signature)?;
        let faults = Faults {
            ended_early: file.cut_short,
            ..Faults::default()
        };
        let mut packets = Packets::new(probe(file)?)?;

        // The container's idea of rate and channels can be wrong; the decoder's cannot.
        let mut planes = Vec::new();
        let first = packets.decode_next(&mut planes).map_err(explain)?;
        let sample_rate = first.ok_or(match signature {
            Signature::Unknown => AudioError::NotAudio,
            _ if packets.lost_seconds > 0.0 => AudioError::Damaged("none of it decodes".into()),
            _ => AudioError::NoSamples,
        })?;

        let gapless = packets.gapless(&edits, sample_rate);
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
}

/// The audio track of a container, with its decoder.
struct Packets {
    format: Box<dyn FormatReader>,
    track: Track,
    decoder: Box<dyn AudioDecoder>,
    /// The time stamp that the next packet should have.
    expected_tick: Option<i64>,
    /// The length of the packets that were missing or undecodable since this was last cleared.
    lost_seconds: f64,
}

impl Packets {
    fn new(format: Box<dyn FormatReader>) -> Result<Self, AudioError> {
        let (track, decoder) = audio_track(format.as_ref())?;
        Ok(Self {
            format,
            track,
            decoder,
            expected_tick: None,
            lost_seconds: 0.0,
        })
    }

    fn seconds_a_tick(&self) -> f64 {
        let base = self.track.time_base;
        base.map_or(0.0, |base| {
            f64::from(base.numer.get()) / f64::from(base.denom.get())
        })
    }

    fn gapless(&mut self, edits: &[mp4::Edit], sample_rate: u32) -> Gapless {
        let edit = edits.iter().find(|edit| edit.track_id == self.track.id);
        let edited = edit.map(|edit| Gapless::of_edit(edit, self.seconds_a_tick(), sample_rate));
        let found = match self.format.format_info().format {
            // The Vorbis decoder trims for itself.
            container::FORMAT_ID_OGG => None,
            container::FORMAT_ID_ISOMP4 if edit.is_some_and(|edit| edit.start_ticks > 0) => edited,
            container::FORMAT_ID_ISOMP4 => Gapless::of_itunes_tag(self.format.as_mut()).or(edited),
            _ => Gapless::of_track(&self.track),
        };
        found.unwrap_or(Gapless::NONE)
    }

    fn stated_frames(&self, sample_rate: u32) -> Option<u64> {
        // Bare MPEG streams have no length: Symphonia's is a guess from the bit rate.
        let guessed = [
            container::FORMAT_ID_MP1,
            container::FORMAT_ID_MP2,
            container::FORMAT_ID_MP3,
            container::FORMAT_ID_ADTS,
        ];
        if guessed.contains(&self.format.format_info().format) {
            return None;
        }
        let mut ticks = self.track.duration?.get();
        if self.format.format_info().format == container::FORMAT_ID_OGG {
            // It is the time of the end, and a recording of a broadcast does not begin at zero.
            ticks = ticks.saturating_sub(self.track.start_ts.get().max(0) as u64);
        }
        let seconds = ticks as f64 * self.seconds_a_tick();
        Some((seconds * f64::from(sample_rate)).round() as u64).filter(|&frames| frames > 0)
    }

    /// Decodes the next sound packet into `planes` and returns its sample rate; `None` at the end.
    fn decode_next(&mut self, planes: &mut Vec<Vec<f32>>) -> Result<Option<u32>, Error> {
        while let Some(packet) = self.next_packet()? {
            match self.decoder.decode(&packet) {
                Ok(audio) => {
                    audio.copy_to_vecs_planar(planes);
                    return Ok(Some(audio.spec().rate()));
                }
                Err(_) => self.lose(packet.block_dur().get()),
            }
        }
        Ok(None)
    }

    fn next_packet(&mut self) -> Result<Option<Packet>, Error> {
        loop {
            match self.format.next_packet() {
                Ok(Some(packet)) if packet.track_id != self.track.id => {}
                Ok(Some(packet)) => {
                    self.note_time(&packet);
                    return Ok(Some(packet));
                }
                // The next stream of a chained Ogg file begins.
                Err(Error::ResetRequired) => {
                    (self.track, self.decoder) =
                        audio_track(self.format.as_ref()).map_err(|_| Error::ResetRequired)?;
                    self.expected_tick = None;
                }
                end => return end,
            }
        }
    }

    /// FLAC and Ogg readers skip what fails its checksum, and only the time stamps show it.
    fn note_time(&mut self, packet: &Packet) {
        let jitter_seconds = match self.format.format_info().format {
            container::FORMAT_ID_FLAC => 0.0,
            container::FORMAT_ID_OGG => OGG_JITTER_SECONDS,
            _ => return,
        };
        let tick = packet.pts.get();
        let skipped = tick.saturating_sub(self.expected_tick.unwrap_or(tick));
        if skipped as f64 * self.seconds_a_tick() > jitter_seconds {
            self.lose(skipped as u64);
        }
        self.expected_tick = Some(tick.saturating_add_unsigned(packet.block_dur().get()));
    }

    fn lose(&mut self, ticks: u64) {
        self.lost_seconds += (ticks as f64 * self.seconds_a_tick()).min(MAX_LOSS_SECONDS);
    }
}

fn probe(source: impl MediaSource + 'static) -> Result<Box<dyn FormatReader>, AudioError> {
    let stream = MediaSourceStream::new(Box::new(source), Default::default());
    symphonia::default::get_probe()
        .probe(&Hint::new(), stream, Default::default(), Default::default())
        .map_err(explain)
}

fn audio_track(format: &dyn FormatReader) -> Result<(Track, Box<dyn AudioDecoder>), AudioError> {
    let track = format
        .default_track(TrackType::Audio)
        .ok_or(AudioError::NoSamples)?;
    let parameters = track
        .codec_params
        .as_ref()
        .and_then(|parameters| parameters.audio());
    let parameters = parameters.ok_or(AudioError::NoSamples)?;
    let channels = parameters
        .channels
        .as_ref()
        .map(|channels| channels.count());
    // Checked before the decoder sizes its buffers by them.
    if let (Some(sample_rate @ 1..), Some(channels)) = (parameters.sample_rate, channels) {
        Layout {
            sample_rate,
            channels,
            frames: None,
        }
        .within_limits()?;
    }
    // The MP3 decoder's own trimming would cut a file off at its guessed length.
    let options =
        AudioDecoderOptions::default().gapless(parameters.codec == codec::CODEC_ID_VORBIS);
    match symphonia::default::get_codecs().make_audio_decoder(parameters, &options) {
        Ok(decoder) => Ok((track.clone(), decoder)),
        Err(Error::Unsupported(_)) => Err(AudioError::Unsupported(codec_name(parameters, format))),
        Err(error) => Err(explain(error)),
    }
}

fn codec_name(parameters: &AudioCodecParameters, format: &dyn FormatReader) -> String {
    match parameters.codec {
        codec::CODEC_ID_AAC => "HE-AAC or surround AAC",
        codec::CODEC_ID_OPUS => "Opus",
        codec::CODEC_ID_SPEEX => "Speex",
        codec::CODEC_ID_AC3 => "Dolby Digital (AC-3)",
        codec::CODEC_ID_EAC3 => "Dolby Digital Plus (E-AC-3)",
        codec::CODEC_ID_TRUEHD => "Dolby TrueHD",
        codec::CODEC_ID_DCA => "DTS",
        codec::CODEC_ID_WMA => "WMA",
        codec::CODEC_ID_WAVPACK => "WavPack",
        codec::CODEC_ID_TTA => "True Audio (TTA)",
        _ => return format!("the codec in this {} file", format.format_info().long_name),
    }
    .into()
}

fn explain(error: Error) -> AudioError {
    match error {
        Error::IoError(error) if error.kind() == ErrorKind::UnexpectedEof => {
            AudioError::Damaged("it ends before its audio begins".into())
        }
        Error::IoError(error) => error.into(),
        Error::Unsupported(what) if what.contains("probe") => {
            AudioError::Damaged("no audio follows its header".into())
        }
        Error::Unsupported(what) => AudioError::Unsupported(format!("this kind of file ({what})")),
        error => AudioError::Damaged(error.to_string()),
    }
}

/// Symphonia panics on some malformed files, and one such file must not end a batch.
fn guarded<T>(work: impl FnOnce() -> Result<T, AudioError>) -> Result<T, AudioError> {
    catch_unwind(AssertUnwindSafe(work))
        .unwrap_or_else(|_| Err(AudioError::Damaged("the decoder gave up on it".into())))
}
