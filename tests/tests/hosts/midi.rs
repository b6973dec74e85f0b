//! MIDI out. Rendering offline makes the live chord's timing independent of the machine's speed.

use std::collections::BTreeSet;
use std::sync::Arc;

use concord_core::chord::{Detail, Voicing as Spread};
use concord_core::timeline::Snap;
use concord_plugin::document::{Command, MidiSource, Preference};

use crate::support::*;

fn sending() -> (Host, Arc<Remote>) {
    let (mut host, shared) = Host::linked(RATE, None);
    host.set_offline(true);
    shared.set_midi_out(true);
    (host, shared)
}

#[test]
fn it_is_off_until_asked_for() {
    let mut host = Host::built(RATE);
    host.set_offline(true);
    host.play(&progression());
    assert_eq!(host.notes, []);
}

#[test]
fn with_the_transport_stopped_it_follows_within_400_ms_and_does_not_flicker() {
    let (mut host, shared) = sending();
    host.transport.playing = false;
    host.play(&progression().repeat(3));
    let (moments, played) = (held_over_time(&host), bars(&PROGRESSION.repeat(3), 0.0));
    let delay = |&(start, label): &(f64, Label)| {
        let found = moments
            .iter()
            .find(|(at, held)| *at >= start && *held == keys(label));
        found.map_or(f64::INFINITY, |(at, _)| at - start)
    };
    let mut delays: Vec<_> = played.iter().map(delay).collect();
    delays.sort_by(f64::total_cmp);
    println!(
        "delays {delays:.3?}, {} changes for {} chords",
        moments.len(),
        played.len()
    );
    assert!(
        delays[delays.len() / 2] <= 0.4 && delays[delays.len() - 1] < BAR_SECONDS,
        "{delays:.3?}"
    );
    assert!(moments.len() * 2 <= played.len() * 3, "{moments:.2?}");

    host.play(&vec![0.0; RATE as usize]);
    assert_eq!(held(&host), [0u8; 0]);
    assert!(shared.snapshot().timeline().is_empty());
}

#[test]
fn the_hosts_parameter_sets_the_velocity() {
    let (mut host, _) = sending();
    host.set_parameter("MIDI velocity", 39.0);
    host.play(&render(&PROGRESSION[..1], RATE));
    assert_eq!(host.notes.iter().map(|note| note.velocity).max(), Some(40));
}

#[test]
fn no_note_outlasts_a_stop_a_seek_a_bypass_or_the_switch() {
    let interruptions: [fn(&mut Host, &Remote); 5] = [
        |host, _| host.transport.playing = false,
        |host, _| host.transport.seek(60.0),
        |host, _| host.set_bypass(true),
        |host, _| host.activate(48_000.0, 2),
        |_, shared| shared.set_midi_out(false),
    ];
    let audio = render(&PROGRESSION[..1], RATE);
    for (index, interrupt) in interruptions.into_iter().enumerate() {
        let (mut host, shared) = sending();
        host.play(&audio[..audio.len() * 3 / 4]);
        assert_eq!(held(&host), [36, 55, 60, 64]);
        interrupt(&mut host, &shared);
        host.play(&audio[..512]);
        assert_eq!(held(&host), [0u8; 0], "interruption {index}");
    }
}

/// With the progression on a frozen timeline, in real time.
fn knowing() -> (Host, Arc<Remote>) {
    let (host, shared) = Host::linked(RATE, None);
    write_in(&shared, &bars(&PROGRESSION, 0.0));
    shared.set_frozen(true);
    shared.set_midi_out(true);
    (host, shared)
}

#[track_caller]
fn assert_played(host: &Host, expected: &[Moment]) {
    let played = held_over_time(host);
    let same = |(found, wanted): (&Moment, &Moment)| {
        (found.0 - wanted.0).abs() < 0.5 / RATE && found.1 == wanted.1
    };
    assert!(
        played.len() == expected.len() && played.iter().zip(expected).all(same),
        "{played:?}"
    );
}

#[test]
fn known_chords_come_on_their_sample_as_they_are_shown() {
    for block in [37, 512, 8192] {
        let (mut host, shared) = Host::linked(RATE, None);
        host.block = block;
        // The grid is learnt before the timeline is frozen.
        host.play_pass(0.0, &silence(0.5));
        write_in(
            &shared,
            &[(0.0, "C:maj7"), (1.93, "G:7/3"), (3.93, "A:min")]
                .map(|(at, it)| (at, label(it)))
                .into(),
        );
        shared.correct(4.0..6.0, label("F:min"));
        shared.set(|it| {
            (it.detail, it.snap, it.transpose, it.capo) = (Detail::Triads, Snap::Beat, 2, 5)
        });
        shared.set_frozen(true);
        shared.set_midi_out(true);
        let before = 0.5 + 64.0 / RATE;
        host.play_pass(0.0, &silence(7.0));
        let mut expected: Vec<_> = [(0.0, "D:maj"), (2.0, "A:maj/3"), (4.0, "G:min")]
            .map(|(at, it)| (before + at, keys(label(it))))
            .into();
        expected.push((before + 6.0, Vec::new()));
        assert_played(&host, &expected);
    }
}

#[test]
fn a_loop_that_ends_within_a_block_is_followed_to_the_sample() {
    let (mut host, _) = knowing();
    (host.block, host.transport.looped) = (8192, Some(0.0..8.0));
    host.play(&silence(7.0));
    let expected = [
        (0.0, "C:maj"),
        (2.0, "G:maj/3"),
        (4.0, "C:maj"),
        (6.0, "G:maj/3"),
    ];
    assert_played(&host, &expected.map(|(at, it)| (at, keys(label(it)))));
}

#[test]
fn each_voicing_is_that_of_the_exported_file() {
    let mut all = BTreeSet::new();
    for voicing in Spread::ALL.iter().copied() {
        let (mut host, shared) = knowing();
        shared.set(|it| it.voicing = voicing);
        host.play(&silence(7.9));
        let notes = shared
            .chart()
            .notes()
            .into_iter()
            .map(|it| it.iter().collect());
        let expected: Vec<_> = [0.0, 2.0, 4.0, 6.0].into_iter().zip(notes).collect();
        assert_played(&host, &expected);
        all.insert(format!("{expected:?}"));
    }
    assert!(all.len() >= 3);
}

#[test]
fn the_live_chord_plays_where_nothing_is_known_and_in_its_own_mode() {
    let other = render(&concord_tests::music::OTHER_PROGRESSION[..1], RATE);
    for (source, start, expected) in [
        (MidiSource::Timeline, 0.0, "C:maj"),
        (MidiSource::Timeline, 20.0, "E:maj"),
        (MidiSource::Live, 0.0, "E:maj"),
    ] {
        let (mut host, shared) = knowing();
        host.set_offline(true);
        shared.prefer(Preference::MidiSource(source));
        host.transport.seek(start);
        host.play(&other[..other.len() * 3 / 4]);
        assert_eq!(held(&host), keys(label(expected)), "{source:?} at {start}");
    }
}

#[test]
fn no_note_of_the_timeline_outlasts_a_stop_a_seek_a_bypass_or_an_edit() {
    let interruptions: [fn(&mut Host, &Remote); 7] = [
        |host, _| host.transport.playing = false,
        |host, _| host.transport.seek(60.0),
        |host, _| host.set_bypass(true),
        |_, shared| shared.set_midi_out(false),
        |_, shared| shared.correct(0.0..2.0, Label::NoChord),
        |_, shared| shared.clear(),
        |_, shared| shared.apply(Command::Load(Remote::new().save())),
    ];
    for (index, interrupt) in interruptions.into_iter().enumerate() {
        let (mut host, shared) = knowing();
        host.play(&silence(1.0));
        assert_eq!(held(&host), keys(label("C:maj")));
        interrupt(&mut host, &shared);
        host.play(&[0.0; 512]);
        assert_eq!(held(&host), [0u8; 0], "interruption {index}");
    }
}
