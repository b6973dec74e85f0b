//! A progression in a key and at a tempo, and the patterns in which instruments play it.

use crate::player::{Instrument, Note, chord, key_from};
use concord_core::chord::{Chord, Label};
use concord_core::labels::Interval;

pub struct Loop {
    chords: Vec<Chord>,
    beats_per_chord: usize,
    seconds_per_beat: f64,
}

impl Loop {
    /// `labels` are Harte's, with spaces between them.
    pub fn new(labels: &str, semitones: i32, beats_per_chord: usize, bpm: f64) -> Self {
        let chord = |label: &str| label.parse::<Label>().unwrap().chord().unwrap();
        let chords = labels.split_whitespace().map(chord);
        Self {
            chords: chords.map(|chord| chord.transposed(semitones)).collect(),
            beats_per_chord,
            seconds_per_beat: 60.0 / bpm,
        }
    }

    pub fn truth(&self) -> Vec<Interval> {
        let seconds =
            |chords: usize| (chords * self.beats_per_chord) as f64 * self.seconds_per_beat;
        let interval = |(index, chord): (usize, &Chord)| Interval {
            start: seconds(index),
            end: seconds(index + 1),
            label: Label::Chord(*chord),
        };
        self.chords.iter().enumerate().map(interval).collect()
    }

    /// A stroke every `beats`, held for the share `held` of that. `keys` is told the stroke's
    /// number under its chord.
    pub fn strokes(
        &self,
        instrument: Instrument,
        beats: f64,
        held: f64,
        keys: impl Fn(Chord, usize) -> Vec<i32>,
    ) -> Vec<Note> {
        let (mut notes, step) = (Vec::new(), beats * self.seconds_per_beat);
        for (played, interval) in self.chords.iter().zip(self.truth()) {
            for stroke in 0..(self.beats_per_chord as f64 / beats).round() as usize {
                let start = interval.start + stroke as f64 * step;
                let keys = keys(*played, stroke);
                notes.extend(chord(instrument, start, start + held * step, &keys));
            }
        }
        notes
    }

    /// Close chords from the key `lowest` up, one every `beats`.
    pub fn chords(&self, instrument: Instrument, beats: f64, lowest: i32) -> Vec<Note> {
        self.strokes(instrument, beats, 0.97, |chord, _| close(chord, lowest))
    }

    pub fn bass(&self, beats: f64) -> Vec<Note> {
        self.strokes(Instrument::Bass, beats, 0.9, |chord, _| {
            vec![key_from(28, chord.bass())]
        })
    }

    pub fn drums(&self) -> Vec<Note> {
        let [kick, snare, hat] = [36, 38, 42];
        self.strokes(Instrument::Drums, 0.5, 1.0, |_, stroke| match stroke % 4 {
            0 => vec![kick, hat],
            2 => vec![snare, hat],
            _ => vec![hat],
        })
    }
}

/// The chord's tones within the octave from `lowest`, rising.
pub fn close(chord: Chord, lowest: i32) -> Vec<i32> {
    let tones = chord.tones().iter();
    let mut keys: Vec<_> = tones.map(|tone| key_from(lowest, tone)).collect();
    keys.sort();
    keys
}

/// The chord in thirds over a root from `lowest` up, with its extensions in the next octave.
pub fn stacked(chord: Chord, lowest: i32) -> Vec<i32> {
    let root = key_from(lowest, chord.root());
    let extended = |step: i32| matches!(step, 2 | 5 | 9);
    let keys = close(chord, root).into_iter();
    keys.map(|key| key + 12 * i32::from(extended(key - root)))
        .collect()
}
