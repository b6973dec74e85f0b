use super::entry::Entry;
use super::tempo::TempoMap;
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// The grid that chord changes are moved to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Snap {
    /// Changes stay where they were heard.
    #[default]
    Off,
    /// To half a beat of the metre.
    HalfBeat,
    /// To a beat of the metre.
    Beat,
    /// To a bar line.
    Bar,
}

impl Snap {
    /// The time of the grid line nearest to `seconds`.
    pub fn apply(self, seconds: f64, tempo: &TempoMap) -> f64 {
        match self.cell(seconds, tempo) {
            Some(cell) if seconds < cell.start.midpoint(cell.end) => cell.start,
            Some(cell) => cell.end,
            None => seconds,
        }
    }

    /// Gives each cell of the grid to whatever fills most of it. The end of the music is no change,
    /// and stays where it is.
    pub(super) fn align(self, entries: &mut Vec<Entry>, tempo: &TempoMap) {
        let mut edges: Vec<_> = entries
            .iter()
            .flat_map(|entry| [entry.start, entry.end])
            .collect();
        let Some(limit) = edges.pop() else { return };
        let mut rest = edges.as_mut_slice();
        while let Some(cell) = rest.first().and_then(|edge| self.cell(*edge, tempo)) {
            let end = cell.end.min(limit);
            let (inside, later) =
                rest.split_at_mut(rest.partition_point(|edge| *edge < end).max(1));
            let bounds = [&[cell.start], &*inside, &[end]].concat();
            let length = |at: &usize| bounds[at + 1] - bounds[*at];
            let longest = (0..=inside.len())
                .max_by(|a, b| length(a).total_cmp(&length(b)))
                .unwrap_or(0);
            inside[..longest].fill(cell.start);
            inside[longest..].fill(end);
            rest = later;
        }
        edges.push(limit);
        let mut reached = f64::NEG_INFINITY;
        for (entry, [start, end]) in entries.iter_mut().zip(edges.as_chunks().0) {
            (entry.start, entry.end) = (start.max(reached), end.max(reached));
            reached = entry.end;
        }
        entries.retain(|entry| entry.end > entry.start);
    }

    /// The times of the grid lines on either side of `seconds`.
    fn cell(self, seconds: f64, tempo: &TempoMap) -> Option<Range<f64>> {
        let beats = tempo.beats_at(seconds);
        let bar = tempo.bar_at(beats);
        let step = match self {
            Self::Off => return None,
            Self::HalfBeat => bar.meter.beat_length() / 2.0,
            Self::Beat => bar.meter.beat_length(),
            Self::Bar => bar.meter.bar_length(),
        };
        let start = bar.beats.start + ((beats - bar.beats.start) / step).floor().max(0.0) * step;
        Some(tempo.seconds_at(start)..tempo.seconds_at((start + step).min(bar.beats.end)))
    }
}
