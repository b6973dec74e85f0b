//! How a stretch of music sounded, and where else it sounds so.

use super::odds::Odds;
use super::stretch::{Stretch, overlap, part, put_retimed, stretch, touching};
use crate::chord::{Label, PitchClass};
use crate::decode::Span;
use std::ops::Range;

/// A passage remembers this many seconds on either side, in no more than this many sounds.
const SURROUNDINGS: f64 = 16.0;
const SOUNDS_AROUND: usize = 16;
/// Sounds that are less alike than this are different chords. C and Am have 0.5, C and C7 0.75.
const SAME_SOUND: f64 = 0.6;
const VERY_SOUND: f64 = 0.85;
/// One sound of this many seconds that differs makes the whole passage differ.
const TELLING: f64 = 1.0;

/// A steady sound: the chance, in 255ths, of each note from C up.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Sound {
    pub start: f64,
    pub end: f64,
    pub notes: [u8; 12],
}
stretch!(Sound);

impl Sound {
    pub fn of(span: &Span) -> Self {
        Self {
            start: span.start,
            end: span.end,
            notes: Odds::of(span.evidence)
                .tones
                .map(|chance| (255.0 * chance).round() as u8),
        }
    }

    /// The share of their notes that two sounds have in common. Two silences are alike.
    fn likeness(&self, other: &Self) -> f64 {
        let total = |pick: fn(u8, u8) -> u8| {
            let notes = self.notes.into_iter().zip(other.notes);
            notes.map(|(a, b)| f64::from(pick(a, b))).sum::<f64>() + 32.0
        };
        total(u8::min) / total(u8::max)
    }
}

/// How alike two stretches are, from 0 to 1, over the seconds in which both were heard.
#[derive(Clone, Copy, Default)]
pub(super) struct Likeness {
    sum: f64,
    seconds: f64,
}

impl Likeness {
    /// `None` if there was nothing to compare.
    pub fn mean(self) -> Option<f64> {
        (self.seconds > 0.05).then(|| self.sum / self.seconds)
    }

    /// Grows with each second that is alike, and falls with each that is not.
    pub fn weight(self) -> f64 {
        self.sum - SAME_SOUND * self.seconds
    }

    pub fn and(self, other: Self) -> Self {
        Self {
            sum: self.sum + other.sum,
            seconds: self.seconds + other.seconds,
        }
    }
}

/// Where a passage may lie now.
#[derive(Clone, Copy)]
pub(super) struct Placing {
    pub scale: f64,
    shift: f64,
}

impl Placing {
    pub const UNMOVED: Self = Self {
        scale: 1.0,
        shift: 0.0,
    };

    pub fn time(self, seconds: f64) -> f64 {
        seconds * self.scale + self.shift
    }

    pub fn range(self, seconds: &Range<f64>) -> Range<f64> {
        self.time(seconds.start)..self.time(seconds.end)
    }
}

/// A stretch of time, with what was heard in and around it.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Passage {
    pub seconds: Range<f64>,
    pub sounds: Vec<Sound>,
}

impl Passage {
    pub fn of(spans: &[Span], seconds: &Range<f64>) -> Self {
        let near = touching(
            spans,
            &(seconds.start - SURROUNDINGS..seconds.end + SURROUNDINGS),
        );
        let from = near.partition_point(|span| span.end <= seconds.start);
        let to = from + touching(near, seconds).len();
        let kept = &near[from.saturating_sub(SOUNDS_AROUND)..near.len().min(to + SOUNDS_AROUND)];
        Self {
            seconds: seconds.clone(),
            sounds: kept.iter().map(Sound::of).collect(),
        }
    }

    /// A passage that is nothing but this label.
    pub fn of_label(label: Label, seconds: &Range<f64>) -> Self {
        let sounds = |note: usize| {
            let note = PitchClass::new(note as i32);
            label
                .chord()
                .is_some_and(|chord| chord.pitches().contains(note))
        };
        Self {
            seconds: seconds.clone(),
            sounds: vec![Sound {
                start: seconds.start,
                end: seconds.end,
                notes: std::array::from_fn(|note| 255 * u8::from(sounds(note))),
            }],
        }
    }

    pub fn retime(&mut self, map: &dyn Fn(f64) -> f64) {
        self.seconds.retime(map);
        let sounds = std::mem::take(&mut self.sounds);
        put_retimed(&mut self.sounds, sounds, map);
    }

    /// Whether the passage itself sounds the same there. `None` if either was not heard.
    pub fn sounds_at(&self, placing: Placing, now: &[Sound]) -> Option<bool> {
        let differs = |sound: &Sound| {
            let mean = self.compare(sound.start..sound.end, placing, now).mean();
            sound.end - sound.start >= TELLING && mean.is_some_and(|mean| mean < SAME_SOUND)
        };
        let whole = self.compare(self.seconds.clone(), placing, now).mean()?;
        Some(whole >= SAME_SOUND && !part(&self.sounds, &self.seconds).iter().any(differs))
    }

    /// Whether what is there is the very sound, and not just a chord with most of its notes.
    pub fn is_unchanged(&self, now: &[Sound]) -> bool {
        let likeness = self.compare(self.seconds.clone(), Placing::UNMOVED, now);
        likeness.mean().is_none_or(|mean| mean >= VERY_SOUND)
    }

    /// How alike the music is there, for `reach` seconds before the passage and after it.
    pub fn surroundings(&self, reach: f64, placing: Placing, now: &[Sound]) -> [Likeness; 2] {
        let Range { start, end } = self.seconds;
        [start - reach..start, end..end + reach].map(|side| self.compare(side, placing, now))
    }

    /// How much speaks for a placing, by all that is remembered.
    pub fn weight(&self, placing: Placing, now: &[Sound]) -> f64 {
        self.compare(f64::NEG_INFINITY..f64::INFINITY, placing, now)
            .weight()
    }

    /// Every placing among `now` at which the passage, stretched by `scale`, sounds the same.
    pub fn placings(&self, scale: f64, now: &[Sound]) -> impl Iterator<Item = Placing> {
        // Only a change of chord is sure to be cut at the same place again.
        let changes = self
            .sounds
            .windows(2)
            .filter(|pair| pair[0].likeness(&pair[1]) < 0.8);
        let marks = changes.map(|pair| &pair[1]).chain(self.sounds.first());
        let distance = |time: &f64| (time - self.seconds.start).abs();
        let mark = marks
            .map(|sound| sound.start)
            .min_by(|a, b| distance(a).total_cmp(&distance(b)));
        let placing = move |sound: &Sound| {
            Some(Placing {
                scale,
                shift: sound.start - mark? * scale,
            })
        };
        now.iter().filter_map(placing).filter(move |placing| {
            let there = placing.range(&self.seconds);
            let heard: f64 = touching(now, &there)
                .iter()
                .map(|sound| overlap(sound, &there))
                .sum();
            heard > 0.75 * (there.end - there.start) && self.sounds_at(*placing, now) == Some(true)
        })
    }

    fn compare(&self, seconds: Range<f64>, placing: Placing, now: &[Sound]) -> Likeness {
        let mut likeness = Likeness::default();
        for then in touching(&self.sounds, &seconds) {
            let there = placing.range(&(then.start.max(seconds.start)..then.end.min(seconds.end)));
            for sound in touching(now, &there) {
                likeness.seconds += overlap(sound, &there);
                likeness.sum += overlap(sound, &there) * then.likeness(sound);
            }
        }
        likeness
    }
}
