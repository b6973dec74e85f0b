//! The finished chords: what the editor draws and every export writes.

use super::{Settings, Stretch, TempoMap, cut_out};
use crate::chord::{Key, Label};
use crate::decode::Segment;
use crate::labels::Interval;

/// Below this confidence a chord is worth a listen.
const DOUBTFUL: f32 = 0.7;
/// What a correction leaves of a heard chord is dropped if it is shorter than this many seconds.
const SLIVER: f64 = 0.25;

/// A chord of a [`Chart`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Entry {
    /// In seconds; negative in a pre-roll.
    pub start: f64,
    /// In seconds.
    pub end: f64,
    /// The chord, or no chord.
    pub label: Label,
    /// Its name in the chart's key and notation.
    pub name: String,
    /// The chance that its root and third are right; 1 if it was corrected.
    pub confidence: f32,
    /// Whether the user set it.
    pub corrected: bool,
}

impl Entry {
    /// Whether it is a chord that may well be wrong.
    pub fn is_doubtful(&self) -> bool {
        self.label.chord().is_some() && self.confidence < DOUBTFUL
    }

    fn new(start: f64, end: f64, label: Label, confidence: Option<f32>) -> Self {
        Self {
            start,
            end,
            label,
            name: String::new(),
            confidence: confidence.unwrap_or(1.0),
            corrected: confidence.is_none(),
        }
    }
}

/// Named chords in order of time, with gaps where nothing was heard.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Chart {
    /// They never overlap.
    pub entries: Vec<Entry>,
    /// Set or detected; `None` if neither.
    pub key: Option<Key>,
    /// The grid, if one is known.
    pub tempo: Option<TempoMap>,
    /// How far above A = 440 Hz the music is tuned.
    pub tuning_cents: Option<f32>,
}

impl Chart {
    /// Simplifies, snaps and names segments that are decoded already.
    pub fn new(segments: &[Segment], settings: &Settings, tempo: Option<TempoMap>) -> Self {
        Self::corrected(segments, &[], settings, tempo)
    }

    pub(super) fn corrected(
        segments: &[Segment],
        corrections: &[Interval],
        settings: &Settings,
        tempo: Option<TempoMap>,
    ) -> Self {
        let heard = |segment: &Segment| {
            Entry::new(
                segment.start,
                segment.end,
                settings.simplify(segment.label),
                Some(segment.confidence),
            )
        };
        let mut entries = join_equals(segments.iter().map(heard).collect());
        for correction in corrections {
            overlay(
                &mut entries,
                Entry::new(correction.start, correction.end, correction.label, None),
            );
        }
        let chords: Vec<_> = entries
            .iter()
            .filter_map(|entry| Some((entry.label.chord()?, entry.end - entry.start)))
            .collect();
        let key = settings.key.or_else(|| Key::detect(&chords));
        if let Some(tempo) = &tempo {
            settings.snap.align(&mut entries, tempo);
        }
        entries = join_equals(entries);
        for entry in &mut entries {
            entry.name = entry
                .label
                .name(settings.notation, key.unwrap_or(Key::C_MAJOR));
        }
        Self {
            entries,
            key,
            tempo,
            tuning_cents: None,
        }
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

fn join_equals(mut entries: Vec<Entry>) -> Vec<Entry> {
    entries.dedup_by(|next, last| {
        let same = next.label == last.label
            && !next.corrected
            && !last.corrected
            && next.start - last.end < 1e-3;
        if same {
            let share = ((next.end - next.start) / (next.end - last.start)) as f32;
            (last.end, last.confidence) = (
                next.end,
                last.confidence + share * (next.confidence - last.confidence),
            );
        }
        same
    });
    entries
}

/// A later pass moves boundaries a little, which must not bring back a sliver of the wrong chord.
fn overlay(entries: &mut Vec<Entry>, mut correction: Entry) {
    let (start, end) = correction.times();
    let mostly_covered = |entry: &&Entry| {
        !entry.corrected
            && entry.end.min(end) - entry.start.max(start) > 0.5 * (entry.end - entry.start)
    };
    let at = |seconds: f64| {
        entries
            .get(entries.partition_point(|entry| entry.end <= seconds))
            .filter(mostly_covered)
    };
    let from = at(start)
        .map(|entry| entry.start)
        .filter(|from| (start - SLIVER..start).contains(from))
        .unwrap_or(start);
    let to = at(end)
        .map(|entry| entry.end)
        .filter(|to| (end..end + SLIVER).contains(to))
        .unwrap_or(end);
    let at = cut_out(entries, from, to);
    // The slivers go to the neighbours, or to the correction where it has no heard neighbour.
    match at.checked_sub(1).map(|before| &mut entries[before]) {
        Some(before) if before.end == from && !before.corrected => before.end = start,
        _ => correction.start = from,
    }
    match entries.get_mut(at) {
        Some(after) if after.start == to => after.start = end,
        _ => correction.end = to,
    }
    entries.insert(at, correction);
}
