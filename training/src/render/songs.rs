//! Whole songs, in which much is played that no chart would name.

use super::ensembles::{BEHIND, MAIN};
use super::harmony::{Harmony, colour};
use super::parts::bass::Line;
use super::parts::keys::{Keys, Texture};
use super::parts::{Manner, Note, melody};
use super::studio::{Instrument::*, Studio};
use anyhow::Result;

impl Studio<'_> {
    /// A band that decorates its chords, with a singer and overdubs.
    pub fn song(&mut self, harmony: &Harmony) -> Result<()> {
        self.out_of_tune = self.dice.pick(&[3.0, 6.0, 10.0]);
        let mut decorated = harmony.clone();
        let chance = self.dice.pick(&[0.0, 0.0, 0.2, 0.5]);
        colour::decorate(&mut decorated, chance, &mut self.dice);
        let gives_thirds = self.rhythm_section(&decorated)?;
        if gives_thirds && self.dice.chance(0.3) {
            self.blues(harmony)?;
        } else {
            self.tune(harmony, if gives_thirds { 0.9 } else { 1.0 }, 0.85)?;
        }
        self.tune(harmony, 0.3, 0.0)?;
        if self.dice.chance(0.35) {
            let line = melody::counter_line(harmony, &mut self.dice);
            self.record(&line, Sustained, BEHIND)?;
        }
        if gives_thirds && self.dice.chance(0.25) {
            let figure = melody::ostinato(harmony, &mut self.dice);
            let instrument = self.dice.pick(&[Guitar, Guitar, Keyboard, Synth, Bells]);
            self.record(&figure, instrument, (-15.0, -4.0))?;
        }
        if self.dice.chance(0.25) {
            let mut voices = self.block_chords(harmony, Texture::Held);
            self.drop_out(&mut voices, 0.6);
            self.record(&voices, Choir, BEHIND)?;
        }
        Ok(())
    }

    /// A written piano part inside such a song.
    pub fn piano_song(&mut self, harmony: &Harmony, notes: &[Note]) -> Result<()> {
        let instrument = self.dice.pick(&[Piano, Piano, Keyboard, Guitar]);
        self.record(notes, instrument, (-5.0, 2.0))?;
        self.song(harmony)
    }

    /// Plain chords over a loud bass that never rests.
    pub fn duo(&mut self, harmony: &Harmony) -> Result<()> {
        let texture = self
            .dice
            .pick(&[Texture::Held, Texture::Held, Texture::Comping]);
        let notes = self.block_chords(harmony, texture);
        let instrument = self
            .dice
            .pick(&[Piano, Piano, Keyboard, Keyboard, Guitar, Sustained, Pad]);
        self.record(&notes, instrument, (-8.0, MAIN.1))?;
        let line = self.dice.pick(&[
            Line::Walking,
            Line::Walking,
            Line::Walking,
            Line::Figure,
            Line::Riff,
            Line::RootAndFifth,
        ]);
        self.bass(harmony, line)?;
        self.drums(harmony, 0.4, BEHIND)
    }

    fn blues(&mut self, harmony: &Harmony) -> Result<()> {
        let notes = melody::blues(harmony, &mut self.dice);
        let soloist = self.dice.pick(&[Singer, Singer, Lead]);
        self.record(&notes, soloist, (-3.0, 6.0))
    }

    fn block_chords(&mut self, harmony: &Harmony, texture: Texture) -> Vec<Note> {
        let keys = Keys {
            texture,
            with_bass: false,
            manner: Manner::Exact,
        };
        keys.play(harmony, &mut self.dice)
    }
}
