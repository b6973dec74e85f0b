//! One exact tempo for a click, a map for played music, and no grid without a pulse.

use crate::played::{Played, activations, bar_lines};
use concord_core::beats::{Activations, Hints, find_grid};
use rand::prelude::*;

#[test]
fn a_click_gives_its_exact_tempo() {
    let mut random = StdRng::seed_from_u64(1);
    for bpm in [58.0, 72.0, 87.5, 97.0, 120.0, 126.5, 133.3, 174.0, 200.0] {
        let click = Played::to_a_click(bpm, random.random_range(0.1..1.0), 96);
        let loose = click
            .beats
            .iter()
            .map(|time| time + random.random_range(-0.008..0.008));
        let grid = Played::at(loose.collect()).grid();
        assert_eq!((grid.bpm(), grid.is_steady()), (bpm, true));
        click.assert_beats_of(&grid);
    }
}

#[test]
fn a_tempo_that_is_not_round_does_not_drift_over_a_long_song() {
    let played = Played::to_a_click(119.96, 0.3, 800);
    let grid = played.grid();
    assert_eq!(grid.bpm(), 119.96);
    played.assert_beats_of(&grid);
}

fn with_tempos(count: usize, bpm: impl Fn(f64) -> f64) -> Played {
    let beats = (0..count).scan(0.5, |time, beat| {
        Some(std::mem::replace(time, *time + 60.0 / bpm(beat as f64)))
    });
    Played::at(beats.collect())
}

#[test]
fn played_music_gets_a_tempo_map() {
    for played in [
        with_tempos(100, |beat| 90.0 + 0.3 * beat),
        with_tempos(100, |beat| 100.0 + 6.0 * (beat / 5.0).sin()),
        with_tempos(128, |beat| if beat < 64.0 { 100.0 } else { 128.0 }),
        with_tempos(400, |beat| 120.0 - 1.5 * (beat - 384.0).max(0.0)),
    ] {
        let grid = played.grid();
        assert!(!grid.is_steady());
        played.assert_beats_of(&grid);
        assert_eq!(bar_lines(&grid), played.bar_lines);
    }
}

#[test]
fn the_click_goes_on_through_a_break() {
    let played = Played::to_a_click(124.0, 0.2, 128);
    for onset in [None, Some(0.1)] {
        let rest = |(at, frame)| match at {
            1200..1600 => (-7.0, 0.0, onset),
            _ => frame,
        };
        let heard = activations(0, played.frames().enumerate().map(rest));
        let grid = find_grid(&heard, &[], &Hints::default()).unwrap();
        assert_eq!((grid.bpm(), grid.is_steady()), (124.0, true));
        played.assert_beats_of(&grid);
        assert_eq!(bar_lines(&grid), played.bar_lines);
    }
}

#[test]
fn a_verse_in_half_time_is_no_change_of_tempo() {
    let played = Played::to_a_click(140.0, 0.2, 160);
    let kept = (0..160).filter(|beat| !(48..96).contains(beat) || beat % 2 == 0);
    let grid = Played::at(kept.map(|beat| played.beats[beat]).collect()).grid();
    assert_eq!((grid.bpm(), grid.is_steady()), (140.0, true));
    played.assert_beats_of(&grid);
}

#[test]
fn a_loud_backbeat_is_not_taken_for_the_beat() {
    for (eighths, bpm) in [(174.0, 174.0), (220.0, 110.0)] {
        let played = Played::to_a_click(eighths, 0.0, 64);
        let frames = played
            .frames()
            .zip(0..)
            .map(|((beat, downbeat, onset), frame)| {
                let on_beat = (f64::from(frame) / 50.0 * eighths / 60.0).round() % 2.0 == 0.0;
                (if on_beat { beat - 3.5 } else { beat }, downbeat, onset)
            });
        let changes: Vec<_> = played.beats.iter().copied().step_by(8).collect();
        let grid = find_grid(&activations(0, frames), &changes, &Hints::default()).unwrap();
        assert_eq!((grid.bpm(), grid.beats()[0].time), (bpm, 0.0));
    }
}

#[test]
fn nothing_silence_and_faint_random_beats_get_no_grid() {
    let mut random = StdRng::seed_from_u64(2);
    let murmur = (0..1500).map(|_| (random.random_range(-6.0..-2.0), 0.0, Some(1.0)));
    for heard in [
        Activations::default(),
        activations(0, [(-7.0, 0.0, None); 1500]),
        activations(0, murmur),
        Played::to_a_click(120.0, 0.0, 2).heard(),
    ] {
        assert_eq!(find_grid(&heard, &[], &Hints::default()), None);
    }
}
