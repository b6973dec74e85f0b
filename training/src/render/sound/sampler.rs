//! Soundfont instruments.

use super::signal::{one_per_key, sample_at, silence};
use crate::render::clip::SAMPLE_RATE;
use crate::render::dice::Dice;
use crate::render::parts::Note;
use anyhow::{Context, Result};
use rustysynth::{SoundFont, Synthesizer, SynthesizerSettings};
use std::path::Path;
use std::sync::Arc;

/// Keys take turns on this many channels, each a little out of tune, as real strings are.
const CHANNELS: i32 = 7;
const DRUM_CHANNEL: i32 = 9;

pub struct Font(Arc<SoundFont>);

impl Font {
    pub fn read(path: &Path) -> Result<Self> {
        let read = || {
            anyhow::Ok(SoundFont::new(&mut std::io::BufReader::new(
                std::fs::File::open(path)?,
            ))?)
        };
        Ok(Self(Arc::new(read().with_context(|| {
            format!("cannot read the soundfont {}", path.display())
        })?)))
    }

    /// Plays General MIDI program `program`, counted from 0.
    pub fn play(
        &self,
        notes: &[Note],
        program: i32,
        vibrato: bool,
        cents: f32,
        dice: &mut Dice,
    ) -> Result<Vec<f32>> {
        let mut synthesizer = self.synthesizer()?;
        let (spread, depth) = (
            dice.between(1.0, 8.0),
            if vibrato { dice.whole(0, 100) } else { 0 },
        );
        // Resampling the whole instrument gives its notes another body.
        let shift = dice.whole(-3, 3);
        for channel in 0..CHANNELS {
            synthesizer.process_midi_message(channel, 0xc0, program, 0);
            synthesizer.process_midi_message(channel, 0xb0, 1, depth);
            detune(
                &mut synthesizer,
                channel,
                cents + dice.normal(spread) - 100.0 * shift as f32,
            );
        }
        Ok(perform(synthesizer, notes, |key| {
            (key % CHANNELS, key + shift)
        }))
    }

    pub fn drum(&self, notes: &[Note], dice: &mut Dice) -> Result<Vec<f32>> {
        let mut synthesizer = self.synthesizer()?;
        // The standard, room, power, electronic, 808, jazz and brush kits.
        synthesizer.process_midi_message(
            DRUM_CHANNEL,
            0xc0,
            dice.pick(&[0, 8, 16, 24, 25, 32, 40]),
            0,
        );
        detune(&mut synthesizer, DRUM_CHANNEL, dice.between(-400.0, 400.0));
        Ok(perform(synthesizer, notes, |key| (DRUM_CHANNEL, key)))
    }

    fn synthesizer(&self) -> Result<Synthesizer> {
        let mut settings = SynthesizerSettings::new(SAMPLE_RATE as i32);
        (
            settings.enable_reverb_and_chorus,
            settings.maximum_polyphony,
        ) = (false, 24);
        Ok(Synthesizer::new(&self.0, &settings)?)
    }
}

fn detune(synthesizer: &mut Synthesizer, channel: i32, cents: f32) {
    // Registered parameter 0 widens the pitch wheel to an octave.
    for (controller, value) in [(101, 0), (100, 0), (6, 12)] {
        synthesizer.process_midi_message(channel, 0xb0, controller, value);
    }
    let wheel = 8192 + (cents / 1200.0 * 8192.0) as i32;
    synthesizer.process_midi_message(channel, 0xe0, wheel & 127, wheel >> 7);
}

/// `place` gives the channel and the key to strike for a note's key.
fn perform(
    mut synthesizer: Synthesizer,
    notes: &[Note],
    place: impl Fn(i32) -> (i32, i32),
) -> Vec<f32> {
    let mut events = Vec::new();
    for note in one_per_key(notes)
        .iter()
        .filter(|note| sample_at(note.end) > sample_at(note.start))
    {
        let velocity = (127.0 * note.force).clamp(20.0, 127.0) as i32;
        events.extend([
            (sample_at(note.start), velocity, note.key as i32),
            (sample_at(note.end), 0, note.key as i32),
        ]);
    }
    events.sort_unstable();
    let (mut left, mut right, mut done) = (silence(), silence(), 0);
    for (sample, velocity, key) in events.into_iter().chain([(left.len(), 0, 0)]) {
        synthesizer.render(&mut left[done..sample], &mut right[done..sample]);
        done = sample;
        let (channel, key) = place(key);
        synthesizer.note_on(channel, key, velocity);
    }
    left.iter()
        .zip(right)
        .map(|(left, right)| left + right)
        .collect()
}
