//! Chords sit at project time, whatever the transport does.

use concord_plugin::document::Playhead;
use concord_tests::music::OTHER_PROGRESSION;

use crate::support::*;

fn shifted(changes: &Changes, seconds: f64) -> Changes {
    changes
        .iter()
        .map(|(start, label)| (start + seconds, *label))
        .collect()
}

#[test]
fn a_start_at_bar_17_a_seek_back_and_three_loops_give_a_straight_runs_chords() {
    let (mut host, audio, straight) = (Host::built(RATE), progression(), straight_run());
    host.transport.seek(32.0);
    host.play(&audio);
    host.transport.seek(8.0);
    host.transport.looped = Some(16.0..32.0);
    // The loop's end falls within a block each time.
    host.block = 8192;
    host.play(&audio.repeat(3));
    let chart = host.chart();
    assert_changes(
        &changes(&chart),
        &[shifted(&straight, 8.0), shifted(&straight, 32.0)].concat(),
        FRAME,
    );
    assert_eq!(
        [7.999, 16.001, 31.999].map(|seconds| chart.index_at(seconds)),
        [None; 3]
    );
    assert_eq!(chart.tempo.as_ref().unwrap().bar_at(64.0).number, 17);
}

#[test]
fn playing_a_passage_again_replaces_only_that_passage() {
    let (mut host, _) = Host::linked(RATE, None);
    host.play(&progression());
    host.transport.seek(BAR_SECONDS);
    host.play(&render(&OTHER_PROGRESSION, RATE));
    let played = [&PROGRESSION[..1], &OTHER_PROGRESSION, &PROGRESSION[3..]].concat();
    assert_heard(&host.chart(), &bars(&played, 0.0));
}

#[test]
fn starting_and_stopping_close_to_a_change_leaves_no_sliver_of_the_old_chord() {
    let (mut host, mut other) = (Host::built(RATE), render(&OTHER_PROGRESSION, RATE));
    host.play(&progression());
    let old = changes(&host.chart());
    host.transport.seek(old[1].0 + 0.1);
    other.truncate(((old[3].0 - old[1].0 - 0.2) * RATE) as usize);
    host.play(&other);
    host.transport.playing = false;
    host.play(&[0.0; 512]);
    let played = [&PROGRESSION[..1], &OTHER_PROGRESSION, &PROGRESSION[3..]].concat();
    assert_changes(&changes(&host.chart()), &bars(&played, 0.0), 0.25);
}

#[test]
fn a_pre_roll_lies_before_zero() {
    let mut host = Host::built(RATE);
    host.transport.seek(-3.0);
    host.play(&progression());
    let chart = host.chart();
    assert_heard(&chart, &bars(&PROGRESSION, -3.0));
    assert_eq!(
        chart
            .markers()
            .next()
            .map(|entry| (entry.start, entry.label)),
        Some((0.0, label("G:maj/3")))
    );
}

#[test]
fn bars_follow_changes_of_tempo_and_metre() {
    let (mut host, audio) = (Host::built(RATE), progression());
    host.block = 441;
    let (before, after) = audio.split_at(audio.len() / 2);
    host.play(before);
    (host.transport.bpm, host.transport.meter) = (90.0, (3, 4));
    host.play(after);
    let chart = host.chart();
    assert_heard(&chart, &bars(&PROGRESSION, 0.0));
    let tempo = chart.tempo.as_ref().unwrap();
    for (seconds, beats, number) in [(2.0, 4.0, 2), (4.0, 8.0, 3), (6.0, 11.0, 4), (8.0, 14.0, 5)] {
        assert!(
            (tempo.beats_at(seconds) - beats).abs() < 0.005,
            "at {seconds} s"
        );
        assert_eq!(tempo.bar_at(beats).number, number);
        assert_eq!(tempo.bar_at(beats).beats.start, beats);
    }
}

#[test]
fn restarting_or_reactivating_around_blocks_changes_nothing() {
    let mut host = Host::built(RATE);
    for (index, block) in progression().chunks(512).enumerate() {
        host.play(block);
        host.restart_processing();
        if index % 100 == 0 {
            host.activate(RATE, 2);
        }
    }
    host.deactivate();
    assert_eq!(changes(&host.chart()), straight_run());
    host.activate(48_000.0, 1);
    assert_eq!(changes(&host.chart()), straight_run());
}

#[test]
fn under_varispeed_chords_stay_at_project_time() {
    let (mut host, _) = Host::linked(RATE, None);
    host.transport.speed = 0.75;
    host.play(&progression());
    let expected = bars(&PROGRESSION, 0.0)
        .into_iter()
        .map(|(start, label)| (0.75 * start, label));
    assert_heard(&host.chart(), &expected.collect());
}

#[test]
fn scrubbing_bypass_and_a_stopped_transport_overwrite_nothing() {
    let ((mut host, shared), other) = (Host::linked(RATE, None), render(&OTHER_PROGRESSION, RATE));
    shared.set_midi_out(true);
    host.play(&progression());
    let before = host.chart();
    for (index, grain) in other.chunks(4096).enumerate() {
        host.transport.seek((index * 3 % 7) as f64);
        host.play(grain);
    }
    host.transport.seek(1.0);
    host.transport.playing = false;
    host.play(&other);
    assert_eq!(
        shared.playhead(),
        Some(Playhead {
            seconds: 1.0,
            playing: false
        })
    );
    host.transport.playing = true;
    host.set_bypass(true);
    host.play(&other);
    assert_eq!(host.chart().entries, before.entries);
}
