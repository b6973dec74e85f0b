//! The finished chords: what the editor draws and every export writes.

use super::entry::{Entry, SLIVER, entries, join_equals};
use super::keys::{KeyChange, Keys, key_at, main_key};
use super::meter::Meter;
use super::settings::{Grid, Settings};
use super::song_grid::Beat;
use super::stretch::{Stretch, overlap, part, touching};
use super::tempo::TempoMap;
use crate::chord::{Detail, Key, Label, Notes};
use crate::decode::{Evidence, Segment, Span};
use crate::labels::Interval;
use std::ops::Range;

/// Named chords in order of time, with gaps where nothing was heard.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Chart {
    /// They never overlap.
    pub entries: Vec<Entry>,
    /// The key that lasts longest, set or detected; `None` if neither.
    pub key: Option<Key>,
    /// Every key, in order of time. The first holds from the very start.
    pub keys: Vec<KeyChange>,
    /// The grid in force, if one is known.
    pub tempo: Option<TempoMap>,
    /// Whose grid that is.
    pub grid: Grid,
    /// The project's grid, if it is known and the song's is in force. Markers are laid on it.
    pub project_tempo: Option<TempoMap>,
    /// How far above A = 440 Hz the music is tuned.
    pub tuning_cents: Option<f32>,
    /// What it was made with.
    pub settings: Settings,
    /// The number of chords that snapping left out.
    pub swallowed: usize,
    /// Where chords were heard once, and silence since.
    pub silent: Vec<Range<f64>>,
    /// Corrections that have lost their music and do not apply. They are transposed like the chords.
    pub strays: Vec<Interval>,
    /// What each chord that was heard was named from.
    pub(super) evidence: Vec<Span>,
}

impl Chart {
    /// Simplifies, snaps and names segments that are decoded already, on the song's own grid.
    pub fn new(segments: &[Segment], settings: &Settings, tempo: Option<TempoMap>) -> Self {
        let keys = Keys::find(segments, &[], &[], &[], settings.key);
        Self {
            grid: Grid::Song,
            ..Self::corrected(segments, &[], &keys, settings, tempo)
        }
    }

    pub(super) fn corrected(
        segments: &[Segment],
        corrections: &[Interval],
        keys: &Keys,
        settings: &Settings,
        tempo: Option<TempoMap>,
    ) -> Self {
        let mut entries = entries(segments, corrections, |segment| {
            settings.simplify_in(segment.label, keys.at(segment.start.midpoint(segment.end)))
        });
        let count = |entries: &[Entry]| entries.iter().filter_map(|at| at.label.chord()).count();
        let heard = count(&entries);
        if let Some(tempo) = &tempo {
            settings.snap.align(&mut entries, tempo);
        }
        let swallowed = heard - count(&entries);
        let entries = join_equals(entries);
        let keys = keys.changes(&entries, settings.transpose.into());
        let mut chart = Self {
            key: main_key(&keys, &entries),
            keys,
            tempo,
            settings: *settings,
            swallowed,
            ..Self::default()
        };
        let named = |entry: Entry| {
            let label = entry.label.transposed(settings.transpose.into());
            Entry {
                name: chart.name(label, entry.start),
                label,
                ..entry
            }
        };
        chart.entries = entries.into_iter().map(named).collect();
        chart
    }

    /// Gives each entry that was heard the chance that [`candidates`](Self::candidates) gives it.
    pub(super) fn with_evidence(mut self, evidence: Vec<Span>) -> Self {
        self.evidence = evidence;
        let as_decoded = self.settings.detail == Detail::Full && self.settings.slash_chords;
        for at in 0..self.entries.len() {
            let entry = &self.entries[at];
            let seconds = entry.start..entry.end;
            let untouched = matches!(touching(&self.evidence, &seconds), [only] if only.times() == entry.times());
            if !(entry.corrected || as_decoded && untouched) {
                let mut candidates = self.candidates(seconds, usize::MAX).into_iter();
                let own = candidates.find(|(label, _)| *label == entry.label);
                self.entries[at].confidence = own.map_or(0.0, |(_, chance)| chance);
            }
        }
        self
    }

    /// Up to `count` labels that fit what was heard in a stretch of time, as the chart would show
    /// them, with their chances, the best first. An entry's own chance is its confidence.
    pub fn candidates(&self, seconds: Range<f64>, count: usize) -> Vec<(Label, f32)> {
        let heard = touching(&self.evidence, &seconds);
        if heard.is_empty() {
            return Vec::new();
        }
        let mean = Evidence::mean(heard.iter().map(|it| (it.evidence, overlap(it, &seconds))));
        let mut candidates = Vec::<(Label, f32)>::new();
        for (label, chance) in mean.candidates(usize::MAX) {
            let label = self.show(label, seconds.start.midpoint(seconds.end));
            match candidates.iter_mut().find(|(known, _)| *known == label) {
                Some((_, total)) => *total = (*total + chance).min(1.0),
                None => candidates.push((label, chance)),
            }
        }
        candidates.sort_by(|a, b| b.1.total_cmp(&a.1));
        candidates.truncate(count);
        candidates
    }

    /// The key in force at a time: transposed, but whatever the capo. C major if there is none.
    pub fn key_at(&self, seconds: f64) -> Key {
        match self.keys[..] {
            [] | [_] => self.key,
            _ => key_at(&self.keys, seconds),
        }
        .unwrap_or(Key::C_MAJOR)
    }

    /// A label that was heard at a time, simplified and transposed like the chart's own.
    pub fn show(&self, heard: Label, seconds: f64) -> Label {
        let key = self.settings.key_as_heard(self.key_at(seconds));
        self.settings.show(heard, key)
    }

    /// The shape that plays one of the chart's labels under the capo, and the key of such shapes.
    pub fn fingered(&self, label: Label, seconds: f64) -> (Label, Key) {
        let down = -i32::from(self.settings.capo);
        (
            label.transposed(down),
            self.key_at(seconds).transposed(down),
        )
    }

    /// The name that one of the chart's labels has at a time.
    pub fn name(&self, label: Label, seconds: f64) -> String {
        match self.fingered(label, seconds) {
            (Label::Chord(chord), key) => chord.as_written().name(self.settings.notation, key),
            (label, key) => label.name(self.settings.notation, key),
        }
    }

    /// The MIDI notes of each entry, in the settings' voicing.
    pub fn notes(&self) -> Vec<Notes> {
        let mut previous = Notes::default();
        let voiced = |entry: &Entry| {
            entry.label.chord().map_or(Notes::default(), |chord| {
                previous = self.settings.voicing.notes(chord, previous);
                previous
            })
        };
        self.entries.iter().map(voiced).collect()
    }

    /// The typical tempo, in quarter notes a minute.
    pub fn bpm(&self) -> Option<f64> {
        Some(self.tempo.as_ref()?.typical_bpm(self.seconds()))
    }

    /// The time signature that lasts longest.
    pub fn meter(&self) -> Option<Meter> {
        Some(self.tempo.as_ref()?.typical_meter(self.seconds()))
    }

    /// The grid's beats, from time zero to the end of the last entry.
    pub fn beats(&self) -> Vec<Beat> {
        let beats = |tempo: &TempoMap| tempo.beats(0.0..self.seconds().end);
        self.tempo.as_ref().map(beats).unwrap_or_default()
    }

    /// The grid that markers and notes are laid on, with beat 0 at time zero: the project's, or else
    /// the song's behind a short first bar, or else the 120 BPM that DAWs assume.
    pub fn marker_grid(&self) -> TempoMap {
        match (&self.project_tempo, &self.tempo, self.grid) {
            (Some(project), ..) | (_, Some(project), Grid::Project) => project.clone(),
            (_, Some(song), Grid::Song) => song.counted_from_zero(),
            (_, None, _) => TempoMap::constant(120.0, Meter::COMMON).expect("120 BPM is a tempo"),
        }
    }

    /// Only a stretch of time, where it is. A neighbour that barely reaches into it is left out.
    pub fn excerpt(&self, seconds: Range<f64>) -> Self {
        let touched = touching(&self.entries, &seconds);
        let belongs = |entry: &&Entry| {
            overlap(*entry, &seconds) >= SLIVER.min(0.5 * (entry.end - entry.start))
        };
        let mut kept: Vec<_> = touched.iter().filter(belongs).cloned().collect();
        if let (Some(first), Some(before)) = (kept.first_mut(), touched.first()) {
            first.start = before.start;
        }
        if let (Some(last), Some(after)) = (kept.last_mut(), touched.last()) {
            last.end = after.end;
        }
        let opening = kept.first().map_or(seconds.start, Entry::middle);
        let closing = kept.last().map_or(seconds.start, Entry::middle);
        let entries = part(&kept, &seconds);
        let begun = |time: f64| self.keys.partition_point(|change| change.start <= time);
        let first = begun(opening).saturating_sub(1);
        let keys = self.keys[first..begun(closing).max(1).min(self.keys.len())].to_vec();
        let strays = self.strays.iter();
        Self {
            key: main_key(&keys, &entries),
            keys,
            entries,
            silent: part(&self.silent, &seconds),
            strays: strays
                .filter(|stray| overlap(*stray, &seconds) > 0.0)
                .copied()
                .collect(),
            ..self.clone()
        }
    }

    /// The same music with `seconds` as its time zero, as a clip needs it.
    pub fn starting_at(&self, seconds: f64) -> Self {
        let mut chart = self.clone();
        let earlier = &|time: f64| time - seconds;
        chart.entries.iter_mut().for_each(|it| it.retime(earlier));
        chart.silent.iter_mut().for_each(|it| it.retime(earlier));
        chart.strays.iter_mut().for_each(|it| it.retime(earlier));
        chart.evidence.iter_mut().for_each(|it| it.retime(earlier));
        chart.keys.iter_mut().for_each(|it| it.start -= seconds);
        let recounted = |tempo: TempoMap| tempo.shifted(-seconds).counted_from_zero();
        chart.project_tempo = chart.project_tempo.map(recounted);
        chart.tempo = chart.tempo.map(|tempo| match self.grid {
            Grid::Project => recounted(tempo),
            Grid::Song => tempo.shifted(-seconds),
        });
        chart
    }

    /// From the start of the first entry to the end of the last.
    fn seconds(&self) -> Range<f64> {
        let ends = self.entries.first().zip(self.entries.last());
        ends.map_or(0.0..0.0, |(first, last)| first.start..last.end)
    }

    /// The place in [`entries`](Self::entries) of the chord at a time.
    pub fn index_at(&self, seconds: f64) -> Option<usize> {
        let at = self.entries.partition_point(|entry| entry.end <= seconds);
        self.entries
            .get(at)
            .filter(|entry| entry.start <= seconds)
            .map(|_| at)
    }

    /// Whether there is any chord to export.
    pub fn has_chords(&self) -> bool {
        self.markers().next().is_some()
    }

    /// What deserves a marker: the entries from the first chord on, cut at time zero.
    pub fn markers(&self) -> impl Iterator<Item = Entry> {
        self.after_zero()
            .skip_while(|entry| entry.label.chord().is_none())
    }

    pub(crate) fn after_zero(&self) -> impl Iterator<Item = Entry> {
        let kept = self.entries.iter().filter(|entry| entry.end > 1e-3);
        kept.map(|entry| Entry {
            start: if entry.start > 0.0 { entry.start } else { 0.0 },
            ..entry.clone()
        })
    }
}
