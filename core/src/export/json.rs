//! Our own JSON, and JAMS.

use crate::chord::Key;
use crate::timeline::{Beat, Chart, Entry};
use serde_json::{Value, json};
use std::io::{Result, Write};

const VERSION: u32 = 1;

fn rounded(value: impl Into<f64>, decimals: i32) -> f64 {
    (value.into() * 10f64.powi(decimals)).round() / 10f64.powi(decimals) + 0.0
}

fn print(document: &Value, output: &mut dyn Write) -> Result<()> {
    serde_json::to_writer_pretty(&mut *output, document)?;
    writeln!(output)
}

pub fn json(chart: &Chart, output: &mut dyn Write) -> Result<()> {
    let chord = |entry: Entry| {
        let (chord, key) = (entry.label.chord(), chart.key_at(entry.start));
        json!({
            "start": rounded(entry.start, 3),
            "end": rounded(entry.end, 3),
            "start_beat": chart.tempo.as_ref().map(|tempo| rounded(tempo.beats_at(entry.start), 3)),
            "label": entry.label.harte(key),
            "name": entry.name,
            "root": chord.map(|chord| chord.spell(chord.root(), key)),
            "bass": chord.map(|chord| chord.spell(chord.bass(), key)),
            "confidence": rounded(entry.confidence, 3),
            "corrected": entry.corrected,
        })
    };
    let beat = |beat: Beat| json!({ "time": rounded(beat.time, 3), "beat": beat.beat });
    let key = |(start, key): (f64, Key)| json!({ "start": start, "key": key });
    let document = json!({
        "version": VERSION,
        "key": chart.key,
        "keys": keys(chart).into_iter().map(key).collect::<Vec<_>>(),
        "tempo_bpm": chart.bpm().map(|bpm| rounded(bpm, 3)),
        "meter": chart.meter().map(|meter| meter.to_string()),
        "beats": chart.beats().into_iter().map(beat).collect::<Vec<_>>(),
        "transpose": chart.settings.transpose,
        "capo": chart.settings.capo,
        "tuning_cents": chart.tuning_cents.map(|cents| rounded(cents, 1)),
        "chords": chart.after_zero().map(chord).collect::<Vec<_>>(),
    });
    print(&document, output)
}

pub fn jams(chart: &Chart, output: &mut dyn Write) -> Result<()> {
    let observation = |start: f64, end: f64, value: Value, confidence: Option<f64>| {
        let (start, end) = (rounded(start, 3), rounded(end, 3));
        json!({ "time": start, "duration": rounded(end - start, 3), "value": value, "confidence": confidence })
    };
    let duration = chart
        .after_zero()
        .last()
        .map_or(0.0, |last| rounded(last.end, 3));
    let chord = |entry: Entry| {
        let label = entry.label.harte(chart.key_at(entry.start));
        observation(
            entry.start,
            entry.end,
            label.into(),
            Some(rounded(entry.confidence, 3)),
        )
    };
    let beat = |beat: Beat| observation(beat.time, beat.time, beat.beat.into(), None);
    let keys = keys(chart);
    let key = |(at, (start, key)): (usize, &(f64, Key))| {
        let end = keys.get(at + 1).map_or(duration, |(next, _)| *next);
        let mode = if key.minor { "minor" } else { "major" };
        let name = format!("{}:{mode}", key.spell(key.tonic));
        observation(*start, end, name.into(), None)
    };
    let annotations: [(&str, Vec<Value>); 3] = [
        ("chord", chart.after_zero().map(chord).collect()),
        ("beat", chart.beats().into_iter().map(beat).collect()),
        ("key_mode", keys.iter().enumerate().map(key).collect()),
    ];
    let annotation = |(namespace, data): (&str, Vec<Value>)| {
        (namespace == "chord" || !data.is_empty()).then(|| json!({
            "namespace": namespace,
            "annotation_metadata": { "data_source": "program", "annotation_tools": concat!("Concord ", env!("CARGO_PKG_VERSION")) },
            "data": data,
        }))
    };
    let annotations: Vec<_> = annotations.into_iter().filter_map(annotation).collect();
    print(
        &json!({ "file_metadata": { "duration": duration }, "annotations": annotations }),
        output,
    )
}

/// The keys from time zero on, each with its start.
fn keys(chart: &Chart) -> Vec<(f64, Key)> {
    let first = chart.key.map(|_| (0.0, chart.key_at(0.0)));
    let later = chart
        .keys
        .iter()
        .skip(1)
        .filter(|change| change.start > 0.0);
    let later = later.map(|change| (rounded(change.start, 3), change.key));
    first.into_iter().chain(later).collect()
}
