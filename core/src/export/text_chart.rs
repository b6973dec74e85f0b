//! A chord chart in plain text: four bars to a line, and a name or a dot for each beat or part of one.

use super::lists;
use crate::chord::Key;
use crate::text::one_line;
use crate::timeline::{Chart, ChartBar, Grid};
use std::io::{Result, Write};

const BARS_PER_LINE: usize = 4;

pub fn write(chart: &Chart, output: &mut dyn Write) -> Result<()> {
    let start = chart.markers().next().map_or(0.0, |first| first.start);
    let mut key = chart.key_at(start);
    if chart.key.is_some() {
        key_line(chart, key, output)?;
    }
    if chart.settings.capo > 0 {
        writeln!(output, "Capo: {}", chart.settings.capo)?;
    }
    let mut change_to = |next: Key, output: &mut dyn Write| {
        if std::mem::replace(&mut key, next) == next {
            Ok(())
        } else {
            key_line(chart, next, output)
        }
    };

    let bars = chart.bars_after(0.0);
    let (Some(tempo), Some(first)) = (&chart.tempo, bars.first()) else {
        return chart.after_zero().try_for_each(|entry| {
            change_to(chart.key_at(entry.start.max(start)), output)?;
            lists::line(&entry, output)
        });
    };
    let (bpm, mut meter) = match (chart.grid, chart.bpm().zip(chart.meter())) {
        (Grid::Song, Some(typical)) => typical,
        _ => (tempo.bpm_at(start), first.bar.meter),
    };
    writeln!(output, "Tempo: {bpm:.1} BPM, {meter}\n")?;

    let cell = |bar: &ChartBar| {
        let same = std::mem::replace(&mut meter, bar.bar.meter) == bar.bar.meter;
        let signature = if same {
            String::new()
        } else {
            format!("({meter}) ")
        };
        Cell {
            number: bar.bar.number,
            key: bar
                .slots
                .iter()
                .flatten()
                .last()
                .map(|at| chart.key_at(chart.entries[*at].start.max(start))),
            text: signature + &names(chart, bar),
        }
    };
    let mut cells: Vec<_> = bars.iter().map(cell).collect();
    // A bar in which nothing was heard stays in the key before it.
    for at in 1..cells.len() {
        cells[at].key = cells[at].key.or(cells[at - 1].key);
    }
    let width = cells
        .iter()
        .map(|cell| cell.text.chars().count())
        .max()
        .unwrap_or(0);
    // Bar 1 and each new key start a line.
    let sections = cells.chunk_by(|a, b| a.key == b.key && b.number != 1);
    for line in sections.flat_map(|section| section.chunks(BARS_PER_LINE)) {
        if let Some(key) = line[0].key {
            change_to(key, output)?;
        }
        let texts: Vec<_> = line
            .iter()
            .map(|cell| format!("{:width$}", cell.text))
            .collect();
        writeln!(output, "{:>4} | {} |", line[0].number, texts.join(" | "))?;
    }
    Ok(())
}

struct Cell {
    number: i64,
    key: Option<Key>,
    text: String,
}

fn key_line(chart: &Chart, key: Key, output: &mut dyn Write) -> Result<()> {
    match key.transposed(-i32::from(chart.settings.capo)) {
        shapes if shapes == key => writeln!(output, "Key: {key}"),
        shapes => writeln!(output, "Key: {key} (shapes in {shapes})"),
    }
}

/// A whole bar of one chord shows only its name, and a pickup only its own beats.
fn names(chart: &Chart, bar: &ChartBar) -> String {
    let name =
        |slot: &Option<usize>| slot.map_or("N.C.".into(), |at| one_line(&chart.entries[at].name));
    let names: Vec<_> = bar.slots[bar.lead_in..].iter().map(name).collect();
    let dotted = |run: &[String]| {
        let dots = if run.len() == bar.slots.len() {
            0
        } else {
            run.len() - 1
        };
        format!("{}{}", run[0], " .".repeat(dots))
    };
    let runs = names.chunk_by(|a, b| a == b);
    runs.map(dotted).collect::<Vec<_>>().join(" ")
}
