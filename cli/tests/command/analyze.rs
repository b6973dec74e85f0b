//! What `concord analyze` says of the demo clip, and how its options change that.

use std::io::Cursor;

use concord_core::export::Format;
use concord_core::labels::{self, Interval};
use concord_core::metrics::{Level, Scores};
use serde_json::Value;

use crate::support::{DEMO, Scratch, agreement, in_repository};

fn truth() -> Vec<Interval> {
    labels::read(&in_repository("assets/demo.lab")).unwrap()
}

fn json(scratch: &Scratch, options: &str) -> Value {
    serde_json::from_str(&scratch.succeeds(&format!("analyze {DEMO} {options}--format json")))
        .unwrap()
}

fn names(json: &Value) -> Vec<&str> {
    let chords = json["chords"].as_array().unwrap().iter();
    chords
        .map(|chord| chord["name"].as_str().unwrap())
        .filter(|name| *name != "N.C.")
        .collect()
}

fn silence(frames: usize) -> Vec<u8> {
    let spec = hound::WavSpec {
        channels: 1,
        sample_rate: 8000,
        bits_per_sample: 16,
        sample_format: hound::SampleFormat::Int,
    };
    let mut bytes = Cursor::new(Vec::new());
    let mut writer = hound::WavWriter::new(&mut bytes, spec).unwrap();
    (0..frames).for_each(|_| writer.write_sample(0_i16).unwrap());
    writer.finalize().unwrap();
    bytes.into_inner()
}

#[test]
fn names_the_chords_of_the_demo_from_start_to_end() {
    let scratch = Scratch::new();
    let lab = scratch.succeeds(&format!("analyze {DEMO} --format lab"));
    let rows: Vec<Vec<_>> = lab.lines().map(|line| line.split('\t').collect()).collect();
    assert!(
        rows.iter().all(|row| row.len() == 3)
            && rows.windows(2).all(|pair| pair[0][1] == pair[1][0]),
        "{lab}"
    );
    let found = scratch.parse_lab(&lab);
    assert_eq!(found[0].start, 0.0);
    assert!(
        Scores::of(&truth(), &found).at(Level::MajminInv).mir_eval > 0.85,
        "{lab}"
    );
}

#[test]
fn text_is_the_default_and_has_the_names_of_the_json() {
    let scratch = Scratch::new();
    let (text, json) = (
        scratch.succeeds(&format!("analyze {DEMO}")),
        json(&scratch, ""),
    );
    let mut words = text.split_whitespace();
    assert!(names(&json).len() >= 4);
    assert!(
        names(&json)
            .iter()
            .all(|name| words.any(|word| word == *name)),
        "{text}"
    );
    assert!(json["tuning_cents"].as_f64().unwrap().abs() < 10.0);
}

#[test]
fn every_format_is_the_same_in_a_file_as_on_standard_output() {
    let scratch = Scratch::new();
    for format in Format::ALL {
        let arguments = format!("analyze {DEMO} --bpm 96 --format {}", format.name());
        let printed = scratch.run(&arguments).stdout;
        assert_eq!(scratch.succeeds(&format!("{arguments} --out-dir out")), "");
        let written = scratch.read(&format!("out/demo.{}", format.extension()));
        assert!(printed.len() > 50 && printed == written, "{format:?}");
    }
    assert!(
        agreement(
            &scratch.labels("out/demo.lab"),
            &scratch.labels("out/demo.jams")
        ) > 0.999
    );
}

#[test]
fn silence_of_any_length_is_no_chord_with_a_warning() {
    let scratch = Scratch::new();
    for frames in [16, 800, 24_000] {
        scratch.write("quiet.wav", silence(frames));
        let (lab, remarks) = scratch.warns("analyze quiet.wav --format lab");
        let whole = Interval {
            start: 0.0,
            end: frames as f64 / 8000.0,
            label: "N".parse().unwrap(),
        };
        assert_eq!(scratch.parse_lab(&lab), [whole]);
        assert!(remarks.contains("no chord was heard"), "{remarks}");
    }
}

#[test]
fn detail_and_slash_chords_simplify() {
    let scratch = Scratch::new();
    let chords = |options: &str| -> Vec<_> {
        scratch
            .chords(&format!("{DEMO}{options}"))
            .iter()
            .filter_map(|row| row.label.chord())
            .collect()
    };
    let (full, plain) = (chords(""), chords(" --detail triads --no-slash"));
    assert!(full.iter().any(|chord| chord.bass() != chord.root()));
    assert!(full.iter().any(|chord| chord.tones().len() > 3));
    assert!(
        plain
            .iter()
            .all(|chord| chord.bass() == chord.root() && chord.tones().len() <= 3)
    );
}

#[test]
fn key_and_notation_name_the_chords() {
    let scratch = Scratch::new();
    let letters = json(&scratch, "--detail triads ");
    let tonic = names(&letters)[0];
    for (notation, name) in [("roman", "I"), ("nashville", "1")] {
        let json = json(
            &scratch,
            &format!("--detail triads --key {tonic} --notation {notation} "),
        );
        assert_eq!(names(&json)[0], name);
    }
    assert_eq!(json(&scratch, "--key F#m ")["key"], "F#m");
}

#[test]
fn the_grid_snaps_changes_and_bars_the_chart() {
    let scratch = Scratch::new();
    let snapped = scratch.chords(&format!("{DEMO} --bpm 90 --meter 3/4 --snap bar"));
    assert!(
        snapped.len() >= 4 && snapped.iter().all(|row| row.start % 2.0 == 0.0),
        "{snapped:?}"
    );
    let chart = scratch.succeeds(&format!(
        "analyze {DEMO} --format chart --bpm 90 --meter 3/4"
    ));
    assert!(chart.contains("3/4") && chart.contains(" | "), "{chart}");
}

#[test]
fn readiness_changes_how_many_chords_there_are() {
    let Some(scratch) = Scratch::with_ffmpeg() else {
        return;
    };
    scratch.ffmpeg("-af atempo=2,atempo=2,atempo=2,atempo=1.25 fast.wav");
    let count = |readiness| {
        scratch
            .chords(&format!("fast.wav --readiness {readiness}"))
            .len()
    };
    assert!(count(0) < count(1));
}

#[test]
fn the_frame_rule_covers_the_file_with_chords_of_half_a_second_or_more() {
    let chords = Scratch::new().chords(&format!("{DEMO} --frame-rule"));
    assert!(chords.iter().all(|chord| chord.end - chord.start >= 0.5));
    assert!(chords.windows(2).all(|pair| pair[0].end == pair[1].start));
    assert!(Scores::of(&truth(), &chords).at(Level::Root).mir_eval > 0.8);
}

#[test]
fn the_live_answer_follows_the_chords_a_little_late() {
    let scratch = Scratch::new();
    let (settled, live) = (
        scratch.chords(DEMO),
        scratch.chords(&format!("{DEMO} --live")),
    );
    assert_eq!(live.last().unwrap().end, settled.last().unwrap().end);
    let right_after = |delay: f64| {
        let late = |row: Interval| Interval {
            start: row.start + delay,
            end: row.end + delay,
            ..row
        };
        Scores::of(&Vec::from_iter(truth().into_iter().map(late)), &live)
            .at(Level::Root)
            .mir_eval
    };
    assert!(right_after(0.15) > right_after(0.0) && right_after(0.15) > 0.75);
}

#[test]
fn a_model_file_is_used_or_refused_by_name() {
    let scratch = Scratch::new();
    let model = std::fs::read(in_repository("assets/model.safetensors")).unwrap();
    scratch.write("copy.safetensors", &model);
    scratch.write("half.safetensors", &model[..model.len() / 2]);
    assert_eq!(
        scratch.chords(&format!("{DEMO} --model copy.safetensors")),
        scratch.chords(DEMO)
    );
    for name in ["half.safetensors", "gone.safetensors"] {
        let message = scratch.fails(&format!("analyze {DEMO} --model {name}"), 1);
        assert_eq!(message.matches(name).count(), 1, "{message}");
    }
}

#[test]
fn a_wrong_option_is_refused_before_any_work() {
    let scratch = Scratch::new();
    let cases = [
        ("--format docx", "reaper-csv"),
        ("--readiness 2", "from 0 to 1"),
        ("--bpm NaN", "at least 1"),
        ("--bpm 90 --meter 4/5", "power of two"),
        ("--meter 3/4", "--bpm"),
        ("--snap beat", "--bpm"),
        ("--bar-one 1", "--bpm"),
        ("--bpm fast", "auto"),
        ("--bpm auto --bar-one inf", "seconds"),
        ("--key E@soon", "seconds"),
        ("--transpose 99", "-24"),
        ("--capo -1", "12"),
        ("--key H", "F#m"),
        ("--live --readiness 1", "cannot be used with"),
    ];
    for (options, hint) in cases {
        let message = scratch.fails(&format!("analyze {DEMO} {options}"), 2);
        assert!(message.contains(hint), "{options}: {message}");
    }
}
