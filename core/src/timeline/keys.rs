//! The key in force at each moment: found in the chords, or set by the user.

use super::edits::SetKey;
use super::entry::{Entry, entries};
use super::odds::Odds;
use super::stretch::{overlap, touching};
use crate::chord::{Harmony, Key, find_keys};
use crate::decode::{Segment, Span};
use crate::labels::Interval;

/// The start of a key.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct KeyChange {
    /// In seconds. Each but the first is the start of an entry.
    pub start: f64,
    /// Transposed, but whatever the capo.
    pub key: Key,
    /// Whether the user set it.
    pub set: bool,
}

/// Keys at the pitch that was heard.
pub(super) struct Keys<'a> {
    /// What holds where nothing is in `set`.
    underlying: Vec<KeyChange>,
    set: &'a [SetKey],
}

impl<'a> Keys<'a> {
    /// `throughout` stands in for the keys that would be found. `spans`, if there are any, tell
    /// what else each chord may have been.
    pub fn find(
        segments: &[Segment],
        corrections: &[Interval],
        spans: &[Span],
        set: &'a [SetKey],
        throughout: Option<Key>,
    ) -> Self {
        if let Some(key) = throughout {
            let underlying = vec![KeyChange {
                start: 0.0,
                key,
                set: true,
            }];
            return Self { underlying, set };
        }
        let mut chords = entries(segments, corrections, |segment| segment.label);
        chords.retain(|entry| entry.label.chord().is_some());
        let harmony = |entry: &Entry| {
            let sure = Harmony::of(entry.label.chord()?, entry.end - entry.start);
            let heard = touching(spans, &(entry.start..entry.end));
            if entry.corrected || heard.is_empty() {
                return Some(sure);
            }
            let parts = heard.iter().map(|span| {
                let Odds { roots, tones } = Odds::of(span.evidence);
                (roots, tones, overlap(span, entry))
            });
            Some(sure.with_doubts(parts))
        };
        let harmonies: Vec<_> = chords.iter().filter_map(harmony).collect();
        let found = find_keys(&harmonies)
            .into_iter()
            .map(|(at, key)| KeyChange {
                start: chords[at].start,
                key,
                set: false,
            });
        Self {
            underlying: found.collect(),
            set,
        }
    }

    pub fn at(&self, seconds: f64) -> Key {
        self.in_force(seconds)
            .map_or(Key::C_MAJOR, |change| change.key)
    }

    /// The keys of these entries, `semitones` higher.
    pub fn changes(&self, entries: &[Entry], semitones: i32) -> Vec<KeyChange> {
        let of_entry = |entry: &Entry| {
            let change = self.in_force(entry.middle())?;
            Some(KeyChange {
                start: entry.start,
                ..change
            })
        };
        let from_first_chord = entries
            .iter()
            .skip_while(|entry| entry.label.chord().is_none());
        let mut changes: Vec<_> = from_first_chord.filter_map(of_entry).collect();
        if changes.is_empty() {
            changes.extend(self.in_force(0.0));
        }
        changes.dedup_by(|next, last| {
            let same = next.key == last.key;
            last.set |= same && next.set;
            same
        });
        if let Some(first) = changes.first_mut() {
            first.start = entries.first().map_or(0.0, |entry| entry.start.min(0.0));
        }
        for change in &mut changes {
            change.key = change.key.transposed(semitones);
        }
        changes
    }

    fn in_force(&self, seconds: f64) -> Option<KeyChange> {
        let set = touching(self.set, &(seconds..seconds.next_up())).first();
        let set = set.map(|set| KeyChange {
            start: set.start,
            key: set.key,
            set: true,
        });
        set.or_else(|| change_at(&self.underlying, seconds).copied())
    }
}

/// The last change that has come, or else the first.
fn change_at(changes: &[KeyChange], seconds: f64) -> Option<&KeyChange> {
    let come = changes.partition_point(|change| change.start <= seconds);
    changes.get(come.saturating_sub(1))
}

pub(super) fn key_at(changes: &[KeyChange], seconds: f64) -> Option<Key> {
    change_at(changes, seconds).map(|change| change.key)
}

/// The key in which chords sound for longest; of equals, the first.
pub(super) fn main_key(changes: &[KeyChange], entries: &[Entry]) -> Option<Key> {
    let place = |key: Key| key.tonic.index() + 12 * usize::from(key.minor);
    let mut seconds = [0.0; 24];
    for entry in entries.iter().filter(|entry| entry.label.chord().is_some()) {
        seconds[place(key_at(changes, entry.middle())?)] += entry.end - entry.start;
    }
    let keys = changes.iter().rev().map(|change| change.key);
    keys.max_by(|a, b| seconds[place(*a)].total_cmp(&seconds[place(*b)]))
}
