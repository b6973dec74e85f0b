//! The Ardour script, against a mock of Ardour.

use crate::{fixture, heard};
use concord_core::export::Format;
use concord_core::timeline::Settings;
use std::fs;
use std::process::Command;

const SCRIPT: &str = concat!(
    env!("CARGO_MANIFEST_DIR"),
    "/../assets/daw/concord_markers.lua"
);

fn labels(symbols: &str) -> String {
    let mut bytes = Vec::new();
    Format::Audacity
        .write(
            &heard(2.0, 1.5, symbols).chart(&Settings::default()),
            &mut bytes,
        )
        .unwrap();
    String::from_utf8(bytes).unwrap()
}

/// The messages and markers after importing each text into a session with a marker of the user's.
fn import(texts: &[&str]) -> Option<String> {
    let folder = tempfile::tempdir().unwrap();
    let mut lua = Command::new("lua5.3");
    lua.current_dir(&folder)
        .arg(fixture("mock_ardour.lua"))
        .arg(SCRIPT);
    for (number, text) in (1..).zip(texts) {
        let name = format!("{number}.txt");
        fs::write(folder.path().join(&name), text).unwrap();
        lua.arg(name);
    }
    let output = lua
        .output()
        .inspect_err(|_| eprintln!("skipped: lua5.3 is absent"))
        .ok()?;
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    String::from_utf8(output.stdout).ok()
}

#[test]
fn a_second_import_replaces_ours_and_spares_the_users() {
    let resaved = format!(
        "\u{feff}{}\r\n",
        labels("G D/F#").replace('\n', "\r\n").replace('.', ",")
    );
    let Some(session) = import(&[&labels("C F G"), &resaved]) else {
        return;
    };
    assert_eq!(session, "96000 Verse\n96000 ♪ G\n168000 ♪ D/F#\n");
}

#[test]
fn a_bad_or_empty_file_gets_a_message_and_changes_nothing() {
    let Some(session) = import(&[&labels("C"), "0 1 Am\n1 F", ""]) else {
        return;
    };
    let lines: Vec<_> = session.lines().collect();
    assert!(lines[0].starts_with("Line 2 of 2.txt"), "{session}");
    assert_eq!(
        lines[1..],
        ["3.txt holds no chords.", "96000 Verse", "96000 ♪ C"]
    );
}
