//! Sounds without harmony get no chord at least 95% of the time.

use crate::listener::{live, names, read, settled};
use crate::player::{Instrument, Player, SAMPLE_RATE};
use crate::song::{Part, Song};
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};
use std::f64::consts::TAU;
use std::process::Command;

const SAMPLES: usize = 30 * SAMPLE_RATE as usize;
const PASS_PERCENT: f64 = 95.0;

const SPEECH: &str = "Good evening, and thank you all for coming out in the rain. Before we play \
    the next song, I should explain how it came to be written. We were staying above a bakery, \
    and the ovens woke us at four every morning. Has anyone here ever tried to sleep through \
    that? After a week we gave up, went downstairs, and asked whether we could bring a guitar. \
    The baker said yes, so long as we also carried the flour. By the end of the summer we had \
    eleven new songs and very sore backs.";

/// Measures every sound before it judges any, so that a failure hides no figure.
fn assert_no_chord(sounds: &[(&str, Vec<f32>)]) {
    let mut failed = Vec::new();
    for (name, audio) in sounds {
        let heard = settled(audio);
        let without = heard
            .iter()
            .filter(|interval| interval.label.chord().is_none());
        let seconds = without.fold(0.0, |sum, interval| sum + interval.end - interval.start);
        let percent = 100.0 * seconds * f64::from(SAMPLE_RATE) / audio.len() as f64;
        println!("{name}: no chord {percent:.1}% of the time");
        if percent < PASS_PERCENT {
            failed.push(format!("{name}: {}", names(&heard)));
        }
    }
    assert!(failed.is_empty(), "chords were named in {failed:#?}");
}

pub fn white_noise() -> Vec<f32> {
    let mut random = StdRng::seed_from_u64(1);
    (0..SAMPLES)
        .map(|_| random.random_range(-0.3..0.3))
        .collect()
}

/// Falls by 6 dB an octave above the corner.
fn low_passed(audio: &[f32], corner_hertz: f32) -> Vec<f32> {
    let step = std::f32::consts::TAU * corner_hertz / SAMPLE_RATE as f32;
    let follow = |level: &mut f32, sample: &f32| {
        *level += step * (sample - *level);
        Some(*level)
    };
    audio.iter().scan(0.0, follow).collect()
}

/// Twelve harmonics, which spell a ninth chord, over a little hiss.
pub fn hum(hertz: f64) -> Vec<f32> {
    let sample = |(index, hiss): (usize, f32)| {
        let phase = TAU * hertz * index as f64 / f64::from(SAMPLE_RATE);
        let buzz: f64 = (1..=12).map(f64::from).map(|n| (n * phase).sin() / n).sum();
        0.05 * buzz as f32 + 0.002 * hiss
    };
    white_noise().into_iter().enumerate().map(sample).collect()
}

/// `None`, with a message, where espeak-ng is not installed.
pub fn spoken(voice: &str) -> Option<Vec<f32>> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("speech.wav");
    let run = Command::new("espeak-ng")
        .args(["-v", voice, "-w"])
        .arg(&path)
        .arg(SPEECH)
        .status();
    let Ok(status) = run else {
        eprintln!("skipped: espeak-ng is not installed");
        return None;
    };
    assert!(status.success(), "espeak-ng failed");
    let (audio, sample_rate) = read(&path);
    assert_eq!(sample_rate, SAMPLE_RATE);
    Some(audio)
}

#[test]
fn silence_never_gets_a_chord() {
    let silence = vec![0.0; SAMPLES];
    assert_eq!(names(&settled(&silence)), "");
    assert_eq!(names(&live(&silence[..SAMPLES / 6])), "");
}

#[test]
fn noise_gets_no_chord() {
    assert_no_chord(&[
        ("white noise", white_noise()),
        ("dull noise", low_passed(&white_noise(), 400.0)),
        ("rumble", low_passed(&white_noise(), 20.0)),
    ]);
}

#[test]
fn mains_hum_gets_no_chord() {
    assert_no_chord(&[("50 Hz hum", hum(50.0)), ("60 Hz hum", hum(60.0))]);
}

#[test]
fn drums_alone_get_no_chord() {
    let Some(player) = Player::find() else { return };
    assert_no_chord(&[("drums", player.play(&Song::MODERATE.notes(&[Part::Drums])))]);
}

#[test]
fn speech_gets_no_chord() {
    let Some(low) = spoken("en") else { return };
    let Some(high) = spoken("en+f3") else { return };
    assert_no_chord(&[("low speech", low), ("high speech", high)]);
}

#[test]
fn a_lone_voice_gets_no_chord() {
    let Some(player) = Player::find() else { return };
    let tune = Song::MODERATE.notes(&[Part::Melody(Instrument::Voice)]);
    assert_no_chord(&[("lone voice", player.play(&tune))]);
}
