//! A chord that is pressed sounds, and at no other time does the audio change.

use std::f64::consts::TAU;
use std::sync::Arc;

use concord_plugin::document::{Command, Heard, Preference};

use crate::support::*;

fn stopped() -> (Host, Arc<Remote>) {
    let (mut host, shared) = Host::linked(RATE, None);
    host.transport.playing = false;
    (host, shared)
}

fn press(shared: &Remote, harte: &str) {
    shared.apply(Command::Press(label(harte).chord().unwrap()));
}

fn output(host: &mut Host, input: &[f32]) -> Vec<f32> {
    (input.chunks(512))
        .flat_map(|block| host.process(&[block, block]).remove(0))
        .collect()
}

/// The amplitude at a MIDI note.
fn level(audio: &[f32], note: f64) -> f64 {
    let step = TAU * 440.0 * ((note - 69.0) / 12.0).exp2() / RATE;
    let sum = |wave: fn(f64) -> f64| -> f64 {
        (0..)
            .zip(audio)
            .map(|(at, sample)| f64::from(*sample) * wave(step * f64::from(at)))
            .sum()
    };
    2.0 * sum(f64::sin).hypot(sum(f64::cos)) / audio.len() as f64
}

#[test]
fn it_sounds_at_the_tuning_found_and_on_midi_out_then_leaves_the_audio_alone() {
    let (mut host, shared) = stopped();
    shared.apply(Command::Hear(Heard {
        tuning_cents: Some(-40.0),
        ..Heard::default()
    }));
    shared.set_midi_out(true);
    press(&shared, "A:min");
    let sound = output(&mut host, &silence(1.0));
    assert_eq!(held(&host), keys(label("A:min")));
    for key in keys(label("A:min")).into_iter().map(f64::from) {
        let (tuned, standard) = (level(&sound, key - 0.4), level(&sound, key));
        assert!(
            tuned > 0.04 && standard < tuned / 3.0,
            "{key}: {tuned} and {standard}"
        );
    }
    assert!(level(&sound, 61.0 - 0.4) < 0.005 && sound.iter().all(|it| it.abs() < 0.7));

    shared.apply(Command::Release);
    output(&mut host, &silence(0.2));
    assert_eq!(held(&host), [0u8; 0]);
    let input = [-0.0, 1e-6, 0.0, -1e-20].repeat(256);
    let bits = |audio: &[f32]| audio.iter().map(|it| it.to_bits()).collect::<Vec<_>>();
    assert_eq!(bits(&output(&mut host, &input)), bits(&input));
}

#[test]
fn a_click_between_two_blocks_is_still_heard_but_never_by_the_analysis() {
    let (mut host, shared) = Host::linked(RATE, None);
    for _ in 0..3 {
        press(&shared, "C:maj");
        shared.apply(Command::Release);
        assert!(level(&output(&mut host, &silence(0.4)), 60.0) > 0.04);
    }
    press(&shared, "C:maj");
    output(&mut host, &silence(2.0));
    host.stop();
    let chart = shared.chart();
    assert!(!chart.entries.is_empty() && !chart.has_chords());
}

#[test]
fn it_is_not_heard_in_a_bounce_in_bypass_with_the_switch_off_or_after_the_editor_closes() {
    let obstacles: [fn(&mut Host, &Remote); 4] = [
        |host, _| host.set_offline(true),
        |host, shared| {
            // A bounce that the host does not declare.
            shared.apply(Command::Watch(true));
            host.play(&silence(60.0));
        },
        |host, _| host.set_bypass(true),
        |_, shared| shared.prefer(Preference::Quiet(true)),
    ];
    for (index, obstruct) in obstacles.into_iter().enumerate() {
        let (mut host, shared) = stopped();
        shared.set_midi_out(true);
        obstruct(&mut host, &shared);
        press(&shared, "C:maj");
        assert!(
            output(&mut host, &silence(0.5)) == silence(0.5),
            "obstacle {index}"
        );
        assert_eq!(host.notes, []);
    }
    let (mut host, shared) = stopped();
    press(&shared, "C:maj");
    shared.apply(Command::Watch(false));
    output(&mut host, &silence(1.0));
    assert!(output(&mut host, &silence(0.1)) == silence(0.1));
}
