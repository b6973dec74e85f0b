//! FL Studio's projects: a stream of events, in which an arrangement lists its time markers
//! between its playlist and its tracks.

mod automation;
mod events;

use super::document::Document;
use super::error::ProjectError;
use super::marker::{Marker, take_before};
use super::tempo::{self, Ramps};
use crate::timeline::{Meter, TempoMap};
use events::Event;
use std::ops::Range;

/// A marker has its tick in three bytes, and its kind in the fourth.
const LAST_TICK: u32 = (1 << 24) - 1;
const METER_KIND: u32 = 8;

pub struct Song {
    bytes: Vec<u8>,
    ticks_per_beat: u16,
    /// By ticks.
    markers: Vec<Marker>,
    /// The events of each marker.
    spans: Vec<Range<usize>>,
    /// Where a marker goes that comes after all of them.
    list_end: usize,
}

impl Song {
    pub fn parse(bytes: Vec<u8>) -> Result<Self, ProjectError> {
        let (ticks_per_beat, events) = events::read(&bytes)?;
        // An event of unknown length can derail the walk and still let it end with the file.
        // Then these landmarks are missing.
        stated_bpm(&events)?;
        let arrangement = events::current_arrangement(&events)?;
        let tracks = arrangement.iter().position(|it| it.id == events::TRACK);
        let tracks = tracks.ok_or_else(|| ProjectError::structure("its playlist has no tracks"))?;
        let (head, tracks) = arrangement.split_at(tracks);
        if tracks.iter().any(|event| event.id == events::MARKER) {
            return Err(ProjectError::structure("it has markers among its tracks"));
        }
        let list_end = tracks[0].span.start;
        let (mut markers, mut spans) = (Vec::new(), Vec::new());
        let groups: Vec<_> = marker_events(head).collect();
        for (at, group) in groups.iter().enumerate() {
            // After the last marker's name, an event is its own only if the marker before has it too.
            let is_its_own = |event: &&Event| {
                at + 1 < groups.len()
                    || event.id == events::MARKER_NAME
                    || (at > 0 && groups[at - 1].iter().any(|it| it.id == event.id))
            };
            let last = group.iter().rfind(is_its_own).unwrap_or(&group[0]);
            spans.push(group[0].span.start..last.span.end);
            let name = group.iter().find(|it| it.id == events::MARKER_NAME);
            let name = name.map_or(String::new(), |name| utf16(name.payload));
            markers.push(Marker {
                has_job: group[0].value() > LAST_TICK,
                ..Marker::found((group[0].value() & LAST_TICK).into(), &name)
            });
        }
        Ok(Self {
            bytes,
            ticks_per_beat,
            markers,
            spans,
            list_end,
        })
    }

    fn meters(&self, all: &[Event], arrangement: &[Event]) -> Vec<(f64, Meter)> {
        let meter = |events: &[Event], ids: [u8; 2]| {
            let value = |id| Some(events.iter().find(|it| it.id == id)?.value() as i32);
            let [above, below] = ids.map(value);
            // In a project that is set by steps and not by a signature, a beat is a quarter note.
            Meter::new(above?, below?).or(Meter::new(above?, 4))
        };
        let change = |group: &[Event]| {
            let beats = f64::from(group[0].value() & LAST_TICK) / f64::from(self.ticks_per_beat);
            let ids = [events::MARKER_NUMERATOR, events::MARKER_DENOMINATOR];
            Some((beats, meter(group, ids)?)).filter(|_| group[0].value() >> 24 == METER_KIND)
        };
        let first = meter(all, [events::BEATS_PER_BAR, events::BEAT_UNIT]);
        std::iter::once((0.0, first.unwrap_or(Meter::COMMON)))
            .chain(marker_events(arrangement).filter_map(change))
            .collect()
    }
}

/// For each marker, the events from it up to the next.
fn marker_events<'a, 'file>(
    events: &'a [Event<'file>],
) -> impl Iterator<Item = &'a [Event<'file>]> {
    let groups = events.chunk_by(|_, next| next.id != events::MARKER);
    groups.filter(|group| group[0].id == events::MARKER)
}

fn stated_bpm(events: &[Event]) -> Result<f64, ProjectError> {
    let tempo = events.iter().find(|event| event.id == events::TEMPO);
    let tempo = tempo.ok_or_else(|| ProjectError::structure("it states no tempo"))?;
    Ok(f64::from(tempo.value()) / 1000.0)
}

fn utf16(bytes: &[u8]) -> String {
    let units = bytes.as_chunks().0.iter().copied().map(u16::from_le_bytes);
    String::from_utf16_lossy(&units.take_while(|unit| *unit != 0).collect::<Vec<_>>())
}

fn write_markers(output: &mut Vec<u8>, markers: &[Marker]) {
    for marker in markers {
        output.push(events::MARKER);
        output.extend((marker.position as u32).to_le_bytes());
        // Even a plain marker has a metre.
        output.extend([events::MARKER_NUMERATOR, 4, events::MARKER_DENOMINATOR, 4]);
        let units = marker.name.encode_utf16().chain([0]);
        let name: Vec<_> = units.flat_map(u16::to_le_bytes).collect();
        events::write_long(output, events::MARKER_NAME, &name);
    }
}

impl Document for Song {
    fn markers(&self) -> &[Marker] {
        &self.markers
    }

    fn tempo(&self) -> Result<TempoMap, ProjectError> {
        let (ticks_per_beat, all) = events::read(&self.bytes)?;
        let arrangement = events::current_arrangement(&all)?;
        let points = automation::tempo_line(&all, arrangement, ticks_per_beat, stated_bpm(&all)?)?;
        tempo::map(&points, Ramps::OverBeats, &self.meters(&all, arrangement))
    }

    fn position(&self, _seconds: f64, beats: f64) -> Result<f64, ProjectError> {
        let tick = (beats * f64::from(self.ticks_per_beat)).round();
        let last_beat = LAST_TICK / u32::from(self.ticks_per_beat);
        match tick <= LAST_TICK.into() {
            true => Ok(tick),
            false => Err(ProjectError::TooLate(last_beat)),
        }
    }

    fn splice(&self, mut ours: &[Marker]) -> Vec<u8> {
        let (mut output, mut copied) = (Vec::new(), 0);
        for (marker, span) in self.markers.iter().zip(&self.spans) {
            output.extend(&self.bytes[copied..span.start]);
            if !marker.is_ours() {
                write_markers(&mut output, take_before(&mut ours, marker));
                output.extend(&self.bytes[span.clone()]);
            }
            copied = span.end;
        }
        output.extend(&self.bytes[copied..self.list_end]);
        write_markers(&mut output, ours);
        output.extend(&self.bytes[self.list_end..]);
        let length = (output.len() - events::HEADER) as u32;
        output[events::LENGTH_FIELD].copy_from_slice(&length.to_le_bytes());
        output
    }

    fn pack(&self, spliced: Vec<u8>) -> Result<Vec<u8>, ProjectError> {
        Ok(spliced)
    }
}
