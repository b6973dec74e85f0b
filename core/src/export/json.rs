//! Our own JSON, and JAMS.

use super::harte;
use crate::chord::Key;
use crate::timeline::{Chart, Entry};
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
    let key = chart.key.unwrap_or(Key::C_MAJOR);
    let chord = |entry: Entry| {
        let chord = entry.label.chord();
        json!({
            "start": rounded(entry.start, 3),
            "end": rounded(entry.end, 3),
            "start_beat": chart.tempo.as_ref().map(|tempo| rounded(tempo.beats_at(entry.start), 3)),
            "label": harte(entry.label, chart),
            "name": entry.name,
            "root": chord.map(|chord| chord.spell(chord.root(), key)),
            "bass": chord.map(|chord| chord.spell(chord.bass(), key)),
            "confidence": rounded(entry.confidence, 3),
            "corrected": entry.corrected,
        })
    };
    let document = json!({
        "version": VERSION,
        "key": chart.key,
        "tuning_cents": chart.tuning_cents.map(|cents| rounded(cents, 1)),
        "chords": chart.after_zero().map(chord).collect::<Vec<_>>(),
    });
    print(&document, output)
}

pub fn jams(chart: &Chart, output: &mut dyn Write) -> Result<()> {
    let observation = |entry: Entry| {
        let (start, end) = (rounded(entry.start, 3), rounded(entry.end, 3));
        json!({ "time": start, "duration": rounded(end - start, 3), "value": harte(entry.label, chart), "confidence": rounded(entry.confidence, 3) })
    };
    let annotation = json!({
        "namespace": "chord",
        "annotation_metadata": { "data_source": "program", "annotation_tools": concat!("Concord ", env!("CARGO_PKG_VERSION")) },
        "data": chart.after_zero().map(observation).collect::<Vec<_>>(),
    });
    let duration = chart
        .after_zero()
        .last()
        .map_or(0.0, |last| rounded(last.end, 3));
    print(
        &json!({ "file_metadata": { "duration": duration }, "annotations": [annotation] }),
        output,
    )
}
