//! What every source of sound needs: time, pitch and a sawtooth.

use crate::render::clip::{SAMPLE_RATE, SECONDS};
use crate::render::parts::Note;
use std::ops::Range;

pub const RATE: f32 = SAMPLE_RATE as f32;
const LENGTH: usize = (SECONDS * RATE) as usize;

pub fn silence() -> Vec<f32> {
    vec![0.0; LENGTH]
}

pub fn sample_at(seconds: f32) -> usize {
    ((seconds * RATE) as usize).min(LENGTH)
}

/// The samples of a note and of its release.
pub fn samples_of(note: &Note, release: f32) -> Range<usize> {
    sample_at(note.start)..sample_at(note.end.max(note.start) + release)
}

pub fn hertz(key: f32) -> f32 {
    440.0 * ((key - 69.0) / 12.0).exp2()
}

/// Sorts the notes, and ends each when its key is played again.
pub fn one_per_key(notes: &[Note]) -> Vec<Note> {
    let mut notes = notes.to_vec();
    notes.sort_by(|a, b| a.start.total_cmp(&b.start));
    for at in 0..notes.len() {
        if let Some(again) = notes[at + 1..]
            .iter()
            .find(|later| later.key == notes[at].key)
        {
            notes[at].end = notes[at].end.min(again.start);
        }
    }
    notes
}

/// A sawtooth at `phase` (0 to 1), its edge rounded against aliasing.
pub fn saw(phase: f32, step: f32) -> f32 {
    let edge = if phase < step {
        -(1.0 - phase / step).powi(2)
    } else if phase > 1.0 - step {
        (1.0 - (1.0 - phase) / step).powi(2)
    } else {
        0.0
    };
    2.0 * phase - 1.0 - edge
}

pub fn advance(phase: &mut f32, step: f32) {
    *phase += step;
    if *phase >= 1.0 {
        *phase -= 1.0;
    }
}
