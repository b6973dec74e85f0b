//! The built VST3 in real hosts from PyPI. `CONCORD_PYTHON` names an interpreter that has them.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Arc;

use concord_core::audio::AudioReader;
use concord_tests::built_library;
use concord_tests::clap::open_state;

use crate::support::*;

fn bundle(folder: &Path) -> PathBuf {
    let (bundle, architecture) = (folder.join("Concord.vst3"), std::env::consts::ARCH);
    let library = bundle.join(format!("Contents/{architecture}-linux/Concord.so"));
    std::fs::create_dir_all(library.parent().unwrap()).unwrap();
    std::fs::copy(built_library(), library).unwrap();
    bundle
}

/// Plays `audio` through a host, which checks the pass-through, and opens the state that it saves.
fn run(host: &str, audio: &[f32], sample_rate: u32) -> Option<Arc<Remote>> {
    let Some(python) = std::env::var_os("CONCORD_PYTHON").filter(|_| cfg!(target_os = "linux"))
    else {
        eprintln!(
            "skipped: this needs Linux, and CONCORD_PYTHON set to a Python with tests/requirements.txt"
        );
        return None;
    };
    let folder = tempfile::tempdir().unwrap();
    let input = write_wav(folder.path(), audio, sample_rate);
    let state = folder.path().join("state.json");
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/python/play_vst3.py");
    let output = Command::new(python)
        .args([script, host])
        .args([&bundle(folder.path()), &input, &state])
        .output()
        .unwrap();
    assert!(
        output.status.success(),
        "{}: {}",
        output.status,
        String::from_utf8_lossy(&output.stderr)
    );
    Some(open_state(&std::fs::read(state).unwrap()))
}

#[test]
fn dawdreamer_bounces_saves_and_reopens_the_chords() {
    if let Some(saved) = run("dawdreamer", &progression().repeat(5), RATE as u32) {
        let chart = saved.chart();
        assert_heard(&chart, &bars(&PROGRESSION.repeat(5), 0.0));
        assert_eq!(chart.tempo.as_ref().unwrap().bpm_at(20.0), 90.0);
    }
}

#[test]
fn a_real_recording_in_dawdreamer_gets_the_chords_that_its_file_gets() {
    let path = Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("../../shared/data/guitarset/05_Rock1-130-A_comp_mic.flac");
    if !path.exists() {
        return eprintln!("skipped: {} is absent", path.display());
    }
    let (mut reader, mut audio) = (AudioReader::open(&path).unwrap(), Vec::new());
    while let Some(block) = reader.next_block().unwrap() {
        audio.extend(block);
    }
    if let Some(saved) = run("dawdreamer", &audio, reader.sample_rate()) {
        let chords = unhurried(&audio, reader.sample_rate().into())
            .into_iter()
            .filter(|entry| entry.label.chord().is_some());
        let expected: Changes = chords.map(|entry| (entry.start, entry.label)).collect();
        assert!(expected.len() >= 4);
        assert_changes(&changes(&saved.chart()), &expected, FRAME);
    }
}

#[test]
fn pedalboard_passes_mono_and_stereo_and_with_no_transport_records_nothing() {
    if let Some(saved) = run("pedalboard", &progression(), RATE as u32) {
        assert_eq!(saved.chart().entries, []);
    }
}
