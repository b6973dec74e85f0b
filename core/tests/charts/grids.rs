//! The song's own grid, and the chords in its bars.

use crate::{file, heard, outline, read_back, spans, text};
use concord_core::export::Format;
use concord_core::timeline::{
    Beat, Chart, Grid, Meter, MisfitKind, Settings, Snap, TempoMap, Timeline,
};
use rand::prelude::*;
use serde_json::{Value, json};

fn meter(text: &str) -> Meter {
    text.parse().unwrap()
}

/// Beats at these times, with these positions in their bars.
fn beats(
    times: impl IntoIterator<Item = f64>,
    positions: impl IntoIterator<Item = u8>,
) -> Vec<Beat> {
    let beat = |(time, beat)| Beat { time, beat };
    times.into_iter().zip(positions).map(beat).collect()
}

/// A pickup beat at 0.4 s, then bars of 4/4 that slow down from about 120 BPM.
fn played(count: u32) -> Vec<Beat> {
    let time = |at: u32| 0.4 + 0.5 * f64::from(at) + 0.0005 * f64::from(at * at);
    beats((0..count).map(time), [4, 1, 2, 3].into_iter().cycle())
}

fn listed(grid: &TempoMap, end: f64) -> String {
    let beats = grid.beats(0.0..end).into_iter();
    let beats = beats.map(|beat| format!("{}:{}", (beat.time * 100.0).round() / 100.0, beat.beat));
    beats.collect::<Vec<_>>().join(" ")
}

fn on(grid: Option<TempoMap>, mut timeline: Timeline) -> Chart {
    timeline.song_grid = grid;
    timeline.chart(&Settings::default())
}

#[test]
fn even_beats_give_one_exact_tempo() {
    let times = (0..900).map(|at| 0.31 + f64::from(at) * 60.0 / 126.5);
    let found = beats(times, [3, 1, 2].into_iter().cycle());
    let grid = TempoMap::from_beats(&found, meter("3/4")).unwrap();
    assert!(grid.is_steady());
    assert_eq!(grid.typical_bpm(0.0..400.0), 126.5);
    assert_eq!(listed(&grid, 2.0), "0.31:3 0.78:1 1.26:2 1.73:3");
    assert_eq!(
        [0.5, 1.0].map(|time| grid.bar_at(grid.beats_at(time)).number),
        [0, 1]
    );
    assert_eq!(grid.beats(0.0..1000.0).len(), 900, "none beyond the music");
}

#[test]
fn played_beats_and_odd_bars_come_back_as_they_were_found() {
    let mut found = played(40);
    let positions = [4, 1, 2, 3, 4, 1, 2]
        .into_iter()
        .chain([1, 2, 3, 4].into_iter().cycle());
    found
        .iter_mut()
        .zip(positions)
        .for_each(|(beat, position)| beat.beat = position);
    let grid = TempoMap::from_beats(&found, Meter::COMMON).unwrap();
    let back = grid.beats(0.0..100.0);
    assert!(!grid.is_steady() && back.len() == found.len());
    for (found, back) in found.iter().zip(back) {
        assert!((found.time - back.time).abs() < 1e-9 && found.beat == back.beat);
    }
    assert_eq!(grid.bar_at(4.0).meter, meter("2/4"));
    assert_eq!(grid.typical_meter(0.0..20.0), Meter::COMMON);
    assert!(TempoMap::from_beats(&found[..1], Meter::COMMON).is_none());
}

#[test]
fn six_eight_has_two_beats() {
    let found = beats([0.0, 0.75, 1.5, 2.25], [1, 2, 1, 2]);
    let grid = TempoMap::from_beats(&found, meter("6/8")).unwrap();
    assert_eq!((grid.bpm_at(0.0), grid.beats(0.0..3.0)), (120.0, found));
}

#[test]
fn a_grid_is_halved_doubled_and_moved() {
    let grid = TempoMap::steady(120.0, Meter::COMMON, 0.5).unwrap();
    assert_eq!(listed(&grid, 2.0), "0:4 0.5:1 1:2 1.5:3");
    assert_eq!(listed(&grid.halved().unwrap(), 3.0), "0.5:1 1.5:2 2.5:3");
    assert_eq!(
        listed(&grid.doubled().unwrap(), 1.0),
        "0:3 0.25:4 0.5:1 0.75:2"
    );
    assert_eq!(listed(&grid.bar_line_moved(1), 2.0), "0:3 0.5:4 1:1 1.5:2");
    assert_eq!(
        listed(&grid.with_bar_one(1.2), 2.0),
        "0.2:3 0.7:4 1.2:1 1.7:2"
    );
    assert_eq!(listed(&grid.shifted(0.1), 1.0), "0.1:4 0.6:1");
    assert!(
        TempoMap::constant(1500.0, Meter::COMMON)
            .unwrap()
            .doubled()
            .is_none()
    );

    let grid = TempoMap::from_beats(&played(20), Meter::COMMON).unwrap();
    assert_eq!(
        listed(&grid.with_bar_one(1.5), 2.0),
        "0.4:3 0.9:4 1.4:1 1.9:2"
    );
}

#[test]
fn steps_of_tempo_are_followed_exactly() {
    let grid = TempoMap::from_steps(&[(0.0, 120.0), (8.0, 60.0)], &[(0.0, Meter::COMMON)]).unwrap();
    assert_eq!(
        [grid.seconds_at(10.0), grid.beats_at(3.0), grid.bpm_at(4.5)],
        [6.0, 6.0, 60.0]
    );
    assert!(TempoMap::from_steps(&[(1.0, 120.0)], &[(0.0, Meter::COMMON)]).is_none());
    assert!(TempoMap::from_steps(&[(0.0, 120.0)], &[]).is_none());
}

#[test]
fn music_that_is_off_the_projects_grid_says_how() {
    let misfit = |bpm, signature, bar_one| {
        let mut timeline = heard(0.0, 3.0, &"G Em C D ".repeat(4));
        timeline.tempo = TempoMap::constant(120.0, Meter::COMMON);
        timeline.song_grid = TempoMap::steady(bpm, meter(signature), bar_one);
        timeline.misfit()
    };
    assert_eq!(
        misfit(80.0, "4/4", 0.0).unwrap().to_string(),
        "This sounds like 80 BPM; the project is at 120"
    );
    for (bpm, signature, bar_one, kind) in [
        (120.0, "4/4", 4.02, None),
        (60.0, "4/4", 0.0, None),
        (240.0, "4/4", 0.0, None),
        (122.0, "4/4", 0.0, Some(MisfitKind::Tempo)),
        (90.0, "3/4", 0.0, Some(MisfitKind::Tempo)),
        (120.0, "3/4", 0.0, Some(MisfitKind::Meter)),
        (120.0, "4/4", 0.5, Some(MisfitKind::BarLines)),
    ] {
        assert_eq!(
            misfit(bpm, signature, bar_one).map(|it| it.kind),
            kind,
            "{bpm} {signature}"
        );
    }
}

#[test]
fn snap_follows_the_chosen_grid_and_counts_what_it_swallows() {
    let mut timeline = heard(0.0, 3.0, "G Em C D");
    timeline.record(&spans(5.4, 0.6, "Am"));
    timeline.tempo = TempoMap::constant(120.0, Meter::COMMON);
    timeline.song_grid = TempoMap::constant(80.0, Meter::COMMON);
    let mut settings = Settings::default();
    (settings.grid, settings.snap) = (Grid::Song, Snap::Bar);
    let chart = timeline.chart(&settings);
    assert_eq!(
        (outline(&chart).as_str(), chart.swallowed),
        ("0-3 G, 3-6 Em, 6-9 C, 9-12 D", 1)
    );
    assert_eq!(
        (chart.bpm(), chart.marker_grid().bpm_at(0.0)),
        (Some(80.0), 120.0)
    );
    (settings.grid, settings.snap) = (Grid::Project, Snap::HalfBeat);
    let chart = timeline.chart(&settings);
    assert_eq!((chart.bpm(), chart.swallowed), (Some(120.0), 0));
}

#[test]
fn a_pickup_and_off_beat_chords_are_in_the_chart() {
    let mut timeline = heard(0.0, 0.5, "N D G G G G C C G G");
    timeline.record(&spans(3.75, 0.25, "D"));
    assert_eq!(
        text(
            Format::Chart,
            &on(TempoMap::steady(120.0, Meter::COMMON, 1.0), timeline)
        ),
        "Key: G\nTempo: 120.0 BPM, 4/4\n\n   0 | D               |\n   1 | G               | C . . D G . . . |\n"
    );
}

#[test]
fn a_first_chord_that_is_a_little_early_is_no_pickup() {
    let chart = on(
        TempoMap::steady(120.0, Meter::COMMON, 1.0),
        heard(0.8, 2.0, "C G"),
    );
    let numbers: Vec<_> = chart.bars().iter().map(|bar| bar.bar.number).collect();
    assert_eq!(numbers, [1, 2]);
}

#[test]
fn every_chord_is_in_some_bar_in_its_order() {
    let mut random = StdRng::seed_from_u64(12);
    for case in 0..300 {
        let (mut timeline, mut start) = (Timeline::default(), random.random_range(0.0..3.0));
        for symbol in ["C", "Am", "F", "G", "Em"]
            .iter()
            .cycle()
            .take(random.random_range(1..25))
        {
            let length = 0.02 * 200f64.powf(random.random());
            timeline.correct(start..start + length, crate::label(symbol));
            start += length + if random.random_bool(0.1) { 1.0 } else { 0.0 };
        }
        let signature = meter(["4/4", "3/4", "6/8", "1/2"].choose(&mut random).unwrap());
        let grid = TempoMap::steady(
            random.random_range(40.0..200.0),
            signature,
            random.random_range(0.0..4.0),
        );
        let chart = on(grid, timeline);
        let mut shown: Vec<_> = chart
            .bars()
            .into_iter()
            .flat_map(|bar| bar.slots)
            .flatten()
            .collect();
        shown.dedup();
        assert_eq!(shown, Vec::from_iter(0..chart.entries.len()), "case {case}");
    }
}

#[test]
fn json_and_jams_hold_the_grid_and_the_keys() {
    let mut timeline = heard(0.0, 1.0, "Ebm Cb D");
    let plain: Value =
        serde_json::from_str(&text(Format::Json, &on(None, timeline.clone()))).unwrap();
    assert_eq!(
        json!([plain["tempo_bpm"], plain["meter"], plain["beats"]]),
        json!([null, null, []])
    );

    timeline.set_key(0.0..2.0, "Ebm".parse().unwrap());
    timeline.set_key(2.0..3.0, "D".parse().unwrap());
    let chart = on(TempoMap::steady(60.0, meter("3/4"), 1.0), timeline);
    let read: Value = serde_json::from_str(&text(Format::Json, &chart)).unwrap();
    assert_eq!(
        json!([read["tempo_bpm"], read["meter"], read["key"]]),
        json!([60.0, "3/4", "Ebm"])
    );
    assert_eq!(
        read["beats"],
        json!([{"time": 0.0, "beat": 3}, {"time": 1.0, "beat": 1}, {"time": 2.0, "beat": 2}])
    );
    assert_eq!(
        read["keys"],
        json!([{"start": 0.0, "key": "Ebm"}, {"start": 2.0, "key": "D"}])
    );
    if let Some(read) = read_back("jams-song", file(Format::Jams, &chart).path()) {
        assert_eq!(
            read["beat"],
            json!([[0.0, 0.0, 3], [1.0, 1.0, 1], [2.0, 2.0, 2]])
        );
        assert_eq!(
            read["key_mode"],
            json!([[0.0, 2.0, "Eb:minor"], [2.0, 3.0, "D:major"]])
        );
    }
}

#[test]
fn midi_on_the_songs_grid_lines_up_with_the_audio_and_with_its_bars() {
    let steady = |bar_one| TempoMap::steady(97.0, Meter::COMMON, bar_one).unwrap();
    let grids = [0.0, 0.02, 0.1, 1.245, 2.46, 7.3, -0.04, -1.0].map(steady);
    for grid in grids
        .into_iter()
        .chain(TempoMap::from_beats(&played(200), Meter::COMMON))
    {
        let lines: Vec<_> = (1..40)
            .map(|bar| grid.seconds_at(4.0 * f64::from(bar)))
            .collect();
        let mut timeline = Timeline::default();
        for (times, symbol) in lines.windows(2).zip(["C", "G"].iter().cycle()) {
            timeline.record(&spans(times[0], times[1] - times[0], symbol));
        }
        let chart = on(Some(grid), timeline);
        let laid = chart.marker_grid();
        assert!(laid.beats_at(0.0).abs() < 1e-9);
        let Some(read) = read_back("midi-bars", file(Format::Midi, &chart).path()) else {
            return;
        };
        for (at, line) in lines[..38].iter().enumerate() {
            let [seconds, ticks_into_bar] = [0, 1].map(|column| read[at][column].as_f64().unwrap());
            assert!(
                (seconds - line).abs() < 0.002 && ticks_into_bar == 0.0,
                "{line}: {}",
                read[at]
            );
        }
    }
}
