//! Runs the model under test as the plugin and the command line do, with default settings.

use crate::player::SAMPLE_RATE;
use concord_core::analyser::Analyser;
use concord_core::audio::AudioReader;
use concord_core::chord::Label;
use concord_core::decode::{DEFAULT_READINESS, decode};
use concord_core::labels::Interval;
use concord_core::metrics::{Level, Scores};
use concord_core::model::Model;
use std::path::Path;
use std::sync::LazyLock;

static MODEL: LazyLock<Model> = LazyLock::new(|| match std::env::var_os("CONCORD_MODEL") {
    Some(path) => Model::load(path.as_ref()).expect("the model that CONCORD_MODEL names"),
    None => Model::shipped(),
});

fn analyser(sample_rate: u32) -> Analyser {
    Analyser::new(&MODEL, f64::from(sample_rate)).unwrap()
}

/// A file's samples and their rate.
pub fn read(path: &Path) -> (Vec<f32>, u32) {
    let mut reader = AudioReader::open(path).unwrap();
    let mut audio = Vec::new();
    while let Some(block) = reader.next_block().unwrap() {
        audio.extend_from_slice(block);
    }
    (audio, reader.sample_rate())
}

/// The chords of the timeline.
pub fn settled(audio: &[f32]) -> Vec<Interval> {
    settled_with_tuning(audio, SAMPLE_RATE).0
}

/// The chords of the timeline, and the tuning found in cents.
pub fn settled_with_tuning(audio: &[f32], sample_rate: u32) -> (Vec<Interval>, Option<f32>) {
    let mut analyser = analyser(sample_rate);
    let mut spans = analyser.push(audio).unwrap();
    spans.extend(analyser.finish().unwrap());
    let chords = decode(&spans, DEFAULT_READINESS)
        .iter()
        .map(|segment| Interval {
            start: segment.start,
            end: segment.end,
            label: segment.label,
        })
        .collect();
    (chords, analyser.tuning_cents())
}

/// What the live display shows, timed by how much audio it has been given.
pub fn live(audio: &[f32]) -> Vec<Interval> {
    const BLOCK: usize = 256;
    let mut analyser = analyser(SAMPLE_RATE);
    let mut shown: Vec<Interval> = Vec::new();
    let time = |blocks: usize| (blocks * BLOCK) as f64 / f64::from(SAMPLE_RATE);
    for (index, block) in audio.chunks_exact(BLOCK).enumerate() {
        analyser.push(block).unwrap();
        let (label, _) = analyser.live().unwrap();
        let (start, end) = (time(index + 1), time(index + 2));
        match shown.last_mut() {
            Some(last) if last.label == label => last.end = end,
            _ => shown.push(Interval { start, end, label }),
        }
    }
    shown
}

/// The share of time that is right as major or minor, in percent.
pub fn majmin(truth: &[Interval], heard: &[Interval]) -> f64 {
    100.0 * Scores::of(truth, heard).at(Level::Majmin).mir_eval
}

/// The labels in order, less any silence before the first chord and after the last.
pub fn progression(heard: &[Interval]) -> Vec<Label> {
    let is_chord = |interval: &Interval| interval.label.chord().is_some();
    let first = heard.iter().position(is_chord).unwrap_or(0);
    let end = heard.iter().rposition(is_chord).map_or(0, |last| last + 1);
    heard[first..end]
        .iter()
        .map(|interval| interval.label)
        .collect()
}

/// The progression as text.
pub fn names(heard: &[Interval]) -> String {
    let names: Vec<_> = progression(heard).iter().map(Label::to_string).collect();
    names.join(" ")
}
