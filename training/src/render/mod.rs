//! Labelled training audio: progressions in random arrangements, played, mixed and mastered.
//!
//! The variety of these sounds, more than the network's size, decides accuracy on real music.

mod dice;
mod ensembles;
mod harmony;
mod parts;
mod sound;
mod studio;

pub(crate) use sound::effects::decibels;

use anyhow::{Context, Result, ensure};
use concord_core::labels::Interval;
use dice::Dice;
use harmony::billboard::Billboard;
use harmony::generated;
use harmony::pop909::Pop909;
use parts::Manner;
use sound::sampler::Font;
use std::path::{Path, PathBuf};
use studio::Studio;

/// Enough for a transform that ends below 3 kHz, and the lowest that the sampler allows.
pub const SAMPLE_RATE: u32 = 16_000;
const SECONDS: f32 = 20.0;

pub struct Sources {
    pub billboard: PathBuf,
    pub pop909: PathBuf,
    /// General MIDI soundfonts.
    pub soundfonts: Vec<PathBuf>,
    pub drum_kits: Vec<PathBuf>,
}

pub struct Clip {
    pub samples: Vec<f32>,
    pub labels: Vec<Interval>,
}

#[derive(Clone, Copy, PartialEq)]
enum Style {
    Band,
    Solo,
    Arrangement,
    Recital,
    JazzCombo,
    JazzSolo,
    Drill,
    NoChords,
}

/// In percent of the clips.
const STYLES: [(Style, u32); 8] = [
    (Style::Band, 31),
    (Style::Solo, 12),
    (Style::Arrangement, 9),
    (Style::Recital, 18),
    (Style::JazzCombo, 5),
    (Style::JazzSolo, 8),
    (Style::Drill, 12),
    (Style::NoChords, 5),
];

pub struct Renderer {
    billboard: Billboard,
    pop909: Pop909,
    fonts: Vec<Font>,
    drum_kits: Vec<Font>,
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
            pop909: Pop909::find(&sources.pop909)?,
            fonts: read(&sources.soundfonts)?,
            drum_kits: read(&sources.drum_kits)?,
        })
    }

    /// The same seed always gives the same clip.
    pub fn clip(&self, seed: u64) -> Result<Clip> {
        let mut studio = Studio::new(&self.fonts, &self.drum_kits, Dice::new(seed));
        let dice = &mut studio.dice;
        let style = dice.weighted(&STYLES);
        let old = dice.chance(if style == Style::Recital { 0.3 } else { 0.04 });
        let (mut harmony, notes) = match style {
            Style::Arrangement => self.pop909.passage(dice)?,
            Style::Recital => (generated::classical(dice), Vec::new()),
            Style::JazzCombo | Style::JazzSolo if dice.chance(0.8) => {
                (generated::jazz(dice), Vec::new())
            }
            Style::Drill => (generated::drill(dice), Vec::new()),
            _ if dice.chance(0.2) => (generated::pop_loop(dice), Vec::new()),
            _ => (self.billboard.passage(dice), Vec::new()),
        };
        match style {
            Style::Band => studio.band(&harmony)?,
            Style::Solo => studio.solo(&harmony, Manner::Pop)?,
            Style::JazzSolo => studio.solo(&harmony, Manner::Jazz)?,
            Style::Arrangement => studio.arrangement(&harmony, &notes)?,
            Style::Recital => studio.recital(&harmony)?,
            Style::JazzCombo => studio.jazz_combo(&harmony)?,
            Style::Drill => studio.plain(&harmony)?,
            Style::NoChords => {
                studio.no_chords(&harmony)?;
                harmony.changes.clear();
            }
        }
        Ok(Clip {
            samples: studio.master(old),
            labels: harmony.labels(),
        })
    }
}

/// The files of `folder` with this extension, sorted.
fn files_in(folder: &Path, extension: &str) -> Result<Vec<PathBuf>> {
    let list = || {
        std::fs::read_dir(folder)?
            .map(|entry| Ok(entry?.path()))
            .collect::<std::io::Result<Vec<_>>>()
    };
    let mut files =
        list().with_context(|| format!("cannot read the folder {}", folder.display()))?;
    files.retain(|path| path.extension().is_some_and(|found| found == extension));
    files.sort();
    Ok(files)
}
