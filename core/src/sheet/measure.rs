//! What every kind of sheet says: bars of chords, each under its metre, key and tempo.

use super::page::{Page, Paper};
use crate::chord::{Chord, Key, Label, Notation};
use crate::text::one_line;
use crate::timeline::{Chart, ChartBar, Grid, Meter, TempoMap};

/// A new tempo is marked if it lasts this many bars,
const TEMPO_LASTS: usize = 4;
/// and differs by this share. Players drift, and a project's tempo is meant.
const PLAYED_CHANGE: f64 = 0.07;
const PROGRAMMED_CHANGE: f64 = 0.015;

pub struct Sheet {
    pub title: String,
    pub paper: Paper,
    /// What the reader must know about the bars.
    pub caveat: Option<&'static str>,
    pub capo: u8,
    pub notation: Notation,
    /// Never empty.
    pub measures: Vec<Measure>,
}

pub struct Measure {
    pub number: i64,
    pub signs: Signs,
    /// How many beats are left out at the start of a pickup.
    pub lead_in: usize,
    pub slots_per_beat: usize,
    /// Back to back, from the first chord to the end of the bar.
    pub runs: Vec<Run>,
}

/// What is in force in a bar.
#[derive(Clone, Copy, PartialEq)]
pub struct Signs {
    pub meter: Meter,
    /// As it sounds.
    pub key: Key,
    /// As it is fingered behind the capo.
    pub written_key: Key,
    /// Quarter notes a minute, rounded for reading.
    pub bpm: f64,
}

/// A chord's stay in one bar.
#[derive(PartialEq)]
pub struct Run {
    /// Counted from the bar line, also in a pickup.
    pub slot: usize,
    pub slots: usize,
    pub name: String,
    /// As it is fingered, with the key that spells it.
    pub chord: Option<(Chord, Key)>,
}

impl Sheet {
    pub fn new(chart: &Chart, page: &Page) -> Self {
        let Some(tempo) = &chart.tempo else {
            let mut by_the_clock = chart.clone();
            by_the_clock.tempo = TempoMap::constant(120.0, Meter::COMMON);
            return Self {
                caveat: Some("No beat is known, so each bar is two seconds"),
                ..Self::new(&by_the_clock, page)
            };
        };
        let bars = played_bars(chart);
        let mut measures: Vec<_> = (bars.iter().zip(tempo_marks(chart, tempo, &bars)))
            .map(|(bar, bpm)| Measure::new(chart, tempo, bar, bpm))
            .collect();
        if measures.is_empty() {
            measures.push(Measure::silent(chart, tempo));
        }
        Self {
            title: page.heading(),
            paper: page.paper,
            caveat: None,
            capo: chart.settings.capo,
            notation: chart.settings.notation,
            measures,
        }
    }

    /// The pickup, if there is one, and the whole bars.
    pub fn split_pickup(&self) -> (Option<&Measure>, &[Measure]) {
        match self.measures.split_first() {
            Some((first, rest)) if first.lead_in > 0 => (Some(first), rest),
            _ => (None, &self.measures),
        }
    }
}

impl Measure {
    fn new(chart: &Chart, tempo: &TempoMap, charted: &ChartBar, bpm: f64) -> Self {
        let ChartBar { bar, slots, .. } = charted;
        let length = (bar.beats.end - bar.beats.start) / bar.meter.beat_length();
        let slots_per_beat = ((slots.len() as f64 / length).round() as usize).max(1);
        // A bar that the next metre cuts short gets a metre of its own.
        let beats = slots.len().div_ceil(slots_per_beat);
        let meter = Meter::new(beats as i32, bar.meter.denominator().into());
        let mut runs = Vec::<Run>::new();
        for slot in charted.lead_in..beats * slots_per_beat {
            let run = Run::new(chart, slots[slot.min(slots.len() - 1)], slot);
            match runs.last_mut() {
                Some(last) if last.name == run.name => last.slots += 1,
                _ => runs.push(run),
            }
        }
        let middle = tempo.seconds_at(bar.beats.start.midpoint(bar.beats.end));
        let first_entry = slots.iter().flatten().next();
        // The middle of a pickup may lie before the first key.
        let seconds = first_entry.map_or(middle, |at| chart.entries[*at].start.max(middle));
        Self {
            number: bar.number,
            signs: Signs::new(chart, seconds, meter.unwrap_or(bar.meter), bpm),
            lead_in: charted.lead_in / slots_per_beat,
            slots_per_beat,
            runs,
        }
    }

    /// Stands for music in which no chord was heard.
    fn silent(chart: &Chart, tempo: &TempoMap) -> Self {
        let meter = tempo.bar_at(0.0).meter;
        Self {
            number: 1,
            signs: Signs::new(chart, 0.0, meter, tempo.bpm_at(0.0).round()),
            lead_in: 0,
            slots_per_beat: 1,
            runs: vec![Run {
                slots: meter.numerator().into(),
                ..Run::new(chart, None, 0)
            }],
        }
    }

    pub fn beats(&self) -> usize {
        self.signs.meter.numerator().into()
    }

    pub fn sounds_like(&self, other: &Self) -> bool {
        self.signs == other.signs && self.runs == other.runs
    }

    /// The runs that start in a beat.
    pub fn runs_in(&self, beat: usize) -> impl Iterator<Item = &Run> {
        let starts_in_it = move |run: &&Run| run.slot / self.slots_per_beat == beat;
        self.runs.iter().filter(starts_in_it)
    }
}

impl Signs {
    fn new(chart: &Chart, seconds: f64, meter: Meter, bpm: f64) -> Self {
        Self {
            meter,
            key: chart.key_at(seconds),
            written_key: chart.fingered(Label::NoChord, seconds).1,
            bpm,
        }
    }

    /// Whether its eighth notes are felt in threes, as in 6/8.
    pub fn is_compound(self) -> bool {
        let (above, below) = (self.meter.numerator(), self.meter.denominator());
        below == 8 && above > 3 && above % 3 == 0
    }

    /// Whether its metronome mark differs, in the tempo or in the note that is counted.
    pub fn needs_mark_after(self, before: Self) -> bool {
        self.bpm != before.bpm || self.is_compound() != before.is_compound()
    }

    /// The number of a metronome mark, which counts dotted quarters in a compound metre.
    pub fn metronome(self) -> f64 {
        match self.is_compound() {
            true => (self.bpm / 1.5).round(),
            false => self.bpm,
        }
    }
}

impl Run {
    fn new(chart: &Chart, entry: Option<usize>, slot: usize) -> Self {
        let entry = entry.map(|at| &chart.entries[at]);
        let fingered = entry.map(|it| chart.fingered(it.label, it.start.midpoint(it.end)));
        Self {
            slot,
            slots: 1,
            name: entry.map_or("N.C.".into(), |entry| one_line(&entry.name)),
            chord: fingered.and_then(|(label, key)| Some((label.chord()?.as_written(), key))),
        }
    }
}

/// The chart's bars, less the silence at either end.
fn played_bars(chart: &Chart) -> Vec<ChartBar> {
    let is_chord =
        |slot: &Option<usize>| slot.is_some_and(|at| chart.entries[at].label.chord().is_some());
    let mut bars = chart.bars();
    while bars.pop_if(|bar| !bar.slots.iter().any(is_chord)).is_some() {}
    // A project has no bar before its first, so there a pickup is a bar that starts late.
    if let Some(first) = bars.first_mut()
        && let Some(silent) = first.slots.iter().position(is_chord)
        && 2 * silent >= first.slots.len()
    {
        first.lead_in = silent;
    }
    bars
}

/// For each bar, the typical tempo of its passage.
fn tempo_marks(chart: &Chart, tempo: &TempoMap, bars: &[ChartBar]) -> Vec<f64> {
    let seconds = |bars: &[ChartBar]| {
        let (first, last) = (&bars[0].bar, &bars[bars.len() - 1].bar);
        tempo.seconds_at(first.beats.start)..tempo.seconds_at(last.beats.end)
    };
    let bpm = |bars: &[ChartBar]| {
        let beats = bars[bars.len() - 1].bar.beats.end - bars[0].bar.beats.start;
        60.0 * beats / (seconds(bars).end - seconds(bars).start)
    };
    let (change, precision) = match chart.grid {
        Grid::Project => (PROGRAMMED_CHANGE, 10.0),
        _ => (PLAYED_CHANGE, 1.0),
    };
    let mut marks = Vec::new();
    for end in 1..=bars.len() {
        let passage = &bars[marks.len()..end];
        let goes = |way: f64| {
            let differs = |bar: &[ChartBar]| way * (bpm(bar) / bpm(passage) - 1.0) > change;
            let next = bars.get(end..end + TEMPO_LASTS);
            passage.len() >= TEMPO_LASTS && next.is_some_and(|next| next.chunks(1).all(differs))
        };
        if end == bars.len() || goes(1.0) || goes(-1.0) {
            let typical = tempo.typical_bpm(seconds(passage));
            marks.resize(end, (typical * precision).round() / precision);
        }
    }
    marks
}
