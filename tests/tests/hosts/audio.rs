//! Chords and pass-through, whatever the rate, block size and layout.

use concord_core::timeline::Snap;
use concord_plugin::document::Notice;
use concord_tests::music::OTHER_PROGRESSION;
use concord_tests::{eventually, reaper, vst3};
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

use crate::support::*;

#[test]
fn the_built_clap_finds_a_progression_with_an_inversion() {
    let mut host = Host::built(RATE);
    host.play(&progression());
    let chart = host.chart();
    let names: Vec<_> = chart
        .entries
        .iter()
        .filter(|entry| entry.label.chord().is_some())
        .map(|entry| &entry.name)
        .collect();
    assert_eq!(names, ["C", "G/B", "Am", "F"]);
    assert_heard(&chart, &bars(&PROGRESSION, 0.0));
}

#[test]
fn changes_are_marked_on_time() {
    let mut host = Host::built(RATE);
    host.play(&progression().repeat(8));
    let (found, played) = (changes(&host.chart()), bars(&PROGRESSION.repeat(8), 0.0));
    assert_changes(&found, &played, 0.5);
    let mut errors: Vec<_> = found
        .iter()
        .zip(played)
        .skip(1)
        .map(|(found, played)| found.0 - played.0)
        .collect();
    errors.sort_by(f64::total_cmp);
    assert!(errors[errors.len() / 2].abs() <= 0.03, "{errors:.3?}");
    assert!(
        errors.iter().filter(|error| error.abs() <= 0.1).count() * 10 >= errors.len() * 9,
        "{errors:.3?}"
    );
}

#[test]
fn snapping_finds_the_beat_at_any_tempo_and_a_pushed_chord_survives_without_it() {
    for bpm in [60.0, 120.0, 180.0] {
        let (mut host, shared) = Host::linked(RATE, None);
        host.transport.bpm = bpm;
        host.play(&progression());
        host.save();
        let mut settings = shared.settings();
        settings.snap = Snap::Beat;
        shared.set_settings(settings);
        assert_changes(&changes(&shared.chart()), &bars(&PROGRESSION, 0.0), 1e-6);
    }
    let (mut host, mut pushed, mut expected) =
        (Host::built(RATE), progression(), bars(&PROGRESSION, 0.0));
    pushed.drain(..(0.25 * RATE) as usize);
    expected[1..].iter_mut().for_each(|change| change.0 -= 0.25);
    host.play(&pushed);
    assert_heard(&host.chart(), &expected);
}

#[test]
fn every_rate_gives_the_same_chords_even_after_a_change_of_rate() {
    let (mut host, straight) = (Host::built(RATE), straight_run());
    let mut expected = Changes::new();
    for (index, rate) in [22_050.0, 48_000.0, 88_200.0, 96_000.0, 176_400.0, 192_000.0]
        .into_iter()
        .enumerate()
    {
        let start = 10.0 * index as f64;
        host.activate(rate, 2);
        host.transport.seek(start);
        host.play(&render(&PROGRESSION, rate));
        expected.extend(straight.iter().map(|(at, label)| (at + start, *label)));
    }
    assert_changes(&changes(&host.chart()), &expected, FRAME);
}

#[test]
fn every_block_size_gives_the_same_chart() {
    let audio = render(&PROGRESSION, 22_050.0);
    let entries = |block| {
        let (mut host, _) = Host::linked(22_050.0, None);
        host.block = block;
        host.play(&audio);
        host.chart().entries.clone()
    };
    let usual = entries(512);
    assert!(usual.len() >= PROGRESSION.len());
    for block in [1, 37, 1025, 8192] {
        assert_eq!(entries(block), usual, "blocks of {block}");
    }
}

#[test]
fn mono_and_stereo_give_the_same_chords_when_switched_while_loaded() {
    let (mut host, audio) = (Host::built(RATE), progression());
    host.activate(RATE, 1);
    host.play(&audio);
    host.activate(RATE, 2);
    host.transport.seek(10.0);
    for right in audio.chunks(512) {
        host.process(&[&[0.0; 512][..right.len()], right]);
    }
    assert_heard(
        &host.chart(),
        &[bars(&PROGRESSION, 0.0), bars(&PROGRESSION, 10.0)].concat(),
    );
}

#[test]
fn the_output_is_the_input_bit_for_bit_but_for_subnormals() {
    let (mut host, mut random) = (Host::load(), StdRng::seed_from_u64(1));
    for (channels, bypass) in [(2, false), (1, false), (2, true)] {
        host.activate(RATE, channels);
        host.set_bypass(bypass);
        let any_bits = |_| (0..8192).map(|_| f32::from_bits(random.random())).collect();
        let input: Vec<Vec<f32>> = (0..channels).map(any_bits).collect();
        let output = host.process(&input.iter().map(Vec::as_slice).collect::<Vec<_>>());
        for (sent, got) in input.concat().into_iter().zip(output.concat()) {
            let expected = if sent.is_subnormal() {
                0f32.copysign(sent)
            } else {
                sent
            };
            assert_eq!(got.to_bits(), expected.to_bits());
        }
    }
}

#[test]
fn a_mono_vst3_track_passes_unchanged_and_gets_its_chords_after_the_host_goes_quiet() {
    let ((host, shared), audio) = (vst3::Host::linked(reaper::Project::new()), progression());
    assert!(host.play_mono(&audio, RATE) == audio);
    eventually("the last chord shows", || {
        shared
            .chart()
            .entries
            .last()
            .is_some_and(|entry| entry.end > 7.999)
    });
    assert_heard(&shared.chart(), &bars(&PROGRESSION, 0.0));
    // So that it is told as any other host is.
    reaper::withhold(c"MarkProjectDirty");
    eventually("the host is told", || host.take_dirty());
    reaper::withhold(c"");
}

#[test]
fn samples_that_are_no_numbers_do_no_lasting_harm() {
    let (mut host, shared) = Host::linked(RATE, None);
    host.play(&[f32::NAN, f32::INFINITY, f32::NEG_INFINITY, f32::MAX].repeat(RATE as usize));
    host.play(&[vec![0.0; 4 * RATE as usize], progression()].concat());
    let mut found = changes(&host.chart());
    found.retain(|(start, _)| *start > 7.0);
    assert_changes(&found, &bars(&PROGRESSION, 8.0), 3.0 * FRAME);
    assert_eq!(shared.notices(), []);
}

#[test]
fn a_rate_out_of_range_passes_audio_and_says_why_there_are_no_chords() {
    let (mut host, shared) = Host::linked(1234.5, None);
    assert_eq!(
        host.process(&[&[0.5; 4], &[0.25; 4]]),
        [[0.5; 4], [0.25; 4]]
    );
    assert!(
        matches!(&shared.notices()[..], [Notice::AnalysisFailed(reason)] if reason.contains("1234.5"))
    );
    host.activate(RATE, 2);
    assert_eq!(shared.notices(), []);
}

#[test]
fn two_instances_keep_their_chords_apart() {
    let (mut first, mut second) = (Host::built(RATE), Host::built(RATE));
    let other = render(&OTHER_PROGRESSION.repeat(2), RATE);
    for (one, another) in progression().chunks(512).zip(other.chunks(512)) {
        first.play(one);
        second.play(another);
    }
    assert_heard(&first.chart(), &bars(&PROGRESSION, 0.0));
    drop(first);
    assert_heard(&second.chart(), &bars(&OTHER_PROGRESSION.repeat(2), 0.0));
}

/// Every block that a linked plugin processes in these tests runs under this check.
#[test]
#[cfg(not(debug_assertions))]
#[should_panic = "the audio thread used the heap"]
fn an_allocation_in_the_plugins_code_would_be_caught() {
    concord_tests::allocations::forbid(concord_plugin::document::Document::default);
}
