//! The rows that every kind of label file comes down to.

use crate::chord::Label;

/// Neighbours that overlap by less than this differ only by rounding or a slip of the mouse.
const OVERLAP_SECONDS: f64 = 0.1;
/// Gaps shorter than this come from rounding, and are closed.
const GAP_SECONDS: f64 = 1e-4;

/// A stretch of time with one label.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    /// Seconds from the start of the audio.
    pub start: f64,
    /// Seconds from the start of the audio.
    pub end: f64,
    /// What is played.
    pub label: Label,
}

/// What is wrong in a file, which is not named yet.
#[derive(Debug)]
pub(super) struct Fault {
    pub line: Option<usize>,
    pub reason: String,
}

impl Fault {
    pub(super) fn new(line: Option<usize>, reason: impl Into<String>) -> Self {
        Self {
            line,
            reason: reason.into(),
        }
    }
}

/// An interval as the file gives it, with its line if that is known.
pub(super) type Row = (Interval, Option<usize>);

/// Harte syntax or a chord symbol, also with the signs and spaces that people type.
pub(super) fn parse_label(written: &str) -> Result<Label, String> {
    let harte: String = written.split_whitespace().collect();
    match harte.replace('♭', "b").replace('♯', "#").as_str() {
        "" => Err("the chord is missing; write N for no chord".into()),
        "NC" | "N.C." | "N.C" | "N/C" => Ok(Label::NoChord),
        // Some write `a` for A minor and some for A major, so it is not taken for a symbol.
        text if text.starts_with(|c: char| c.is_ascii_lowercase()) => Err(format!(
            "`{text}` is not a chord: it must start with a capital from A to G"
        )),
        text => {
            (text.parse().or_else(|_| Label::from_symbol(text))).map_err(|error| format!("{error}"))
        }
    }
}

/// Sorts rows, drops those that are empty or repeated, and makes near neighbours meet exactly.
pub(super) fn tidy(mut rows: Vec<Row>) -> Result<Vec<Interval>, Fault> {
    for (Interval { start, end, .. }, line) in &mut rows {
        if !(start.is_finite() && end.is_finite() && *start > -OVERLAP_SECONDS) {
            return Err(Fault::new(
                *line,
                format!("{start} to {end} s is no time in a recording"),
            ));
        }
        if *end < *start - OVERLAP_SECONDS {
            let reason = format!("the chord at {start} s ends before it starts, at {end} s");
            return Err(Fault::new(*line, reason));
        }
        *start = start.max(0.0);
    }
    rows.retain(|(interval, _)| interval.end > interval.start);
    rows.sort_by(|(a, _), (b, _)| a.start.total_cmp(&b.start).then(a.end.total_cmp(&b.end)));
    rows.dedup_by_key(|(interval, _)| *interval);

    let mut intervals: Vec<Interval> = Vec::with_capacity(rows.len());
    for (next, line) in rows {
        if let Some(previous) = intervals.last_mut() {
            if previous.end > next.start + OVERLAP_SECONDS {
                let (start, end) = (next.start, previous.end);
                let reason =
                    format!("the chord at {start} s overlaps one that lasts until {end} s");
                return Err(Fault::new(line, reason));
            }
            if previous.end > next.start - GAP_SECONDS {
                previous.end = next.start;
            }
        }
        intervals.push(next);
    }
    intervals.retain(|interval| interval.end > interval.start);
    Ok(intervals)
}
