//! The packets of a file's audio track, decoded one by one.

use std::io::ErrorKind;

use symphonia::core::errors::Error;
use symphonia::core::formats::probe::Hint;
use symphonia::core::formats::well_known as container;
use symphonia::core::formats::{FormatReader, Track, TrackType};
use symphonia::core::io::{MediaSource, MediaSourceStream};
use symphonia::core::meta::Tag;
use symphonia::core::packet::Packet;

use super::coding::{PacketDecoder, TrackCoding};
use super::error::AudioError;
use super::gapless::{Edit, Gapless};
use super::tempo::TempoNotes;

/// A longer loss is more likely a wrong time stamp than missing audio.
const MAX_LOSS_SECONDS: f64 = 60.0;
/// The time stamps of sound Ogg files can be off by a packet; a lost page is longer.
const OGG_JITTER_SECONDS: f64 = 0.05;

/// What a container's header says, and Symphonia passes over.
#[derive(Default)]
pub(super) struct Hints {
    pub track_id: Option<u32>,
    pub coding: Option<TrackCoding>,
    /// What to call the coding, should it not be read.
    pub coding_name: Option<String>,
    pub edit: Option<Edit>,
    pub delay_seconds: f64,
    pub tempo: TempoNotes,
    /// The header promised more audio than there is.
    pub cut_short: bool,
    /// The file has no signature, and may well be no audio.
    pub unmarked: bool,
}

/// The audio track of a container, with its decoder.
pub(super) struct Packets {
    format: Box<dyn FormatReader>,
    hints: Hints,
    track: Track,
    decoder: PacketDecoder,
    first_tick: Option<i64>,
    /// The time stamp that the next packet should have.
    expected_tick: Option<i64>,
    /// The length of the packets that were missing or undecodable since this was last cleared.
    pub lost_seconds: f64,
}

impl Packets {
    pub(super) fn new(format: Box<dyn FormatReader>, hints: Hints) -> Result<Self, AudioError> {
        let (track, decoder) = audio_track(format.as_ref(), &hints)?;
        Ok(Self {
            format,
            hints,
            track,
            decoder,
            first_tick: None,
            expected_tick: None,
            lost_seconds: 0.0,
        })
    }

    /// The tags of the file and of the track, oldest first.
    pub(super) fn take_tags(&mut self) -> Vec<Tag> {
        let mut metadata = self.format.metadata();
        let mut tags = Vec::new();
        while let Some(revision) = metadata.current() {
            let tracks = revision.per_track.iter();
            let own = tracks.flat_map(|track| &track.metadata.tags);
            tags.extend(revision.media.tags.iter().chain(own).cloned());
            if metadata.pop().is_none() {
                break;
            }
        }
        tags
    }

    fn seconds_a_tick(&self) -> f64 {
        let base = self.track.time_base;
        base.map_or(0.0, |base| {
            f64::from(base.numer.get()) / f64::from(base.denom.get())
        })
    }

    /// Known once a packet has been decoded.
    pub(super) fn gapless(&self, tags: &[Tag], sample_rate: u32) -> Gapless {
        let rate = f64::from(sample_rate);
        // HE-AAC is decoded at half the rate that the container may count in.
        let doubled = (self.seconds_a_tick() * rate - 0.5).abs() < 1e-6;
        let counted = |gapless: Gapless| if doubled { gapless.halved() } else { gapless };
        let edit = self.hints.edit;
        let edited = edit.map(|edit| Gapless::of_edit(edit, sample_rate));
        let found = match self.format.format_info().format {
            container::FORMAT_ID_OGG => None,
            container::FORMAT_ID_ISOMP4 if edit.is_some_and(|edit| edit.start > 0.0) => edited,
            container::FORMAT_ID_ISOMP4 => Gapless::of_itunes_tag(tags)
                .map(counted)
                .or(edited.filter(|_| self.decoder.stated_delay() == 0)),
            _ => Gapless::of_track(&self.track).map(counted),
        };
        found.unwrap_or_else(|| match (self.delay_seconds() * rate).round() as u64 {
            _ if self.decoder.trims_itself() => Gapless::NONE,
            0 => Gapless::of_delay(self.decoder.stated_delay()),
            frames => Gapless::of_delay(frames),
        })
    }

    /// The stated delay or, if that is more, what lies before time zero. Matroska's time stamps
    /// include the stated delay, but only to the nearest tick.
    fn delay_seconds(&self) -> f64 {
        let (stated, tick) = (self.hints.delay_seconds, self.seconds_a_tick());
        let before_zero = -(self.first_tick.unwrap_or(0) as f64) * tick;
        if before_zero > stated + tick {
            before_zero
        } else {
            stated
        }
    }

    pub(super) fn stated_frames(&self, sample_rate: u32) -> Option<u64> {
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
        // Fragmented MP4 marks an unknown length with all ones.
        if [u64::from(u32::MAX), u64::MAX].contains(&ticks) {
            return None;
        }
        if self.format.format_info().format == container::FORMAT_ID_OGG {
            // It is the time of the end, and a recording of a broadcast does not begin at zero.
            ticks = ticks.saturating_sub(self.track.start_ts.get().max(0) as u64);
        }
        let seconds = ticks as f64 * self.seconds_a_tick();
        Some((seconds * f64::from(sample_rate)).round() as u64).filter(|&frames| frames > 0)
    }

    /// Decodes the next sound packet into `planes` and returns its sample rate; `None` at the end.
    pub(super) fn decode_next(&mut self, planes: &mut Vec<Vec<f32>>) -> Result<Option<u32>, Error> {
        while let Some(packet) = self.next_packet()? {
            match self.decoder.decode(&packet, planes) {
                None => self.lose(packet.block_dur().get()),
                sample_rate => return Ok(sample_rate),
            }
        }
        Ok(None)
    }

    fn next_packet(&mut self) -> Result<Option<Packet>, Error> {
        loop {
            match self.format.next_packet() {
                Ok(Some(packet)) if packet.track_id != self.track.id => {}
                Ok(Some(packet)) => {
                    self.first_tick.get_or_insert(packet.pts.get());
                    self.note_time(&packet);
                    return Ok(Some(packet));
                }
                // The next stream of a chained Ogg file begins.
                Err(Error::ResetRequired) => {
                    (self.track, self.decoder) = audio_track(self.format.as_ref(), &self.hints)
                        .map_err(|_| Error::ResetRequired)?;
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

pub(super) fn probe(
    source: impl MediaSource + 'static,
) -> Result<Box<dyn FormatReader>, AudioError> {
    let stream = MediaSourceStream::new(Box::new(source), Default::default());
    symphonia::default::get_probe()
        .probe(&Hint::new(), stream, Default::default(), Default::default())
        .map_err(explain)
}

fn audio_track(
    format: &dyn FormatReader,
    hints: &Hints,
) -> Result<(Track, PacketDecoder), AudioError> {
    let mut tracks = format.tracks().iter();
    let track = tracks
        .find(|track| Some(track.id) == hints.track_id)
        .or_else(|| format.default_track(TrackType::Audio))
        .ok_or(AudioError::NoSamples)?;
    let parameters = track.codec_params.as_ref().and_then(|any| any.audio());
    let coding =
        (hints.coding.clone()).or_else(|| Some(TrackCoding::Other(Box::new(parameters?.clone()))));
    let container = format.format_info();
    let name = (hints.coding_name.clone())
        .unwrap_or_else(|| format!("the coding in this {} file", container.long_name));
    let coding = coding.ok_or_else(|| AudioError::Unsupported(name.clone()))?;
    let decoder = PacketDecoder::new(coding, container.format, &name)?;
    Ok((track.clone(), decoder))
}

pub(super) fn explain(error: Error) -> AudioError {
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
