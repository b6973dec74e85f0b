//! Markers in copies of projects. The tests make their own projects, and read the copies with
//! parsers that are not ours.

mod copies;
mod damage;
mod dawproject;
mod fl_studio;
mod live;
mod made;
mod piano_roll;
#[path = "../support/mod.rs"]
mod support;
mod tempos;

use concord_core::project::{Daw, Project, ProjectError, Saved};
use concord_core::timeline::{Chart, TempoMap};
use std::fs;
use std::path::Path;

/// A chord each second, and no grid.
fn chart(symbols: &str) -> Chart {
    let chords = (0..).map(f64::from).zip(symbols.split(' '));
    let end = symbols.split(' ').count() as f64;
    support::chart(&Vec::from_iter(chords), end, |_| {}, None)
}

fn open(daw: Daw, bytes: &[u8]) -> Result<Project, ProjectError> {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, bytes).unwrap();
    Project::open(file.path(), daw)
}

fn save(project: &Project, chart: &Chart) -> Result<(Saved, Vec<u8>), ProjectError> {
    let folder = tempfile::tempdir().unwrap();
    let outcome = project.save_copy(chart, &folder.path().join("copy"));
    let files = fs::read_dir(&folder).unwrap().count();
    assert_eq!(files, usize::from(outcome.is_ok()));
    outcome.map(|saved| (saved.clone(), fs::read(saved.path).unwrap()))
}

fn marked(daw: Daw, bytes: &[u8], chart: &Chart) -> Vec<u8> {
    save(&open(daw, bytes).unwrap(), chart).unwrap().1
}

fn tempo(daw: Daw, bytes: &[u8]) -> TempoMap {
    open(daw, bytes).unwrap().tempo().unwrap()
}

/// Why a project, or else its tempo, is refused.
fn refusal(daw: Daw, bytes: &[u8]) -> String {
    let outcome = open(daw, bytes).and_then(|project| project.tempo());
    outcome.expect_err("it was accepted").to_string()
}

/// Such as `0 Intro, 2 ♪ Am`, by quarter notes, as another parser reads them.
fn listed(daw: Daw, bytes: &[u8]) -> String {
    let markers = made::markers(daw, bytes).into_iter();
    let markers: Vec<_> = markers.map(|(at, name)| format!("{at} {name}")).collect();
    markers.join(", ")
}

fn python(kind: &str, path: &Path) -> Option<serde_json::Value> {
    support::python("projects/fixtures/read_back.py", kind, path)
}

#[track_caller]
fn assert_near(found: f64, expected: f64) {
    assert!((found - expected).abs() < 1e-3, "{found} is not {expected}");
}

#[track_caller]
fn assert_says(message: &str, part: &str) {
    assert!(message.contains(part), "{message:?} lacks {part:?}");
}
