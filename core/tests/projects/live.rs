use crate::made::{self, envelope, gzip, live_set, locator};
use crate::{assert_near, assert_says, chart, listed, marked, open, refusal, save, tempo};
use concord_core::project::Daw::Live;
use concord_core::timeline::Meter;
use std::fs;

/// Live's time for "from the beginning".
const EVER: f64 = -63072000.0;

#[test]
fn the_copy_is_the_original_with_locators_as_live_writes_them() {
    let empty = live_set(&[], "");
    let list = format!("<Locators>{}\n\t\t\t</Locators>", locator(0, 0.0, "♪ C"));
    let one = live_set(&[(1.0, "Verse")], "");
    let verse = locator(2, 1.0, "Verse");
    let three = [
        locator(3, 0.0, "♪ C"),
        verse.clone(),
        locator(4, 2.0, "♪ G"),
    ]
    .concat();
    for (original, chords, expected) in [
        (&empty, "C", empty.replace("<Locators />", &list)),
        (&one, "C G", one.replace(&verse, &three)),
    ] {
        let styles: [fn(&str) -> String; 4] = [
            |text| text.into(),
            |text| text.replace('\n', "\r\n"),
            |text| text.replace(['\n', '\t'], ""),
            |text| format!("\u{feff}{text}"),
        ];
        for style in styles {
            let copy = marked(Live, &gzip(&style(original)), &chart(chords));
            assert_eq!(made::document(Live, &copy), style(&expected));
        }
        let unpacked = marked(Live, original.as_bytes(), &chart(chords));
        assert_eq!(unpacked, expected.as_bytes());
    }
}

#[test]
fn a_list_on_one_line_comes_back_as_it_was() {
    let verse = locator(2, 1.0, "Verse");
    let compact = verse.replace(['\n', '\t'], "");
    let set = live_set(&[(1.0, "Verse")], "").replace(&(verse + "\n\t\t\t"), &compact);
    let copy = marked(Live, &gzip(&set), &chart("C G"));
    let cleared = marked(Live, &copy, &Default::default());
    assert_eq!(made::document(Live, &cleared), set);
}

#[test]
fn a_beat_with_a_locator_of_the_users_gets_none_and_that_is_said() {
    let project = open(Live, &made::project(Live, &[(2.0, "Verse")])).unwrap();
    let (saved, copy) = save(&project, &chart("C F G")).unwrap();
    assert_eq!(listed(Live, &copy), "0 ♪ C, 2 Verse, 4 ♪ G");
    assert_eq!((saved.written, saved.skipped), (2, 1));
    assert_says(&saved.remark().unwrap(), "1 chord got no locator");
}

#[test]
fn a_locator_of_ours_that_starts_the_song_or_has_a_note_stays() {
    let set = live_set(&[(1.0, "♪ D")], "");
    for (from, to) in [
        ("Start Value=\"false", "Start Value=\"true"),
        ("Annotation Value=\"", "Annotation Value=\"retake"),
    ] {
        let copy = marked(Live, &gzip(&set.replace(from, to)), &chart("C"));
        assert_eq!(listed(Live, &copy), "0 ♪ C, 1 ♪ D");
    }
}

#[test]
fn versions_10_to_12_are_read_and_others_named() {
    let of = |version: &str| {
        let set = live_set(&[], "").replace("12.0_12049", version);
        gzip(&set.replace("MainTrack", "MasterTrack"))
    };
    for version in ["10.0_377", "11.0_433"] {
        assert_eq!(tempo(Live, &of(version)).bpm_at(0.0), 120.0);
    }
    assert_says(&refusal(Live, &of("9.5_327")), "from Live 9,");
    assert_says(&refusal(Live, &of("13.0_1")), "from Live 13,");
    assert_says(&refusal(Live, &of("")), "unknown version");
}

#[test]
fn a_list_that_is_not_understood_is_refused() {
    let set = live_set(&[(0.0, "Intro")], "");
    for (from, to, cause) in [
        ("Locators", "Cues", "has no LiveSet/Locators/Locators"),
        ("<Locator Id", "<Cue /><Locator Id", "holds a <Cue>"),
        ("Locator Id=\"2\"", "Locator", "no Id"),
        ("<Time Value=\"0\"", "<Time Value=\"inf\"", "no number"),
    ] {
        assert_says(&refusal(Live, &gzip(&set.replace(from, to))), cause);
    }
}

#[test]
fn markers_follow_a_jump_in_tempo() {
    let jump = envelope(8, &[(EVER, 60.0), (2.0, 60.0), (2.0, 180.0)]);
    let copy = marked(Live, &gzip(&live_set(&[], &jump)), &chart("C F G Am"));
    assert_eq!(listed(Live, &copy), "0 ♪ C, 1 ♪ F, 2 ♪ G, 5 ♪ Am");
}

#[test]
fn a_ramp_moves_by_sixteenths() {
    let ramp = envelope(8, &[(EVER, 60.0), (4.0, 60.0), (8.0, 120.0)]);
    let map = tempo(Live, &gzip(&live_set(&[], &ramp)));
    let sixteenths = (0..16).map(|at| 15.0 / (60.0 + 3.75 * f64::from(at)));
    assert_near(map.seconds_at(12.0), 4.0 + sixteenths.sum::<f64>() + 2.0);
}

#[test]
fn changes_of_metre_are_read() {
    let meters = envelope(10, &[(EVER, 200.0), (6.0, 302.0)]);
    let map = tempo(Live, &gzip(&live_set(&[], &meters)));
    assert_eq!(Some(map.bar_at(0.0).meter), Meter::new(3, 4));
    assert_eq!(Some(map.bar_at(9.0).meter), Meter::new(6, 8));
    assert_eq!(map.bar_at(9.0).number, 4);
}

#[test]
fn a_tempo_that_cannot_be_followed_is_named() {
    let set = live_set(
        &[],
        &envelope(8, &[(EVER, 60.0), (4.0, 61.0), (8.0, 120.0)]),
    );
    for (from, to, cause) in [
        (
            "\"61\"",
            "\"61\" CurveControl1X=\"0.2\"",
            "curved ramp after 4 beats",
        ),
        (
            "Leader Value=\"false\"",
            "Leader Value=\"true\"",
            "clip that leads",
        ),
        ("\"61\"", "\"0\"", "a tempo of 0 BPM"),
        ("Time=\"8\"", "Time=\"2\"", "out of order"),
    ] {
        assert_says(&refusal(Live, &gzip(&set.replace(from, to))), cause);
    }
}

#[test]
fn python_reads_the_copy() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let copy = marked(Live, &made::project(Live, &[]), &chart("Bbm"));
    fs::write(&file, copy).unwrap();
    if let Some(locators) = crate::python("als", file.path()) {
        assert_eq!(locators, serde_json::json!([["0", "0", "♪ Bbm"]]));
    }
}
