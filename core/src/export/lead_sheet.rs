//! A chord chart in plain text: four bars to a line, and a name or a dot for each beat.

use super::{lists, one_line};
use crate::timeline::{Bar, Chart, TempoMap};
use std::io::{Result, Write};

const BARS_PER_LINE: usize = 4;

pub fn write(chart: &Chart, output: &mut dyn Write) -> Result<()> {
    if let Some(key) = chart.key {
        writeln!(output, "Key: {key}")?;
    }
    let (Some(tempo), Some(first), Some(last)) =
        (&chart.tempo, chart.markers().next(), chart.markers().last())
    else {
        return lists::text(chart, output);
    };
    // A chord that comes just before a bar line belongs after it.
    let from = tempo.seconds_at(tempo.beats_at(first.start) + 0.2);
    let bars = tempo
        .bars_from(from)
        .enumerate()
        .take_while(|(at, bar)| *at == 0 || bar.beats.start + 0.2 < tempo.beats_at(last.end));
    let bars: Vec<_> = bars.map(|(_, bar)| bar).collect();
    writeln!(
        output,
        "Tempo: {:.1} BPM, {}\n",
        tempo.bpm_at(first.start),
        bars[0].meter
    )?;

    let mut meter = bars[0].meter;
    let mut cell = |bar: &Bar| match std::mem::replace(&mut meter, bar.meter) == bar.meter {
        true => beats(chart, tempo, bar),
        false => format!("({}) {}", bar.meter, beats(chart, tempo, bar)),
    };
    let cells: Vec<_> = bars.iter().map(&mut cell).collect();
    let width = cells
        .iter()
        .map(|cell| cell.chars().count())
        .max()
        .unwrap_or(0);
    for (bars, cells) in bars.chunks(BARS_PER_LINE).zip(cells.chunks(BARS_PER_LINE)) {
        let cells: Vec<_> = cells.iter().map(|cell| format!("{cell:width$}")).collect();
        writeln!(output, "{:>4} | {} |", bars[0].number, cells.join(" | "))?;
    }
    Ok(())
}

/// Each beat shows the chord that sounds in its middle. A bar of one chord shows only its name.
fn beats(chart: &Chart, tempo: &TempoMap, bar: &Bar) -> String {
    let middles =
        (0..).map(|beat| bar.beats.start + (f64::from(beat) + 0.45) * bar.meter.beat_length());
    let name = |beats| {
        chart
            .index_at(tempo.seconds_at(beats))
            .map_or("N.C.".into(), |at| one_line(&chart.entries[at].name))
    };
    let names: Vec<_> = middles
        .take_while(|beats| *beats < bar.beats.end)
        .map(name)
        .collect();
    let runs: Vec<_> = names.chunk_by(|a, b| a == b).collect();
    let dotted = |run: &&[String]| {
        format!(
            "{}{}",
            run[0],
            " .".repeat(if runs.len() > 1 { run.len() - 1 } else { 0 })
        )
    };
    runs.iter().map(dotted).collect::<Vec<_>>().join(" ")
}
