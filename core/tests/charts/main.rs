//! Chords and their names, the timeline, and every export.

mod ardour;
mod export;
mod grids;
mod harte;
mod keys;
mod names;
mod ranges;
mod stored;
mod tempo;
mod timeline;

use concord_core::chord::{Chord, Label};
use concord_core::decode::{Evidence, Span};
use concord_core::export::Format;
use concord_core::timeline::{Chart, Meter, Position, Timeline};
use std::ffi::OsStr;
use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::process::Command;
use tempfile::NamedTempFile;

fn label(symbol: &str) -> Label {
    Label::from_symbol(symbol).unwrap()
}

fn chord(symbol: &str) -> Chord {
    label(symbol).chord().unwrap()
}

/// One sure span for each symbol, `length` seconds long.
fn spans(start: f64, length: f64, symbols: &str) -> Vec<Span> {
    let span = |(at, symbol)| Span {
        start: start + f64::from(at) * length,
        end: start + f64::from(at + 1) * length,
        evidence: Evidence::of(label(symbol)),
    };
    (0..).zip(symbols.split_whitespace()).map(span).collect()
}

fn heard(start: f64, length: f64, symbols: &str) -> Timeline {
    let mut timeline = Timeline::default();
    timeline.record(&spans(start, length, symbols));
    timeline
}

/// Such as `0-2 C, 2-4.5 Am`.
fn outline(chart: &Chart) -> String {
    let rounded = |seconds: f64| (seconds * 1000.0).round() / 1000.0 + 0.0;
    let entries = chart.entries.iter().map(|entry| {
        format!(
            "{}-{} {}",
            rounded(entry.start),
            rounded(entry.end),
            entry.name
        )
    });
    entries.collect::<Vec<_>>().join(", ")
}

/// A project's true tempo map: from each time on, a tempo and its rise in a second.
struct Project(Vec<(f64, f64, f64)>);

impl Project {
    fn steady(bpm: f64) -> Self {
        Self(vec![(0.0, bpm, 0.0)])
    }

    fn position(&self, seconds: f64) -> Position {
        let (mut beats, mut tempo) = (0.0, self.0[0].1);
        for (at, (start, bpm, rise)) in self.0.iter().enumerate() {
            if at > 0 && seconds < *start {
                break;
            }
            let length = self
                .0
                .get(at + 1)
                .map_or(seconds, |next| next.0.min(seconds))
                - start;
            beats += (bpm + rise * length / 2.0) * length / 60.0;
            tempo = bpm + rise * length;
        }
        Position {
            seconds,
            beats,
            bpm: tempo,
            meter: Meter::COMMON,
            bar_start: None,
        }
    }

    /// Reports a position for each block, and counts those that were news.
    fn play(&self, timeline: &mut Timeline, seconds: Range<f64>, block: f64) -> usize {
        let times = (0..)
            .map(|at| seconds.start + f64::from(at) * block)
            .take_while(|time| *time < seconds.end);
        times
            .filter(|time| timeline.observe(&self.position(*time)))
            .count()
    }
}

fn bytes(format: Format, chart: &Chart) -> Vec<u8> {
    let mut bytes = Vec::new();
    format.write(chart, &mut bytes).unwrap();
    bytes
}

fn text(format: Format, chart: &Chart) -> String {
    String::from_utf8(bytes(format, chart)).unwrap()
}

fn file(format: Format, chart: &Chart) -> NamedTempFile {
    let file = NamedTempFile::with_suffix(format!(".{}", format.extension())).unwrap();
    fs::write(&file, bytes(format, chart)).unwrap();
    file
}

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("tests/charts/fixtures")
        .join(name)
}

fn shared_data() -> Option<PathBuf> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../shared/data");
    if !folder.is_dir() {
        eprintln!("skipped: ../shared/data is absent");
    }
    folder.is_dir().then_some(folder)
}

/// What other people's Python libraries make of a file.
fn read_back(kind: &str, path: &Path) -> Option<serde_json::Value> {
    let Some(python) = std::env::var_os("CONCORD_PYTHON") else {
        eprintln!("skipped: CONCORD_PYTHON names no Python with tests/requirements.txt");
        return None;
    };
    let output = Command::new(python)
        .args([
            fixture("read_back.py").as_os_str(),
            OsStr::new(kind),
            path.as_os_str(),
        ])
        .output()
        .unwrap();
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    Some(serde_json::from_slice(&output.stdout).unwrap())
}
