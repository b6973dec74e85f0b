//! One recording gives the same chords however it was saved.

use std::io::Write;
use std::process::Stdio;

use crate::support::{DEMO, Scratch, agreement, in_repository, text};

/// Each conversion ends in the name of its output, and no two have the same stem.
fn assert_same_chords(conversions: &[&str], least: f64) {
    let Some(scratch) = Scratch::with_ffmpeg() else {
        return;
    };
    scratch.ffmpeg(&conversions.join(" "));
    let names: Vec<_> = conversions
        .iter()
        .map(|conversion| conversion.rsplit(' ').next().unwrap())
        .collect();
    scratch.succeeds(&format!(
        "analyze --format lab --out-dir out {DEMO} {}",
        names.join(" ")
    ));
    let clean = scratch.labels("out/demo.lab");
    assert!(clean.len() >= 4);
    for name in names {
        let found = scratch.labels(&format!("out/{}.lab", name.split('.').next().unwrap()));
        let share = agreement(&clean, &found);
        assert!(share >= least, "{name}: {share}");
        let overrun = found.last().unwrap().end - clean.last().unwrap().end;
        assert!(overrun.abs() < 0.015, "{name} is {overrun} s longer");
    }
}

#[test]
fn any_sample_rate() {
    assert_same_chords(
        &[
            "-ar 8000 8k.wav",
            "-ar 11025 11k.wav",
            "-ar 48000 48k.wav",
            "-ar 192000 192k.wav",
        ],
        0.95,
    );
}

#[test]
fn any_lossless_format() {
    let conversions = [
        "-c:a pcm_s24le 24.wav",
        "-c:a pcm_s32le 32.wav",
        "-c:a pcm_f32le float.wav",
        "-rf64 always rf64.wav",
        "aiff.aiff",
        "caf.caf",
        "-c:a alac alac.m4a",
        "-c:a pcm_s24be big.mov",
    ];
    assert_same_chords(&conversions, 0.995);
}

#[test]
fn any_lossy_format() {
    assert_same_chords(
        &[
            "-c:a pcm_u8 8.wav",
            "mp3.mp3",
            "-aac_coder fast aac.m4a",
            "-c:a libvorbis vorbis.ogg",
            "-compression_level 0 opus.opus",
            "-c:a adpcm_ima_qt ima4.aiff",
        ],
        0.95,
    );
}

#[test]
fn every_reported_file_gives_the_chords_of_the_clean_one() {
    let Ok(entries) = in_repository("../shared/data/reports").read_dir() else {
        return eprintln!("skipped: ../shared/data/reports is absent");
    };
    let scratch = Scratch::new();
    let mut names = Vec::new();
    for path in entries.map(|entry| entry.unwrap().path()) {
        let name = path.file_name().unwrap().to_string_lossy().into_owned();
        let is_audio = path.is_file() && !name.ends_with(".lab") && !name.ends_with(".json");
        if name.starts_with("file-") && is_audio {
            scratch.write(&name, std::fs::read(path).unwrap());
            names.push(name);
        }
    }
    assert!(names.len() >= 18);
    let clean = scratch.chords("file-clean.wav");
    for name in names {
        // Some state no delay, or a wrong one, and are off by up to 64 ms at each change.
        let share = agreement(&clean, &scratch.chords(&name));
        assert!(share > 0.9, "{name}: {share}");
    }
}

#[test]
fn any_layout_of_channels() {
    let conversions = [
        "-ac 1 mono.wav",
        "-af aformat=cl=mono,pan=stereo|c1=c0 silent-left.wav",
        "-af aformat=cl=mono,pan=stereo|c0=c0|c1=-1*c0 opposite.wav",
        "-af aformat=cl=mono,pan=5.1|FC=c0 centre.wav",
        "-ac 6 surround.flac",
    ];
    assert_same_chords(&conversions, 0.97);
}

#[test]
fn any_name() {
    let scratch = Scratch::new();
    let clean = scratch.chords(DEMO);
    for name in ["wrong.mp3", "UPPER.WAV", "none", "Füße–和音♭.flac"] {
        scratch.write(name, scratch.read(DEMO));
        assert_eq!(scratch.chords(name), clean, "{name}");
    }
}

#[test]
fn standard_input() {
    let Some(scratch) = Scratch::with_ffmpeg() else {
        return;
    };
    let clean = scratch.chords(DEMO);
    for bytes in [
        scratch.read(DEMO),
        scratch.ffmpeg("-c:a pcm_f32le -f wav -"),
    ] {
        let mut command = scratch.command("analyze - --format lab");
        let mut child = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        child.stdin.take().unwrap().write_all(&bytes).unwrap();
        let found = scratch.parse_lab(&text(&child.wait_with_output().unwrap().stdout));
        assert!(agreement(&clean, &found) > 0.995);
    }
    assert!(
        scratch
            .fails("analyze -", 1)
            .contains("standard input: the file is empty")
    );
    assert!(scratch.fails("analyze - -", 1).contains("only once"));
}

#[test]
fn a_truncated_file_gives_its_chords_and_a_warning() {
    let scratch = Scratch::new();
    let (clean, bytes) = (scratch.chords(DEMO), scratch.read(DEMO));
    scratch.write("cut", &bytes[..bytes.len() * 2 / 3]);
    let (lab, remarks) = scratch.warns("analyze cut --format lab");
    assert!(remarks.contains("cut: the file is truncated"), "{remarks}");
    let found = scratch.parse_lab(&lab);
    assert!((0.4..0.9).contains(&(found.last().unwrap().end / clean.last().unwrap().end)));
    assert!(agreement(&found, &clean) > 0.85);
}

#[test]
fn a_file_that_gives_no_audio_is_named_with_the_cause() {
    let scratch = Scratch::new();
    scratch.write("empty.wav", "");
    scratch.write("text.mp3", "These are the lyrics.");
    scratch.write("song.wma", b"\x30\x26\xb2\x75\x8e\x66\xcf\x11");
    scratch.write("folder/file", "");
    let cases = [
        ("missing.wav", "os error 2"),
        ("empty.wav", "empty"),
        ("text.mp3", "not an audio file"),
        ("song.wma", "WMA"),
        ("folder", "no audio files"),
    ];
    for (name, cause) in cases {
        let message = scratch.fails(&format!("analyze {name}"), 1);
        let reason = message
            .strip_prefix(&format!("error: {name}: "))
            .expect(&message);
        assert!(
            reason.contains(cause) && reason.lines().count() == 1,
            "{message}"
        );
    }
}
