//! What a producer puts on a track: electronic arrangements, and single stems.

use super::ensembles::{BEHIND, LINES, MAIN};
use super::harmony::Harmony;
use super::parts::bass::{self, Line};
use super::parts::sequencer::{self, Pattern};
use super::parts::{drums, guitar};
use super::sound::signal::{RATE, sample_at, silence};
use super::studio::{Instrument::*, Studio};
use anyhow::Result;

const SEQUENCED_LINES: [(Line, u32); 6] = [
    (Line::Held, 5),
    (Line::Pulse, 4),
    (Line::Groove, 5),
    (Line::OffBeats, 2),
    (Line::Octaves, 2),
    (Line::Riff, 2),
];

impl Studio<'_> {
    /// House, trance, hip hop, lo-fi or synth pop.
    pub fn electronic(&mut self, harmony: &Harmony) -> Result<()> {
        self.duck(harmony, 0.5);
        self.old |= self.dice.chance(0.08);
        for part in 0..self.dice.pick(&[1, 1, 1, 2, 2, 3]) {
            self.sequenced(harmony, false, if part == 0 { (-7.0, 0.0) } else { BEHIND })?;
        }
        self.sequenced_bass(harmony)?;
        self.machine(harmony, 0.85)?;
        self.tune(harmony, 0.5, 0.6)
    }

    /// One part of such a track, or a loop with little else.
    pub fn stem(&mut self, harmony: &Harmony) -> Result<()> {
        self.duck(harmony, 0.2);
        let with_bass = self.dice.chance(0.2);
        self.sequenced(harmony, !with_bass, MAIN)?;
        if with_bass {
            self.sequenced_bass(harmony)?;
        }
        self.machine(harmony, 0.2)
    }

    /// Roots and fifths, with nobody to give the third.
    pub fn power_chords(&mut self, harmony: &Harmony) -> Result<()> {
        let notes = guitar::power_chords(harmony, false, &mut self.dice);
        let instrument = self.dice.weighted(&[
            (Overdrive, 12),
            (Guitar, 1),
            (Synth, 2),
            (Piano, 1),
            (Sustained, 1),
        ]);
        self.record(&notes, instrument, MAIN)?;
        if self.dice.chance(0.75) {
            let line = self
                .dice
                .pick(&[Line::Pulse, Line::Pulse, Line::Groove, Line::Held]);
            self.bass(harmony, line)?;
        }
        self.drums(harmony, 0.7, (-9.0, 2.0))
    }

    pub fn bass_alone(&mut self, harmony: &Harmony) -> Result<()> {
        if self.dice.chance(0.35) {
            self.sequenced_bass(harmony)?;
            return self.machine(harmony, 0.35);
        }
        let line = self.dice.weighted(&LINES);
        self.bass(harmony, line)?;
        self.drums(harmony, 0.3, (-9.0, 2.0))
    }

    /// Chords far above the stave.
    pub fn bells(&mut self, harmony: &Harmony) -> Result<()> {
        let pattern = self
            .dice
            .pick(&[Pattern::Blocks, Pattern::Blocks, Pattern::Arpeggio]);
        let mut notes = sequencer::play(
            harmony,
            pattern,
            self.dice.whole(76, 94),
            true,
            &mut self.dice,
        );
        notes
            .iter_mut()
            .filter(|note| note.key > 107.0)
            .for_each(|note| note.key -= 12.0);
        let instrument = self.dice.weighted(&[(Bells, 6), (Synth, 1)]);
        self.record(&notes, instrument, MAIN)
    }

    fn sequenced(&mut self, harmony: &Harmony, alone: bool, db: (f32, f32)) -> Result<()> {
        let pattern = self.dice.weighted(&[
            (Pattern::Arpeggio, 4),
            (Pattern::Stabs, 3),
            (Pattern::Blocks, 5),
        ]);
        let instrument = self.dice.weighted(match pattern {
            Pattern::Arpeggio => &[
                (Synth, 12),
                (Keyboard, 2),
                (Piano, 1),
                (Guitar, 1),
                (Bells, 1),
            ],
            Pattern::Stabs => &[
                (Synth, 5),
                (Piano, 5),
                (Keyboard, 2),
                (Sustained, 2),
                (Guitar, 1),
            ],
            Pattern::Blocks => &[
                (Pad, 7),
                (Synth, 2),
                (Keyboard, 4),
                (Piano, 3),
                (Sustained, 2),
            ],
        });
        let notes = sequencer::play(
            harmony,
            pattern,
            self.dice.whole(50, 70),
            alone,
            &mut self.dice,
        );
        self.record(&notes, instrument, db)
    }

    fn sequenced_bass(&mut self, harmony: &Harmony) -> Result<()> {
        let notes = bass::play(
            harmony,
            self.dice.weighted(&SEQUENCED_LINES),
            &mut self.dice,
        );
        let instrument = self.dice.weighted(&[(SynthBass, 5), (Bass, 1)]);
        self.record(&notes, instrument, (-6.0, 7.0))
    }

    fn machine(&mut self, harmony: &Harmony, chance: f32) -> Result<()> {
        if !self.dice.chance(chance) {
            return Ok(());
        }
        let mut notes = drums::play(harmony, true, &mut self.dice);
        self.drop_out(&mut notes, 0.2);
        self.record_drums(&notes, true, (-7.0, 5.0))
    }

    /// With this chance, the chords duck on each beat or are chopped into sixteenths.
    fn duck(&mut self, harmony: &Harmony, chance: f32) {
        if !self.dice.chance(chance) {
            return;
        }
        let (chopped, depth) = (self.dice.chance(0.3), self.dice.between(0.5, 1.0));
        let steps: [bool; 16] = std::array::from_fn(|step| step % 8 == 0 || self.dice.chance(0.55));
        let (mut gains, mut gain) = (silence(), 1.0);
        gains.fill(1.0);
        for step in 0..4 * harmony.beat_count() {
            let [from, to] =
                [step, step + 1].map(|step| sample_at(harmony.seconds(step as f32 / 4.0)));
            let wanted = match step % 4 {
                _ if chopped => f32::from(steps[step % 16]),
                0 => 1.0 - depth,
                _ => 1.0,
            };
            let seconds = if chopped || wanted < 1.0 { 0.004 } else { 0.08 };
            for value in &mut gains[from..to] {
                gain += (wanted + 1e-6 - gain) / (seconds * RATE);
                *value = gain;
            }
        }
        self.ducking = gains;
    }
}
