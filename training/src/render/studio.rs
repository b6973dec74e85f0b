//! Gives parts their instruments, and mixes them.

use super::dice::Dice;
use super::parts::Note;
use super::played::Played;
use super::sound::effects::{self, Filter};
use super::sound::recorded::Recordings;
use super::sound::sampler::Font;
use super::sound::signal::{RATE, silence};
use super::sound::{analogue, synth, voice};
use anyhow::Result;

#[derive(Clone, Copy, PartialEq)]
pub enum Instrument {
    Piano,
    /// Electric pianos, harpsichord, mallets and harp.
    Keyboard,
    /// Organs, strings, choirs, brass and pads.
    Sustained,
    /// Celesta, music box, chimes and the top of a piano.
    Bells,
    Synth,
    Pad,
    Guitar,
    Overdrive,
    Bass,
    SynthBass,
    Lead,
    Singer,
    ClassicalSinger,
    /// Sampled voices.
    Choir,
}

impl Instrument {
    /// General MIDI programs, from 0.
    fn programs(self) -> &'static [i32] {
        match self {
            Self::Piano => &[0, 0, 0, 0, 1, 1, 2, 3],
            Self::Keyboard => &[4, 4, 4, 5, 5, 6, 7, 11, 12, 46, 45, 15, 105],
            Self::Sustained => &[
                16, 17, 18, 19, 20, 21, 48, 48, 49, 49, 50, 51, 52, 53, 54, 61, 62, 89, 90, 91, 94,
                95,
            ],
            Self::Bells => &[8, 8, 9, 9, 10, 10, 10, 11, 13, 0, 0, 4, 46, 98, 108],
            Self::Synth => &[80, 81, 81, 84, 62, 63, 88, 90, 50],
            Self::Choir => &[52, 53, 54, 85],
            Self::Guitar => &[24, 24, 25, 25, 25, 25, 26, 27, 27],
            Self::Overdrive => &[25, 26, 27, 27, 29, 30],
            Self::Bass => &[32, 32, 33, 33, 33, 34, 34, 35, 36, 38, 39, 43],
            _ => &[
                0, 11, 22, 26, 27, 29, 30, 40, 42, 53, 56, 57, 59, 64, 65, 66, 68, 71, 73, 80, 81,
            ],
        }
    }

    /// How the names of the recorded instruments that can stand for it begin.
    fn banks(self) -> &'static [&'static str] {
        match self {
            Self::Piano => &["piano"],
            Self::Keyboard => &["epiano", "harp"],
            Self::Sustained => &[
                "accordion",
                "harmonium",
                "organ",
                "strings",
                "choir",
                "cello",
                "violin",
                "french",
                "trombone",
                "saxophone",
            ],
            Self::Bells => &["piano", "harp", "epiano"],
            Self::Guitar => &[
                "guitar_steel",
                "guitar_nylon",
                "guitar_archtop",
                "guitar_electric_clean",
            ],
            Self::Overdrive => &["guitar_electric", "guitar_archtop_pickup"],
            Self::Bass => &["bass_", "contrabass"],
            Self::Lead => &[
                "violin",
                "cello",
                "flute",
                "clarinet",
                "bassoon",
                "saxophone",
                "trumpet",
                "guitar_electric",
            ],
            Self::Singer | Self::ClassicalSinger => &["voice"],
            Self::Choir => &["choir"],
            Self::Synth | Self::Pad | Self::SynthBass => &[],
        }
    }
}

/// Everything that can be played on.
pub struct Sounds {
    pub fonts: Vec<Font>,
    pub drum_kits: Vec<Font>,
    pub recordings: Recordings,
}

pub struct Studio<'a> {
    sounds: &'a Sounds,
    pub dice: Dice,
    pub played: Played,
    /// An old record is thin, noisy and unsteady.
    pub old: bool,
    /// With no room, and seldom an effect.
    pub dry: bool,
    /// A gain for each sample of the parts that play chords: a side chain, or a chopped loop.
    pub ducking: Vec<f32>,
    /// The deviation of each instrument's tuning from the others', in cents.
    pub out_of_tune: f32,
    cents: f32,
    mix: Vec<f32>,
}

impl<'a> Studio<'a> {
    pub fn new(sounds: &'a Sounds, mut dice: Dice) -> Self {
        Self {
            sounds,
            cents: dice.normal(8.0),
            dice,
            played: Played::default(),
            old: false,
            dry: false,
            ducking: Vec::new(),
            out_of_tune: 3.0,
            mix: silence(),
        }
    }

    /// Adds a part at a level between `db.0` and `db.1`.
    pub fn record(&mut self, notes: &[Note], instrument: Instrument, db: (f32, f32)) -> Result<()> {
        use Instrument::*;
        let mut samples = self.perform(notes, instrument)?;
        self.treat(&mut samples, instrument);
        match instrument {
            Bass | SynthBass => self.played.bass.extend(notes),
            Lead | Singer | ClassicalSinger | Choir => self.played.tune.extend(notes),
            _ => {
                self.played.chords.extend(notes);
                samples
                    .iter_mut()
                    .zip(&self.ducking)
                    .for_each(|(sample, gain)| *sample *= gain);
            }
        }
        self.add(samples, db);
        Ok(())
    }

    fn perform(&mut self, notes: &[Note], instrument: Instrument) -> Result<Vec<f32>> {
        use Instrument::*;
        let dice = &mut self.dice;
        let cents = self.cents + dice.normal(self.out_of_tune);
        let bank = dice.chance(0.5).then(|| {
            self.sounds
                .recordings
                .choose(instrument.banks(), notes, dice)
        });
        Ok(match (instrument, bank.flatten()) {
            (Singer | ClassicalSinger, bank) => {
                voice::sing(notes, instrument == ClassicalSinger, bank, cents, dice)
            }
            (Bells, _) if dice.chance(0.25) => analogue::modulated(notes, true, cents, dice),
            (_, Some(bank)) => bank.play(notes, cents, dice),
            (SynthBass, _) if dice.chance(0.5) => analogue::sub_bass(notes, cents, dice),
            (Synth | Keyboard | SynthBass, _) if dice.chance(0.12) => {
                analogue::modulated(notes, false, cents, dice)
            }
            (Synth | Pad | SynthBass, _) if dice.chance(0.65) => {
                analogue::subtractive(notes, instrument == Pad, cents, dice)
            }
            (Synth, _) if dice.chance(0.6) => synth::oscillators(notes, false, cents, dice),
            (Pad | SynthBass, _) => synth::oscillators(notes, instrument == Pad, cents, dice),
            (Guitar | Overdrive | Bass, _) if dice.chance(0.25) => {
                synth::strings(notes, cents, dice)
            }
            (Lead, _) if dice.chance(0.3) => analogue::subtractive(notes, false, cents, dice),
            _ => {
                let font = &self.sounds.fonts[dice.index(self.sounds.fonts.len())];
                font.play(
                    notes,
                    dice.pick(instrument.programs()),
                    instrument == Lead,
                    cents,
                    dice,
                )?
            }
        })
    }

    fn treat(&mut self, samples: &mut [f32], instrument: Instrument) {
        use Instrument::*;
        let dice = &mut self.dice;
        match instrument {
            Overdrive => effects::amplify(samples, dice.between(-3.0, 24.0), dice),
            Bass | SynthBass if dice.chance(0.35) => {
                effects::saturate(samples, dice.between(-10.0, 8.0))
            }
            Bass | SynthBass if dice.chance(0.4) => {
                Filter::low_pass(dice.ratio(200.0, 2000.0)).apply(samples)
            }
            // A small speaker or microphone takes the fundamental away.
            Bass if dice.chance(0.2) => Filter::high_pass(dice.ratio(60.0, 130.0)).apply(samples),
            Synth | Pad if dice.chance(0.2) => effects::sweep(samples, dice.ratio(0.4, 25.0), dice),
            Synth | Pad | Keyboard if dice.chance(0.2) => {
                Filter::low_pass(dice.ratio(400.0, 3000.0)).apply(samples)
            }
            Synth | Keyboard if dice.chance(0.08) => {
                effects::crush(samples, dice.pick(&[1, 2]), dice.ratio(8.0, 64.0))
            }
            _ => {}
        }
        if !matches!(instrument, Bass | SynthBass | Piano | ClassicalSinger) {
            match dice.whole(0, if self.dry { 30 } else { 11 }) {
                0 | 1 => {
                    effects::waver(samples, dice.ratio(0.5, 6.0), dice.between(5.0, 25.0), 0.5)
                }
                2 | 3 => effects::echo(samples, dice.between(0.1, 0.45), dice.between(0.15, 0.45)),
                4 if instrument == Keyboard => {
                    effects::pump(samples, dice.ratio(0.12, 0.3), dice.between(0.3, 0.8))
                }
                _ => {}
            }
        }
        Filter::bell(dice.ratio(100.0, 3000.0), 0.8, dice.normal(5.0)).apply(samples);
    }

    pub fn record_drums(&mut self, notes: &[Note], machine: bool, db: (f32, f32)) -> Result<()> {
        let (
            dice,
            Sounds {
                fonts,
                drum_kits,
                recordings,
            },
        ) = (&mut self.dice, self.sounds);
        let synthesised = machine && dice.chance(0.5);
        let recorded = (!synthesised && dice.chance(0.5)).then(|| recordings.drum(notes, dice));
        let mut samples = match recorded.flatten() {
            Some(samples) => samples,
            None if synthesised => analogue::noise_drums(notes, dice),
            None => {
                let kits = if !drum_kits.is_empty() && dice.chance(0.4) {
                    drum_kits
                } else {
                    fonts
                };
                kits[dice.index(kits.len())].drum(notes, dice)?
            }
        };
        if dice.chance(0.4) {
            effects::saturate(&mut samples, dice.between(-12.0, 0.0));
        }
        let lower = if synthesised {
            dice.between(4.0, 12.0)
        } else {
            0.0
        };
        if synthesised || dice.chance(if machine { 0.6 } else { 0.12 }) {
            let kicks: Vec<_> = notes
                .iter()
                .filter(|note| note.key < 37.0)
                .copied()
                .collect();
            let kicks = synth::kicks(&kicks, dice);
            self.add(kicks, db);
        }
        self.add(samples, (db.0 - lower, db.1 - lower));
        Ok(())
    }

    /// Adds the recordings of a folder of layers. It is false if there is no such folder.
    pub fn layer(&mut self, name: &str, db: (f32, f32)) -> bool {
        let bank = self.sounds.recordings.choose(&[name], &[], &mut self.dice);
        let samples = bank.map(|bank| bank.medley(&mut self.dice));
        samples.map(|samples| self.add(samples, db)).is_some()
    }

    pub fn add(&mut self, mut samples: Vec<f32>, db: (f32, f32)) {
        effects::set_level(&mut samples, self.dice.between(db.0, db.1));
        self.mix
            .iter_mut()
            .zip(samples)
            .for_each(|(mix, sample)| *mix += sample);
    }

    /// Room, noise and mastering.
    pub fn master(mut self) -> Vec<f32> {
        let old = self.old;
        if !self.dry {
            let (seconds, wet_db) = (self.dice.ratio(0.25, 2.5), self.dice.between(-18.0, 1.0));
            effects::reverberate(&mut self.mix, seconds, wet_db, &mut self.dice);
        }
        effects::set_level(&mut self.mix, 0.0);
        if old {
            Filter::high_pass(self.dice.ratio(80.0, 250.0)).apply(&mut self.mix);
            effects::waver(
                &mut self.mix,
                self.dice.between(0.8, 1.5),
                self.dice.between(2.0, 10.0),
                1.0,
            );
        }
        if old || self.dice.chance(0.35) {
            let noise = synth::noise(&mut self.dice);
            self.add(noise, if old { (-35.0, -18.0) } else { (-55.0, -22.0) });
        }
        if !self.dry && self.dice.chance(0.04) {
            self.layer("crowd", (-25.0, -8.0));
        }
        if self.dice.chance(0.05) {
            let hum = synth::hum(&mut self.dice);
            self.add(hum, (-45.0, -22.0));
        }
        let Self {
            mut mix, mut dice, ..
        } = self;
        if dice.chance(0.4) {
            effects::compress(&mut mix);
        }
        if dice.chance(0.3) {
            effects::saturate(&mut mix, dice.between(-16.0, -4.0));
        }
        if dice.chance(0.06) {
            let fade = (dice.between(3.0, 10.0) * RATE) as usize;
            mix.iter_mut()
                .rev()
                .take(fade)
                .enumerate()
                .for_each(|(left, sample)| {
                    *sample *= effects::decibels(35.0 * (left as f32 / fade as f32 - 1.0))
                });
        }
        effects::set_level(&mut mix, dice.between(-28.0, -16.0));
        mix
    }
}
