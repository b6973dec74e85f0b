//! What the user says is obeyed, and what a file says is used where it fits.

use crate::played::{Played, activations, bar_lines};
use concord_core::beats::{Hints, find_grid};
use rand::prelude::*;

fn stated(bpm: f64) -> Hints {
    Hints {
        stated_bpm: Some(bpm),
        ..Hints::default()
    }
}

#[test]
fn the_users_tempo_and_metre_are_obeyed() {
    let played = Played::to_a_click(100.0, 0.3, 40).in_bars_of(5, 2);
    let hints = |bpm| Hints {
        bpm: Some(bpm),
        meter: Some((5, 4)),
        ..Hints::default()
    };
    let grid = played.grid_with(hints(100.0));
    played.assert_beats_of(&grid);
    assert_eq!(
        (grid.meter(), bar_lines(&grid)),
        ((5, 4), played.bar_lines.clone())
    );
    assert_eq!(played.grid_with(hints(131.0)).bpm(), 131.0);
}

#[test]
fn a_stated_tempo_is_used_only_where_it_fits() {
    let played = Played::to_a_click(87.0, 0.0, 16);
    for (tag, found) in [
        (87.02, 87.02),
        (174.0, 174.0),
        (120.0, 87.0),
        (116.0, 87.0),
        (89.0, 87.0),
    ] {
        assert_eq!(played.grid_with(stated(tag)).bpm(), found, "tagged {tag}");
    }
}

#[test]
fn a_loop_of_whole_bars_gets_its_tempo_and_bars_from_its_length() {
    let mut played = Played::to_a_click(93.37, 0.0, 8);
    played.bar_lines.clear();
    let grid = played.grid_with(Hints {
        file_seconds: Some(played.seconds),
        ..Hints::default()
    });
    assert_eq!((grid.bpm(), grid.bar_one()), (93.37, 0.0));
}

#[test]
fn pads_get_a_stated_tempo_only_if_their_chords_change_on_it() {
    let pads = activations(0, [(-5.0, 0.0, Some(0.2)); 800]);
    let bpm = |changes: &[f64]| find_grid(&pads, changes, &stated(90.0)).map(|grid| grid.bpm());
    assert_eq!(bpm(&[0.0, 2.7, 5.3, 8.0, 10.7, 13.3]), Some(90.0));
    assert_eq!(bpm(&[0.0, 2.3, 5.0, 8.3, 10.3, 13.3]), None);
    assert_eq!(bpm(&[]), None);
}

#[test]
fn any_activations_and_hints_give_a_sound_grid_or_none() {
    let numbers = [
        f64::NAN,
        f64::INFINITY,
        -1.0,
        0.0,
        1e-300,
        1.0,
        4.0,
        20.0,
        120.0,
        400.0,
        1999.0,
        1e300,
    ];
    let meters = [
        (0, 0),
        (1, 1),
        (3, 4),
        (4, 3),
        (6, 8),
        (7, 8),
        (12, 64),
        (255, 1),
        (255, 64),
    ];
    for seed in 0..400 {
        let random = &mut StdRng::seed_from_u64(seed);
        let (length, highest) = (random.random_range(0..900), random.random_range(-4.0..8.0));
        let (first, silence) = (random.random_range(-500..500), random.random::<f64>());
        let frames = (0..length).map(|_| {
            let onset = random.random_bool(1.0 - silence.powi(4)).then_some(1.0);
            (
                random.random_range(-8.0..highest),
                random.random_range(-8.0..8.0),
                onset,
            )
        });
        let heard = activations(first, frames);
        let mut number = || {
            numbers
                .choose(random)
                .copied()
                .filter(|_| random.random_bool(0.4))
        };
        let (bpm, stated_bpm, file_seconds) = (number(), number(), number());
        let changes: Vec<_> = (0..12).filter_map(|_| number()).collect();
        let mut meter = || {
            meters
                .choose(random)
                .copied()
                .filter(|_| random.random_bool(0.4))
        };
        let hints = Hints {
            bpm,
            meter: meter(),
            stated_bpm,
            stated_meter: meter(),
            file_seconds,
        };

        let Some(grid) = find_grid(&heard, &changes, &hints) else {
            continue;
        };
        assert!(
            grid.bpm().is_normal() && grid.bar_one().is_finite(),
            "seed {seed}"
        );
        for pair in grid.beats().windows(2) {
            let counts = pair[1].position == 1 || pair[1].position - 1 == pair[0].position;
            assert!(
                pair[0].time < pair[1].time && counts,
                "seed {seed}: {pair:?}"
            );
            assert!(pair[1].position <= grid.beats_per_bar(), "seed {seed}");
        }
    }
}
