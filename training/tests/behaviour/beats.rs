//! The shipped beat network and its decoder, helped by the chords as they are for a file.

use crate::listener::settled;
use crate::no_chord::{hum, spoken, white_noise};
use crate::player::{Instrument, Note, Player, SAMPLE_RATE, chord, keys};
use crate::song::{BAND, Part, Song};
use concord_core::beats::{BeatListener, Grid, Hints, find_grid};
use rand::prelude::*;

const CHORDS: [&str; 4] = ["G3 C4 E4", "A3 C4 F4", "G3 B3 D4", "A3 C4 E4"];
const ROOTS: [i32; 4] = [36, 41, 43, 45];

fn grid(audio: &[f32], stated_bpm: Option<f64>) -> Option<Grid> {
    let mut listener = BeatListener::new(SAMPLE_RATE.into(), 0.0).unwrap();
    let mut activations = listener.push(audio);
    activations.record(&listener.finish());
    let chords = settled(audio)
        .into_iter()
        .filter(|it| it.label.chord().is_some());
    let changes: Vec<_> = chords.map(|chord| chord.start).collect();
    let hints = Hints {
        stated_bpm,
        file_seconds: Some(audio.len() as f64 / f64::from(SAMPLE_RATE)),
        ..Hints::default()
    };
    find_grid(&activations, &changes, &hints)
}

/// The song's first bars, timed in beats.
fn in_beats(parts: &[Part], bars: u8) -> Vec<Note> {
    let mut notes = Song {
        beats_per_minute: 60.0,
    }
    .notes(parts);
    notes.retain(|note| note.start < 4.0 * f64::from(bars));
    notes
}

fn timed(notes: &[Note], seconds: impl Fn(f64) -> f64) -> Vec<Note> {
    let timed = |note: &Note| Note {
        start: seconds(note.start),
        end: seconds(note.end),
        ..*note
    };
    notes.iter().map(timed).collect()
}

/// Twelve bars of a root and then chords, timed in beats.
fn oom_pah(beats: u8) -> Vec<Note> {
    let stroke = |beat: u8| {
        let (start, which) = (f64::from(beat), usize::from(beat / beats) % 4);
        match beat % beats {
            0 => chord(
                Instrument::Piano,
                start,
                start + f64::from(beats),
                &[ROOTS[which]],
            ),
            _ => chord(Instrument::Piano, start, start + 0.7, &keys(CHORDS[which])),
        }
    };
    (0..12 * beats).flat_map(stroke).collect()
}

#[track_caller]
fn assert_click(grid: Option<Grid>, bpm: f64, meter: (u8, u8), bar_one: f64) {
    let grid = grid.unwrap_or_else(|| panic!("no grid at {bpm} BPM"));
    let found = (grid.bpm(), grid.meter(), grid.bar_one());
    let exact = grid.is_steady() && (found.0 - bpm).abs() < 0.1;
    assert!(
        exact && found.1 == meter && (found.2 - bar_one).abs() < 0.03,
        "{found:?} at {bpm} BPM"
    );
}

#[test]
fn a_band_on_a_click_gets_its_exact_tempo() {
    let Some(player) = Player::find() else { return };
    for bpm in [80.0, 97.0, 126.5, 150.0] {
        let audio = player.play(&timed(&in_beats(BAND, 8), |beat| 0.4 + beat * 60.0 / bpm));
        assert_click(grid(&audio, None), bpm, (4, 4), 0.4);
    }
}

#[test]
fn drum_and_bass_gets_its_tempo_or_half_of_it() {
    let Some(player) = Player::find() else { return };
    let mut notes = in_beats(&[Part::RootBass], 16);
    for eighth in 0..128 {
        let drums = [
            &[36, 42][..],
            &[42],
            &[38, 42],
            &[42],
            &[42],
            &[36, 42],
            &[38, 42],
            &[42],
        ];
        let start = eighth as f64 / 2.0;
        notes.extend(chord(
            Instrument::Drums,
            start,
            start + 0.4,
            drums[eighth % 8],
        ));
    }
    let found = grid(
        &player.play(&timed(&notes, |beat| beat * 60.0 / 174.0)),
        None,
    )
    .unwrap();
    assert!([174.0, 87.0].contains(&found.bpm()), "{}", found.bpm());
}

#[test]
fn the_same_piano_is_heard_in_three_and_in_four() {
    let Some(player) = Player::find() else { return };
    for beats in [3, 4] {
        let audio = player.play(&timed(&oom_pah(beats), |beat| beat * 60.0 / 132.0));
        assert_click(grid(&audio, None), 132.0, (beats, 4), 0.0);
    }
}

#[test]
fn bar_one_follows_a_pickup() {
    let Some(player) = Player::find() else { return };
    let mut notes = in_beats(BAND, 8);
    notes.extend(chord(Instrument::Piano, -1.0, 0.0, &keys("G3 B3 D4")));
    let audio = player.play(&timed(&notes, |beat| 1.3 + beat * 60.0 / 104.0));
    assert_click(grid(&audio, None), 104.0, (4, 4), 1.3);
}

#[test]
fn a_loop_gets_its_tempo_with_a_true_tag_a_false_one_or_none() {
    let Some(player) = Player::find() else { return };
    let parts = [Part::Strumming, Part::RootBass, Part::Drums];
    let audio = player.play(&timed(&in_beats(&parts, 2), |beat| beat * 60.0 / 92.5));
    for tag in [Some(92.5), Some(120.0), None] {
        assert_click(grid(&audio, tag), 92.5, (4, 4), 0.0);
    }
}

#[test]
fn a_band_that_drifts_is_followed() {
    let Some(player) = Player::find() else { return };
    let seconds = |beat: f64| 0.3 + 0.55 * beat + 0.3 * (beat / 9.0).sin();
    let found = grid(&player.play(&timed(&in_beats(BAND, 12), seconds)), None).unwrap();
    assert!(!found.is_steady());
    // The audio ends on a beat, which may be counted.
    assert!((48..=49).contains(&found.beats().len()));
    for (beat, number) in found.beats().iter().zip(0..48) {
        let right = (beat.time - seconds(number.into())).abs() < 0.04;
        assert!(right && beat.position == number % 4 + 1, "{beat:?}");
    }
}

#[test]
fn silence_noise_speech_and_a_piano_in_free_time_get_no_grid() {
    let mut sounds = vec![
        ("silence", vec![0.0; 10 * SAMPLE_RATE as usize]),
        ("noise", white_noise()),
        ("hum", hum(50.0)),
    ];
    sounds.extend(
        ["en", "en+f3"]
            .into_iter()
            .filter_map(|voice| Some((voice, spoken(voice)?))),
    );
    if let Some(player) = Player::find() {
        let mut random = StdRng::seed_from_u64(1);
        let (mut notes, mut start) = (Vec::new(), 0.0);
        for names in CHORDS.iter().cycle().take(14) {
            let end = start + random.random_range(0.7..3.0);
            notes.extend(chord(Instrument::Piano, start, end, &keys(names)));
            start = end;
        }
        sounds.push(("piano", player.play(&notes)));
    }
    sounds.retain(|(_, audio)| grid(audio, None).is_some());
    let names: Vec<_> = sounds.iter().map(|(name, _)| name).collect();
    assert!(names.is_empty(), "a grid was found in {names:?}");
}
