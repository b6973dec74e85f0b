//! Who plays together in bands, combos and recitals, and how.

use super::clip::SECONDS;
use super::harmony::{Harmony, colour};
use super::parts::bass::{self, Line};
use super::parts::guitar::{self, Technique};
use super::parts::keys::{self, Keys, Texture};
use super::parts::{Manner, Note, drums, melody};
use super::sound::synth;
use super::studio::{Instrument::*, *};
use anyhow::Result;

const TEXTURES: [(Texture, u32); 5] = [
    (Texture::Held, 3),
    (Texture::Repeated, 3),
    (Texture::Comping, 3),
    (Texture::Arpeggio, 4),
    (Texture::OomPah, 1),
];
const TECHNIQUES: [(Technique, u32); 4] = [
    (Technique::Strum, 10),
    (Technique::Pick, 5),
    (Technique::Thumb, 3),
    (Technique::Grips, 1),
];
pub const LINES: [(Line, u32); 8] = [
    (Line::Held, 4),
    (Line::Pulse, 5),
    (Line::Groove, 6),
    (Line::RootAndFifth, 4),
    (Line::Figure, 3),
    (Line::Octaves, 1),
    (Line::Riff, 3),
    (Line::Walking, 3),
];
pub const MAIN: (f32, f32) = (-3.0, 0.0);
pub const BEHIND: (f32, f32) = (-13.0, -1.0);

impl Studio<'_> {
    /// Pop or rock.
    pub fn band(&mut self, harmony: &Harmony) -> Result<()> {
        let gives_thirds = self.rhythm_section(harmony)?;
        self.tune(harmony, if gives_thirds { 0.8 } else { 1.0 }, 0.8)?;
        self.tune(harmony, 0.25, 0.0)
    }

    /// Chords, bass and drums. It is false if they play only power chords.
    pub fn rhythm_section(&mut self, harmony: &Harmony) -> Result<bool> {
        let (with_bass, heavy) = (self.dice.chance(0.88), self.dice.chance(0.22));
        // Guitarists mostly keep their usual shapes, and leave an inversion to the bass.
        let mut shapes = harmony.clone();
        if with_bass && self.dice.chance(0.6) {
            colour::root_position(&mut shapes);
        }
        if heavy && with_bass {
            let notes = guitar::power_chords(&shapes, self.dice.chance(0.15), &mut self.dice);
            self.record(&notes, Overdrive, (-3.0, 3.0))?;
        }
        // Over power chords, the third may come from the singer alone.
        let chord_parts = if heavy && with_bass {
            self.dice.pick(&[0, 1, 1])
        } else {
            self.dice.pick(&[1, 1, 2, 2, 3])
        };
        for part in 0..chord_parts {
            let instrument = self.dice.weighted(&[
                (Piano, 4),
                (Keyboard, 3),
                (Sustained, 4),
                (Synth, 1),
                (Pad, 2),
                (Guitar, 8),
                (Overdrive, if heavy { 8 } else { 1 }),
            ]);
            let chart = if matches!(instrument, Guitar | Overdrive) {
                &shapes
            } else {
                harmony
            };
            let mut notes = self.chords(chart, instrument, !with_bass && part == 0, Manner::Pop);
            if part > 0 {
                self.drop_out(&mut notes, 0.4);
            }
            self.record(
                &notes,
                instrument,
                if part == 0 && !heavy {
                    (-7.0, 0.0)
                } else {
                    BEHIND
                },
            )?;
        }
        if with_bass {
            let line = self.dice.weighted(&LINES);
            self.bass(harmony, line)?;
        }
        self.drums(harmony, 0.85, (-9.0, 3.0))?;
        Ok(chord_parts > 0)
    }

    /// One guitar or keyboard, perhaps with a singer.
    pub fn solo(&mut self, harmony: &Harmony, manner: Manner) -> Result<()> {
        let instrument =
            self.dice
                .weighted(&[(Guitar, 12), (Piano, 5), (Keyboard, 1), (Overdrive, 1)]);
        let notes = self.chords(harmony, instrument, true, manner);
        self.record(&notes, instrument, MAIN)?;
        self.tune(harmony, 0.45, 0.9)
    }

    pub fn jazz_combo(&mut self, harmony: &Harmony) -> Result<()> {
        let instrument =
            self.dice
                .weighted(&[(Piano, 5), (Guitar, 4), (Keyboard, 2), (Sustained, 1)]);
        let notes = self.chords(harmony, instrument, false, Manner::Jazz);
        self.record(&notes, instrument, (-6.0, 0.0))?;
        let line = self.dice.pick(&[
            Line::Walking,
            Line::Walking,
            Line::Figure,
            Line::RootAndFifth,
            Line::Riff,
        ]);
        self.bass(harmony, line)?;
        self.drums(harmony, 0.8, BEHIND)?;
        self.tune(harmony, 0.7, 0.45)
    }

    /// A song with piano, a piano piece, or strings, organ or choir.
    pub fn recital(&mut self, harmony: &Harmony) -> Result<()> {
        let instrument = self
            .dice
            .weighted(&[(Piano, 16), (Sustained, 3), (Keyboard, 1)]);
        let texture = self.dice.weighted(&[
            (Texture::Held, 2),
            (Texture::Repeated, 5),
            (Texture::Comping, 2),
            (Texture::Arpeggio, 3),
            (Texture::OomPah, 3),
        ]);
        let mut notes = Keys {
            texture,
            with_bass: true,
            manner: Manner::Exact,
        }
        .play(harmony, &mut self.dice);
        if self.dice.chance(0.25) {
            notes = keys::moving_bass(harmony, &mut self.dice);
        }
        // The left hand is often the softer one.
        let softer = self.dice.between(0.0, 0.25);
        notes
            .iter_mut()
            .filter(|note| note.key < 52.0)
            .for_each(|note| note.force -= softer);
        let centre = self.dice.pick(&[54, 56, 58, 60, 66, 70]);
        let tune = melody::play(harmony, centre, 0.88, &mut self.dice);
        let sung = self.dice.chance(0.7);
        if !sung || self.dice.chance(0.3) {
            notes.extend(tune.iter().map(|note| Note {
                key: note.key + if centre < 62 { 12.0 } else { 0.0 },
                ..*note
            }));
        }
        self.record(&notes, instrument, MAIN)?;
        if sung {
            let soloist = self.dice.weighted(&[(ClassicalSinger, 6), (Lead, 1)]);
            self.record(&tune, soloist, (-2.0, 10.0))?;
        }
        Ok(())
    }

    /// A written song for voice and piano.
    pub fn lied(&mut self, notes: &[Note], tune: &[Note]) -> Result<()> {
        let instrument = self
            .dice
            .weighted(&[(Piano, 20), (Sustained, 1), (Guitar, 1)]);
        let (softer, swell) = (self.dice.between(-0.1, 0.2), self.dice.between(0.3, 1.5));
        let shaped = |note: &Note| Note {
            force: note.force + 0.12 * (swell * note.start).sin()
                - if note.key < 52.0 { softer } else { 0.0 },
            ..*note
        };
        self.record(
            &notes.iter().map(shaped).collect::<Vec<_>>(),
            instrument,
            MAIN,
        )?;
        let octave = self.dice.pick(&[0.0, -12.0, -12.0]);
        let lowered = |note: &Note| Note {
            key: note.key + if note.key > 50.0 { octave } else { 0.0 },
            ..*note
        };
        let soloist = self.dice.weighted(&[(ClassicalSinger, 9), (Lead, 1)]);
        self.record(
            &tune.iter().map(lowered).collect::<Vec<_>>(),
            soloist,
            (-2.0, 10.0),
        )
    }

    /// Chords on any instrument, and at most a plain bass.
    pub fn plain(&mut self, harmony: &Harmony) -> Result<()> {
        let instrument = self.dice.weighted(&[
            (Piano, 5),
            (Guitar, 4),
            (Keyboard, 2),
            (Sustained, 2),
            (Synth, 3),
            (Pad, 1),
        ]);
        let notes = if instrument == Guitar && self.dice.chance(0.5) {
            guitar::play(harmony, Technique::Strum, Manner::Exact, &mut self.dice)
        } else {
            let texture = self
                .dice
                .pick(&[Texture::Held, Texture::Held, Texture::Repeated]);
            Keys {
                texture,
                with_bass: true,
                manner: Manner::Exact,
            }
            .play(harmony, &mut self.dice)
        };
        self.record(&notes, instrument, MAIN)?;
        if self.dice.chance(0.35) {
            let line = self.dice.pick(&[Line::Held, Line::Held, Line::Pulse]);
            self.bass(harmony, line)?;
        }
        Ok(())
    }

    /// A written piano arrangement, whose top line may go to a singer.
    pub fn arrangement(&mut self, harmony: &Harmony, notes: &[Note]) -> Result<()> {
        let instrument = self.dice.weighted(&[
            (Piano, 10),
            (Keyboard, 3),
            (Guitar, 4),
            (Synth, 2),
            (Sustained, 1),
        ]);
        self.record(notes, instrument, MAIN)?;
        if self.dice.chance(0.6) {
            let is_top = |note: &&Note| {
                note.key >= 62.0
                    && notes.iter().all(|other| {
                        other.key <= note.key || !(-0.05..0.3).contains(&(note.start - other.start))
                    })
            };
            let octave = self.dice.pick(&[0.0, -12.0, -12.0]);
            let mut tune: Vec<_> = notes
                .iter()
                .filter(is_top)
                .map(|note| Note {
                    key: note.key + octave,
                    end: note.end.min(note.start + 1.5),
                    ..*note
                })
                .collect();
            tune.sort_by(|a, b| a.start.total_cmp(&b.start));
            self.record(&tune, Singer, (-4.0, 5.0))?;
        }
        if self.dice.chance(0.45) {
            let line = self.dice.pick(&[Line::Held, Line::Pulse, Line::Groove]);
            self.bass(harmony, line)?;
        }
        self.drums(harmony, 0.45, (-10.0, 1.0))
    }

    /// Sound without chords, and its beats if they are known. `grid` gives drums and singers theirs.
    pub fn no_chords(&mut self, grid: &Harmony) -> Result<Option<Vec<(f32, usize)>>> {
        match self.dice.whole(0, 19) {
            0..=4 => {
                let machine = self.dice.chance(0.5);
                let notes = drums::play(grid, machine, &mut self.dice);
                self.record_drums(&notes, machine, MAIN)?;
                return Ok(Some(grid.beat_labels()));
            }
            5 if self.layer("loops", MAIN) => return Ok(None),
            6 if self.layer("crowd", MAIN) => {}
            7 | 8 if self.layer("singing", MAIN) => {}
            5..=9 => {
                let notes = melody::speech(&mut self.dice);
                self.record(&notes, Singer, MAIN)?;
                if self.dice.chance(0.4) {
                    self.drums(grid, 1.0, BEHIND)?;
                    return Ok(Some(grid.beat_labels()));
                }
            }
            10..=16 => {
                let notes = melody::play(grid, self.dice.whole(54, 72), 0.5, &mut self.dice);
                let soloist =
                    self.dice
                        .pick(&[Singer, Singer, ClassicalSinger, Choir, Choir, Choir]);
                self.record(&notes, soloist, MAIN)?;
                return Ok(None);
            }
            17 | 18 => {
                let hum = synth::hum(&mut self.dice);
                self.add(hum, MAIN);
            }
            _ => {
                let noise = synth::noise(&mut self.dice);
                self.add(noise, MAIN);
            }
        }
        Ok(Some(Vec::new()))
    }

    fn chords(
        &mut self,
        harmony: &Harmony,
        instrument: Instrument,
        with_bass: bool,
        manner: Manner,
    ) -> Vec<Note> {
        let (dice, jazz) = (&mut self.dice, manner == Manner::Jazz);
        let texture = match instrument {
            Guitar | Overdrive if jazz => {
                return guitar::play(
                    harmony,
                    dice.pick(&[Technique::Grips, Technique::Grips, Technique::Thumb]),
                    manner,
                    dice,
                );
            }
            Guitar | Overdrive => {
                return guitar::play(harmony, dice.weighted(&TECHNIQUES), manner, dice);
            }
            Sustained | Pad if dice.chance(0.85) => Texture::Held,
            _ if jazz => dice.pick(&[Texture::Comping, Texture::Comping, Texture::Held]),
            _ => dice.weighted(&TEXTURES),
        };
        Keys {
            texture,
            with_bass: with_bass || dice.chance(0.3),
            manner,
        }
        .play(harmony, dice)
    }

    pub fn bass(&mut self, harmony: &Harmony, line: Line) -> Result<()> {
        let notes = bass::play(harmony, line, &mut self.dice);
        let instrument = self.dice.weighted(&[(Bass, 6), (SynthBass, 1)]);
        self.record(&notes, instrument, (-7.0, 4.0))
    }

    pub fn drums(&mut self, harmony: &Harmony, chance: f32, db: (f32, f32)) -> Result<()> {
        if !self.dice.chance(chance) {
            return Ok(());
        }
        let mut notes = drums::play(harmony, false, &mut self.dice);
        self.drop_out(&mut notes, 0.2);
        self.record_drums(&notes, false, db)
    }

    /// With the given chances of there being a tune, and of its being sung.
    pub fn tune(&mut self, harmony: &Harmony, chance: f32, sung: f32) -> Result<()> {
        if !self.dice.chance(chance) {
            return Ok(());
        }
        let sung = self.dice.chance(sung);
        let centre = if sung {
            self.dice.whole(52, 71)
        } else {
            self.dice.whole(58, 79)
        };
        let notes = melody::play(harmony, centre, self.dice.between(0.4, 0.9), &mut self.dice);
        if sung && self.dice.chance(0.25) {
            let second = melody::harmonise(&notes, harmony, self.dice.pick(&[-1, 1]));
            self.record(&second, Singer, (-9.0, -1.0))?;
        }
        let soloist = if sung {
            self.dice.weighted(&[(Singer, 9), (Choir, 1)])
        } else {
            Lead
        };
        self.record(
            &notes,
            soloist,
            if sung { (-3.0, 7.0) } else { (-8.0, 4.0) },
        )
    }

    /// Now and then a player sits out for a while.
    pub fn drop_out(&mut self, notes: &mut Vec<Note>, chance: f32) {
        if self.dice.chance(chance) {
            let from = self.dice.between(-6.0, SECONDS);
            notes.retain(|note| !(from..from + 10.0).contains(&note.start));
        }
    }
}
