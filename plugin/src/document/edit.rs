//! The changes that the user makes to the timeline. Chords and keys are at the pitch that was
//! heard, whatever the transposition.

use std::ops::Range;
use std::sync::Arc;

use concord_core::chord::Key;
use concord_core::labels::Interval;
use concord_core::timeline::{TempoMap, Timeline};

use super::music::Music;
use super::slivers::{cover_tails, drop_offcuts, mend_around, mend_within};
use super::stretches::{ALWAYS, length};

pub enum Edit {
    /// Fixes these chords, in this order, whatever later passes hear.
    Correct(Vec<Interval>),
    /// Fixes this chord in every other place where the same passage sounds.
    CorrectRepeats(Interval),
    /// Drops the correction that covers most of these seconds.
    Revert(Range<f64>),
    /// Applies the corrections there that have lost their music after all.
    KeepStrays(Range<f64>),
    DropStrays(Range<f64>),
    /// `None` detects the key again.
    SetKey(Range<f64>, Option<Key>),
    Grid(GridChange),
    /// Puts a file's timeline with its start at these seconds.
    Place(Arc<Timeline>, f64),
    /// Moves a stretch so that it starts at these seconds.
    Move(Range<f64>, f64),
    Erase(Range<f64>),
    /// Erases the passages whose sound has gone, of those that reach into these seconds.
    EraseSilent(Range<f64>),
    /// Empties the timeline. What is still being analysed is dropped with it.
    Clear,
}

/// A correction of the song's own grid.
#[derive(Clone, Copy)]
pub enum GridChange {
    Halve,
    Double,
    /// By this many beats.
    MoveBarLine(i32),
}

impl Edit {
    pub(super) fn apply(self, music: &mut Music) {
        let Music { timeline, origins } = music;
        let corrections = timeline.corrections().to_vec();
        let cuts = matches!(
            self,
            Self::Place(..) | Self::Move(..) | Self::Erase(_) | Self::EraseSilent(_)
        );
        match self {
            Self::Correct(chords) => {
                for chord in chords {
                    timeline.correct(chord.start..chord.end, chord.label);
                }
            }
            Self::CorrectRepeats(chord) => {
                for repeat in timeline.repeats(chord.start..chord.end) {
                    timeline.correct(repeat, chord.label);
                }
                cover_tails(timeline, &corrections);
            }
            Self::Revert(seconds) => {
                // Snapping may show a correction a little away from where it was made.
                let overlap = |it: &Interval| it.end.min(seconds.end) - it.start.max(seconds.start);
                let corrections = timeline.corrections().iter();
                if let Some(&nearest) = corrections.max_by(|a, b| overlap(a).total_cmp(&overlap(b)))
                {
                    timeline.revert(nearest.start..nearest.end);
                }
            }
            Self::KeepStrays(seconds) => timeline.keep_strays(seconds),
            Self::DropStrays(seconds) => timeline.drop_strays(seconds),
            Self::SetKey(seconds, Some(key)) => timeline.set_key(seconds, key),
            Self::SetKey(seconds, None) => timeline.revert_key(seconds),
            Self::Grid(change) => {
                if let Some(grid) = timeline.song_grid.as_ref().and_then(|it| change.apply(it)) {
                    (timeline.song_grid, origins.grid_is_fixed) = (Some(grid), true);
                }
            }
            Self::Place(song, at) => {
                timeline.place(&song, at);
                origins.grid_is_fixed |= song.song_grid.is_some();
                if let Some(extent) = song.extent() {
                    let placed = extent.start + at..extent.end + at;
                    mend_around(timeline, &placed);
                    origins.add_file(placed);
                }
            }
            Self::Move(seconds, to) => {
                origins.move_files(&seconds, |time| time + to - seconds.start);
                timeline.move_range(seconds.clone(), to);
                let moved = to..to + length(&seconds);
                mend_around(timeline, &seconds);
                mend_around(timeline, &moved);
                mend_within(timeline, &moved);
            }
            Self::Erase(seconds) => {
                origins.forget_files(&seconds);
                timeline.clear(seconds.clone());
                mend_around(timeline, &seconds);
            }
            Self::EraseSilent(seconds) => timeline.clear_silent(seconds),
            Self::Clear if timeline.is_empty() => {}
            Self::Clear => {
                // The project's tempo is the host's, and a stopped one may not tell it again.
                let tempo = timeline.tempo.take();
                *music = Music::default();
                music.timeline.tempo = tempo;
            }
        }
        if cuts {
            drop_offcuts(&mut music.timeline, &corrections);
        }
    }
}

impl GridChange {
    fn apply(self, grid: &TempoMap) -> Option<TempoMap> {
        match self {
            Self::Halve => grid.halved(),
            Self::Double => grid.doubled(),
            Self::MoveBarLine(beats) => Some(grid.bar_line_moved(beats)),
        }
    }
}

/// The music as it was before the project's tempo changed, with each chord back on its beat.
pub(super) fn kept_on_bars(mut music: Music, now: &TempoMap) -> Music {
    if let Some(old) = music.timeline.tempo.replace(now.clone()) {
        music.timeline.keep_on_bars(&old);
        (music.origins).move_files(&ALWAYS, |time| now.seconds_at(old.beats_at(time)));
    }
    music
}
