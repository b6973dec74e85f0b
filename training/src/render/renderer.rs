//! Chooses each clip's style and harmony.

use super::clip::Clip;
use super::dice::Dice;
use super::harmony::billboard::Billboard;
use super::harmony::scores::{Passage, Scores};
use super::harmony::{Harmony, colour, generated, loops};
use super::parts::Manner;
use super::sound::recorded::Recordings;
use super::sound::sampler::Font;
use super::studio::{Sounds, Studio};
use anyhow::{Result, ensure};
use concord_core::chord::Label;
use std::path::PathBuf;

#[derive(Default)]
pub struct Sources {
    pub billboard: PathBuf,
    pub pop909: PathBuf,
    /// Songs with piano, laid out like POP909.
    pub lieder: Option<PathBuf>,
    /// General MIDI soundfonts.
    pub soundfonts: Vec<PathBuf>,
    pub drum_kits: Vec<PathBuf>,
    /// Recorded single notes, in a folder for each instrument.
    pub notes: Option<PathBuf>,
    /// Recorded drums, percussion, crowds and singing.
    pub layers: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq)]
enum Style {
    Band,
    Electronic,
    Solo,
    Arrangement,
    Lied,
    Recital,
    JazzCombo,
    JazzSolo,
    Drill,
    Stem,
    PowerChords,
    BassAlone,
    Bells,
    OneShots,
    NoChords,
    Song,
    PianoSong,
    Duo,
}

/// In thousandths of the clips: as a rule, and when songs are favoured.
const STYLES: [(Style, [u32; 2]); 18] = [
    (Style::Band, [290, 0]),
    (Style::Electronic, [110, 70]),
    (Style::Solo, [85, 60]),
    (Style::Arrangement, [60, 30]),
    (Style::Lied, [75, 110]),
    (Style::Recital, [50, 30]),
    (Style::JazzCombo, [40, 30]),
    (Style::JazzSolo, [50, 20]),
    (Style::Drill, [70, 20]),
    (Style::Stem, [55, 40]),
    (Style::PowerChords, [25, 10]),
    (Style::BassAlone, [20, 10]),
    (Style::Bells, [15, 20]),
    (Style::OneShots, [10, 5]),
    (Style::NoChords, [45, 15]),
    (Style::Song, [0, 370]),
    (Style::PianoSong, [0, 110]),
    (Style::Duo, [0, 50]),
];

pub struct Renderer {
    billboard: Billboard,
    pop909: Scores,
    lieder: Option<Scores>,
    sounds: Sounds,
    favours_songs: bool,
}

impl Renderer {
    pub fn new(sources: &Sources) -> Result<Self> {
        ensure!(
            !sources.soundfonts.is_empty(),
            "at least one soundfont is needed"
        );
        let read = |paths: &[PathBuf]| {
            paths
                .iter()
                .map(|path| Font::read(path))
                .collect::<Result<_>>()
        };
        Ok(Self {
            billboard: Billboard::read(&sources.billboard)?,
            pop909: Scores::find(&sources.pop909)?,
            lieder: sources.lieder.as_deref().map(Scores::find).transpose()?,
            sounds: Sounds {
                fonts: read(&sources.soundfonts)?,
                drum_kits: read(&sources.drum_kits)?,
                recordings: Recordings::read(sources.notes.as_deref(), sources.layers.as_deref())?,
            },
            favours_songs: false,
        })
    }

    pub fn favour_songs(&mut self) {
        self.favours_songs = true;
    }

    /// The same seed always gives the same clip.
    pub fn clip(&self, seed: u64) -> Result<Clip> {
        use Style::*;
        let mut studio = Studio::new(&self.sounds, Dice::new(seed));
        let dice = &mut studio.dice;
        let shares = STYLES.map(|(style, shares)| (style, shares[usize::from(self.favours_songs)]));
        let style = match dice.weighted(&shares) {
            Lied if self.lieder.is_none() => Recital,
            style => style,
        };
        let Passage {
            mut harmony,
            notes,
            tune,
        } = match (style, &self.lieder) {
            (Arrangement | PianoSong, _) => self.pop909.passage((0.7, 1.15), dice)?,
            (Lied, Some(lieder)) => lieder.passage((0.7, 2.0), dice)?,
            _ => Passage {
                harmony: self.harmony(style, dice)?,
                notes: Vec::new(),
                tune: Vec::new(),
            },
        };
        studio.old = dice.chance(match style {
            Recital | Lied => 0.3,
            Song => 0.12,
            _ => 0.04,
        });
        studio.dry = dice.chance(match style {
            Stem | BassAlone | PowerChords | Bells | OneShots | Drill | Duo => 0.55,
            Lied | Recital => 0.05,
            _ => 0.2,
        });
        let mut beats = match style {
            Lied | OneShots | Drill => None,
            _ => Some(harmony.beat_labels()),
        };
        match style {
            Band => studio.band(&harmony)?,
            Song => studio.song(&harmony)?,
            PianoSong => studio.piano_song(&harmony, &notes)?,
            Duo => studio.duo(&harmony)?,
            Electronic => studio.electronic(&harmony)?,
            Solo => studio.solo(&harmony, Manner::Pop)?,
            JazzSolo => studio.solo(&harmony, Manner::Jazz)?,
            Arrangement => studio.arrangement(&harmony, &notes)?,
            Lied => studio.lied(&notes, &tune)?,
            Recital => studio.recital(&harmony)?,
            JazzCombo => studio.jazz_combo(&harmony)?,
            Drill | OneShots => studio.plain(&harmony)?,
            Stem => studio.stem(&harmony)?,
            PowerChords => studio.power_chords(&harmony)?,
            BassAlone => studio.bass_alone(&harmony)?,
            Bells => studio.bells(&harmony)?,
            NoChords => {
                beats = studio.no_chords(&harmony)?;
                harmony.changes.clear();
            }
        }
        let labels = harmony.labels(|change| match style {
            // These keep the analysis of the people who wrote them down.
            Arrangement | Lied | Recital => Label::Chord(change.chord),
            _ => studio.played.name(
                change.chord,
                harmony.seconds(change.start)..harmony.seconds(change.end),
            ),
        });
        Ok(Clip {
            samples: studio.master(),
            labels,
            beats,
        })
    }

    fn harmony(&self, style: Style, dice: &mut Dice) -> Result<Harmony> {
        use Style::*;
        let looped = match style {
            Recital => return Ok(generated::classical(dice)),
            Drill => return Ok(generated::drill(dice)),
            OneShots => return Ok(generated::one_shots(dice)),
            Band | Solo | JazzCombo | JazzSolo => 0.22,
            Song => 0.1,
            _ => 0.8,
        };
        let jazz = matches!(style, JazzCombo | JazzSolo);
        let mut harmony = if jazz && dice.chance(0.8) {
            generated::jazz(dice)
        } else if dice.chance(looped) {
            loops::pop(dice)
        } else if dice.chance(0.1) {
            self.pop909.passage((0.7, 1.15), dice)?.harmony
        } else {
            self.billboard.passage(dice)
        };
        colour::fill_thirds(&mut harmony);
        let chances: &[f32] = match style {
            JazzCombo | JazzSolo => &[0.0, 0.3, 0.6, 0.9],
            Electronic | Stem => &[0.0, 0.0, 0.0, 0.3, 0.7, 1.0],
            Band | Solo | Bells => &[0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.15, 0.4, 0.8],
            Song | Duo => &[0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.15, 0.4],
            _ => &[0.0],
        };
        colour::extend(&mut harmony, dice.pick(chances), jazz, dice);
        if matches!(style, Stem | PowerChords | BassAlone | Bells | Duo) {
            colour::root_position(&mut harmony);
        } else if dice.chance(0.035) {
            colour::pedal(&mut harmony, dice);
        }
        Ok(harmony)
    }
}
