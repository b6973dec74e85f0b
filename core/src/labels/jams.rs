//! The chord annotations of a JAMS file.

use serde::Deserialize;
use serde_json::Value;

use super::row::{Fault, Interval, Row, parse_label};

/// The namespaces of JAMS and of the ChoCo corpus whose values are in Harte syntax.
const HARTE_NAMESPACES: [&str; 3] = ["chord", "chord_harte", "chord_jparser_harte"];

#[derive(Deserialize)]
struct Jams {
    annotations: Vec<Annotation>,
    #[serde(default)]
    sandbox: Value,
}

#[derive(Deserialize)]
struct Annotation {
    namespace: String,
    /// Its shape depends on the namespace.
    #[serde(default)]
    data: Value,
}

pub(super) fn parse(text: &str) -> Result<Vec<Vec<Row>>, Fault> {
    let jams: Jams = serde_json::from_str(&with_null_for_non_numbers(text))
        .map_err(|error| Fault::new(None, format!("not a JAMS file: {error}")))?;
    if jams.sandbox["type"] == "score" {
        return Err(Fault::new(
            None,
            "this annotates a score: its times are not in seconds",
        ));
    }
    let (chords, others): (Vec<_>, Vec<_>) = (jams.annotations.iter())
        .partition(|annotation| HARTE_NAMESPACES.contains(&annotation.namespace.as_str()));
    if chords.is_empty() && !others.is_empty() {
        let found: Vec<_> = others
            .iter()
            .map(|other| format!("{:?}", other.namespace))
            .collect();
        let reason = format!(
            "no `chord` or `chord_harte` annotation, only {}",
            found.join(", ")
        );
        return Err(Fault::new(None, reason));
    }
    chords
        .iter()
        .map(|annotation| rows(&annotation.data, text))
        .collect()
}

/// Python, and so the `jams` package, writes `NaN` and `Infinity`, which JSON does not have.
fn with_null_for_non_numbers(text: &str) -> String {
    let mut json = String::with_capacity(text.len());
    let (mut quoted, mut escaped) = (false, false);
    let mut rest = text;
    while let Some(next) = rest.chars().next() {
        let mut words = ["NaN", "Infinity", "-Infinity"].into_iter();
        if !quoted && let Some(after) = words.find_map(|word| rest.strip_prefix(word)) {
            json.push_str("null");
            rest = after;
            continue;
        }
        quoted ^= next == '"' && !escaped;
        escaped = quoted && next == '\\' && !escaped;
        json.push(next);
        rest = &rest[next.len_utf8()..];
    }
    json
}

/// JAMS has a sparse form, a list of observations, and a dense one, with a list for each field.
fn rows(data: &Value, text: &str) -> Result<Vec<Row>, Fault> {
    match (data.as_array(), data["value"].as_array()) {
        (Some(sparse), _) => sparse
            .iter()
            .map(|seen| row(|field| &seen[field], text))
            .collect(),
        (_, Some(dense)) => (0..dense.len())
            .map(|i| row(|field| &data[field][i], text))
            .collect(),
        _ => Err(Fault::new(None, "a chord annotation has no list of `data`")),
    }
}

fn row<'a>(field: impl Fn(&str) -> &'a Value, text: &str) -> Result<Row, Fault> {
    let value = field("value");
    let number = |name| {
        let found = field(name);
        let quoted = || found.as_str()?.trim().parse().ok();
        found.as_f64().or_else(quoted).ok_or_else(|| {
            Fault::new(
                None,
                format!("the `{name}` of the chord {value} is {found}, not a number"),
            )
        })
    };
    let (start, duration) = (number("time")?, number("duration")?);
    let written = value
        .as_str()
        .ok_or_else(|| format!("{value} is not a chord label"));
    let label = written.and_then(parse_label).map_err(|reason| {
        // The parser keeps no positions, but a bad label is bad wherever it first stands.
        let quoted = value.is_string().then(|| value.to_string());
        let index = quoted.and_then(|quoted| text.lines().position(|line| line.contains(&quoted)));
        Fault::new(
            index.map(|index| index + 1),
            format!("at {start} s: {reason}"),
        )
    })?;
    Ok((
        Interval {
            start,
            end: start + duration,
            label,
        },
        None,
    ))
}
