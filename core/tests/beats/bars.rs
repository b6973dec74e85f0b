//! Metres, pickups and bar lines.

use crate::played::{Played, bar_lines};
use concord_core::beats::{Hints, find_grid};

#[test]
fn three_and_four_are_told_apart_with_any_pickup() {
    for length in [3, 4] {
        for pickup in 0..length {
            let played = Played::to_a_click(96.0, 0.62, 36).in_bars_of(length, pickup);
            let grid = played.grid();
            assert_eq!(grid.meter(), (length as u8, 4));
            assert_eq!(bar_lines(&grid), played.bar_lines);
            assert!((grid.bar_one() - played.beats[pickup]).abs() < 0.01);
        }
    }
}

#[test]
fn two_beats_of_three_notes_are_six_eight() {
    let played = Played {
        division: 3,
        ..Played::to_a_click(70.0, 0.3, 40).in_bars_of(2, 0)
    };
    let grid = played.grid();
    assert_eq!((grid.meter(), grid.beats_per_bar()), ((6, 8), 2));
    assert_eq!((grid.bpm(), grid.beat_length()), (105.0, 1.5));
    assert_eq!(bar_lines(&grid), played.bar_lines);
}

#[test]
fn a_short_bar_moves_the_bar_lines_after_it() {
    let played = Played {
        bar_lines: (0..=40).step_by(4).chain((42..90).step_by(4)).collect(),
        ..Played::to_a_click(110.0, 0.3, 90)
    };
    assert_eq!(bar_lines(&played.grid()), played.bar_lines);
}

#[test]
fn chord_changes_settle_the_bars_where_the_beats_sound_alike() {
    for (length, first) in [(4, 0), (4, 1), (4, 3), (3, 2)] {
        let mut played = Played::to_a_click(100.0, 0.3, 48).in_bars_of(length, first);
        let expected = std::mem::take(&mut played.bar_lines);
        // On the beat, or an eighth note ahead of it.
        for early in [0.0, 0.28] {
            let changes: Vec<_> = expected
                .iter()
                .map(|at| played.beats[*at] - early)
                .collect();
            let grid = find_grid(&played.heard(), &changes, &Hints::default()).unwrap();
            assert_eq!(bar_lines(&grid), expected);
        }
    }
}
