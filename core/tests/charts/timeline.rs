use crate::{heard, label, outline, spans};
use concord_core::chord::{Detail, Label, Notation};
use concord_core::decode::{Evidence, Span};
use concord_core::timeline::{Meter, Settings, Snap, TempoMap, Timeline};
use rand::prelude::*;

fn shown(timeline: &Timeline) -> String {
    outline(&timeline.chart(&Settings::default()))
}

fn snapped(timeline: &Timeline, snap: Snap) -> String {
    let mut settings = Settings::default();
    settings.snap = snap;
    outline(&timeline.chart(&settings))
}

/// Chords that change at these times.
fn changing(times: &[f64], symbols: &str, bpm: f64) -> Timeline {
    let mut timeline = Timeline::default();
    for (times, symbol) in times.windows(2).zip(symbols.split(' ')) {
        timeline.record(&spans(times[0], times[1] - times[0], symbol));
    }
    timeline.tempo = TempoMap::constant(bpm, Meter::COMMON);
    timeline
}

#[test]
fn a_pass_replaces_only_the_time_that_it_covers() {
    let mut timeline = heard(0.0, 2.0, "C Am F G");
    timeline.record(&spans(3.0, 1.0, "Dm Em"));
    timeline.record(&spans(20.0, 2.0, "C"));
    assert_eq!(
        shown(&timeline),
        "0-2 C, 2-3 Am, 3-4 Dm, 4-5 Em, 5-6 F, 6-8 G, 20-22 C"
    );
}

#[test]
fn a_loop_leaves_no_duplicates() {
    let (mut timeline, once) = (heard(32.0, 2.0, "C Am F G"), heard(32.0, 2.0, "C Am F G"));
    for _ in 0..3 {
        timeline.record(&spans(32.0, 2.0, "C Am F G"));
    }
    assert_eq!(timeline, once);
}

#[test]
fn times_that_are_no_times_are_ignored() {
    let mut timeline = Timeline::default();
    for (start, end) in [
        (f64::NAN, 1.0),
        (0.0, f64::INFINITY),
        (2.0, 1.0),
        (1.0, 1.0),
        (-1e300, 0.0),
    ] {
        timeline.record(&[Span {
            start,
            end,
            evidence: Evidence::of(label("C")),
        }]);
        timeline.correct(start..end, label("C"));
    }
    assert!(timeline.is_empty());
}

#[test]
fn later_passes_leave_a_correction_alone() {
    let mut timeline = heard(0.0, 2.0, "C Am F G");
    timeline.correct(2.0..4.0, label("C6"));
    timeline.record(&spans(0.0, 2.0, "C Em Dm G"));
    assert_eq!(shown(&timeline), "0-2 C, 2-4 C6, 4-6 Dm, 6-8 G");

    // The wrong chord, heard a little longer this time, does not peep out.
    timeline.record(&spans(1.9, 2.2, "Em"));
    assert_eq!(shown(&timeline), "0-2 C, 2-4 C6, 4-6 Dm, 6-8 G");
    timeline.revert(2.0..4.0);
    assert_eq!(shown(&timeline), "0-1.9 C, 1.9-4.1 Em, 4.1-6 Dm, 6-8 G");
}

#[test]
fn corrections_split_merge_move_and_delete() {
    let edited = |edits: &[(f64, f64, &str)]| {
        let mut timeline = heard(0.0, 2.0, "C Am F");
        for (start, end, symbol) in edits {
            timeline.correct(*start..*end, label(symbol));
        }
        shown(&timeline)
    };
    assert_eq!(
        edited(&[(2.0, 3.0, "Am"), (3.0, 4.0, "Am")]),
        "0-2 C, 2-3 Am, 3-4 Am, 4-6 F"
    );
    assert_eq!(edited(&[(0.0, 4.0, "C")]), "0-4 C, 4-6 F");
    assert_eq!(
        edited(&[(0.0, 2.1, "C"), (2.1, 4.0, "Am")]),
        "0-2.1 C, 2.1-4 Am, 4-6 F"
    );
    assert_eq!(edited(&[(2.0, 4.0, "N")]), "0-2 C, 2-4 N.C., 4-6 F");
}

#[test]
fn settings_apply_without_audio_and_spare_corrections() {
    let mut timeline = heard(0.0, 2.0, "Dmaj7 D/F# Em9 A7");
    timeline.correct(8.0..10.0, label("Dmaj9/A"));
    let mut settings = Settings::default();
    settings.detail = Detail::Sevenths;
    assert_eq!(
        outline(&timeline.chart(&settings)),
        "0-2 Dmaj7, 2-4 D/F#, 4-6 Em7, 6-8 A7, 8-10 Dmaj9/A"
    );
    (settings.detail, settings.slash_chords) = (Detail::Triads, false);
    assert_eq!(
        outline(&timeline.chart(&settings)),
        "0-4 D, 4-6 Em, 6-8 A, 8-10 Dmaj9/A"
    );
    (settings.notation, settings.key) = (Notation::Roman, "A".parse().ok());
    assert_eq!(
        outline(&timeline.chart(&settings)),
        "0-4 IV, 4-6 v, 6-8 I, 8-10 IVmaj9/1"
    );
}

#[test]
fn snapping_finds_the_true_beat_and_a_pushed_chord_survives_without_it() {
    for bpm in [60.0, 120.0, 180.0] {
        let times = |beats: [f64; 5]| beats.map(|beats| beats * 60.0 / bpm);
        let expected = |beats| shown(&changing(&times(beats), "C Am F G", bpm));
        let mut late_and_early = times([0.0, 4.0, 7.5, 11.0, 16.0]);
        late_and_early
            .iter_mut()
            .zip([0.0, 0.08, -0.06, -0.08])
            .for_each(|(time, error)| *time += error);
        let timeline = changing(&late_and_early, "C Am F G", bpm);
        assert_eq!(
            snapped(&timeline, Snap::HalfBeat),
            expected([0.0, 4.0, 7.5, 11.0, 16.0])
        );
        assert_eq!(
            snapped(&timeline, Snap::Beat),
            expected([0.0, 4.0, 7.0, 11.0, 16.0])
        );
        assert_eq!(
            snapped(&timeline, Snap::Bar),
            expected([0.0, 4.0, 8.0, 12.0, 16.0])
        );
        assert!(
            (timeline.chart(&Settings::default()).entries[2].start - late_and_early[2]).abs()
                < 1e-4
        );
    }
}

#[test]
fn a_bar_goes_to_the_chord_that_fills_most_of_it() {
    assert_eq!(
        snapped(&changing(&[0.0, 1.8, 2.4, 8.0], "C G Am", 60.0), Snap::Bar),
        "0-4 C, 4-8 Am"
    );
    assert_eq!(
        snapped(&changing(&[0.0, 1.0], "C", 60.0), Snap::Bar),
        "0-1 C"
    );
    assert_eq!(
        snapped(&heard(0.3, 1.0, "C"), Snap::Bar),
        "0.3-1.3 C",
        "there is no grid"
    );
}

#[test]
fn a_chord_between_two_is_doubtful_and_offers_both() {
    let mut timeline = heard(0.0, 2.0, "F");
    let evidence = Evidence::mean(["C", "Cm"].map(|symbol| (Evidence::of(label(symbol)), 1.0)));
    timeline.record(&[Span {
        start: 2.0,
        end: 4.0,
        evidence,
    }]);
    let settings = Settings::default();
    let doubts = |timeline: &Timeline| {
        timeline
            .chart(&settings)
            .entries
            .iter()
            .map(|entry| entry.is_doubtful())
            .collect::<Vec<_>>()
    };
    assert_eq!(doubts(&timeline), [false, true]);
    let offered: Vec<Label> = timeline
        .candidates(2.0..4.0, &settings, 3)
        .into_iter()
        .map(|(label, _)| label)
        .collect();
    assert!(
        offered.contains(&label("C")) && offered.contains(&label("Cm")),
        "{offered:?}"
    );
    assert_eq!(timeline.candidates(9.0..10.0, &settings, 3), []);
    timeline.correct(2.0..4.0, label("Cm"));
    assert_eq!(doubts(&timeline), [false, false]);
}

#[test]
fn any_passes_and_corrections_give_an_ordered_chart_that_shows_every_correction() {
    let mut random = StdRng::seed_from_u64(4);
    for case in 0..300 {
        let mut timeline = Timeline::default();
        timeline.tempo = TempoMap::constant(random.random_range(40.0..200.0), Meter::COMMON);
        for _ in 0..12 {
            let (start, length) = (
                random.random_range(-2.0..10.0),
                random.random_range(0.01..3.0),
            );
            let symbol = ["C", "Am7", "D/F#", "N"].choose(&mut random).unwrap();
            match random.random_range(0..5) {
                0 => timeline.revert(start..start + length),
                1 | 2 => timeline.correct(start..start + length, label(symbol)),
                _ => timeline.record(&spans(start, length, symbol)),
            }
        }
        let mut settings = Settings::default();
        let chart = timeline.chart(&settings);
        for correction in timeline.corrections() {
            let entry = &chart.entries[chart.index_at(correction.start).unwrap()];
            assert!(
                entry.corrected && entry.label == correction.label && entry.end >= correction.end,
                "case {case}"
            );
        }
        for snap in [Snap::Off, Snap::HalfBeat, Snap::Beat, Snap::Bar] {
            settings.snap = snap;
            let entries = timeline.chart(&settings).entries;
            assert!(
                entries.iter().all(|entry| entry.end - entry.start > 1e-5),
                "case {case}, {snap:?}"
            );
            assert!(
                entries.is_sorted_by(|a, b| a.end <= b.start),
                "case {case}, {snap:?}"
            );
        }
    }
}

#[test]
fn a_chord_has_one_chance_whatever_the_settings() {
    let mut timeline = heard(0.0, 1.9, "F");
    for (start, rivals) in [
        (1.9, ["C", "Cmaj7"]),
        (3.2, ["C/E", "Em"]),
        (4.5, ["G", "G7"]),
    ] {
        timeline.record(&[Span {
            start,
            end: start + 1.3,
            evidence: Evidence::mean(rivals.map(|symbol| (Evidence::of(label(symbol)), 1.0))),
        }]);
    }
    timeline.tempo = TempoMap::constant(120.0, Meter::COMMON);
    let mut last_chances = Vec::new();
    for (detail, slash_chords, snap, transpose) in [
        (Detail::Full, true, Snap::Off, 0),
        (Detail::Triads, false, Snap::Off, 0),
        (Detail::Sevenths, true, Snap::Bar, 5),
    ] {
        let mut settings = Settings::default();
        (settings.detail, settings.slash_chords) = (detail, slash_chords);
        (settings.snap, settings.transpose) = (snap, transpose);
        let entries = timeline.chart(&settings).entries;
        for entry in &entries {
            let candidates = timeline.candidates(entry.start..entry.end, &settings, 99);
            assert!(
                candidates.contains(&(entry.label, entry.confidence)),
                "{entry:?}"
            );
        }
        last_chances.push(entries.last().unwrap().confidence);
    }
    assert!(
        last_chances[1] > last_chances[0] + 0.2,
        "G or G7 is surely G: {last_chances:?}"
    );
}
