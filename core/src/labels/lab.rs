//! Tables with a chord on each line: after a start and an end as in `.lab` files, or after a start
//! alone as Chordino writes them.

use super::row::{Fault, Interval, Row, parse_label};
use crate::chord::Label;

/// What may stand between fields, besides white space and, where numbers have none, commas.
const SEPARATORS: [char; 4] = [';', '|', '"', '\''];

/// What a line begins with, and what follows that.
enum Times<'a> {
    Span(f64, f64, &'a str),
    Start(f64, &'a str),
}

pub(super) fn parse(text: &str) -> Result<Vec<Row>, Fault> {
    let (mut rows, mut starts) = (Vec::new(), Vec::new());
    let (mut headings, mut numbered_title) = (0, None);
    for (line, number) in text.lines().zip(1..) {
        let first = rows.is_empty() && starts.is_empty();
        let line = if first { without_file_name(line) } else { line };
        let line = line.trim_matches(is_separator_or_comma);
        // Audacity puts a label's frequency range on a line that begins with a backslash.
        if line.is_empty() || line.starts_with(['#', '%', '\\']) || line.starts_with("//") {
            continue;
        }
        let fault = |reason| Fault::new(Some(number), reason);
        let label = |rest| parse_label(label_field(rest)).map_err(fault);
        match times(line) {
            Some(Times::Span(start, end, rest)) if starts.is_empty() => {
                let label = label(rest)?;
                rows.push((Interval { start, end, label }, Some(number)));
            }
            Some(Times::Start(start, rest)) if rows.is_empty() => match label(rest) {
                Ok(label) => starts.push((start, label, number)),
                Err(fault) if first && is_heading(line) => {
                    headings += 1;
                    numbered_title = Some((start, fault));
                }
                Err(fault) => return Err(fault),
            },
            _ if first && is_heading(line) => headings += 1,
            _ => {
                let times = if starts.is_empty() {
                    "a start, an end"
                } else {
                    "a start"
                };
                let excerpt: String = line.chars().take(60).collect();
                return Err(fault(format!(
                    "expected {times} and a chord, found {excerpt:?}"
                )));
            }
        }
    }
    if let Some(&(first_start, ..)) = starts.first() {
        return match numbered_title {
            // It was no title, but a first row with a broken chord.
            Some((start, fault)) if start < first_start => Err(fault),
            _ => each_until_the_next(starts),
        };
    }
    if rows.is_empty() && (headings > 1 || text.contains('{')) {
        return Err(Fault::new(
            None,
            "not a label file: no line has a start, an end and a chord",
        ));
    }
    Ok(rows)
}

/// From starts, chords and line numbers. The last must be no chord, and marks the end.
fn each_until_the_next(mut starts: Vec<(f64, Label, usize)>) -> Result<Vec<Row>, Fault> {
    starts.sort_by(|a, b| a.0.total_cmp(&b.0));
    if let Some(&(start, Label::Chord(_), line)) = starts.last() {
        let reason = format!("the chord at {start} s has no end: add a line with its end and N");
        return Err(Fault::new(Some(line), reason));
    }
    let row = |pair: &[(f64, Label, usize)]| {
        let ((start, label, line), end) = (pair[0], pair[1].0);
        (Interval { start, end, label }, Some(line))
    };
    Ok(starts.windows(2).map(row).collect())
}

/// Sonic Annotator begins its first row with the recording's name, in quotes.
fn without_file_name(line: &str) -> &str {
    match line
        .strip_prefix('"')
        .and_then(|line| line.split_once("\","))
    {
        Some((name, rest))
            if name.contains('.')
                && seconds(name).is_none()
                && name.contains(char::is_alphabetic)
                && times(rest).is_some() =>
        {
            rest
        }
        _ => line,
    }
}

fn is_separator(c: char) -> bool {
    c.is_whitespace() || SEPARATORS.contains(&c)
}

fn is_separator_or_comma(c: char) -> bool {
    c == ',' || is_separator(c)
}

/// Tells a title or a row of column names from a first row that is broken.
fn is_heading(line: &str) -> bool {
    let fields = || line.split(is_separator_or_comma);
    let numbers = fields().filter(|field| seconds(field).is_some()).count();
    let ends_in_chord = fields()
        .next_back()
        .is_some_and(|field| parse_label(field).is_ok());
    let starts_with_chord = fields()
        .next()
        .is_some_and(|field| parse_label(field).is_ok());
    !(numbers >= 1 && ends_in_chord || numbers >= 2 && starts_with_chord)
}

fn times(line: &str) -> Option<Times<'_>> {
    // A comma is a decimal mark if the line can be read that way, and a separator if not.
    [is_separator, is_separator_or_comma]
        .into_iter()
        .find_map(|separates| {
            let (start, rest) = first_field(line, separates);
            let (end, after_end) = first_field(rest, separates);
            if let (Some(start), Some(end)) = (seconds(start), seconds(end)) {
                return Some(Times::Span(start, end, after_end));
            }
            // In `0,1,"C"` the last comma shows the first to be a separator too.
            let is_two_fields = start.contains(',') && line[start.len()..].starts_with(',');
            let is_label = rest.starts_with(char::is_alphabetic) && !is_two_fields;
            // Vamp's simple host puts a colon after the time.
            let start = seconds(start.strip_suffix(':').unwrap_or(start))?;
            is_label.then_some(Times::Start(start, rest))
        })
}

fn first_field(text: &str, separates: fn(char) -> bool) -> (&str, &str) {
    let (field, rest) = text.split_once(separates).unwrap_or((text, ""));
    (
        field.trim_end_matches(','),
        rest.trim_start_matches(is_separator_or_comma),
    )
}

/// Seconds, or a clock time such as `1:02.5`.
fn seconds(field: &str) -> Option<f64> {
    field.split(':').try_fold(0.0, |minutes, part| {
        let value: f64 = part.replace(',', ".").parse().ok()?;
        value.is_finite().then_some(60.0 * minutes + value)
    })
}

/// The chord, without any further columns. Spaces and bracketed commas may be part of it.
fn label_field(rest: &str) -> &str {
    let mut bracketed = false;
    let ends_field = |c| {
        bracketed = c == '(' || bracketed && c != ')';
        c == '\t' || SEPARATORS.contains(&c) || c == ',' && !bracketed
    };
    let field = rest.split(ends_field).next().unwrap_or_default();
    // A confidence or a comment may follow after a space; the 7 of `C 7` must not be dropped.
    match field.split_once(' ') {
        Some((chord, more)) if more.starts_with("# ") => chord,
        Some((chord, more)) if more.contains('.') && seconds(more.trim()).is_some() => chord,
        _ => field,
    }
}
