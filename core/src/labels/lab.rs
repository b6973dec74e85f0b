//! `.lab` files: a start, an end and a chord on each line.

use super::{Fault, Interval, Row, parse_label};

/// What may stand between fields, besides white space and, where numbers have none, commas.
const SEPARATORS: [char; 4] = [';', '|', '"', '\''];

pub(super) fn parse(text: &str) -> Result<Vec<Row>, Fault> {
    let mut rows = Vec::new();
    let mut headings = 0;
    for (line, number) in text.lines().zip(1..) {
        let line = line.trim_matches(is_separator_or_comma);
        // Audacity puts a label's frequency range on a line that begins with a backslash.
        if line.is_empty() || line.starts_with(['#', '%', '\\']) || line.starts_with("//") {
            continue;
        }
        let fault = |reason| Fault::new(Some(number), reason);
        if let Some((start, end, rest)) = times(line) {
            let label = parse_label(label_field(rest)).map_err(fault)?;
            rows.push((Interval { start, end, label }, Some(number)));
        } else if rows.is_empty() && is_heading(line) {
            headings += 1;
        } else {
            let excerpt: String = line.chars().take(60).collect();
            return Err(fault(format!(
                "expected a start, an end and a chord, found {excerpt:?}"
            )));
        }
    }
    if rows.is_empty() && (headings > 1 || text.contains('{')) {
        return Err(Fault::new(
            None,
            "not a label file: no line has a start, an end and a chord",
        ));
    }
    Ok(rows)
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

/// The two times that begin a line, and what follows them.
fn times(line: &str) -> Option<(f64, f64, &str)> {
    // A comma is a decimal mark if the line can be read that way, and a separator if not.
    [is_separator, is_separator_or_comma]
        .into_iter()
        .find_map(|separates| {
            let (start, rest) = first_field(line, separates);
            let (end, rest) = first_field(rest, separates);
            Some((seconds(start)?, seconds(end)?, rest))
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
