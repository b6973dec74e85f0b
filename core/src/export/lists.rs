//! The formats with a line for each chord.

use crate::chord::Label;
use crate::text::one_line;
use crate::timeline::{Chart, Entry};
use std::io::{Result, Write};

pub fn text(chart: &Chart, output: &mut dyn Write) -> Result<()> {
    chart
        .after_zero()
        .try_for_each(|entry| line(&entry, output))
}

/// One line of [`text`].
pub fn line(entry: &Entry, output: &mut dyn Write) -> Result<()> {
    let doubt = if entry.is_doubtful() { "  (?)" } else { "" };
    writeln!(
        output,
        "{:>10}  {}{doubt}",
        clock(entry.start),
        one_line(&entry.name)
    )
}

pub fn lab(chart: &Chart, output: &mut dyn Write) -> Result<()> {
    let mut reached = 0;
    let mut extend_to = |seconds: f64, label: Label| {
        let end = (seconds * 1000.0).round() as u64;
        if end <= reached {
            return Ok(());
        }
        let start = std::mem::replace(&mut reached, end);
        writeln!(
            output,
            "{:.3}\t{:.3}\t{}",
            start as f64 / 1000.0,
            end as f64 / 1000.0,
            label.harte(chart.key_at((start + end) as f64 / 2000.0))
        )
    };
    chart.after_zero().try_for_each(|entry| {
        extend_to(entry.start, Label::NoChord)?;
        extend_to(entry.end, entry.label)
    })
}

pub fn audacity(chart: &Chart, output: &mut dyn Write) -> Result<()> {
    chart.markers().try_for_each(|entry| {
        writeln!(
            output,
            "{:.6}\t{:.6}\t{}",
            entry.start,
            entry.end,
            one_line(&entry.name)
        )
    })
}

pub fn reaper_csv(chart: &Chart, output: &mut dyn Write) -> Result<()> {
    let mut table = csv::Writer::from_writer(output);
    table.write_record(["#", "Name", "Start", "End", "Length"])?;
    // A bare number would be read in the ruler's unit, perhaps as bars.
    for (number, entry) in (1..).zip(chart.markers()) {
        table.write_record([
            &format!("M{number}"),
            &one_line(&entry.name),
            &clock(entry.start),
            "",
            "",
        ])?;
    }
    table.flush()
}

/// As `m:ss.mmm`.
fn clock(seconds: f64) -> String {
    let milliseconds = (seconds * 1000.0).round() as u64;
    format!(
        "{}:{:02}.{:03}",
        milliseconds / 60_000,
        milliseconds / 1000 % 60,
        milliseconds % 1000
    )
}
