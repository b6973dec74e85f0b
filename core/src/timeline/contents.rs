//! The timeline itself: how it is filled, corrected and charted.

use super::chart::Chart;
use super::edits::{Correction, Edits, SetKey};
use super::keys::Keys;
use super::passage::Passage;
use super::settings::{Grid, Settings};
use super::stretch::{erase, part, put, within_reach};
use super::tempo::{Position, TempoMap};
use crate::chord::{Key, Label};
use crate::decode::{Segment, Span, decode_with_evidence};
use crate::labels::Interval;
use std::ops::Range;

/// The chords of a project, or of a file.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Timeline {
    pub(super) spans: Vec<Span>,
    pub(super) edits: Edits,
    /// Where chords were heard once, and silence since.
    pub(super) silent: Vec<Range<f64>>,
    /// The project's grid. `None` until a host or the user has given one.
    pub tempo: Option<TempoMap>,
    /// The song's own grid, in project seconds, if one was found or given.
    pub song_grid: Option<TempoMap>,
    /// How far above A = 440 Hz the music was last found to be tuned.
    pub tuning_cents: Option<f32>,
}

impl Timeline {
    /// Whether nothing has been heard or corrected.
    pub fn is_empty(&self) -> bool {
        self.spans.is_empty() && self.edits == Edits::default()
    }

    /// What was heard, in order of time.
    pub fn spans(&self) -> &[Span] {
        &self.spans
    }

    /// From the start of the first thing heard or corrected to the end of the last.
    pub fn extent(&self) -> Option<Range<f64>> {
        let heard = self.spans.first().zip(self.spans.last());
        let corrected = self.corrections().first().zip(self.corrections().last());
        let heard = heard.map(|(first, last)| first.start..last.end);
        let corrected = corrected.map(|(first, last)| first.start..last.end);
        let both = heard.into_iter().chain(corrected);
        both.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end))
    }

    /// Replaces what was heard during `spans`, which are in project seconds, and nothing else.
    pub fn record(&mut self, spans: &[Span]) {
        for span in spans {
            put(&mut self.spans, *span);
            erase(&mut self.silent, &(span.start..span.end));
        }
    }

    /// Notes that a stretch of time was silent in this pass, and keeps its chords. Says whether that
    /// marked any that were not marked yet. Recording there takes the mark away.
    pub fn mark_silent(&mut self, seconds: Range<f64>) -> bool {
        let before = self.silent.clone();
        for span in part(&self.spans, &seconds) {
            if span.evidence.frame_rule().chord().is_some() {
                put(&mut self.silent, span.start..span.end);
            }
        }
        self.silent.dedup_by(|next, last| {
            let joined = next.start <= last.end;
            if joined {
                last.end = next.end;
            }
            joined
        });
        self.silent != before
    }

    /// Learns the tempo map from a host's position while it plays, and says whether that changed it.
    ///
    /// Call it at least once a second: time between positions further apart counts as unplayed.
    pub fn observe(&mut self, position: &Position) -> bool {
        let first = self.tempo.is_none();
        if first {
            self.tempo = TempoMap::constant(position.bpm, position.meter);
        }
        self.tempo
            .as_mut()
            .is_some_and(|tempo| tempo.observe(position) || first)
    }

    /// Fixes the chord of a stretch of time, whatever later passes hear there, until
    /// [`follow_music`](Self::follow_music) finds that its music has gone. `label` is not transposed.
    pub fn correct(&mut self, seconds: Range<f64>, label: Label) {
        let correction = self.correction(&seconds, label);
        self.drop_strays(seconds.clone());
        self.edits
            .change(|corrections| put(corrections, correction));
    }

    /// Drops the corrections in a stretch of time, strays too, so that what was heard shows again.
    pub fn revert(&mut self, seconds: Range<f64>) {
        self.drop_strays(seconds.clone());
        self.edits
            .change(|corrections| erase(corrections, &seconds));
    }

    /// Those that apply, in order of time.
    pub fn corrections(&self) -> &[Interval] {
        self.edits.intervals()
    }

    /// Replaces all corrections that apply. For an undo, [`set_edits`](Self::set_edits) is better.
    pub fn set_corrections(&mut self, corrections: &[Interval]) {
        self.edits.change(Vec::clear);
        for correction in corrections {
            self.correct(correction.start..correction.end, correction.label);
        }
    }

    /// The corrections whose music has changed and was not found elsewhere. They do not apply.
    pub fn strays(&self) -> impl Iterator<Item = Interval> {
        self.edits.strays.iter().map(Correction::interval)
    }

    /// Forgets the strays that lie mostly in a stretch of time.
    pub fn drop_strays(&mut self, seconds: Range<f64>) {
        self.edits
            .strays
            .retain(|stray| !stray.is_mostly_in(&seconds));
    }

    /// Applies the strays in a stretch of time after all, to the music that is there now.
    pub fn keep_strays(&mut self, seconds: Range<f64>) {
        let strays = self.edits.strays.iter();
        let kept = strays.filter(|stray| stray.is_mostly_in(&seconds));
        for stray in kept.map(Correction::interval).collect::<Vec<_>>() {
            self.correct(stray.start..stray.end, stray.label);
        }
    }

    /// Fixes the key of a stretch of time, which may be endless, over any that is found or in the
    /// settings. `key` is not transposed.
    pub fn set_key(&mut self, seconds: Range<f64>, key: Key) {
        let Range { start, end } = within_reach(&seconds);
        put(&mut self.edits.keys, SetKey { start, end, key });
    }

    /// Drops the keys that were set in a stretch of time.
    pub fn revert_key(&mut self, seconds: Range<f64>) {
        erase(&mut self.edits.keys, &seconds);
    }

    /// All that the user has corrected or set.
    pub fn edits(&self) -> Edits {
        self.edits.clone()
    }

    /// Replaces all that the user has corrected or set, as an undo does.
    pub fn set_edits(&mut self, edits: Edits) {
        self.edits = edits;
    }

    /// The [`candidates`](Chart::candidates) of the chart under `settings`. Whoever has that chart
    /// already should ask it.
    pub fn candidates(
        &self,
        seconds: Range<f64>,
        settings: &Settings,
        count: usize,
    ) -> Vec<(Label, f32)> {
        self.chart(settings).candidates(seconds, count)
    }

    /// Decodes what was heard, and applies corrections and settings.
    pub fn chart(&self, settings: &Settings) -> Chart {
        let decoded = decode_with_evidence(&self.spans, settings.readiness);
        let segments: Vec<_> = decoded.iter().map(|(segment, _)| *segment).collect();
        let heard = |(Segment { start, end, .. }, evidence)| Span {
            start,
            end,
            evidence,
        };
        let chart = self.chart_of(&segments, settings);
        chart.with_evidence(decoded.into_iter().map(heard).collect())
    }

    /// As [`chart`](Self::chart), with chords that were decoded in some other way. They keep their
    /// own confidence, and have no candidates.
    pub fn chart_of(&self, segments: &[Segment], settings: &Settings) -> Chart {
        let corrections = self.corrections();
        let keys = Keys::find(
            segments,
            corrections,
            &self.spans,
            &self.edits.keys,
            settings.key,
        );
        let (grid, tempo, project_tempo) = match (settings.grid, &self.tempo, &self.song_grid) {
            (Grid::Song, project, song @ Some(_)) | (_, project @ None, song @ Some(_)) => {
                (Grid::Song, song.clone(), project.clone())
            }
            (_, project, _) => (Grid::Project, project.clone(), None),
        };
        let transposed = |stray: Interval| Interval {
            label: stray.label.transposed(settings.transpose.into()),
            ..stray
        };
        Chart {
            grid,
            project_tempo,
            tuning_cents: self.tuning_cents,
            silent: self.silent.clone(),
            strays: self.strays().map(transposed).collect(),
            ..Chart::corrected(segments, corrections, &keys, settings, tempo)
        }
    }

    /// A correction for the music that is there now.
    pub(super) fn correction(&self, seconds: &Range<f64>, label: Label) -> Correction {
        Correction {
            label,
            bpm: self.tempo.as_ref().map(|tempo| tempo.bpm_at(seconds.start)),
            passage: Passage::of(&self.spans, seconds),
        }
    }
}
