//! A chart's chords laid out in bars, such that none is left out.

use super::chart::Chart;
use super::tempo::{Bar, TempoMap};

/// A slot shows the chord that sounds this far into it, so one that is pushed by half a beat keeps its beat.
const LOOK: f64 = 0.45;
/// Music that reaches fewer quarter notes than this into a bar does not bring it into the chart.
const BARELY: f64 = 0.2;
/// With this many slots to a beat, chords that still share one are moved apart.
const FINEST: usize = 4;

/// A bar with its chords.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ChartBar {
    /// Its number, place and time signature.
    pub bar: Bar,
    /// Equal parts of the bar, each with the place in [`Chart::entries`] of what sounds in it. They
    /// are its beats, or halves or quarters of them and so on if a chord would otherwise be left out.
    pub slots: Vec<Option<usize>>,
    /// In a pickup, the number of slots before its first chord. Otherwise 0.
    pub lead_in: usize,
}

impl Chart {
    /// The bars from the first chord to the end, with every chord in them. Empty without a grid.
    pub fn bars(&self) -> Vec<ChartBar> {
        self.bars_after(f64::NEG_INFINITY)
    }

    /// As [`bars`](Self::bars), without what lies before a time.
    pub(crate) fn bars_after(&self, seconds: f64) -> Vec<ChartBar> {
        let is_chord = |at: &usize| self.entries[*at].label.chord().is_some();
        let chords: Vec<_> = (0..self.entries.len())
            .filter(|at| is_chord(at) && self.entries[*at].end > seconds + 1e-3)
            .collect();
        let (Some(tempo), Some(first), Some(last)) =
            (&self.tempo, chords.first(), self.entries.last())
        else {
            return Vec::new();
        };
        let start = tempo.beats_at(self.entries[*first].start.max(seconds));
        let end = tempo.beats_at(last.end);
        let mut bars: Vec<_> = tempo
            .bars_from(tempo.seconds_at(start + BARELY))
            .enumerate()
            .take_while(|(at, bar)| *at == 0 || bar.beats.start + BARELY < end)
            .map(|(_, bar)| ChartBar {
                slots: self.sounding(tempo, &bar, 1),
                bar,
                lead_in: 0,
            })
            .collect();

        let mut shown = vec![false; self.entries.len()];
        for at in bars.iter().flat_map(|bar| bar.slots.iter().flatten()) {
            shown[*at] = true;
        }
        let mut missed = vec![Vec::new(); bars.len()];
        for at in chords.into_iter().filter(|at| !shown[*at]) {
            let middle = tempo.beats_at(self.entries[at].middle());
            let bar = bars.partition_point(|bar| bar.bar.beats.end <= middle);
            missed[bar.min(bars.len() - 1)].push(at);
        }
        for (bar, mut members) in bars.iter_mut().zip(missed) {
            if !members.is_empty() {
                members.extend(bar.slots.iter().flatten());
                members.sort_unstable();
                members.dedup();
                bar.slots = self.divided(tempo, &bar.bar, &members);
            }
        }
        let first_chord = |bar: &ChartBar| {
            bar.slots
                .iter()
                .position(|slot| slot.as_ref().is_some_and(is_chord))
        };
        // A first chord that is a little early leaves the bar in which it starts empty.
        bars.drain(
            ..bars
                .iter()
                .take_while(|bar| first_chord(bar).is_none())
                .count(),
        );
        if let Some(pickup) = bars.first_mut().filter(|bar| bar.bar.number < 1) {
            pickup.lead_in = first_chord(pickup).unwrap_or(0);
        }
        bars
    }

    /// What sounds in each slot, with `division` of them to a beat.
    fn sounding(&self, tempo: &TempoMap, bar: &Bar, division: usize) -> Vec<Option<usize>> {
        let step = bar.meter.beat_length() / division as f64;
        let count = ((bar.beats.end - bar.beats.start) / step - LOOK)
            .ceil()
            .max(1.0);
        let time = |slot: usize| tempo.seconds_at(bar.beats.start + (slot as f64 + LOOK) * step);
        (0..count as usize)
            .map(|slot| self.index_at(time(slot)))
            .collect()
    }

    /// The coarsest slots in which each of the entries `members` has one of its own.
    fn divided(&self, tempo: &TempoMap, bar: &Bar, members: &[usize]) -> Vec<Option<usize>> {
        let mut division = 2;
        loop {
            let mut slots = self.sounding(tempo, bar, division);
            let (count, step) = (slots.len(), bar.meter.beat_length() / division as f64);
            let slot = |at: &usize| {
                let beats = tempo.beats_at(self.entries[*at].start) - bar.beats.start;
                ((beats / step - LOOK).ceil() as usize).min(count - 1)
            };
            let mut starts: Vec<_> = members.iter().map(slot).collect();
            if starts.is_sorted_by(|a, b| a < b) || (division >= FINEST && count >= members.len()) {
                let mut free = 0;
                for (at, start) in starts.iter_mut().enumerate() {
                    *start = (*start).max(free).min(count - (members.len() - at));
                    free = *start + 1;
                }
                for (at, slot) in slots.iter_mut().enumerate() {
                    let begun = starts.partition_point(|start| *start <= at);
                    if slot.is_some() || starts.contains(&at) {
                        *slot = begun.checked_sub(1).map(|member| members[member]);
                    }
                }
                return slots;
            }
            division *= 2;
        }
    }
}
