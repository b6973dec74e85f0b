//! What the editor does to the document while a host plays.

use concord_plugin::document::{Command, Edit};
use concord_tests::eventually;
use concord_tests::music::OTHER_PROGRESSION;

use crate::support::*;

#[test]
fn a_correction_survives_later_passes_and_undo_keeps_what_they_heard() {
    let (mut host, shared) = Host::linked(RATE, None);
    host.play(&progression());
    host.save();
    shared.correct(2.0..4.0, label("Bb:min7"));
    host.transport.seek(0.0);
    host.play(&progression().repeat(2));
    let heard = bars(&PROGRESSION.repeat(2), 0.0);
    let mut corrected = heard.clone();
    corrected[1].1 = label("Bb:min7");
    assert_heard(&host.chart(), &corrected);
    shared.undo();
    assert_heard(&shared.chart(), &heard);
    assert!(!shared.can_undo());
    shared.redo();
    assert_heard(&shared.chart(), &corrected);
    assert!(!shared.can_redo());
}

#[test]
fn a_clear_during_playback_stays_clear_and_can_be_undone_with_nothing_lost() {
    let (mut host, shared) = Host::linked(RATE, None);
    host.play(&progression());
    host.save();
    shared.clear();
    host.play(&render(&OTHER_PROGRESSION, RATE));
    let later = bars(&OTHER_PROGRESSION, 8.0);
    assert_heard(&host.chart(), &later);
    shared.undo();
    assert_heard(
        &shared.chart(),
        &[bars(&PROGRESSION, 0.0), later.clone()].concat(),
    );
    shared.redo();
    assert_heard(&shared.chart(), &later);
}

#[test]
fn a_new_edit_ends_the_redo_and_an_idle_one_is_no_step() {
    let shared = Remote::new();
    shared.clear();
    shared.edit(Edit::Revert(0.0..1.0));
    assert!(!shared.can_undo());
    shared.correct(0.0..1.0, label("C"));
    shared.undo();
    shared.correct(0.0..1.0, label("D"));
    assert!(shared.can_undo() && !shared.can_redo());
}

#[test]
fn a_frozen_timeline_ignores_playback_until_it_thaws() {
    let ((mut host, shared), other) = (Host::linked(RATE, None), render(&OTHER_PROGRESSION, RATE));
    host.play(&progression());
    shared.set_frozen(true);
    host.transport.seek(0.0);
    host.play(&other);
    assert_heard(&host.chart(), &bars(&PROGRESSION, 0.0));
    shared.set_frozen(false);
    host.play(&other);
    assert_heard(
        &host.chart(),
        &bars(&[&PROGRESSION[..2], &OTHER_PROGRESSION].concat(), 0.0),
    );
}

#[test]
fn an_open_editor_sees_the_live_chord_provisional_chords_and_silence() {
    let (mut host, shared) = Host::linked(RATE, None);
    shared.apply(Command::Watch(true));
    let held = render(&PROGRESSION[2..3], RATE);
    let mut blocks = held.chunks(2048).cycle();
    // A pass takes ten seconds to settle, so this stops well short of that.
    host.play(&held);
    eventually("a provisional chord", || {
        !changes(&shared.chart()).is_empty()
    });
    host.transport.playing = false;

    eventually("the live chord", || {
        host.play(blocks.next().unwrap());
        shared.live().label == label("A:min")
    });
    host.transport.playing = true;
    eventually("a word about the silence", || {
        host.play(&[0.0; 4096]);
        shared.live().silent
    });
}
