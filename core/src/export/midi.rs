//! A Standard MIDI File of format 0, since Ardour finds markers in no other.

use crate::text::one_line;
use crate::timeline::{Chart, TempoMap};
use midly::num::{u24, u28};
use midly::{Format, Header, MetaMessage, MidiMessage, Smf, Timing, TrackEvent, TrackEventKind};
use std::io::{Error, Result, Write};

const TICKS_PER_BEAT: u16 = 960;
const VELOCITY: u8 = 80;

/// At one tick, events go in this order.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    NoteOff,
    Grid,
    Marker,
    NoteOn,
}

fn tick(beats: f64) -> u64 {
    (beats * f64::from(TICKS_PER_BEAT)).round() as u64
}

/// Events lie on the host's beats, because importers lay ticks on the project's own tempo map.
pub fn write(chart: &Chart, output: &mut dyn Write) -> Result<()> {
    let grid = chart.marker_grid();
    let markers: Vec<_> = chart
        .markers()
        .map(|entry| (one_line(&entry.name), entry))
        .collect();
    let notes = chart.notes();
    let notes = &notes[notes.len() - markers.len()..];
    let meta = |tick, rank, message| (tick, rank, TrackEventKind::Meta(message));
    let mut events = vec![meta(0, Rank::Grid, MetaMessage::TrackName(b"Chords"))];
    events.extend(
        tempos(&grid)
            .into_iter()
            .map(|(tick, micros)| meta(tick, Rank::Grid, MetaMessage::Tempo(micros))),
    );
    for (beats, meter) in &grid.meters {
        let signature =
            MetaMessage::TimeSignature(meter.numerator(), meter.denominator().ilog2() as u8, 24, 8);
        events.push(meta(tick(*beats), Rank::Grid, signature));
    }
    for ((name, entry), notes) in markers.iter().zip(notes) {
        let [start, end] = [entry.start, entry.end].map(|seconds| tick(grid.beats_at(seconds)));
        events.push(meta(
            start,
            Rank::Marker,
            MetaMessage::Marker(name.as_bytes()),
        ));
        for key in notes.iter().filter(|_| end > start) {
            let note = |message| TrackEventKind::Midi {
                channel: 0.into(),
                message,
            };
            events.push((
                start,
                Rank::NoteOn,
                note(MidiMessage::NoteOn {
                    key: key.into(),
                    vel: VELOCITY.into(),
                }),
            ));
            events.push((
                end,
                Rank::NoteOff,
                note(MidiMessage::NoteOff {
                    key: key.into(),
                    vel: 0.into(),
                }),
            ));
        }
    }
    events.sort_by(|a, b| (a.0, &a.1).cmp(&(b.0, &b.1)));

    let (mut track, mut reached) = (Vec::new(), 0);
    for (tick, _, kind) in events {
        let delta = (tick - std::mem::replace(&mut reached, tick))
            .try_into()
            .ok()
            .and_then(u28::try_from);
        track.push(TrackEvent {
            delta: delta.ok_or_else(|| Error::other("the chords lie too far apart for MIDI"))?,
            kind,
        });
    }
    track.push(TrackEvent {
        delta: 0.into(),
        kind: TrackEventKind::Meta(MetaMessage::EndOfTrack),
    });
    let header = Header::new(Format::SingleTrack, Timing::Metrical(TICKS_PER_BEAT.into()));
    Smf {
        header,
        tracks: vec![track],
    }
    .write_std(output)
}

/// Microseconds a beat from each tick on, chosen so that the file reaches every corner on time
/// and rounding never adds up.
fn tempos(grid: &TempoMap) -> Vec<(u64, u24)> {
    let micros = |beat_seconds: f64| {
        (beat_seconds * 1e6)
            .round()
            .clamp(1.0, f64::from(u24::max_value().as_int()))
    };
    let (mut tempos, mut reached, mut seconds) = (Vec::new(), 0, 0.0);
    for corner in grid.corners().map(tick) {
        // Over a few ticks, the rounding of a tick would show as a wild tempo.
        if corner >= reached + u64::from(TICKS_PER_BEAT) / 16 {
            let beats = |ticks: u64| ticks as f64 / f64::from(TICKS_PER_BEAT);
            let tempo =
                micros((grid.seconds_at(beats(corner)) - seconds) / beats(corner - reached));
            tempos.push((reached, (tempo as u32).into()));
            (reached, seconds) = (corner, seconds + beats(corner - reached) * tempo / 1e6);
        }
    }
    tempos.push((
        reached,
        (micros(60.0 / grid.bpm_at(f64::MAX)) as u32).into(),
    ));
    tempos.dedup_by_key(|(_, micros)| *micros);
    tempos
}
