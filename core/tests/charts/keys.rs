//! Keys and their changes, and what follows from them.

use crate::{chord, heard, label, shared_data, text};
use concord_core::chord::{Detail, Key, Notation};
use concord_core::decode::Segment;
use concord_core::export::Format;
use concord_core::timeline::{Chart, Meter, Settings, TempoMap, Timeline};
use rand::prelude::*;
use std::collections::HashSet;
use std::fs;

const LIFTED: &str = "Eb Cm Ab Bb Eb Bb Eb E C#m F#m B E";

fn key(name: &str) -> Key {
    name.parse().unwrap()
}

fn names(chart: &Chart) -> String {
    let names = chart.entries.iter().map(|entry| entry.name.as_str());
    names.collect::<Vec<_>>().join(" ")
}

fn keys(chart: &Chart) -> String {
    let keys = chart
        .keys
        .iter()
        .map(|change| format!("{} {}", change.start, change.key));
    keys.collect::<Vec<_>>().join(", ")
}

fn charted(timeline: &Timeline, change: impl FnOnce(&mut Settings)) -> Chart {
    let mut settings = Settings::default();
    change(&mut settings);
    timeline.chart(&settings)
}

#[test]
fn minor_and_modal_loops_get_their_tonic() {
    for (expected, symbols) in [
        ("Fm", "Fm Eb Db Eb"),
        ("Am", "Am F C G"),
        ("C", "C G Am F"),
        ("Am", "F G Am Am"),
        ("G", "G G Dm F"),
        ("G", "G F C G"),
        ("Dm", "Dm7 G7"),
        ("Em", "Em F"),
        ("C", "C D"),
        ("Em", "E5 G5 A5 C5 D5"),
        ("Am", "A1 F1 D1 E1"),
    ] {
        let timeline = heard(0.0, 2.0, &format!("{symbols} {symbols}"));
        for up in 0..12 {
            let chords = timeline.chart(&Settings::default()).entries.into_iter();
            let moved =
                chords.map(|it| (it.label.chord().unwrap().transposed(up), it.end - it.start));
            let found = Key::detect(&moved.collect::<Vec<_>>());
            assert_eq!(found, Some(key(expected).transposed(up)), "{symbols}");
        }
        assert_eq!(
            keys(&charted(&timeline, |_| ())),
            format!("0 {expected}"),
            "{symbols}"
        );
    }
}

#[test]
fn extended_suspended_and_thirdless_chords_speak_for_their_key() {
    for (expected, symbols) in [
        ("C", "Dm9 G13 Cmaj9 Cmaj9"),
        ("Am", "Am11 Dm9 Fmaj9 Em7"),
        ("G", "Gadd9 Dsus4 Em7 Cadd9"),
        ("D", "Dsus2 Asus4 Bm Gsus2"),
        ("A", "A D5 E5 A5"),
        ("Am", "Am D5 E5 A5"),
    ] {
        let chart = charted(&heard(0.0, 2.0, &format!("{symbols} {symbols}")), |_| ());
        assert_eq!(keys(&chart), format!("0 {expected}"), "{symbols}");
    }
}

#[test]
fn a_bass_line_has_the_key_of_its_power_chords() {
    let mut random = StdRng::seed_from_u64(10);
    for _ in 0..200 {
        let notes = ["C", "D", "E", "F", "G", "A", "Bb"];
        let roots: Vec<_> = (0..6).filter_map(|_| notes.choose(&mut random)).collect();
        let key = |quality: &str| {
            let played = |root| (chord(&format!("{root}{quality}")), 2.0);
            Key::detect(&roots.iter().map(played).collect::<Vec<_>>())
        };
        assert_eq!(key("1"), key("5"), "{roots:?}");
    }
}

#[test]
fn spelling_and_numerals_follow_the_key_in_force() {
    let mut timeline = heard(0.0, 2.0, LIFTED);
    let chart = charted(&timeline, |_| ());
    assert_eq!(
        (keys(&chart).as_str(), chart.key),
        ("0 Eb, 14 E", Some(key("Eb")))
    );
    assert_eq!(names(&chart), LIFTED);
    assert!(text(Format::Lab, &chart).contains("C#:min"));
    assert_eq!(
        names(&charted(&timeline, |settings| settings.notation = Notation::Roman)),
        "I vi IV V I V I I vi ii V I"
    );
    timeline.tempo = TempoMap::constant(120.0, Meter::COMMON);
    let sheet = text(Format::Chart, &charted(&timeline, |_| ()));
    assert!(
        sheet.contains("   5 | Eb  | Bb  | Eb  |\nKey: E\n   8 | E   | C#m |"),
        "{sheet}"
    );
}

#[test]
fn a_set_key_holds_over_found_ones_and_over_the_settings() {
    let mut timeline = heard(0.0, 2.0, LIFTED);
    assert_eq!(
        keys(&charted(&timeline, |settings| settings.key = Some(key("C")))),
        "0 C"
    );
    timeline.set_key(13.9..f64::INFINITY, key("C#m"));
    let chart = charted(&timeline, |_| ());
    assert_eq!(keys(&chart), "0 Eb, 14 C#m");
    assert_eq!([chart.keys[0].set, chart.keys[1].set], [false, true]);
    assert_eq!(
        keys(&charted(&timeline, |settings| settings.key = Some(key("C")))),
        "0 C, 14 C#m"
    );
    timeline.revert_key(0.0..f64::INFINITY);
    assert_eq!(timeline, heard(0.0, 2.0, LIFTED));
}

#[test]
fn transposing_changes_everything_and_a_capo_only_the_names() {
    let mut timeline = heard(0.0, 2.0, "G D/F# Em C");
    timeline.correct(6.0..8.0, label("Cmaj7"));
    let plain = charted(&timeline, |_| ());
    let raised = charted(&timeline, |settings| settings.transpose = 3);
    assert_eq!(
        (names(&raised).as_str(), raised.key),
        ("Bb F/A Gm Ebmaj7", Some(key("Bb")))
    );
    assert_eq!(
        raised.settings.as_heard(raised.entries[1].label),
        plain.entries[1].label
    );
    assert_eq!(
        timeline.candidates(0.0..2.0, &raised.settings, 1)[0].0,
        label("Bb")
    );
    assert_eq!(raised.show(label("G"), 0.0), label("Bb"));
    assert_ne!(raised.notes(), plain.notes());

    let capo = charted(&timeline, |settings| {
        (settings.transpose, settings.capo) = (3, 3)
    });
    assert_eq!(
        (names(&capo), capo.key, capo.notes()),
        (names(&plain), raised.key, raised.notes())
    );
    assert_eq!(text(Format::Lab, &capo), text(Format::Lab, &raised));
    assert!(text(Format::Chart, &capo).starts_with("Key: Bb (shapes in G)\nCapo: 3\n"));
}

#[test]
fn chords_without_a_third_say_so_or_take_the_keys() {
    let segment = |(at, harte): (u8, &str)| Segment {
        start: f64::from(at),
        end: f64::from(at + 1),
        label: harte.parse().unwrap(),
        confidence: 1.0,
    };
    let labels = "E:5 G:5 A:1 C:1 F#:5 B:5 D:9(13) A:min11 C:maj(9) D:sus2".split(' ');
    let segments: Vec<_> = (0..).zip(labels).map(segment).collect();
    let named = |detail, notation| {
        let mut settings = Settings::default();
        (settings.key, settings.detail, settings.notation) = (Some(key("Em")), detail, notation);
        names(&Chart::new(&segments, &settings, None))
    };
    for (detail, notation, expected) in [
        (
            Detail::Full,
            Notation::Letters,
            "E5 G5 A(bass) C(bass) F#5 B5 D13 Am11 Cadd9 Dsus2",
        ),
        (
            Detail::Full,
            Notation::Roman,
            "I5 III5 IV(bass) VI(bass) II5 V5 VII13 iv11 VIadd9 VIIsus2",
        ),
        (
            Detail::Full,
            Notation::Nashville,
            "1^5 b3^5 4(bass) b6(bass) 2^5 5^5 b7^13 4m11 b6add9 b7sus2",
        ),
        (
            Detail::Sevenths,
            Notation::Letters,
            "E5 G5 A(bass) C(bass) F#5 B5 D7 Am7 C Dsus2",
        ),
        (
            Detail::Triads,
            Notation::Letters,
            "Em G Am C F#m Bm D Am C Dsus2",
        ),
    ] {
        assert_eq!(named(detail, notation), expected);
    }
    for typed in ["Bb bass", "Bb(bass)", "bb1", "B♭ Bass"] {
        assert_eq!(label(typed), "Bb:1".parse().unwrap(), "{typed}");
    }
    assert_eq!(label("Bbass"), "B:1".parse().unwrap());
    assert_eq!(
        ["C5", "C1"].map(|it| chord(it).inversion_name()),
        ["no third", "bass note alone"]
    );
}

#[test]
fn a_power_chord_takes_the_third_of_the_key_in_force() {
    let mut timeline = heard(0.0, 2.0, "C E5 A1 E5 A1");
    timeline.set_key(0.0..6.0, key("C"));
    timeline.set_key(6.0..10.0, key("E"));
    let chart = charted(&timeline, |settings| settings.detail = Detail::Triads);
    assert_eq!(names(&chart), "C Em Am E A");
}

#[test]
fn few_billboard_songs_get_a_false_change_and_most_true_ones_are_found() {
    let Some(data) = shared_data() else { return };
    // The songs with one tonic and those with more: how many, and how many of them get a change.
    let mut counts = [(0, 0); 2];
    for file in fs::read_dir(data.join("billboard")).unwrap() {
        let path = file.unwrap().path();
        if path.extension().is_none_or(|extension| extension != "lab") {
            continue;
        }
        let notes = fs::read_to_string(path.with_extension("txt")).unwrap();
        let tonics = notes
            .lines()
            .filter_map(|line| line.strip_prefix("# tonic:"));
        let tonics: HashSet<_> = tonics.map(|tonic| chord(tonic).root()).collect();
        let segment = |it: concord_core::labels::Interval| Segment {
            start: it.start,
            end: it.end,
            label: it.label,
            confidence: 1.0,
        };
        let segments: Vec<_> = concord_core::labels::read(&path)
            .unwrap()
            .into_iter()
            .map(segment)
            .collect();
        let chart = Chart::new(&segments, &Settings::default(), None);
        let (songs, changing) = &mut counts[usize::from(tonics.len() > 1)];
        *songs += 1;
        *changing += u32::from(chart.keys.len() > 1);
    }
    eprintln!("songs and changes, with one tonic and with more: {counts:?}");
    let [(steady, false_changes), (modulating, found)] = counts;
    assert!(steady > 700 && 100 * false_changes < 3 * steady && 100 * found > 70 * modulating);
}
