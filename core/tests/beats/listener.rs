//! From samples to activations.

use crate::model_file::small_network;
use concord_core::beats::features::Features;
use concord_core::beats::spectrum::{Levels, Spectrum};
use concord_core::beats::{Activations, BeatListener};
use rand::prelude::*;
use std::f64::consts::TAU;

/// Two seconds of plucked notes, four to a second, of rising pitch.
fn notes(rate: u32) -> Vec<f32> {
    let sample = |at: u32| {
        let time = f64::from(at) / f64::from(rate);
        let (hertz, since) = (110.0 * (4.0 * time).ceil(), time % 0.25);
        (0.3 * (-20.0 * since).exp() * (TAU * hertz * since).sin()) as f32
    };
    (0..2 * rate).map(sample).collect()
}

fn levels(samples: &[f32], rate: u32) -> Vec<Levels> {
    let (mut spectrum, mut frames) = (Spectrum::new(rate), Vec::new());
    spectrum.push(samples, |levels| frames.push(*levels));
    spectrum.finish(|levels| frames.push(*levels));
    frames
}

fn features(samples: &[f32], rate: u32) -> Vec<f32> {
    let mut features = Features::default();
    let frames = levels(samples, rate).into_iter();
    frames
        .flat_map(|levels| features.next_frame(&levels).features)
        .collect()
}

fn heard<'a>(blocks: impl IntoIterator<Item = &'a [f32]>, start: f64) -> Activations {
    let mut listener = BeatListener::with_network(small_network().into(), 44_100.0, start).unwrap();
    let mut activations = Activations::default();
    for block in blocks {
        activations.record(&listener.push(block));
    }
    assert_eq!(listener.pending(), listener.clone().finish());
    activations.record(&listener.finish());
    activations
}

/// The two logits and the onset, in their stored steps.
type Moment = (i8, i8, u8);

/// The first frame and the moments of each run.
fn stored(activations: &Activations) -> Vec<(i32, Vec<Moment>)> {
    postcard::from_bytes(&postcard::to_allocvec(activations).unwrap()).unwrap()
}

#[test]
fn a_sine_has_its_level_in_its_band() {
    let sine = |at| (0.1 * (TAU * 1046.5 * f64::from(at) / 48_000.0).sin()) as f32;
    let frame = levels(&(0..48_000).map(sine).collect::<Vec<_>>(), 48_000)[25];
    // Two octaves above middle C, after the sixteen low bands.
    assert!((frame[40] + 20.0).abs() < 1.5, "{}", frame[40]);
    assert!(frame[37].max(frame[43]) < -60.0);
}

#[test]
fn sample_rate_and_level_make_little_difference() {
    let expected = features(&notes(44_100), 44_100);
    for (rate, gain) in [(22_050, 1.0), (96_000, 1.0), (44_100, 0.03), (44_100, 3.0)] {
        let samples: Vec<_> = notes(rate).iter().map(|sample| gain * sample).collect();
        let found = features(&samples, rate);
        assert_eq!(found.len(), expected.len());
        let error: f32 = found
            .iter()
            .zip(&expected)
            .map(|(a, b)| (a - b).abs())
            .sum();
        let size: f32 = expected.iter().map(|value| value.abs()).sum();
        assert!(error < 0.02 * size, "{rate} Hz, {gain}: {}", error / size);
    }
}

#[test]
fn blocks_of_any_size_give_the_logits_of_the_whole() {
    let samples = notes(44_100).repeat(3);
    let whole = heard([&samples[..]], 0.0);
    let mut random = StdRng::seed_from_u64(1);
    assert_eq!(
        heard(samples.chunk_by(|_, _| random.random_bool(0.999)), 0.0),
        whole
    );

    let logits = small_network().logits(&features(&samples, 44_100));
    let (_, frames) = stored(&whole).remove(0);
    assert_eq!((frames.len(), logits.len()), (300, 600));
    for ((beat, downbeat, _), logits) in frames.into_iter().zip(logits.chunks(2)) {
        for (steps, logit) in [beat, downbeat].into_iter().zip(logits) {
            assert!((f32::from(steps) - (16.0 * logit).clamp(-128.0, 127.0)).abs() < 0.51);
        }
    }
}

#[test]
fn a_pass_that_starts_between_frames_is_heard_at_the_projects_time() {
    let samples = notes(44_100);
    let padded = stored(&heard([&[0.0; 441][..], &samples], 0.0)).remove(0).1;
    assert_eq!(
        stored(&heard([&samples[..]], 60.01)),
        [(3000, padded.clone())]
    );
    assert_eq!(stored(&heard([&samples[..]], -0.99)), [(-50, padded)]);
}

#[test]
fn samples_that_are_not_numbers_are_silence_and_bad_rates_are_refused() {
    let with = |bad: f32| heard([&[bad; 100][..], &notes(44_100)], 0.0);
    for bad in [f32::NAN, f32::INFINITY, f32::MIN] {
        assert_eq!(with(bad), with(0.0));
    }
    for rate in [0.0, -44_100.0, f64::NAN, 1e12] {
        assert!(BeatListener::new(rate, 0.0).is_err());
    }
}
