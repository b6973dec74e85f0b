//! A ChordPro song of grids. A new grid starts wherever the metre, the key or the tempo changes.

use super::measure::{Measure, Sheet, Signs};
use super::page::BARS_PER_LINE;
use std::io::{Result, Write};

/// A cell with more characters sticks out of its column, and does not widen all the others.
const WIDEST: usize = 7;

pub fn write(sheet: &Sheet, output: &mut dyn Write) -> Result<()> {
    writeln!(output, "{{title: {}}}", plain(&sheet.title))?;
    if sheet.capo > 0 {
        writeln!(output, "{{capo: {}}}", sheet.capo)?;
    }
    if let Some(caveat) = sheet.caveat {
        writeln!(output, "{{comment: {caveat}}}")?;
    }
    let cells = sheet.measures.iter().flat_map(cells);
    let widths = cells.map(|cell| cell.chars().count());
    let width = widths.filter(|it| *it <= WIDEST).max().unwrap_or(0);
    let mut before = None::<Signs>;
    for passage in sheet.measures.chunk_by(|a, b| a.signs == b.signs) {
        let signs = passage[0].signs;
        let mut changes = Vec::new();
        for (at, (name, value)) in directives(signs).into_iter().enumerate() {
            if before.is_none_or(|before| directives(before)[at].1 != value) {
                writeln!(output, "{{{name}: {value}}}")?;
                changes.push(format!("{name} {value}"));
            }
        }
        // Programs print only the first value of each.
        if before.replace(signs).is_some() {
            writeln!(output, "{{comment: New {}}}", changes.join(", "))?;
        }
        let beats = passage[0].beats();
        writeln!(output, "\n{{start_of_grid: {BARS_PER_LINE}x{beats}}}")?;
        let (pickup, bars) = passage.split_at(usize::from(passage[0].lead_in > 0));
        for line in pickup.chunks(1).chain(bars.chunks(BARS_PER_LINE)) {
            let is_last = line.as_ptr_range().end == sheet.measures.as_ptr_range().end;
            write_line(line, width, if is_last { "|." } else { "|" }, output)?;
        }
        writeln!(output, "{{end_of_grid}}")?;
    }
    Ok(())
}

fn directives(signs: Signs) -> [(&'static str, String); 3] {
    [
        ("key", signs.written_key.to_string()),
        ("time", signs.meter.to_string()),
        ("tempo", signs.bpm.round().to_string()),
    ]
}

fn write_line(bars: &[Measure], width: usize, end: &str, output: &mut dyn Write) -> Result<()> {
    for bar in bars {
        write!(output, "| ")?;
        for cell in cells(bar) {
            write!(output, "{cell:width$} ")?;
        }
    }
    writeln!(output, "{end}")
}

/// One for each beat: a dot, a chord, or the chords that share the beat.
fn cells(bar: &Measure) -> impl Iterator<Item = String> {
    (0..bar.beats()).map(|beat| {
        if bar.runs_in(beat).next().is_none() {
            return ".".into();
        }
        let slots = beat * bar.slots_per_beat..(beat + 1) * bar.slots_per_beat;
        let names: Vec<_> = (bar.runs.iter())
            .filter(|run| run.slot < slots.end && slots.start < run.slot + run.slots)
            .map(|run| plain(&run.name).replace([' ', '~', '|'], "_"))
            .collect();
        names.join("~")
    })
}

/// ChordPro has no escapes that all programs know, so what it would take for a directive, a
/// chord, markup or a character's code becomes a sign that looks alike.
fn plain(text: &str) -> String {
    let alike = |character| match character {
        '{' | '[' => '(',
        '}' | ']' => ')',
        '<' => '‹',
        '>' => '›',
        '\\' => '/',
        other => other,
    };
    text.chars().map(alike).collect()
}
