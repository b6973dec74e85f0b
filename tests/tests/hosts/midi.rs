//! The live chord as MIDI. Rendering offline makes its timing independent of the machine's speed.

use std::collections::BTreeSet;
use std::sync::Arc;

use concord_core::export::voicing;

use super::*;

fn sending() -> (Host, Arc<Remote>) {
    let (mut host, shared) = Host::linked(RATE, None);
    host.set_offline(true);
    shared.set_midi_out(true);
    (host, shared)
}

/// The keys that are down after each moment with events. No key is struck or released twice.
fn held_over_time(host: &Host) -> Vec<(f64, Vec<u8>)> {
    let mut held = BTreeSet::new();
    let moments = host
        .notes
        .chunk_by(|a, b| a.seconds == b.seconds)
        .map(|notes| {
            for note in notes {
                assert!(
                    if note.velocity > 0 {
                        held.insert(note.key)
                    } else {
                        held.remove(&note.key)
                    },
                    "{note:?}"
                );
            }
            (notes[0].seconds, held.iter().copied().collect())
        });
    moments.collect()
}

fn held(host: &Host) -> Vec<u8> {
    held_over_time(host).pop().unwrap_or_default().1
}

fn keys(label: Label) -> Vec<u8> {
    voicing(label.chord().unwrap()).collect()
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
