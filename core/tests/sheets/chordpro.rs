use crate::{SHEETS, chart, eventful, support, written};
use concord_core::export::Format;
use concord_core::sheet::Page;
use concord_core::timeline::{Chart, Meter, TempoMap};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

/// With single spaces between the cells.
fn lines(chart: &Chart, title: &str) -> Vec<String> {
    let text = String::from_utf8(written(Format::ChordPro, chart, &Page::titled(title))).unwrap();
    let tidy = |line: &str| Vec::from_iter(line.split_whitespace()).join(" ");
    text.lines().map(tidy).filter(|it| !it.is_empty()).collect()
}

#[test]
fn the_grid_has_every_sign_and_chord() {
    let expected = [
        "{title: Night Drive}",
        "{capo: 3}",
        "{key: D}",
        "{time: 4/4}",
        "{tempo: 96}",
        "{start_of_grid: 4x4}",
        "| . . . A7 |",
        "| D . . . | Bm7 Bm7~Em G/B . | G/B . . . | N.C. . A . |",
        "{end_of_grid}",
        "{key: F#}",
        "{time: 3/4}",
        "{tempo: 132}",
        "{comment: New key F#, time 3/4, tempo 132}",
        "{start_of_grid: 4x3}",
        "| F# . . | B . C# | D#m . . | F# . . |.",
        "{end_of_grid}",
    ];
    assert_eq!(lines(&eventful(), "Night Drive"), expected);
}

#[test]
fn one_long_name_does_not_widen_the_grid() {
    let grid = written(
        Format::ChordPro,
        &chart("Am G | F#m7b5/A"),
        &Page::default(),
    );
    let grid = String::from_utf8(grid).unwrap();
    assert!(
        grid.contains("| Am .  G  .  | F#m7b5/A .  .  .  |."),
        "{grid}"
    );
}

#[test]
fn a_title_cannot_become_a_directive() {
    let lines = lines(&chart("C"), "a}\n{capo: 9} %{key} <b>");
    assert_eq!(lines[0], "{title: a) (capo: 9) %(key) ‹b›}");
    assert_eq!(lines[1], "{key: C}");
}

#[test]
fn music_without_chords_is_one_empty_bar() {
    let lines = lines(&Chart::default(), "");
    assert_eq!(lines[0], "{title: Chords}");
    assert!(lines.contains(&"| N.C. . . . |.".into()), "{lines:?}");
}

#[test]
fn a_drifting_tempo_is_marked_once() {
    let steps = (0..40).map(|bar| (4.0 * f64::from(bar), 96.0 + 0.5 * f64::from(bar % 5)));
    let tempo = TempoMap::from_steps(&Vec::from_iter(steps), &[(0.0, Meter::COMMON)]);
    let mut timeline = support::timeline(&[(0.0, "C")], 90.0, None);
    timeline.song_grid = tempo;
    let mut lines = lines(&timeline.chart(&Default::default()), "");
    lines.retain(|line| line.contains("tempo"));
    assert_eq!(lines, ["{tempo: 97}"]);
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 64, rng_seed: RngSeed::Fixed(3), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn every_chord_is_on_the_sheet_in_order_and_every_bar_is_full(
        start in 0.0..5.0,
        lengths in prop::collection::vec(prop_oneof![0.1..0.6, 0.6..6.0], 1..30),
        bpm in 40.0..220.0,
        meter in select(&["4/4", "3/4", "6/8", "7/8", "2/2", "12/8", "1/4", "5/16"]),
    ) {
        let meter: Meter = meter.parse().unwrap();
        let (mut chords, mut end) = (Vec::new(), start);
        for (length, name) in lengths.iter().zip(["C", "F#m7b5", "Bb/D"].into_iter().cycle()) {
            chords.push((end, name));
            end += length;
        }
        let chart = support::chart(&chords, end, |_| {}, TempoMap::constant(bpm, meter));

        let mut found = Vec::new();
        let lines = lines(&chart, "");
        for line in lines.iter().filter_map(|line| line.strip_prefix("| ")) {
            for bar in line.trim_end_matches('.').trim_end_matches(" |").split(" | ") {
                prop_assert_eq!(bar.split(' ').count(), usize::from(meter.numerator()));
                found.extend(bar.split([' ', '~']).filter(|cell| ![".", "N.C."].contains(cell)));
            }
        }
        found.dedup();
        prop_assert_eq!(found, Vec::from_iter(chords.iter().map(|(_, name)| *name)));
        for format in SHEETS {
            written(format, &chart, &Page::default());
        }
    }
}
