//! From activations, chord changes and hints to a grid.

use super::activations::Activations;
use super::backbeat;
use super::bars::{Accents, Bars};
use super::grid::{Beat, Grid, Signature, beat_length, beats_per_bar, is_signature};
use super::steady::{Fit, Line};
use super::track::{Pulse, Tracker, typical_period};
use std::ops::Range;

/// Music has a pulse if enough of its stretches of [`STRETCH`] beats have this mean chance.
const CLEAR_PULSE: f32 = 0.33;
const CLEAR_SHARE: f32 = 0.2;
const STRETCH: usize = 12;
const FEWEST_BEATS: usize = 4;
/// Tempos within this log ratio of each other are the same.
const SAME_TEMPO: f64 = 0.05;
/// The commonest time between beats, and the nats that a beat loses an octave away from it.
const USUAL_PERIOD: f64 = 0.52;
const OCTAVE_COST: f32 = 0.3;
/// A file of more beats than this is no loop, and is whole bars long only by chance.
const LONGEST_LOOP: f64 = 128.0;

/// What is known beside the sound. Tempos are quarter notes a minute, and metres are a numerator and
/// a denominator. Values that make no sense are ignored.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Hints {
    /// The user's tempo. It is obeyed, and only the place of the beats is found.
    pub bpm: Option<f64>,
    /// The user's metre. It is obeyed.
    pub meter: Option<(u8, u8)>,
    /// The tempo that a file or a project states. It is used where it fits what is heard.
    pub stated_bpm: Option<f64>,
    /// The metre that a file states. It is used where it fits.
    pub stated_meter: Option<(u8, u8)>,
    /// A file's exact length. Where that is a whole number of bars, it settles tempo and bar lines.
    pub file_seconds: Option<f64>,
}

impl Hints {
    fn sensible(self) -> Self {
        Self {
            bpm: self.bpm.filter(|bpm| (1.0..2000.0).contains(bpm)),
            meter: self.meter.filter(|meter| is_signature(*meter)),
            stated_bpm: self.stated_bpm.filter(|bpm| (20.0..=400.0).contains(bpm)),
            stated_meter: self.stated_meter.filter(|meter| is_signature(*meter)),
            file_seconds: self
                .file_seconds
                .filter(|seconds| seconds.is_normal() && *seconds > 0.0),
        }
    }

    /// The seconds between beats at a tempo.
    fn period(&self, bpm: f64) -> f64 {
        60.0 * self.meter.or(self.stated_meter).map_or(1.0, beat_length) / bpm
    }
}

/// The beats and bars of what was heard, or `None` for silence, speech and music without a pulse.
///
/// `changes` are the seconds at which chords start, not snapped to any grid. Time and memory grow in
/// proportion to the length.
pub fn find_grid(activations: &Activations, changes: &[f64], hints: &Hints) -> Option<Grid> {
    let passages = activations.passages();
    let sound = passages.first()?.start..passages.last()?.end;
    let search = Search {
        activations,
        changes,
        hints: hints.sensible(),
        passages,
        sound,
    };
    search.grid()
}

struct Search<'a> {
    activations: &'a Activations,
    changes: &'a [f64],
    hints: Hints,
    passages: Vec<Range<f64>>,
    /// From the first sound to the last.
    sound: Range<f64>,
}

impl Search<'_> {
    fn grid(&self) -> Option<Grid> {
        if let Some(bpm) = self.hints.bpm {
            let (line, _) =
                Line::of_period(self.hints.period(bpm), self.activations, &self.passages);
            return self.steady(line, true);
        }
        let stated = self.hints.stated_bpm.map(|bpm| self.hints.period(bpm));
        let Some(pulses) = self.pulses(stated) else {
            let mut periods = stated.into_iter().chain(self.period_of_whole_bars());
            return self.steady(
                periods.find_map(|period| self.line_of_changes(period))?,
                true,
            );
        };
        let pulses = backbeat::mended(pulses, self.activations, self.changes);
        if let Some(line) = stated.and_then(|period| self.stated_rival(period, &pulses)) {
            return self.steady(line, true);
        }
        let Some(fit) = Fit::of(&pulses) else {
            return self.played(&pulses);
        };
        if let Some(line) = stated.and_then(|period| fit.with_period(period)) {
            return self.steady(line, true);
        }
        let bars = self.bars(&self.times(fit.line), false, false);
        let rounded = fit.rounded(beat_length(bars.meter));
        self.steady(
            self.line_of_loop(&fit, rounded, bars.meter)
                .unwrap_or(rounded),
            false,
        )
    }

    /// The beats, all at one metrical level, if there is a pulse.
    fn pulses(&self, stated: Option<f64>) -> Option<Vec<Pulse>> {
        let usual = |period: f64| -OCTAVE_COST * (period / USUAL_PERIOD).log2().powi(2) as f32;
        let pulses = Tracker::new(usual).track(self.activations, &self.passages);
        if !has_pulse(&pulses) {
            return None;
        }
        // Half and double time are a matter of taste, which a stated tempo settles.
        let heard = typical_period(&pulses);
        let an_octave_off = |period: &f64| same(*period, 2.0 * heard) || same(*period, heard / 2.0);
        let main = stated
            .filter(an_octave_off)
            .filter(|period| Tracker::follows(*period))
            .unwrap_or(heard);
        let other_level = |period: f64| {
            let levels = [2.0, 1.5, 0.5, 2.0 / 3.0, 3.0, 1.0 / 3.0];
            levels.iter().any(|level| same(period, main * level))
        };
        if !pulses
            .windows(5)
            .any(|run| other_level(typical_period(run)))
        {
            return Some(pulses);
        }
        // A song whose drums go to half time has not changed its tempo.
        let prior = |period: f64| match (period / main).ln().abs() {
            distance if distance > 0.55 => -10.0,
            _ if main != heard && !same(period, main) => -3.0,
            _ if other_level(period) => -1.5,
            _ => 0.0,
        };
        let pulses = Tracker::new(prior).track(self.activations, &self.passages);
        (pulses.len() >= 2).then_some(pulses)
    }

    /// A stated tempo other than the one heard, if the sound bears it out nearly as well.
    fn stated_rival(&self, period: f64, pulses: &[Pulse]) -> Option<Line> {
        if same(period, typical_period(pulses)) {
            return None;
        }
        let heard = mean_chance(pulses);
        let (line, chance) = Line::of_period(period, self.activations, &self.passages);
        let from_changes = self
            .line_of_changes(period)
            .filter(|_| heard < 0.5 && chance > 0.5 * heard);
        from_changes.or((chance > 0.75 * heard).then_some(line))
    }

    /// A line from time zero, if the chords change on its beats. Soft pads have no other pulse.
    fn line_of_changes(&self, period: f64) -> Option<Line> {
        let line = Line {
            origin: 0.0,
            period,
        };
        let inner = self.sound.start + period / 2.0..self.sound.end - period / 2.0;
        let changes = || self.changes.iter().filter(|change| inner.contains(change));
        let on_beats = changes()
            .filter(|change| line.offset(**change).abs() < 0.17 * period)
            .count();
        (on_beats >= 3 && 5 * on_beats >= 4 * changes().count()).then_some(line)
    }

    /// The one ordinary tempo at which the file is 1, 2, 4, 8 or more bars long.
    fn period_of_whole_bars(&self) -> Option<f64> {
        let seconds = self.hints.file_seconds?;
        let bar = f64::from(self.hints.meter.map_or(4, beats_per_bar));
        let beats = bar * (seconds / bar / USUAL_PERIOD).log2().round().exp2();
        (bar..=LONGEST_LOOP)
            .contains(&beats)
            .then_some(seconds / beats)
    }

    /// The line that makes a file whole bars long, if it fits and `rounded` does not do so already.
    fn line_of_loop(&self, fit: &Fit, rounded: Line, meter: Signature) -> Option<Line> {
        let seconds = self.hints.file_seconds?;
        let beats = (seconds / fit.line.period).round();
        let whole_bars = beats % f64::from(beats_per_bar(meter)) == 0.0;
        // A length is rounded to a sample, and some programs add a few.
        let exact = (beats * rounded.period - seconds).abs() < 0.001;
        let line = fit.with_period(seconds / beats)?.through_zero();
        let fits = line.origin == 0.0 && fit.allows(line.period);
        (whole_bars && beats <= LONGEST_LOOP && fits && !exact).then_some(line)
    }

    fn times(&self, line: Line) -> Vec<f64> {
        let line = line.through_zero();
        line.beats_in(&self.sound)
            .map(|beat| line.time(beat))
            .collect()
    }

    /// With `hinted`, the line's period comes from a hinted tempo, so a beat's length is settled.
    fn steady(&self, line: Line, hinted: bool) -> Option<Grid> {
        let times = self.times(line);
        let first = *times.first()?;
        let fills = |seconds: f64| (times.len() as f64 * line.period - seconds).abs() < 0.02;
        let bars = self.bars(
            &times,
            first == 0.0 && self.hints.file_seconds.is_some_and(fills),
            hinted,
        );
        grid(times, bars, Some(line.period))
    }

    /// The beats as they were heard, with even ones through the silences.
    fn played(&self, pulses: &[Pulse]) -> Option<Grid> {
        let period = typical_period(pulses);
        let mut times = vec![pulses[0].time];
        for pair in pulses.windows(2) {
            let (from, gap) = (pair[0].time, pair[1].time - pair[0].time);
            let beats = if gap > 2.0 {
                (gap / period).round()
            } else {
                1.0
            };
            times.extend((1..=beats as u32).map(|beat| from + gap * f64::from(beat) / beats));
        }
        let bars = self.bars(&times, false, false);
        grid(times, bars, None)
    }

    fn bars(&self, times: &[f64], looped: bool, hinted: bool) -> Bars {
        let accents = Accents::new(self.activations, times, self.changes, looped);
        let Hints {
            meter,
            stated_meter,
            ..
        } = self.hints;
        let length = hinted.then(|| stated_meter.map_or(1.0, beat_length));
        meter.map_or_else(
            || accents.best_bars(stated_meter, length),
            |meter| accents.bars(meter),
        )
    }
}

fn grid(times: Vec<f64>, bars: Bars, period: Option<f64>) -> Option<Grid> {
    let beats = times.into_iter().zip(bars.positions);
    Grid::new(
        beats
            .map(|(time, position)| Beat { time, position })
            .collect(),
        bars.meter,
        period,
    )
}

fn same(period: f64, other: f64) -> bool {
    (period / other).ln().abs() < SAME_TEMPO
}

fn mean_chance(pulses: &[Pulse]) -> f32 {
    pulses.iter().map(|pulse| pulse.chance).sum::<f32>() / pulses.len() as f32
}

fn has_pulse(pulses: &[Pulse]) -> bool {
    if pulses.len() < FEWEST_BEATS {
        return false;
    }
    let stretches = pulses.windows(STRETCH.min(pulses.len()));
    let needed = CLEAR_SHARE * stretches.len() as f32;
    stretches
        .filter(|stretch| mean_chance(stretch) > CLEAR_PULSE)
        .count() as f32
        > needed
}
