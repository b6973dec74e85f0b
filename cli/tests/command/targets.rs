//! Lead sheets, the piano-roll script, and markers in a copy of a project.

use crate::band::Band;
use crate::support::Scratch;

const PLAIN: &str = "analyze song.wav --detail triads --no-slash";

/// D, Bm, G and A twice, each for 2.4 seconds.
fn with_song() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("song.wav", Band::at(100.0).play(&"D Bm G A ".repeat(2)));
    scratch
}

/// A Live set as plain XML, with one locator of the user's and these events of tempo automation.
fn live_set(bpm: f64, events: &str) -> String {
    format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<Ableton MajorVersion="5" MinorVersion="11.0_433"><LiveSet>
<MasterTrack><AutomationEnvelopes><Envelopes><AutomationEnvelope Id="0">
<EnvelopeTarget><PointeeId Value="8" /></EnvelopeTarget><Automation><Events>{events}</Events></Automation>
</AutomationEnvelope></Envelopes></AutomationEnvelopes><DeviceChain><Mixer>
<Tempo><Manual Value="{bpm}" /><AutomationTarget Id="8" /></Tempo>
<TimeSignature><Manual Value="201" /><AutomationTarget Id="10" /></TimeSignature>
</Mixer></DeviceChain></MasterTrack>
<Locators><Locators><Locator Id="0"><Time Value="99" /><Name Value="Outro" /></Locator></Locators></Locators>
</LiveSet></Ableton>"#
    )
}

/// Each locator of a set with its nearest beat, such as `4 ♪ Bm`.
fn locators(scratch: &Scratch, name: &str) -> Vec<String> {
    let set = String::from_utf8(scratch.read(name)).unwrap();
    let locator = |xml: &str| {
        let value = |tag: &str| {
            let (_, rest) = xml.split_once(&format!("<{tag} Value=\"")).unwrap();
            rest.split('"').next().unwrap()
        };
        let beat = value("Time").parse::<f64>().unwrap().round();
        format!("{beat} {}", value("Name"))
    };
    let all = set.split("<Locator ").skip(1).map(locator);
    all.filter(|it| !it.ends_with("N.C.")).collect()
}

#[test]
fn lead_sheets_and_the_script_find_the_grid_unless_it_is_given() {
    let scratch = with_song();
    let sheet = scratch.succeeds(&format!("{PLAIN} --format chordpro"));
    let words = sheet.split_whitespace().collect::<Vec<_>>().join(" ");
    assert!(
        words.starts_with("{title: song} {key: D} {time: 4/4} {tempo: 100}")
            && words.contains("| D . . . | Bm . . . | G . . . | A . . . |"),
        "{sheet}"
    );
    for format in ["musicxml", "pdf", "fl-script"] {
        let [unasked, found, given] = ["", " --bpm auto", " --bpm 50"]
            .map(|tempo| scratch.run(&format!("{PLAIN} --format {format}{tempo}")));
        assert!(unasked == found && found.stdout != given.stdout, "{format}");
        assert!(given.status.success(), "{format}");
    }
    let options = "--format chordpro --title Été --capo 2 --meter 2/4 --snap beat";
    let sheet = scratch.succeeds(&format!("{PLAIN} {options}"));
    assert!(
        sheet.starts_with("{title: Été}\n{capo: 2}\n{key: C}\n{time: 2/4}"),
        "{sheet}"
    );
}

#[test]
fn a_copy_of_a_project_has_markers_on_its_beats_and_a_second_run_replaces_them() {
    let scratch = with_song();
    let original = live_set(50.0, "");
    scratch.write("set.als", &original);
    let run = |options: &str| scratch.succeeds(&format!("{PLAIN} --format ableton {options}"));
    run("--project set.als --out-dir first --snap beat");
    let first = locators(&scratch, "first/song.als");
    assert_eq!(first[..3], ["0 ♪ D", "2 ♪ Bm", "4 ♪ G"]);
    assert_eq!((first.len(), first[8].as_str()), (9, "99 Outro"));
    assert_eq!(scratch.read("set.als"), original.as_bytes());

    run("--project first/song.als --out-dir second --bpm 100 --transpose 2");
    let second = locators(&scratch, "second/song.als");
    assert_eq!(second[..3], ["0 ♪ E", "4 ♪ C#m", "8 ♪ A"]);
    assert_eq!((second.len(), second[8].as_str()), (9, "99 Outro"));

    let onto_itself = format!("{PLAIN} --format ableton --project first/song.als --out-dir first");
    assert!(scratch.fails(&onto_itself, 1).contains("would replace"));
    assert_eq!(locators(&scratch, "first/song.als"), first);
}

#[test]
fn a_projects_tempo_changes_are_followed_or_refused_by_name() {
    let scratch = with_song();
    let event = |beat: u8, bpm: u8, more: &str| {
        format!(r#"<FloatEvent Id="{bpm}" Time="{beat}" Value="{bpm}" {more}/>"#)
    };
    let step = [event(0, 100, ""), event(8, 100, ""), event(8, 50, "")];
    scratch.write("step.als", live_set(100.0, &step.concat()));
    let curve = [event(0, 100, r#"CurveControl1X="0.2""#), event(8, 50, "")];
    scratch.write("curve.als", live_set(100.0, &curve.concat()));

    let command = format!("{PLAIN} --format ableton --out-dir out --project");
    scratch.succeeds(&format!("{command} step.als"));
    assert_eq!(
        locators(&scratch, "out/song.als")[1..5],
        ["4 ♪ Bm", "8 ♪ G", "10 ♪ A", "12 ♪ D"]
    );
    let message = scratch.fails(&format!("{command} curve.als"), 1);
    assert!(
        message.contains("curved ramp") && message.contains("--bpm"),
        "{message}"
    );
    scratch.succeeds(&format!("{command} curve.als --bpm 100"));
}

#[test]
fn a_dawproject_is_new_or_a_copy() {
    let scratch = with_song();
    let command = format!("{PLAIN} --format dawproject");
    scratch.succeeds(&format!("{command} --bpm 100 --out-dir new"));
    scratch.succeeds(&format!(
        "{command} --project new/song.dawproject --out-dir copy"
    ));
    assert_ne!(
        scratch.read("new/song.dawproject"),
        scratch.read("copy/song.dawproject")
    );
}

#[test]
fn a_project_that_is_missing_or_of_another_kind_is_refused_before_any_work() {
    let scratch = Scratch::new();
    scratch.write("set.als", live_set(120.0, ""));
    for (options, status, cause) in [
        ("ableton --out-dir out", 2, "--project"),
        ("ableton --project set.als", 2, "--out-dir"),
        ("midi --project set.als --out-dir out", 2, "fl-studio"),
        ("ableton --project gone.als --out-dir out", 1, "gone.als"),
        ("fl-studio --project set.als --out-dir out", 1, "FL Studio"),
    ] {
        let message = scratch.fails(&format!("analyze demo.ogg --format {options}"), status);
        assert!(message.contains(cause), "{options}: {message}");
    }
    assert!(!scratch.path("out").exists());
}
