//! What the user has selected. It is kept in seconds, since chords come and go while the track plays.

use std::ops::Range;

use concord_core::timeline::{Chart, Entry};
use egui::Ui;

use super::bars::OVERHANG_SECONDS;

#[derive(Clone, Default)]
pub enum Selection {
    #[default]
    Nothing,
    /// The chord at this time.
    Chord(f64),
    /// Several chords or bars, extended from `anchor`.
    Range {
        anchor: Range<f64>,
        seconds: Range<f64>,
    },
}

impl Selection {
    pub fn of(seconds: Range<f64>) -> Self {
        let anchor = seconds.clone();
        Self::Range { anchor, seconds }
    }

    pub fn chord<'a>(&self, chart: &'a Chart) -> Option<&'a Entry> {
        Some(&chart.entries[chart.index_at(self.point()?)?])
    }

    /// Of a range. One that barely reaches into it does not count.
    pub fn first_chord<'a>(&self, chart: &'a Chart) -> Option<&'a Entry> {
        let Range { start, end } = self.range()?;
        let from = chart
            .entries
            .partition_point(|it| it.end <= start + OVERHANG_SECONDS);
        let mut inside = chart.entries[from..].iter().take_while(|it| it.start < end);
        inside.find(|it| it.label.chord().is_some())
    }

    /// Where a single chord was clicked.
    pub fn point(&self) -> Option<f64> {
        match self {
            Self::Chord(seconds) => Some(*seconds),
            _ => None,
        }
    }

    pub fn range(&self) -> Option<Range<f64>> {
        match self {
            Self::Range { seconds, .. } => Some(seconds.clone()),
            _ => None,
        }
    }

    /// Whether the part of `entry` that lies in `part` is selected.
    pub fn holds(&self, entry: &Entry, part: &Range<f64>) -> bool {
        match self {
            Self::Nothing => false,
            Self::Chord(seconds) => (entry.start..entry.end).contains(seconds),
            Self::Range { seconds, .. } => seconds.contains(&part.start.midpoint(part.end)),
        }
    }

    /// A click on `entry`, at `seconds`.
    pub fn pick_chord(&mut self, ui: &Ui, chart: &Chart, entry: &Entry, seconds: f64) {
        if !(is_extending(ui) && self.extend(chart, entry.start..entry.end)) {
            *self = Self::Chord(seconds);
        }
    }

    pub fn pick_bar(&mut self, ui: &Ui, chart: &Chart, bar: Range<f64>) {
        if !(is_extending(ui) && self.extend(chart, bar.clone())) {
            *self = Self::of(bar);
        }
    }

    /// Says whether there was anything to extend.
    pub fn extend(&mut self, chart: &Chart, to: Range<f64>) -> bool {
        let anchor = match (&*self, self.chord(chart)) {
            (Self::Range { anchor, .. }, _) => anchor.clone(),
            (_, Some(entry)) => entry.start..entry.end,
            _ => return false,
        };
        let seconds = anchor.start.min(to.start)..anchor.end.max(to.end);
        *self = Self::Range { anchor, seconds };
        true
    }
}

fn is_extending(ui: &Ui) -> bool {
    ui.input(|input| input.modifiers.shift)
}
