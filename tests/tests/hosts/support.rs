//! What the tests play, and how they compare what comes of it.

use std::collections::BTreeSet;

use concord_core::export::voicing;

use concord_core::analyser::Analyser;
pub use concord_core::chord::Label;
pub use concord_core::decode::{Evidence, Span};
pub use concord_core::model::Model;
pub use concord_core::timeline::Timeline;
use concord_core::timeline::{Chart, Entry, Settings};
pub use concord_tests::clap::Host;
pub use concord_tests::music::{BAR_SECONDS, PROGRESSION, Voicing, labels, render, write_wav};
pub use concord_tests::remote::Remote;

pub const RATE: f64 = 44_100.0;
/// The analysis's step in time.
pub const FRAME: f64 = concord_core::cqt::FRAME_SECONDS;

/// Chords with their starts.
pub type Changes = Vec<(f64, Label)>;

pub fn changes(chart: &Chart) -> Changes {
    let chords = chart
        .entries
        .iter()
        .filter(|entry| entry.label.chord().is_some());
    chords.map(|entry| (entry.start, entry.label)).collect()
}

/// What was played: one chord a bar, from `start`.
pub fn bars(voicings: &[Voicing], start: f64) -> Changes {
    (0..)
        .map(|bar| start + f64::from(bar) * BAR_SECONDS)
        .zip(labels(voicings))
        .collect()
}

#[track_caller]
pub fn assert_changes(found: &Changes, expected: &Changes, tolerance: f64) {
    let text = |changes: &Changes| -> Vec<_> {
        changes
            .iter()
            .map(|(start, label)| format!("{start:.3} {label}"))
            .collect()
    };
    let same = found.len() == expected.len()
        && found
            .iter()
            .zip(expected)
            .all(|(a, b)| a.1 == b.1 && (a.0 - b.0).abs() <= tolerance);
    assert!(
        same,
        "found {:?}, expected {:?}",
        text(found),
        text(expected)
    );
}

/// The chart has these chords and no others, each within a frame or so of where it was played.
#[track_caller]
pub fn assert_heard(chart: &Chart, expected: &Changes) {
    assert_changes(&changes(chart), expected, 1.5 * FRAME);
}

pub fn progression() -> Vec<f32> {
    render(&PROGRESSION, RATE)
}

/// The progression from the project's start, with nothing unusual about it.
pub fn straight_run() -> Changes {
    let mut host = Host::built(RATE);
    host.play(&progression());
    changes(&host.chart())
}

/// What core gives with no host, no ring and no threads.
pub fn unhurried(audio: &[f32], sample_rate: f64) -> Vec<Entry> {
    let mut analyser = Analyser::new(&Model::shipped(), sample_rate).unwrap();
    let mut timeline = Timeline::default();
    timeline.record(&analyser.push(audio).unwrap());
    timeline.record(&analyser.finish().unwrap());
    timeline.chart(&Settings::default()).entries
}

pub fn silence(seconds: f64) -> Vec<f32> {
    vec![0.0; (seconds * RATE) as usize]
}

pub fn label(harte: &str) -> Label {
    harte.parse().unwrap()
}

pub fn spans(chords: &Changes) -> Vec<Span> {
    let span = |&(start, label): &(f64, Label)| Span {
        start,
        end: start + BAR_SECONDS,
        evidence: Evidence::of(label),
    };
    chords.iter().map(span).collect()
}

/// Fills a timeline with no audio and no model.
pub fn write_in(shared: &Remote, chords: &Changes) {
    shared.record(spans(chords));
}

/// Seconds, and the keys that are down from then on.
pub type Moment = (f64, Vec<u8>);

/// The keys that are down after each moment with events. No key is struck or released twice.
pub fn held_over_time(host: &Host) -> Vec<Moment> {
    let mut held = BTreeSet::new();
    let moments = host
        .notes
        .chunk_by(|a, b| a.seconds == b.seconds)
        .map(|notes| {
            for note in notes {
                assert!(
                    if note.velocity > 0 {
                        held.insert(note.key)
                    } else {
                        held.remove(&note.key)
                    },
                    "{note:?}"
                );
            }
            (notes[0].seconds, held.iter().copied().collect())
        });
    moments.collect()
}

pub fn held(host: &Host) -> Vec<u8> {
    held_over_time(host).pop().unwrap_or_default().1
}

pub fn keys(label: Label) -> Vec<u8> {
    voicing(label.chord().unwrap()).collect()
}
