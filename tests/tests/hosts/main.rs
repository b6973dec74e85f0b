//! The plugin inside hosts.

mod audio;
mod bounce;
mod editing;
mod midi;
mod python;
mod reaper;
mod state;
mod transport;
#[cfg(target_os = "linux")]
mod windows;

use concord_core::analyser::Analyser;
use concord_core::chord::Label;
use concord_core::decode::{Evidence, Span};
use concord_core::model::Model;
use concord_core::timeline::{Chart, Entry, Settings, Timeline};
use concord_tests::clap::Host;
use concord_tests::music::{BAR_SECONDS, PROGRESSION, Voicing, labels, render};
use concord_tests::remote::Remote;

const RATE: f64 = 44_100.0;
/// The analysis's step in time.
const FRAME: f64 = concord_core::cqt::FRAME_SECONDS;

/// Chords with their starts.
type Changes = Vec<(f64, Label)>;

fn changes(chart: &Chart) -> Changes {
    let chords = chart
        .entries
        .iter()
        .filter(|entry| entry.label.chord().is_some());
    chords.map(|entry| (entry.start, entry.label)).collect()
}

/// What was played: one chord a bar, from `start`.
fn bars(voicings: &[Voicing], start: f64) -> Changes {
    (0..)
        .map(|bar| start + f64::from(bar) * BAR_SECONDS)
        .zip(labels(voicings))
        .collect()
}

#[track_caller]
fn assert_changes(found: &Changes, expected: &Changes, tolerance: f64) {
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
fn assert_heard(chart: &Chart, expected: &Changes) {
    assert_changes(&changes(chart), expected, 1.5 * FRAME);
}

fn progression() -> Vec<f32> {
    render(&PROGRESSION, RATE)
}

/// The progression from the project's start, with nothing unusual about it.
fn straight_run() -> Changes {
    let mut host = Host::built(RATE);
    host.play(&progression());
    changes(&host.chart())
}

/// What core gives with no host, no ring and no threads.
fn unhurried(audio: &[f32], sample_rate: f64) -> Vec<Entry> {
    let mut analyser = Analyser::new(&Model::shipped(), sample_rate).unwrap();
    let mut timeline = Timeline::default();
    timeline.record(&analyser.push(audio).unwrap());
    timeline.record(&analyser.finish().unwrap());
    timeline.chart(&Settings::default()).entries
}

fn label(harte: &str) -> Label {
    harte.parse().unwrap()
}

/// Fills a timeline with no audio and no model.
fn write_in(shared: &Remote, chords: &Changes) {
    let span = |&(start, label): &(f64, Label)| Span {
        start,
        end: start + BAR_SECONDS,
        evidence: Evidence::of(label),
    };
    shared.record(chords.iter().map(span).collect());
}
