//! Tempo, bars and keys, found in music that the tests play.

use serde_json::{Value, json};

use crate::band::Band;
use crate::support::{Scratch, text};

fn with_song(wav: Vec<u8>) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("song.wav", wav);
    scratch
}

fn analysed(scratch: &Scratch, options: &str) -> Value {
    let arguments = format!("analyze song.wav --format json --detail triads --no-slash {options}");
    serde_json::from_str(&scratch.succeeds(arguments.trim_end())).unwrap()
}

fn names(json: &Value) -> String {
    let names = json["chords"]
        .as_array()
        .unwrap()
        .iter()
        .map(|chord| chord["name"].as_str().unwrap());
    names
        .filter(|name| *name != "N.C.")
        .collect::<Vec<_>>()
        .join(" ")
}

fn first_downbeat(json: &Value) -> f64 {
    let mut beats = json["beats"].as_array().unwrap().iter();
    beats.find(|beat| beat["beat"] == 1).unwrap()["time"]
        .as_f64()
        .unwrap()
}

#[track_caller]
fn assert_grid(json: &Value, bpm: f64, meter: &str, bar_one: f64) {
    let found = (
        json["tempo_bpm"].as_f64().unwrap(),
        &json["meter"],
        first_downbeat(json),
    );
    assert!(
        (found.0 - bpm).abs() < 0.1 && found.1 == meter && (found.2 - bar_one).abs() < 0.04,
        "{found:?}"
    );
}

#[test]
fn a_click_tempo_is_found_exactly() {
    for bpm in [103.0, 126.5] {
        let scratch = with_song(Band::at(bpm).play(&"D Bm G A ".repeat(3)));
        assert_grid(&analysed(&scratch, "--bpm auto"), bpm, "4/4", 0.0);
    }
}

#[test]
fn a_fast_tempo_is_found_or_its_half() {
    let scratch = with_song(Band::at(172.0).play(&"Em C G D ".repeat(4)));
    let bpm = analysed(&scratch, "--bpm auto")["tempo_bpm"]
        .as_f64()
        .unwrap();
    assert!(
        (bpm - 172.0).abs() < 0.1 || (bpm - 86.0).abs() < 0.1,
        "{bpm}"
    );
}

#[test]
fn a_waltz_is_in_three_unless_the_user_says_otherwise() {
    let waltz = Band {
        beats_per_bar: 3,
        ..Band::at(132.0)
    };
    let scratch = with_song(waltz.play(&"F Dm Gm C ".repeat(4)));
    assert_grid(&analysed(&scratch, "--bpm auto"), 132.0, "3/4", 0.0);
    assert_eq!(analysed(&scratch, "--bpm auto --meter 4/4")["meter"], "4/4");
}

#[test]
fn a_pickup_is_found_or_placed() {
    let band = Band {
        silence: 0.8,
        pickup: 1,
        ..Band::at(100.0)
    };
    let scratch = with_song(band.play(&format!("E*1 {}", "A F#m D E ".repeat(2))));
    assert_grid(&analysed(&scratch, "--bpm auto"), 100.0, "4/4", 1.4);
    assert_grid(
        &analysed(&scratch, "--bpm auto --bar-one 2"),
        100.0,
        "4/4",
        2.0,
    );
    for tempo in ["auto", "100 --bar-one 1.4"] {
        let options = format!("song.wav --detail triads --no-slash --bpm {tempo}");
        let chart = scratch.succeeds(&format!("analyze {options} --format chart"));
        assert!(
            chart.contains("   0 | E   |\n   1 | A   | F#m | D   | E   |\n"),
            "{chart}"
        );
        let snapped = scratch.chords(&format!("{options} --snap beat"));
        let beats = |time: f64| (time - 1.4) / 0.6;
        let changes = snapped.iter().skip(1).map(|row| beats(row.start));
        assert!(
            changes
                .map(|beats| (beats - beats.round()).abs())
                .all(|off| off < 0.06),
            "{snapped:?}"
        );
    }
}

#[test]
fn a_loop_has_the_tempo_of_its_acid_chunk() {
    let band = Band {
        drums: false,
        ..Band::at(83.0)
    };
    let mut wav = band.play("Cm Ab Bb");
    // Flags, a root note, two unknown fields, the beats, the metre and the tempo.
    let fields: [&[u8]; 6] = [
        b"acid",
        &24u32.to_le_bytes(),
        &[0; 12],
        &12u32.to_le_bytes(),
        &[4, 0, 4, 0],
        &83f32.to_le_bytes(),
    ];
    wav.extend(fields.concat());
    let size = wav.len() as u32 - 8;
    wav[4..8].copy_from_slice(&size.to_le_bytes());
    let json = analysed(&with_song(wav), "--bpm auto");
    assert_eq!(
        json!([json["tempo_bpm"], json["meter"], first_downbeat(&json)]),
        json!([83.0, "4/4", 0.0])
    );
}

#[test]
fn a_held_chord_has_no_grid_and_says_so() {
    let band = Band {
        drums: false,
        ..Band::at(4.0)
    };
    let scratch = with_song(band.play("C*1"));
    let (json, remarks) = scratch.warns("analyze song.wav --bpm auto --snap bar --format json");
    let json: Value = serde_json::from_str(&json).unwrap();
    assert_eq!(
        json!([json["tempo_bpm"], json["meter"], json["beats"]]),
        json!([null, null, []])
    );
    assert!(remarks.contains("no pulse was heard"), "{remarks}");
}

#[test]
fn minor_and_modal_loops_get_their_tonic() {
    for (key, chords) in [("C#m", "C#m B A B "), ("D", "D D Am C "), ("Gm", "Gm C ")] {
        let scratch = with_song(Band::at(124.0).play(&chords.repeat(2)));
        assert_eq!(
            analysed(&scratch, "")["keys"],
            json!([{"start": 0.0, "key": key}]),
            "{chords}"
        );
    }
}

#[test]
fn a_change_of_key_is_found_or_set() {
    let chords = "Bb Gm Eb F Bb F Bb B G#m C#m F# B";
    let scratch = with_song(Band::at(120.0).play(chords));
    let json = analysed(&scratch, "");
    let keys = json["keys"].as_array().unwrap();
    assert_eq!(
        json!([json["key"], keys[0]["key"], keys[1]["key"], keys.len()]),
        json!(["Bb", "Bb", "B", 2])
    );
    assert!((keys[1]["start"].as_f64().unwrap() - 14.0).abs() < 0.2);
    assert_eq!(names(&json), chords);
    let set = analysed(&scratch, "--key G#m@14 --key Gm --notation roman");
    assert_eq!(names(&set), "III i VI VII III VII III III i iv VII III");
}

#[test]
fn the_chart_shows_off_beat_chords_and_snap_counts_those_it_swallows() {
    let scratch = with_song(Band::at(50.0).play(&"D*1.5 A*0.5 Bm*1.5 F#m*0.5 G*2 A*2 ".repeat(2)));
    let options = "song.wav --detail triads --no-slash --bpm 50";
    let chart = scratch.succeeds(&format!("analyze {options} --format chart"));
    let bars = chart
        .lines()
        .filter_map(|line| Some(line.split_once('|')?.1));
    let shown: Vec<_> = bars
        .flat_map(str::split_whitespace)
        .filter(|word| !".|".contains(word))
        .collect();
    assert_eq!(shown.join(" "), "D A Bm F#m G A D A Bm F#m G A", "{chart}");
    let (_, remarks) = scratch.warns(&format!("analyze {options} --snap bar"));
    assert!(remarks.contains("left out 8 chords"), "{remarks}");
}

#[test]
fn a_chart_without_a_tempo_hints_at_finding_it() {
    let output = with_song(Band::at(120.0).play("C G")).run("analyze song.wav --format chart");
    assert!(output.status.success() && text(&output.stderr).contains("--bpm auto"));
    assert!(!text(&output.stdout).contains("--bpm"));
}

#[test]
fn transpose_capo_and_voicing_change_what_they_should() {
    let scratch = with_song(Band::at(120.0).play("A D E A"));
    let (lowered, capo) = (
        analysed(&scratch, "--transpose -2"),
        analysed(&scratch, "--capo 2"),
    );
    assert_eq!([names(&lowered), names(&capo)], ["G C D G"; 2]);
    let sounding = |json: &Value| json!([json["key"], json["chords"][1]["label"]]);
    assert_eq!(
        [sounding(&lowered), sounding(&capo)],
        [json!(["G", "C:maj"]), json!(["A", "D:maj"])]
    );

    let struck = |options: &str| {
        let midi = scratch
            .run(&format!(
                "analyze song.wav --format midi --no-slash {options}"
            ))
            .stdout;
        // Each chord's first note follows its marker, so it has a status byte.
        let notes = midi
            .windows(3)
            .filter(|event| event[0] == 0x90 && event[2] == 80);
        notes.map(|event| event[1]).collect::<Vec<_>>()
    };
    assert_eq!(struck("--voicing bass --capo 2"), [45, 38, 40, 45]);
    assert_eq!(struck("--voicing bass --transpose 1"), [46, 39, 41, 46]);
}
