//! Shared by the tests of projects and of lead sheets.

use concord_core::chord::Label;
use concord_core::decode::{Evidence, Span};
use concord_core::timeline::{Chart, Settings, TempoMap, Timeline};
use std::path::Path;
use std::process::Command;

/// Exactly these chords, each from its time in seconds until the next.
pub fn timeline(chords: &[(f64, &str)], end: f64, tempo: Option<TempoMap>) -> Timeline {
    let mut timeline = Timeline::default();
    timeline.tempo = tempo;
    let ends = chords.iter().skip(1).map(|(start, _)| *start).chain([end]);
    for (&(start, symbol), end) in chords.iter().zip(ends) {
        let label = Label::from_symbol(symbol).unwrap();
        let evidence = Evidence::of(label);
        timeline.record(&[Span {
            start,
            end,
            evidence,
        }]);
        timeline.correct(start..end, label);
    }
    timeline
}

/// In C major, unless `adjust` says otherwise.
pub fn chart(
    chords: &[(f64, &str)],
    end: f64,
    adjust: impl FnOnce(&mut Settings),
    tempo: Option<TempoMap>,
) -> Chart {
    let mut settings = Settings::default();
    settings.key = "C".parse().ok();
    adjust(&mut settings);
    timeline(chords, end, tempo).chart(&settings)
}

/// What a script under `tests` makes of a file.
pub fn python(script: &str, kind: &str, file: &Path) -> Option<serde_json::Value> {
    let Some(python) = std::env::var_os("CONCORD_PYTHON") else {
        eprintln!("skipped: CONCORD_PYTHON names no Python with tests/requirements.txt");
        return None;
    };
    let tests = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests");
    let mut command = Command::new(python);
    let output = command.arg(tests.join(script)).arg(kind).arg(file).output();
    let output = output.unwrap();
    let complaint = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{complaint}");
    Some(serde_json::from_slice(&output.stdout).unwrap())
}
