//! Progressions from the McGill Billboard transcriptions.

use super::grid::{Feel, Harmony, Step};
use crate::render::dice::Dice;
use crate::render::files::files_in;
use anyhow::{Context, Result, ensure};
use concord_core::chord::{Chord, Label};
use std::collections::HashSet;
use std::path::Path;

/// The chords of a bar, which share it equally.
type Bar = Vec<Option<Chord>>;

struct Song {
    beats_per_bar: usize,
    bars: Vec<Bar>,
}

pub struct Billboard(Vec<Song>);

impl Billboard {
    pub fn read(folder: &Path) -> Result<Self> {
        let mut songs = Vec::new();
        for path in files_in(folder, "txt")? {
            let text =
                std::fs::read_to_string(&path).with_context(|| path.display().to_string())?;
            let triple = text.lines().any(|line| {
                ["# metre: 3/", "# metre: 6/", "# metre: 9/"]
                    .iter()
                    .any(|metre| line.starts_with(metre))
            });
            let bars: Vec<_> = text.lines().flat_map(bars_of_line).collect();
            if bars.len() >= 16 {
                songs.push(Song {
                    beats_per_bar: if triple { 3 } else { 4 },
                    bars,
                });
            }
        }
        ensure!(
            !songs.is_empty(),
            "{} holds no Billboard transcriptions (.txt)",
            folder.display()
        );
        Ok(Self(songs))
    }

    pub fn passage(&self, dice: &mut Dice) -> Harmony {
        // Of two passages the more varied one teaches more.
        let [a, b] = [(); 2].map(|()| {
            let song = &self.0[dice.index(self.0.len())];
            let first = dice.index(song.bars.len() - 8);
            (song, &song.bars[first..song.bars.len().min(first + 16)])
        });
        let variety = |bars: &[Bar]| {
            bars.iter()
                .flatten()
                .flatten()
                .collect::<HashSet<_>>()
                .len()
        };
        let (song, bars) = if variety(a.1) > variety(b.1) || dice.chance(0.4) {
            a
        } else {
            b
        };

        let (beats, semitones) = (song.beats_per_bar as f32, dice.whole(0, 11));
        let step = |chord: &Option<Chord>, bar: &Bar| {
            (
                chord.map(|chord| chord.transposed(semitones)),
                beats / bar.len() as f32,
            )
        };
        let steps: Vec<Step> = bars
            .iter()
            .flat_map(|bar| bar.iter().map(move |chord| step(chord, bar)))
            .collect();
        let feel = Feel {
            beats_per_bar: song.beats_per_bar,
            beat_seconds: dice.ratio(0.3, 0.95),
            rubato: 0.01,
            swing: dice.chance(0.15),
        };
        let mut harmony = Harmony::new(&steps, &feel, dice);
        harmony.push_changes(dice.pick(&[0.0, 0.0, 0.2, 0.5]), dice);
        harmony.smooth_bass(dice.pick(&[0.0, 0.0, 0.0, 0.0, 0.15, 0.4]), dice);
        harmony
    }
}

/// A line reads like `12.3 A, verse, | C:maj . G:maj/3 . | (2/4) A:min |, (voice`.
fn bars_of_line(line: &str) -> Vec<Bar> {
    let cells: Vec<_> = line.split('|').collect();
    let bar = |cell: &&str| {
        let mut bar = Bar::new();
        for word in cell
            .split_whitespace()
            .filter(|word| !word.starts_with('('))
        {
            let chord = if word == "." {
                *bar.last()?
            } else {
                word.parse::<Label>().ok()?.chord()
            };
            // A lone note is no chord to arrange.
            bar.push(
                Some(chord).filter(|chord| chord.is_none_or(|chord| chord.tones().len() > 1))?,
            );
        }
        (!bar.is_empty()).then_some(bar)
    };
    cells
        .get(1..cells.len() - 1)
        .unwrap_or_default()
        .iter()
        .filter_map(bar)
        .collect()
}
