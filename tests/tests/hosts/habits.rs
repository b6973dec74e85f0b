//! What particular hosts do, and what any host may.

use concord_plugin::document::Command;
use concord_tests::clap::QTRACTOR;
use concord_tests::{eventually, reaper, vst3};

use crate::support::*;

#[test]
fn the_tail_is_endless_from_the_start_so_that_no_host_puts_us_to_sleep() {
    assert_eq!(Host::built(RATE).tail(), u32::MAX);
    assert_eq!(
        vst3::Host::linked(reaper::Project::new()).0.tail(),
        u32::MAX
    );
    assert_eq!(
        Host::linked_as("Logic Pro (CLAP-as-AUv2)", RATE, None)
            .0
            .tail(),
        0
    );
}

#[cfg(target_os = "linux")]
#[test]
fn a_host_that_never_calls_back_still_hears_of_a_correction() {
    let (mut host, shared) = Host::linked_as(QTRACTOR, RATE, None);
    shared.correct(0.0..1.0, label("F:min"));
    eventually("the host is told", || host.take_dirty());
}

#[test]
fn notes_have_their_velocity_in_qtractor() {
    let (mut host, shared) = Host::linked_as(QTRACTOR, RATE, None);
    write_in(&shared, &bars(&PROGRESSION, 0.0));
    shared.set_midi_out(true);
    host.play(&silence(0.1));
    assert_eq!(
        host.notes
            .iter()
            .map(|note| note.velocity)
            .collect::<Vec<_>>(),
        [90; 4]
    );
}

#[test]
fn a_host_that_just_stops_calling_has_stopped_and_hears_of_the_chords() {
    let (mut host, shared) = Host::linked(RATE, None);
    shared.apply(Command::Watch(true));
    host.play(&progression());
    eventually("the playhead stops", || {
        let now = shared.snapshot().now;
        now.idle
            && now
                .playhead
                .is_some_and(|it| !it.playing && it.seconds > 7.9)
    });
    eventually("the host is told", || host.take_dirty());
}

#[test]
fn a_dragged_setting_is_news_only_at_its_end() {
    let (mut host, shared) = Host::linked(RATE, None);
    let mut settings = shared.settings();
    for readiness in [0.6, 0.7, 0.8] {
        settings.readiness = readiness;
        shared.apply(Command::Try(settings));
        assert!(shared.settings() == settings && !host.take_dirty());
    }
    shared.set_settings(settings);
    eventually("the host is told", || host.take_dirty());
}

#[test]
fn with_beats_but_no_seconds_chords_keep_their_time_across_a_change_of_tempo() {
    let ((mut host, _), audio) = (Host::linked(RATE, None), progression());
    (host.block, host.transport.tells_seconds) = (441, false);
    let (before, after) = audio.split_at(audio.len() / 2);
    host.play(before);
    host.transport.bpm = 180.0;
    host.play(after);
    host.stop();
    assert_heard(&host.chart(), &bars(&PROGRESSION, 0.0));
    // The last bar of audio again, after a seek to its beat.
    (host.transport.beats, host.transport.playing) = (14.0, true);
    host.play(&after[after.len() / 2..]);
    assert_heard(&host.chart(), &bars(&PROGRESSION, 0.0));
}

#[test]
fn the_empty_loop_that_an_audio_unit_is_told_of_is_no_loop() {
    let mut host = Host::built(RATE);
    host.transport.looped = Some(0.0..0.0);
    host.transport.seek(-1.0);
    host.play(&progression());
    assert_heard(&host.chart(), &bars(&PROGRESSION, -1.0));
}

#[test]
fn a_vst3_host_reads_back_the_bypass_that_it_has_just_set() {
    let (host, _) = vst3::Host::linked(reaper::Project::new());
    assert_eq!(host.set_while_processing(1.0), 1.0);
}
