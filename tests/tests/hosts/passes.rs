//! Nothing is lost by playing.

use std::sync::Arc;

use concord_core::labels::Interval;
use concord_plugin::document::{ALWAYS, Edit};
use concord_tests::music::OTHER_PROGRESSION;

use crate::support::*;

fn charted() -> (Host, Arc<Remote>) {
    let (mut host, shared) = Host::linked(RATE, None);
    host.play_pass(0.0, &progression());
    (host, shared)
}

#[test]
fn a_muted_pass_erases_nothing_and_marks_what_one_command_removes() {
    let (mut host, shared) = charted();
    let before = shared.chart();
    host.play_pass(0.0, &silence(8.0));
    let chart = shared.chart();
    assert_eq!(chart.entries, before.entries);
    assert!(
        matches!(&chart.silent[..], [it] if it.start < 0.2 && it.end > 7.8),
        "{:?}",
        chart.silent
    );
    assert!(!shared.can_undo());

    shared.edit(Edit::EraseSilent(ALWAYS));
    assert!(!shared.chart().has_chords());
    shared.undo();
    host.play_pass(0.0, &progression());
    assert_heard(&shared.chart(), &bars(&PROGRESSION, 0.0));
    assert_eq!(shared.chart().silent, []);
}

#[test]
fn muting_in_the_middle_keeps_those_chords_whatever_was_shown_meanwhile() {
    let ((mut host, shared), mut audio) = (charted(), progression());
    audio[(2.5 * RATE) as usize..(6.5 * RATE) as usize].fill(0.0);
    (
        host.transport.playing,
        host.transport.seconds,
        host.transport.beats,
    ) = (true, 0.0, 0.0);
    for part in audio.chunks(RATE as usize / 2) {
        host.play(part);
        host.save();
    }
    host.stop();
    let chart = shared.chart();
    assert_heard(&chart, &bars(&PROGRESSION, 0.0));
    let near = |found: f64, wanted: f64| (found - wanted).abs() < 0.6;
    assert!(
        matches!(&chart.silent[..], [it] if near(it.start, 2.5) && near(it.end, 6.5)),
        "{:?}",
        chart.silent
    );
}

#[test]
fn rests_in_the_music_are_not_marked_when_it_is_heard_again() {
    let (mut host, shared) = Host::linked(RATE, None);
    let mut audio = [progression(), silence(3.0), progression()].concat();
    for beat in audio.chunks_mut(RATE as usize) {
        beat[(0.7 * RATE) as usize..].fill(0.0);
    }
    host.play_pass(0.0, &audio);
    let first = changes(&shared.chart());
    host.play_pass(0.0, &audio);
    assert_changes(&changes(&shared.chart()), &first, FRAME);
    assert!(first.len() >= 8 && shared.chart().silent.is_empty() && !shared.can_undo());
}

#[test]
fn a_pass_that_changed_chords_is_one_undo_step_however_often_it_loops() {
    let ((mut host, shared), other) = (charted(), render(&OTHER_PROGRESSION, RATE));
    let before = changes(&shared.chart());
    for _ in 0..3 {
        host.play_pass(2.0, &other);
    }
    host.play_pass(20.0, &other);
    let after = changes(&shared.chart());
    assert_eq!(after[1].1, label("E:maj"));
    shared.undo();
    assert_changes(
        &changes(&shared.chart()),
        &[&before[..], &after[4..]].concat(),
        1e-6,
    );
    assert!(!shared.can_undo());
    shared.redo();
    assert_eq!(changes(&shared.chart()), after);
}

#[test]
fn a_correction_made_during_a_pass_is_undone_before_the_pass() {
    let (mut host, shared) = charted();
    host.transport.seek(0.0);
    host.transport.playing = true;
    host.play(&render(&OTHER_PROGRESSION, RATE).repeat(7));
    host.save();
    shared.correct(0.0..2.0, label("Bb"));
    host.stop();
    let first = || changes(&shared.chart())[0].1;
    assert_eq!(first(), label("Bb"));
    shared.undo();
    assert_eq!(first(), label("E:maj"));
    shared.undo();
    assert_heard(&shared.chart(), &bars(&PROGRESSION, 0.0));
}

#[test]
fn a_correction_goes_with_a_clip_that_is_moved() {
    let (mut host, shared) = charted();
    shared.correct(6.0..8.0, label("F:min"));
    host.play_pass(0.0, &[silence(4.0), progression()].concat());
    shared.edit(Edit::EraseSilent(ALWAYS));
    let mut expected = bars(&PROGRESSION, 4.0);
    expected[3].1 = label("F:min");
    let mut found = changes(&shared.chart());
    // The old chords may reach a moment past the silence.
    found.retain(|(start, _)| *start > 3.5);
    assert_changes(&found, &expected, 0.3);
}

#[test]
fn a_correction_goes_with_audio_that_is_stretched_to_a_new_tempo() {
    let (mut host, shared) = charted();
    shared.correct(4.0..6.0, label("A:7"));
    let strikes = progression();
    let strikes = strikes.chunks(RATE as usize);
    let quicker = strikes.flat_map(|strike| &strike[..strike.len() * 3 / 4]);
    host.transport.bpm = 160.0;
    host.play_pass(0.0, &[quicker.copied().collect(), silence(3.0)].concat());
    shared.edit(Edit::EraseSilent(ALWAYS));
    let mut expected = bars(&PROGRESSION, 0.0);
    expected.iter_mut().for_each(|change| change.0 *= 0.75);
    expected[2].1 = label("A:7");
    assert_changes(&changes(&shared.chart()), &expected, 0.3);
}

#[test]
fn a_correction_whose_music_has_gone_is_marked_and_not_applied() {
    let (mut host, shared) = charted();
    shared.correct(6.0..8.0, label("F:min"));
    let other = OTHER_PROGRESSION.repeat(2);
    host.play_pass(0.0, &render(&other, RATE));
    assert_heard(&shared.chart(), &bars(&other, 0.0));
    assert_eq!(shared.chart().strays.len(), 1);
    shared.edit(Edit::KeepStrays(ALWAYS));
    assert_eq!(changes(&shared.chart())[3].1, label("F:min"));
}

#[test]
fn every_repeat_is_corrected_in_one_step() {
    let (mut host, shared) = Host::linked(RATE, None);
    host.play_pass(0.0, &progression().repeat(3));
    let (start, end, label) = (4.0, 6.0, label("A:7"));
    shared.correct(start..end, label);
    shared.edit(Edit::CorrectRepeats(Interval { start, end, label }));
    let mut expected = bars(&PROGRESSION.repeat(3), 0.0);
    [2, 6, 10].into_iter().for_each(|at| expected[at].1 = label);
    assert_changes(&changes(&shared.chart()), &expected, 0.25);
    shared.undo();
    assert_eq!(shared.snapshot().timeline().corrections().len(), 1);
}
