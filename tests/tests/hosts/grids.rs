//! The project's grid and the song's own.

use concord_core::timeline::{Grid, Snap};
use concord_plugin::document::{Command, Edit, GridChange};
use concord_tests::music::with_drums;

use crate::support::*;

#[test]
fn music_at_another_tempo_is_noticed_and_gets_its_own_bars_which_are_saved() {
    let (mut host, shared) = Host::linked(RATE, None);
    host.transport.bpm = 90.0;
    host.play_pass(0.0, &with_drums(progression().repeat(3), RATE));
    let misfit = shared.snapshot().misfit().unwrap();
    assert_eq!(
        misfit.to_string(),
        "This sounds like 120 BPM; the project is at 90"
    );

    shared.set(|it| (it.grid, it.snap) = (Grid::Song, Snap::Bar));
    let mut found = changes(&shared.chart());
    found[0].0 = found[0].0.max(0.0);
    assert_changes(&found, &bars(&PROGRESSION.repeat(3), 0.0), 0.05);

    shared.edit(Edit::Grid(GridChange::Halve));
    host.play_pass(0.0, &with_drums(progression().repeat(3), RATE));
    let saved = host.chart();
    assert!(
        (saved.bpm().unwrap() - 60.0).abs() < 0.1,
        "{:?}",
        saved.bpm()
    );
    assert_eq!(saved.marker_grid().bpm_at(0.0), 90.0);
    shared.undo();
    assert!((shared.chart().bpm().unwrap() - 120.0).abs() < 0.1);
}

#[test]
fn music_on_the_projects_grid_gets_no_remark() {
    let (mut host, shared) = Host::linked(RATE, None);
    host.play_pass(4.0, &with_drums(progression().repeat(2), RATE));
    let document = shared.snapshot();
    assert!(document.timeline().song_grid.is_some() && document.misfit().is_none());
}

#[test]
fn a_tempo_set_while_stopped_shows_at_once_and_the_chords_can_keep_their_bars() {
    let (mut host, shared) = Host::linked(RATE, None);
    host.play_pass(0.0, &progression());
    shared.correct(6.0..8.0, label("F:min"));
    let before = changes(&shared.chart());
    let mut set_tempo = |bpm| {
        host.transport.bpm = bpm;
        host.transport.seek(3.0);
        host.stop();
        (shared.chart().bpm(), shared.snapshot().earlier_bpm)
    };
    assert_eq!(set_tempo(100.0), (Some(100.0), Some(120.0)));
    assert_eq!(set_tempo(120.0), (Some(120.0), None));
    assert_eq!(set_tempo(90.0), (Some(90.0), Some(120.0)));
    assert_eq!(set_tempo(60.0), (Some(60.0), Some(120.0)));
    assert_eq!(changes(&shared.chart()), before);

    shared.apply(Command::KeepOnBars(true));
    let slower = before.iter().map(|(at, label)| (2.0 * at, *label));
    assert_changes(&changes(&shared.chart()), &slower.collect(), 1e-3);
    shared.undo();
    assert_eq!(
        (changes(&shared.chart()), shared.chart().bpm()),
        (before, Some(60.0))
    );
}

#[test]
fn a_frozen_timeline_learns_of_a_new_tempo_too_even_from_a_host_that_rests_in_silence() {
    for playing in [false, true] {
        let (mut host, shared) = Host::linked(RATE, None);
        host.play_pass(0.0, &progression());
        shared.set_frozen(true);
        (host.transport.bpm, host.transport.playing) = (60.0, playing);
        host.transport.seek(1.0);
        host.play(&[0.0; 512]);
        host.save();
        assert_eq!(shared.snapshot().earlier_bpm, Some(120.0));
        shared.apply(Command::KeepOnBars(true));
        let slower = bars(&PROGRESSION, 0.0).into_iter();
        let slower = slower.map(|(at, label)| (2.0 * at, label)).collect();
        assert_changes(&changes(&shared.chart()), &slower, 3.0 * FRAME);
    }
}
