//! Clearing, moving and placing stretches of a timeline.

use super::contents::Timeline;
use super::stretch::{
    Stretch, erase, on_ticks, overlap, part, put_retimed, touching, within_reach,
};
use super::tempo::TempoMap;
use std::ops::Range;

const ALWAYS: Range<f64> = f64::NEG_INFINITY..f64::INFINITY;

impl Timeline {
    /// Leaves a gap in a stretch of time: nothing heard, corrected, set or marked.
    pub fn clear(&mut self, seconds: Range<f64>) {
        erase(&mut self.spans, &seconds);
        erase(&mut self.silent, &seconds);
        self.revert_key(seconds.clone());
        self.revert(seconds);
    }

    /// Clears each passage that is [marked silent](Self::mark_silent) and reaches into `seconds`.
    pub fn clear_silent(&mut self, seconds: Range<f64>) {
        for passage in touching(&self.silent.clone(), &seconds) {
            self.clear(passage.clone());
        }
    }

    /// Moves a stretch of time so that it starts at `to`, in place of what was there. If it holds
    /// all of the song's beats, the song's grid goes along. A move to an absurd time does nothing.
    pub fn move_range(&mut self, seconds: Range<f64>, to: f64) {
        let by = to - seconds.start;
        let Some(extent) = self.extent() else { return };
        let end = seconds.end.min(extent.end.max(seconds.start + 1.0));
        if seconds.is_empty() || on_ticks((to, end + by)).is_none() {
            return;
        }
        let source = self.clone();
        self.clear(seconds.clone());
        self.clear(
            to..if seconds.end.is_finite() {
                seconds.end + by
            } else {
                end + by
            },
        );
        self.take_in(&source, &seconds, &|time| time + by);
        if let Some(grid) = &mut self.song_grid {
            let song = grid.found.clone().unwrap_or(extent);
            if overlap(&song, &seconds) >= 0.9 * (song.end - song.start) {
                *grid = grid.shifted(by);
            }
        }
    }

    /// Puts the timeline of a file with its time zero at `at`, in place of what was there, and takes
    /// over its grid and tuning. If it has no grid, ours stays for the music that is left.
    pub fn place(&mut self, song: &Self, at: f64) {
        let Some(extent) = song.extent() else { return };
        if on_ticks((extent.start + at, extent.end + at)).is_none() {
            return;
        }
        self.clear(extent.start + at..extent.end + at);
        if song.song_grid.is_some() || self.spans.is_empty() {
            self.song_grid = song.song_grid.as_ref().map(|grid| grid.shifted(at));
        }
        self.take_in(song, &extent, &|time| time + at);
        self.tuning_cents = song.tuning_cents.or(self.tuning_cents);
    }

    /// After the project's tempo has changed from `old`, moves everything back onto its beats.
    pub fn keep_on_bars(&mut self, old: &TempoMap) {
        let Some(new) = self.tempo.clone() else {
            return;
        };
        let map = &|seconds| new.seconds_at(old.beats_at(seconds));
        let source = self.clone();
        self.clear(ALWAYS);
        self.take_in(&source, &ALWAYS, map);
        self.song_grid = source.song_grid.map(|grid| grid.retimed(map));
        self.edits.change(|corrections| {
            for correction in corrections {
                correction.bpm = Some(new.bpm_at(correction.times().0));
            }
        });
    }

    /// Adds a stretch of `source`, with each time moved by `map`.
    fn take_in(&mut self, source: &Self, seconds: &Range<f64>, map: &dyn Fn(f64) -> f64) {
        put_retimed(&mut self.spans, part(&source.spans, seconds), map);
        put_retimed(&mut self.silent, part(&source.silent, seconds), map);
        // A key may hold without end, and must not be lost by being moved out of reach.
        let near = &|time| within_reach(&(map(time)..0.0)).start;
        put_retimed(
            &mut self.edits.keys,
            part(&source.edits.keys, seconds),
            near,
        );
        let corrections = part(source.edits.corrections(), seconds);
        self.edits
            .change(|list| put_retimed(list, corrections, map));
        for stray in source
            .edits
            .strays
            .iter()
            .filter(|stray| stray.is_mostly_in(seconds))
        {
            let mut moved = Vec::new();
            put_retimed(&mut moved, vec![stray.clone()], map);
            self.edits.strays.extend(moved);
        }
    }
}
