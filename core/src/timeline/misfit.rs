//! Whether the music lies on the project's grid.

use super::contents::Timeline;
use super::meter::Meter;
use std::fmt;

/// A bar line within this many seconds of another is on it.
const ON_THE_LINE: f64 = 0.08;
/// The share of bar lines that must be.
const MOST: f64 = 0.75;
/// Tempos that differ by less than this share are the same; for played music, by less than that.
const SAME_TEMPO: f64 = 0.004;
const SIMILAR_TEMPO: f64 = 0.05;

/// How the song's grid differs from the project's. It displays as a sentence, without the full stop.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Misfit {
    /// The song's typical tempo.
    pub song_bpm: f64,
    /// The project's, over the same time.
    pub project_bpm: f64,
    /// The song's time signature.
    pub song_meter: Meter,
    /// The project's.
    pub project_meter: Meter,
    /// The largest difference.
    pub kind: MisfitKind,
}

/// The largest difference between two grids.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MisfitKind {
    /// The tempo, and not by a factor of two.
    Tempo,
    /// The time signature.
    Meter,
    /// Only where bars start.
    BarLines,
}

impl fmt::Display for Misfit {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [song, project] =
            [self.song_bpm, self.project_bpm].map(|bpm| (bpm * 10.0).round() / 10.0);
        match self.kind {
            MisfitKind::Tempo => {
                write!(
                    formatter,
                    "This sounds like {song} BPM; the project is at {project}"
                )
            }
            MisfitKind::Meter => write!(
                formatter,
                "This sounds like {}; the project is in {}",
                self.song_meter, self.project_meter
            ),
            MisfitKind::BarLines => {
                formatter.write_str("The music's bars do not start on the project's bar lines")
            }
        }
    }
}

impl Timeline {
    /// `None` if the song's grid fits the project's, at half or double tempo too, or either is unknown.
    pub fn misfit(&self) -> Option<Misfit> {
        let (song, project) = (self.song_grid.as_ref()?, self.tempo.as_ref()?);
        let beats = song.beats(self.extent()?);
        let seconds = beats.first()?.time..beats.last()?.time;
        let [song_bpm, project_bpm] = [song, project].map(|grid| grid.typical_bpm(seconds.clone()));
        let [song_meter, project_meter] =
            [song, project].map(|grid| grid.typical_meter(seconds.clone()));
        let difference = [0.5, 1.0, 2.0]
            .map(|factor| (factor * song_bpm / project_bpm - 1.0).abs())
            .into_iter()
            .fold(f64::INFINITY, f64::min);

        let lines: Vec<_> = beats.iter().filter(|beat| beat.beat == 1).collect();
        let shared = lines.iter().filter(|line| {
            let bar = project.bar_at(project.beats_at(line.time + ON_THE_LINE));
            (project.seconds_at(bar.beats.start) - line.time).abs() <= ON_THE_LINE
        });
        // At double tempo, only every other line of the song's can be the project's.
        let possible = if song_bpm > 1.5 * project_bpm {
            lines.len() / 2
        } else {
            lines.len()
        };
        if difference < SIMILAR_TEMPO && shared.count() as f64 >= MOST * possible as f64 {
            return None;
        }
        Some(Misfit {
            song_bpm,
            project_bpm,
            song_meter,
            project_meter,
            kind: if difference > SAME_TEMPO {
                MisfitKind::Tempo
            } else if song_meter != project_meter {
                MisfitKind::Meter
            } else {
                MisfitKind::BarLines
            },
        })
    }
}
