//! A script for FL Studio's piano roll. Scripts there cannot read files, so it holds the chords.

use crate::text::one_line;
use crate::timeline::Chart;
use std::io::{Result, Write};

const SCRIPT: &str = include_str!("piano_roll.py");

pub fn write(chart: &Chart, output: &mut dyn Write) -> Result<()> {
    let (grid, notes, mut chords) = (chart.marker_grid(), chart.notes(), String::new());
    let unmarked = notes.len() - chart.markers().count();
    for (entry, notes) in chart.markers().zip(&notes[unmarked..]) {
        let [start, end] = [entry.start, entry.end].map(|it| grid.beats_at(it).max(0.0));
        let (name, keys) = (
            literal(&one_line(&entry.name)),
            Vec::from_iter(notes.iter()),
        );
        chords += &format!("    ({start:.4}, {end:.4}, {name}, {keys:?}),\n");
    }
    let script = SCRIPT.replacen("CHORDS = []", &format!("CHORDS = [\n{chords}]"), 1);
    output.write_all(script.as_bytes())
}

/// A Python string in ASCII, which reads the same in whatever encoding FL Studio assumes.
fn literal(text: &str) -> String {
    let escaped = |character: char| match character {
        ' '..='~' if !matches!(character, '"' | '\\') => character.to_string(),
        _ => format!("\\U{:08x}", u32::from(character)),
    };
    format!("\"{}\"", text.chars().map(escaped).collect::<String>())
}
